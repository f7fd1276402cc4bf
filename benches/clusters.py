"""Whether chains and clusters of exact pattern matches (EPMs) can be believed.

Usage: python -m benches.clusters [chains] [plants] [chance] [cost] [--training]

`chains` is the F1 of a chain's matches against the reference's matches of equal bases. `plants` is
how often the first cluster covers two related RNAs in random flanks. `chance` counts the clusters
at E <= 0.1 in unrelated RNAs. `cost` is the time of a 16S pair. With `--training`, the first two
use the training families, on which the weights and costs were chosen.
"""

import random
import sys
import time
from collections.abc import Callable, Sequence
from itertools import product
from statistics import mean
from typing import Literal

import epmtools as epm

from . import data, samples

STRATEGIES: tuple[Literal["local", "max-2", "max-1"], ...] = ("local", "max-2", "max-1")
# The weights of A, C, G and U.
COMPOSITIONS = {"even": (1, 1, 1, 1), "70% GC": (3, 7, 7, 3), "70% AU": (7, 3, 3, 7)}
# How many pairs are searched, by their least and greatest length.
SEARCHES = {(40, 100): 40, (250, 400): 20}


def f1(pair: epm.Alignment, chain: epm.Chain) -> float:
    a, b = pair.sequences
    matched = ((i, k) for i, k in samples.columns(pair) if i is not None and k is not None)
    true = {(i, k) for i, k in matched if a[i] == b[k]}
    return 2 * len(true.intersection(chain.pairs)) / max(len(true) + chain.size, 1)


def chains(training: bool) -> None:
    found = data.training_pairs(1, 0.7, seed=1) if training else data.pairs("rfam-dev-k2")
    pairs = [x.alignment for x in found]
    print(f"F1 of the chain, {len(pairs)} pairs")
    for curated, ensemble in product((False, True), repeat=2):
        inputs = (with_structures(x) if curated else x.sequences for x in pairs)
        found_chains = (epm.chain_epms(*x, ensemble=ensemble) for x in inputs)
        label = f"{'curated structures' if curated else 'sequences'}, {ensemble=}"
        print(f"  {label:36} {mean(map(f1, pairs, found_chains)):.3f}", flush=True)


def with_structures(pair: epm.Alignment) -> list[epm.Rna]:
    return [
        epm.Rna(x, structure=samples.row_structure(pair, row))
        for row, x in enumerate(pair.sequences)
    ]


def in_random_flanks(pair: epm.Alignment, rng: random.Random) -> samples.Planted:
    plant = samples.Planted([], [])
    for sequence in pair.sequences:
        left, right = ("".join(rng.choices("ACGU", k=rng.randint(100, 300))) for _ in range(2))
        plant.sequences.append(left + sequence + right)
        plant.spans.append((len(left), len(left) + len(sequence)))
    return plant


def covers(matches: Sequence[tuple[int, int]], plant: samples.Planted) -> bool:
    spans = [(min(side), max(side) + 1) for side in zip(*matches, strict=True)]
    return bool(spans) and plant.overlap(spans) >= 0.5


def planted_pairs(training: bool, count: int) -> list[samples.Planted]:
    found = data.training_pairs(2, 0.9, seed=1) if training else data.pairs("bralibase21-k2")
    alike = (x.alignment for x in found if 0.75 <= x.alignment.identity <= 0.9)
    rng, pairs = random.Random(1), [x for x in alike if max(map(len, x.sequences)) <= 400]
    return [in_random_flanks(pair, rng) for pair in rng.sample(pairs, count)]


def prepared(rnas: Sequence[epm.Rna | str], ensemble: bool) -> tuple[epm.Rna, epm.Rna]:
    """The two RNAs as the search folds them, so that several searches can share that work."""
    return epm.find_epms(rnas[0], rnas[1], min_size=99, ensemble=ensemble).rnas


def plants(training: bool) -> None:
    planted = planted_pairs(training, 100)
    print(f"first cluster of {len(planted)} pairs: covers the plant, and does so at E <= 0.1")
    for ensemble in (True, False):
        folded = [prepared(x.sequences, ensemble) for x in planted]
        for strategy in STRATEGIES[: 2 - ensemble]:
            firsts = [
                epm.cluster_epms(*x, strategy=strategy, ensemble=ensemble, count=1)[0]
                for x in folded
            ]
            right = [x for x, y in zip(firsts, planted, strict=True) if covers(x.pairs, y)]
            sure = sum((x.evalue or 0) <= 0.1 for x in right)
            shares = f"{len(right) / len(planted):.0%}, {sure / len(planted):.0%}"
            print(f"  {strategy}, {ensemble=}: {shares}", flush=True)


def random_pair(lengths: tuple[int, int], weights: Sequence[int], rng: random.Random) -> list[str]:
    return ["".join(rng.choices("ACGU", weights, k=rng.randint(*lengths))) for _ in range(2)]


def chance(training: bool) -> None:
    rng = random.Random(1)
    sets: dict[str, Sequence[Sequence[epm.Rna | str]]] = {
        f"{name}, {lengths[0]} to {lengths[1]}": [
            random_pair(lengths, weights, rng) for _ in range(count)
        ]
        for (lengths, count), (name, weights) in product(SEARCHES.items(), COMPOSITIONS.items())
    }
    families = {x.family: with_structures(x.alignment)[0] for x in data.pairs("rfam-dev-k2")}
    curated = [rng.sample(list(families.values()), 2) for _ in range(100)]
    print("clusters at E <= 0.1 for each search; one structure, then ensembles, under", *STRATEGIES)
    for name, pairs in (sets | {"two families, curated": curated}).items():
        rates = []
        for ensemble in (False, True):
            folded = [prepared(x, ensemble) for x in pairs]
            for strategy in STRATEGIES:
                found = (
                    epm.cluster_epms(a, b, strategy=strategy, ensemble=ensemble, max_evalue=0.1)
                    for a, b in folded
                )
                rates.append(mean(map(len, found)))
        print(f"  {name:24} {len(pairs):4}", *(f"{rate:6.2f}" for rate in rates), flush=True)


def cost(training: bool) -> None:
    given = epm.read(data.path("epm/16s.fa"))
    print("CPU seconds for the 16S pair: with its structures, then over ensembles")
    for strategy in (None, *STRATEGIES):
        seconds = []
        for ensemble in (False, True):
            a, b = (epm.Rna(x.sequence) if ensemble else x for x in given)
            start = time.process_time()
            if strategy:
                epm.cluster_epms(a, b, strategy=strategy, ensemble=ensemble)
            else:
                epm.chain_epms(a, b, ensemble=ensemble)
            seconds.append(time.process_time() - start)
        print(f"  {strategy or 'chain':6}", *(f"{x:6.2f}" for x in seconds), flush=True)


def main() -> None:
    parts: list[Callable[[bool], None]] = [chains, plants, chance, cost]
    for part in [x for x in parts if x.__name__ in sys.argv] or parts:
        part("--training" in sys.argv)


if __name__ == "__main__":
    main()
