"""How often `tree` joins unrelated RNAs, by significance and at the fixed distance 0.75.

Usage: python -m benches.unrelated [METHOD [MODE]]

A false join leaves one cluster fewer than there are RNAs. The E-values are honest if about a tenth
of the random sets, or fewer, have a cluster at E <= 0.1.
"""

import random
import sys
from collections.abc import Iterator, Sequence
from statistics import mean
from typing import Any

import epmtools as epm

from . import data

EVEN, AU_RICH, GC_RICH, A_RICH = (1, 1, 1, 1), (4, 1, 1, 4), (1, 4, 4, 1), (7, 1, 1, 1)
MIXED = [EVEN, EVEN, AU_RICH, GC_RICH, A_RICH]
# The number of sets and of RNAs in each, their least and greatest length, and their compositions.
KINDS: dict[str, tuple[int, int, int, int, Sequence[Sequence[int]]]] = {
    "2 of 20 to 40 bases": (100, 2, 20, 40, [EVEN]),
    "8 of 22 bases": (50, 8, 22, 22, [EVEN]),
    "300 of 22 bases": (3, 300, 22, 22, [EVEN]),
    "30 of 50 bases, 80% AU": (20, 30, 50, 50, [AU_RICH]),
    "30 of 20 to 300 bases, mixed": (20, 30, 20, 300, MIXED),
}


def sets() -> Iterator[tuple[str, list[list[str]]]]:
    for label, (number, count, least, most, compositions) in KINDS.items():
        rng = random.Random(label)
        lengths = (round(least * (most / least) ** rng.random()) for _ in range(number * count))
        rnas = ["".join(rng.choices("ACGU", rng.choice(compositions), k=x)) for x in lengths]
        yield label, [rnas[start::number] for start in range(number)]
    families = {x.family: x.alignment.sequences[0] for x in data.alignments("rfam-dev-k10")}
    firsts = list(families.values())
    yield f"one of each of {len(firsts)} families", [firsts]


def main() -> None:
    options: dict[str, Any] = dict(zip(("method", "mode"), sys.argv[1:], strict=False))
    print(f"{'RNAs in a set':32}sets  joined at 0.75  by significance  false joins  E <= 0.1")
    for label, inputs in sets():
        fixed = [epm.build_tree(x, threshold=0.75, **options) for x in inputs]
        trees = [epm.build_tree(x, **options) for x in inputs]
        before, after = (
            mean(len(x.clusters[number]) > 1 for x in found for number in x.labels)
            for found in (fixed, trees)
        )
        joins = mean(len(x.rnas) - len(x.clusters) for x in trees)
        low = mean(any(e is not None and e <= 0.1 for e in x.evalues or ()) for x in trees)
        print(f"{label:32}{len(inputs):4}{before:16.1%}{after:17.1%}{joins:13.2f}{low:10.0%}")


if __name__ == "__main__":
    main()
