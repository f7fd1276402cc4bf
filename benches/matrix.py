"""All against all: threads and size; and how well the tree's clusters agree with families.

Usage: python -m benches.matrix [SET]

The trees are of three mixes of ten families. The baseline is the same tree from sequence alone:
`gassp` without its structure term, cut into ten clusters. On the small matrix, one thread
and two take turns, and the medians are given.
"""

import sys
import time
from collections import Counter
from collections.abc import Sequence
from math import comb
from statistics import median
from typing import Any, NamedTuple

import epmtools as epm

from . import data

TURNS = 7
TREES: dict[str, dict[str, Any]] = {
    "default cut": {},
    "threshold 0.75": {"threshold": 0.75},
    "ten clusters": {"clusters": 10},
    "sequence only": {
        "clusters": 10,
        "scoring": epm.GasspScoring(ratio=0, mismatch=-50),
        "mode": "semiglobal",
    },
}


def adjusted_rand(a: Sequence[int], b: Sequence[int]) -> float:
    """Hubert and Arabie (1985)."""
    both, in_a, in_b = (
        sum(comb(n, 2) for n in Counter(x).values()) for x in (zip(a, b, strict=True), a, b)
    )
    chance = in_a * in_b / comb(len(a), 2)
    return (both - chance) / ((in_a + in_b) / 2 - chance)


def mixes(name: str) -> list[list[str]]:
    """Each has ten RNAs of one family after another."""
    sets = list({x.family: x.alignment.sequences for x in data.alignments(name)}.values())
    return [[y for x in sets[start :: len(sets) // 10][:10] for y in x] for start in range(3)]


class Timed(NamedTuple):
    seconds: float
    cpu_seconds: float
    matrix: Any


def timed(rnas: list[str], threads: int) -> Timed:
    start, cpu_start = time.perf_counter(), time.process_time()
    matrix = epm.score_matrix(rnas, threads=threads)
    return Timed(time.perf_counter() - start, time.process_time() - cpu_start, matrix)


def report(count: int, threads: int, seconds: float) -> None:
    each = 1e6 * seconds / comb(count + 1, 2)
    print(f"{count} tRNAs, {threads} threads: {seconds:.2f} s, {each:.0f} us a pair")


def main() -> None:
    families = [number // 10 for number in range(100)]
    for label, options in TREES.items():
        trees = (
            epm.build_tree(x, **options)
            for x in mixes(sys.argv[1] if sys.argv[1:] else "rfam-dev-k10")
        )
        print(
            f"{label:14} adjusted Rand index",
            *(f"{adjusted_rand(families, x.labels):.3f}" for x in trees),
        )

    sets = data.trnas("bralibase21-k2") + data.trnas("bralibase21-k10")
    trnas = list(dict.fromkeys(sequence for x in sets for sequence in x.sequences))
    rnas = [trnas[7 * index % len(trnas)] for index in range(1500)]
    turns = [(timed(rnas[:150], 1), timed(rnas[:150], 2)) for _ in range(TURNS)]
    for threads, runs in enumerate(zip(*turns, strict=True), 1):
        report(150, threads, median(run.seconds for run in runs))
    gains = [one.seconds / two.seconds for one, two in turns]
    same = all((one.matrix == two.matrix).all() for one, two in turns)
    print(
        f"two threads {median(gains):.2f} times as fast ({min(gains):.2f} to {max(gains):.2f}), "
        f"{median(two.cpu_seconds / two.seconds for _, two in turns):.2f} cores busy, "
        f"identical: {same}"
    )
    report(len(rnas), 2, timed(rnas, 2).seconds)


if __name__ == "__main__":
    main()
