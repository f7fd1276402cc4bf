"""How far the default method's confidence and consensus structure can be trusted.

Usage: python -m benches.quality [SET]

The reference structure is the set's consensus, in the columns where both RNAs can form it. Pairs
are counted in each of the two RNAs. `locarna`, if it is on PATH, is measured too.
"""

import sys
from collections import defaultdict
from collections.abc import Sequence
from statistics import mean
from typing import NamedTuple

import epmtools as epm

from . import data, peers, samples


class Tenth(NamedTuple):
    start: float
    columns: int
    confidence: float
    right: float


def calibration(references: Sequence[epm.Alignment], found: Sequence[epm.Alignment]) -> list[Tenth]:
    tenths = defaultdict(list)
    for reference, alignment in zip(references, found, strict=True):
        right = set(samples.columns(reference))
        for column, p in zip(samples.columns(alignment), alignment.confidence or (), strict=True):
            tenths[min(int(10 * p), 9)].append((p, column in right))
    return [
        Tenth(tenth / 10, len(seen), *map(mean, zip(*seen, strict=True)))
        for tenth, seen in sorted(tenths.items())
    ]


def base_pairs(alignment: epm.Alignment) -> set[tuple[int, int | None, int | None]]:
    """The row and positions of each consensus pair that both rows can form."""
    at = samples.columns(alignment)
    return {
        (row, at[i][row], at[j][row])
        for i, j in data.base_pairs(alignment.structure or "")
        if all(letters[i] + letters[j] in samples.PAIRS for letters in alignment.rows)
        for row in (0, 1)
    }


def structure_scores(
    references: Sequence[epm.Alignment], found: Sequence[epm.Alignment]
) -> tuple[float, float, float]:
    """Sensitivity, precision and F1: means over the references that have pairs."""
    sets = zip(map(base_pairs, references), map(base_pairs, found), strict=True)
    counts = [(len(x & y), len(x), len(y)) for x, y in sets if x]
    return (
        mean(both / true for both, true, _ in counts),
        mean(both / max(predicted, 1) for both, _, predicted in counts),
        mean(2 * both / (true + predicted) for both, true, predicted in counts),
    )


def main() -> None:
    references = [x.alignment for x in data.pairs(sys.argv[1] if sys.argv[1:] else "rfam-dev-k2")]
    found = {
        method: [epm.align(x.sequences, method=method) for x in references]
        for method in ("posterior", "sankoff")
    }
    print("confidence  columns   mean  right")
    for x in calibration(references, found["posterior"]):
        print(
            f"{x.start:.1f} - {x.start + 0.1:.1f} {x.columns:9} {x.confidence:6.3f} {x.right:6.3f}"
        )
    if peers.installed("locarna"):
        found["locarna"] = [peers.locarna(x.sequences)[1] for x in references]
    print("\nstructure  sensitivity  precision     F1")
    for name, alignments in found.items():
        print(
            "{:10} {:11.3f} {:10.3f} {:6.3f}".format(
                name, *structure_scores(references, alignments)
            )
        )


if __name__ == "__main__":
    main()
