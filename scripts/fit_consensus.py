"""Fit the networks of the consensus structure on the training families.

Usage: python -m scripts.fit_consensus many crates/core/data/consensus.txt
       python -m scripts.fit_consensus two crates/core/data/consensus-two.txt

Rebuild afterwards. `docs/consensus.md` describes the model and the fit.
"""

import random
import sys
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from statistics import mean
from typing import NamedTuple

import numpy as np
from autograd.misc.optimizers import adam

import epmtools as epm
from benches import data, structures
from epmtools import _core
from epmtools._base.writing import write_text
from epmtools._model.structure import dot_bracket, pairs_of

from .fit_posterior import PLAN, RESOURCES, Array, Layer, folded

SEED = 1
LONGEST = 450
DISTANT = 0.72
THRESHOLDS = (0.35, 0.4, 0.45, 0.5)
KNOT_THRESHOLDS = (0.25, 0.3, 0.35, 0.4, 0.5)
# The networks do better on the families that they were fitted on than on new ones, which favours a
# high threshold. So the lowest is taken whose F1 is this near the best.
TOLERANCES = {"threshold": 0.002, "knot_threshold": 0}
BATCH = 24
STEP_SIZE = 0.006
FOLDING = PLAN.folding
HEADER = """\
# The networks of the consensus structure, written by scripts/fit_consensus.py. They are fitted on
# seed alignments of Rfam 14.2 and 15 (Kalvari et al.). docs/consensus.md describes the features.
"""


class Stage(NamedTuple):
    name: str
    units: list[int]
    steps: int
    weight_decay: float


class Design(NamedTuple):
    """For each number of rows, `draws` says how many such sets a family gives at most."""

    draws: dict[int, int]
    constants: str
    stages: tuple[Stage, Stage, Stage]


KNOTS = Stage("knots", [16, 1], 6000, 1e-3)
DESIGNS = {
    "many": Design(
        {3: 1, 5: 2, 10: 3, 25: 1, 70: 1},
        "trust = 0.7\nleast_support = 0.015\nlargest_loop = 16\n",
        (Stage("bonus", [16, 1], 3000, 1e-2), Stage("pairs", [24, 12, 1], 6000, 1e-2), KNOTS),
    ),
    "two": Design(
        {1: 1, 2: 10},
        "trust = 0.7\nleast_support = 0.08\nlargest_loop = 8\n",
        (Stage("bonus", [8, 1], 3000, 1e-2), Stage("pairs", [16, 8, 1], 6000, 1e-2), KNOTS),
    ),
}


class Sample(NamedTuple):
    """Rows as the extension takes them, and the reference that has their structure."""

    rows: list[tuple[str, _core.Rna, int]]
    reference: epm.Alignment


def drawn(name: str, draws: dict[int, int], rng: random.Random) -> Iterator[epm.Alignment]:
    """Sets of rows from each family. Only the first set of each size may be of close relatives."""
    for family in data.alignments(name):
        whole = family.alignment
        usable = [row for row, x in enumerate(whole.sequences) if 0 < len(x) <= LONGEST]
        for size, most in draws.items():
            if size > len(usable) or (size == 1 and rng.random() > 0.1):
                continue
            tries = dict.fromkeys(tuple(sorted(rng.sample(usable, size))) for _ in range(3 * most))
            sets = [data.projected(family, *rows).alignment for rows in tries]
            distant = [x for x in sets if x.identity <= DISTANT][
                : min(most, len(usable) // size * 2)
            ]
            yield from distant or sets[: rng.random() < 0.4]


def samples(draws: dict[int, int]) -> list[Sample]:
    """Each set as epmtools aligns it, and some also with the rows of the reference."""
    rng = random.Random(SEED)
    references = [
        x
        for name in data.TRAINING_SETS
        for x in drawn(name, draws, rng)
        if pairs_of(x.structure or "")
    ]
    folds = folded([sequence for x in references for sequence in x.sequences])

    def sample(reference: epm.Alignment, rows: Sequence[str]) -> Sample:
        rnas = (folds[sequence] for sequence in reference.sequences)
        return Sample([(row, rna, 0) for row, rna in zip(rows, rnas, strict=True)], reference)

    def aligned(reference: epm.Alignment) -> Sample:
        rnas = [epm.Rna(x)._replace(folded=folds[x]) for x in reference.sequences]
        return sample(reference, epm.align(rnas, threads=1).rows)

    with ThreadPoolExecutor(RESOURCES.threads) as pool:
        found = list(pool.map(aligned, [x for x in references if len(x) > 1]))
    kept = (x for x in references if len(x) == 1 or rng.random() < (0.1 if len(x) == 2 else 0.5))
    return found + [sample(x, x.rows) for x in kept]


def truth(reference: epm.Alignment, stage: str) -> list[str]:
    """The structure of each row. The fold of an alignment can learn only the nested part."""
    structure = structures.nested(reference)
    pairs = pairs_of(structure)
    pairs = [(i, j) for i, j in pairs if stage != "bonus" or structure[i] == "("]
    rows = zip(reference.rows, reference.sequences, strict=True)
    return [dot_bracket(len(sequence), structures.formed(row, pairs)) for row, sequence in rows]


def initial_layers(stage: Stage) -> list[Layer]:
    rng, inputs = np.random.default_rng(SEED), _core.ConsensusModel.features(stage.name)
    layers = []
    for units in stage.units:
        weights = rng.normal(
            0, (1 if units > 1 else 0.1) / len(inputs) ** 0.5, (1 + len(inputs), units)
        )
        weights[0] = 0.2 if units > 1 else -3 * (stage.name == "knots")
        layers.append(Layer(stage.name, inputs, weights))
        inputs = [f"unit{unit + 1}" for unit in range(units)]
    return layers


def fit_stage(earlier: str, stage: Stage, given: Sequence[Sample]) -> str:
    """The text of one more network, fitted by Adam on what the `earlier` ones find."""
    rng, layers, errors = random.Random(SEED), initial_layers(stage), []
    alignments = [(x.rows, truth(x.reference, stage.name)) for x in given]
    model = _core.ConsensusModel(earlier)
    examples = _core.ConsensusExamples(alignments, stage.name, model, FOLDING, RESOURCES)

    def gradient(values: Array, _: int) -> Array:
        chosen = rng.sample(range(len(given)), BATCH)
        error, slopes = examples.loss(stage.units, values.tolist(), chosen, RESOURCES)
        errors.append(error)
        return np.asarray(np.array(slopes) + stage.weight_decay * values)

    values = np.concatenate([layer.weights.ravel() for layer in layers])
    for slower in (1, 4, 20):
        steps = stage.steps // 3
        values = adam(gradient, values, num_iters=steps, step_size=STEP_SIZE / slower, b2=0.99)
    print(f"{stage.name}: squared error {mean(errors[-steps:]):.3f}", file=sys.stderr)
    for layer in layers:
        layer.weights.flat[:], values = np.split(values, [layer.weights.size])
    return "".join(map(str, layers))


def mean_f1(text: str, given: Sequence[Sample], pseudoknots: bool) -> float:
    model = _core.ConsensusModel(text)

    def f1(sample: Sample) -> float:
        found = _core.consensus_structure(sample.rows, None, pseudoknots, FOLDING, RESOURCES, model)
        predicted = structures.of_rows([row for row, _, _ in sample.rows], found[0] + found[1])
        return structures.f1(structures.of_alignment(sample.reference), predicted)

    return mean(map(f1, given))


def best_constant(name: str, values: Sequence[float], rest: str, given: Sequence[Sample]) -> str:
    texts = [f"{name} = {value}\n" for value in values]
    merits = [mean_f1(text + rest, given, name == "knot_threshold") for text in texts]
    for text, merit in zip(texts, merits, strict=True):
        print(f"F1 {merit:.4f}: {text}", end="", file=sys.stderr)
    enough = max(merits) - TOLERANCES[name]
    return next(text for text, merit in zip(texts, merits, strict=True) if merit >= enough)


def knot_samples(given: Sequence[Sample]) -> list[Sample]:
    """Those with pseudoknots, and twice as many without."""
    knotted = [x for x in given if structures.has_knots(x.reference)]
    plain = [x for x in given if not structures.has_knots(x.reference)]
    return knotted + random.Random(SEED).sample(plain, 2 * len(knotted))


def main() -> None:
    if len(sys.argv) != 3 or sys.argv[1] not in DESIGNS:
        raise SystemExit(__doc__)
    warnings.simplefilter("ignore", epm.InputWarning)  # Some distant members count as outliers.
    draws, text, stages = DESIGNS[sys.argv[1]]
    given = samples(draws)
    print(f"{len(given)} alignments", file=sys.stderr)
    for stage in stages[:2]:
        text += fit_stage(text, stage, given)
    text = best_constant("threshold", THRESHOLDS, text, given[::5]) + text
    given = knot_samples(given)
    text += fit_stage(text, stages[2], given)
    text = best_constant("knot_threshold", KNOT_THRESHOLDS, text, given[::3]) + text
    write_text(sys.argv[2], HEADER + text)


if __name__ == "__main__":
    main()
