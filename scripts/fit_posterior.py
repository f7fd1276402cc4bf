"""Fit the weights of the `posterior` method on the training families.

Usage: python -m scripts.fit_posterior global crates/core/data/posterior.txt
       python -m scripts.fit_posterior local crates/core/data/posterior-local.txt
       python -m scripts.fit_posterior distant crates/core/data/posterior.txt

The third refits only the round for distant RNAs, which the first fits too.
Rebuild afterwards. `docs/posterior.md` describes the model and the fit.
"""

import random
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import numpy as np
from autograd.misc.optimizers import adam
from numpy.typing import NDArray

import epmtools as epm
from benches import data, samples
from epmtools import _core
from epmtools._aligning.pair import Job
from epmtools._aligning.plan import Plan
from epmtools._base.writing import write_text
from epmtools._folding.partition import fold_with

SEED = 1
LONGEST = 400
LONGEST_DISTANT = 200
STEPS = {"global": 9000, "local": 3600, "distant": 1800}
BATCH = 24
STEP_SIZE = 0.012
WEIGHT_DECAY = 1e-5
FLANKS = [100] * 400 + [300] * 150 + [800] * 80
LOCAL_PENALTIES = (-0.01, 0, 0.005, 0.01, 0.02, 0.03)
PAIR_BONUSES = (0.1, 0.2, 0.4, 0.8)
PLAN = Plan({})
RESOURCES = PLAN.resources
BASE_FEATURES, DISTANT_FEATURES, FIRST_ROUND_OUTPUTS = _core.Weights.layout()
CELL_FEATURES = DISTANT_FEATURES[: DISTANT_FEATURES.index("helix")]
BOUNDARY_OUTPUTS = 8
HEADER = """\
# The weights of the posterior method, written by scripts/fit_posterior.py. They are fitted on seed
# alignments of Rfam 14.2 (Kalvari et al.). docs/posterior.md describes the features and the format.
"""

Array = NDArray[np.float64]
Example = tuple[list[_core.Rna], Sequence[str]]


class Shape(NamedTuple):
    """The units in each layer of a round's two networks."""

    bases: tuple[int, ...]
    cells: tuple[int, ...] = ()


ROUNDS = (Shape((16, FIRST_ROUND_OUTPUTS)), Shape((12, BOUNDARY_OUTPUTS), (32, 16, 1)))


class Layer(NamedTuple):
    title: str
    inputs: list[str]
    weights: Array
    """A row of biases, then a row for each input."""

    def __str__(self) -> str:
        rows = zip(["bias", *self.inputs], self.weights, strict=True)
        lines = (f"{name:15}" + "".join(f" {w:6.3f}" for w in row) for name, row in rows)
        return "\n".join([f"\n[{self.title}]", *lines, ""])


def folded(sequences: Sequence[str]) -> dict[str, _core.Rna]:
    rnas = [epm.Rna(sequence) for sequence in dict.fromkeys(sequences)]
    return {rna.sequence: rna._core for rna in fold_with(rnas, PLAN.folding, PLAN)}


def training_pairs() -> list[epm.Alignment]:
    """Mostly distant pairs, in which there is most to learn, and a few closer ones."""
    drawn = [*data.training_pairs(32, 0.68, SEED), *data.training_pairs(3, 0.9, SEED + 1)]
    return [x.alignment for x in drawn if max(map(len, x.alignment.sequences)) <= LONGEST]


def examples(pairs: list[epm.Alignment], rng: random.Random) -> list[Example]:
    """The pairs, and some again: as fragments, further diverged, and with given structures."""

    def some(share: float) -> list[epm.Alignment]:
        return rng.sample(pairs, round(share * len(pairs)))

    plain = pairs + [samples.cropped(pair, rng) for pair in some(0.06)]
    for pair in some(0.8):
        if 5 * len(data.base_pairs(pair.structure or "")) > len(pair.sequences[0]):
            plain.append(samples.diverged(pair, rng))
    folds = folded([sequence for pair in plain for sequence in pair.sequences])
    found = [([folds[sequence] for sequence in pair.sequences], pair.rows) for pair in plain]
    for pair in some(0.03):
        rnas = [
            epm.Rna(sequence, structure=samples.row_structure(pair, row))._core
            for row, sequence in enumerate(pair.sequences)
        ]
        found.append((rnas, pair.rows))
    return found


def local_examples(pairs: list[epm.Alignment], rng: random.Random) -> list[Example]:
    """The pairs, closer ones, near copies and fragments, each within shuffled flanks."""
    close = [x.alignment for x in data.training_pairs(4, 1, SEED + 2)]
    plain = pairs + [x for x in close if max(map(len, x.sequences)) <= LONGEST]
    plain += [samples.copied(pair, rng) for pair in rng.sample(pairs, len(pairs) // 20)]
    plain += [samples.cropped(pair, rng) for pair in rng.sample(plain, len(plain) // 10)]
    plants = [samples.flanked(x, rng, rng.choice((30, 60, 100, 100, 250))) for x in plain]
    folds = folded([sequence for pair in plants for sequence in pair.sequences])
    return [([folds[sequence] for sequence in pair.sequences], pair.rows) for pair in plants]


def distant_examples(pairs: list[epm.Alignment], rng: random.Random) -> list[Example]:
    """The short pairs, and as many remote relatives made from pairs that are rich in stems.

    Real pairs under 40% identity are few in the training families, and most have little structure.
    """

    def is_short(pair: epm.Alignment) -> bool:
        return max(map(len, pair.sequences)) <= LONGEST_DISTANT

    plain = list(filter(is_short, pairs))
    drawn = (x.alignment for x in data.training_pairs(24, 0.85, SEED + 4))
    sources = [x for x in drawn if is_short(x) and samples.shared_pairs(x) >= 0.2]
    plain += [samples.remote(x, rng) for x in rng.choices(sources, k=len(plain))]
    folds = folded([sequence for pair in plain for sequence in pair.sequences])
    return [([folds[sequence] for sequence in pair.sequences], pair.rows) for pair in plain]


def initial_layers(number: int, shape: Shape) -> list[Layer]:
    rng, layers = np.random.default_rng([SEED, number]), []
    for kind, inputs, sizes in [
        ("bases", BASE_FEATURES, shape.bases),
        ("cells", CELL_FEATURES, shape.cells),
    ]:
        for depth, units in enumerate(sizes, 1):
            hidden = depth < len(sizes)
            spread = (1 if hidden else 0.3) / len(inputs) ** 0.5
            weights = rng.normal(0, spread, (1 + len(inputs), units))
            weights[0] = 0.2 if hidden else 0
            if kind == "bases" and not hidden:
                weights[0, :6] = [0.3, -1.5, -1.5, -3, -1.5, -3]  # Short gaps, and rare long ones.
            layers.append(Layer(f"{number} {kind}", inputs, weights))
            inputs = [f"unit{unit + 1}" for unit in range(units)]
    return layers


def distant_layers(common: str) -> list[Layer]:
    """The layers of round 2 in the text of the `common` rounds, with no weight on helices yet."""
    layers = []
    for section in common.split("\n[2 ")[1:]:
        title, *lines = section.strip().splitlines()
        rows = {name: list(map(float, row)) for name, *row in map(str.split, lines)}
        if list(rows)[1:] == CELL_FEATURES:
            rows = {name: [0.0] * len(rows["bias"]) for name in ["bias", *DISTANT_FEATURES]} | rows
        layers.append(Layer(f"distant {title[:-1]}", list(rows)[1:], np.array(list(rows.values()))))
    return layers


def fit_round(
    earlier: str, number: int, shape: Shape, given: list[Example], mode: str, steps: int
) -> str:
    """The text of one more round, fitted by Adam on what the `earlier` ones find."""
    return fit_layers(earlier, number, initial_layers(number, shape), given, mode, steps)


def fit_distant(common: str, pairs: list[epm.Alignment]) -> str:
    """The text of the round for distant RNAs, which starts from round 2."""
    given = distant_examples(pairs, random.Random(SEED))
    print(f"{len(given)} examples of distant RNAs", file=sys.stderr)
    layers, steps = distant_layers(common), STEPS["distant"]
    return fit_layers(common, len(ROUNDS) + 1, layers, given, "global", steps, gentleness=2)


def fit_layers(
    earlier: str,
    number: int,
    layers: list[Layer],
    given: list[Example],
    mode: str,
    steps: int,
    gentleness: int = 1,
) -> str:
    """The text of the fitted `layers`. `gentleness` multiplies the batch and divides the step."""
    rng = random.Random(SEED + number)
    inputs = _core.Examples(given, mode, _core.Weights(earlier), RESOURCES)
    template = _core.Weights(earlier + "".join(map(str, layers)))
    losses = []

    def gradient(values: Array, _: int) -> Array:
        chosen = rng.sample(range(len(given)), gentleness * BATCH)
        loss, slopes = inputs.loss(template.with_last_round(values.tolist()), chosen, RESOURCES)
        losses.append(loss)
        clipping = max(float(np.linalg.norm(slopes)) / 0.3, 1)
        return np.asarray(np.array(slopes) / clipping + WEIGHT_DECAY * values)

    values = np.concatenate([layer.weights.ravel() for layer in layers])
    for slower in (1, 3, 15):
        size = STEP_SIZE / (gentleness * slower)
        values = adam(gradient, values, num_iters=steps // 3, step_size=size, b2=0.99)
    print(f"round {number}: loss {mean(losses[-steps // 3 :]):.4f} a base", file=sys.stderr)
    for layer in layers:
        layer.weights.flat[:], values = np.split(values, [layer.weights.size])
    return "".join(map(str, layers))


def aligned(rnas: list[_core.Rna], mode: str, weights: _core.Weights) -> "_core.Aligned":
    job = Job(rnas, mode, [], RESOURCES)
    return _core.align_pair(job, _core.Guide.full(job), _core.Method.posterior(weights), False)[0]


def best_constant(
    name: str,
    values: Sequence[float],
    rest: str,
    merit: Callable[[_core.Weights], float],
    tolerance: float = 0,
) -> str:
    """The line of the last of the `values` whose merit is within the `tolerance` of the best."""
    texts = [f"{name} = {value}\n" for value in values]
    with ThreadPoolExecutor(RESOURCES.threads) as pool:
        merits = list(pool.map(lambda text: merit(_core.Weights(text + rest)), texts))
    for text, value in zip(texts, merits, strict=True):
        print(f"{value:.4f}: {text}", end="", file=sys.stderr)
    return [x for x, own in zip(texts, merits, strict=True) if own >= max(merits) - tolerance][-1]


def fit_bonus(rest: str, pairs: list[epm.Alignment]) -> str:
    """The highest bonus that aligns whole RNAs about as well as any, since it helps structures."""
    pairs = random.Random(SEED).sample(pairs, 2000)
    folds = folded([sequence for x in pairs for sequence in x.sequences])

    def accuracy(weights: _core.Weights) -> float:
        found = (aligned([folds[s] for s in x.sequences], "global", weights) for x in pairs)
        return mean(epm.compare(x, y["rows"]).compalign for x, y in zip(pairs, found, strict=True))

    return best_constant("pair_bonus", PAIR_BONUSES, rest, accuracy, tolerance=0.0005)


def fit_penalty(rest: str, pairs: list[epm.Alignment]) -> str:
    """The penalty that finds planted RNAs best."""
    rng = random.Random(SEED)
    plants = [samples.planted(rng.choice(pairs), rng, longest) for longest in FLANKS]
    folds = folded([sequence for x in plants for sequence in x.sequences])

    def overlap(weights: _core.Weights) -> float:
        return mean(
            x.overlap(list(aligned([folds[s] for s in x.sequences], "local", weights)["spans"]))
            for x in plants
        )

    return best_constant("local_penalty", LOCAL_PENALTIES, rest, overlap)


def main() -> None:
    if len(sys.argv) != 3 or sys.argv[1] not in STEPS:
        raise SystemExit(__doc__)
    _, mode, path = sys.argv
    rng, pairs, text = random.Random(SEED), training_pairs(), ""
    if mode == "distant":
        common = Path(path).read_text(encoding="utf-8").partition("\n[distant ")[0]
        write_text(path, common + fit_distant(common, pairs))
        return
    given = local_examples(pairs, rng) if mode == "local" else examples(pairs, rng)
    print(f"{len(pairs)} pairs give {len(given)} examples", file=sys.stderr)
    for number, shape in enumerate(ROUNDS, 1):
        text += fit_round(text, number, shape, given, mode, STEPS[mode])
    text = fit_bonus(text, pairs) + text
    if mode == "local":
        text = fit_penalty(text, pairs) + text
    else:
        text += fit_distant(text, pairs)
    write_text(path, HEADER + text)


if __name__ == "__main__":
    main()
