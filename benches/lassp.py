"""How much richer in ELAVL1's best 7-mers LASSP's alignments are than the CLIP windows.

Usage: python -m benches.lassp

All pairs of the 300 windows are aligned. The table has only the ten best 7-mers of each probe set,
so all others score 0. The control is the same alignment without structure (every base unpaired).
"""

import csv
from collections.abc import Sequence
from itertools import combinations
from statistics import mean

import epmtools as epm
from epmtools._aligning import preparing
from epmtools._aligning.plan import Plan

from . import data


def main() -> None:
    with data.path("clip/elavl1-top-7mers.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    best = {
        row["kmer"]: float(row["zscore"]) for row in sorted(rows, key=lambda r: float(r["zscore"]))
    }
    table = epm.KmerScores(best)
    windows = [rna.sequence for rna in epm.read(data.path("clip/elavl1-bound.fa"))]

    def richness(sequences: list[str]) -> tuple[float, float]:
        words = [s[i : i + 7] for s in sequences for i in range(len(s) - 6)]
        return mean(word in best for word in words), mean(map(table.score, sequences))

    # Each window is folded once, not once for each of its 299 partners.
    options = Plan({"method": "lassp"})
    folded = preparing.folded([epm.Rna(window) for window in windows], options, in_windows=True)
    profiles: dict[str, Sequence[Sequence[float] | None]] = {
        "LASSP": [rna.unpaired_probabilities for rna in folded],
        "no structure": [[1.0] * len(window) for window in windows],
    }
    base_share, base_score = richness(windows)
    print(f"{len(windows)} windows, {len(best)} top 7-mers")
    print(f"{'':13}{'length':>7}{'top 7-mers':>12}{'richer':>8}{'RNAcompete':>12}{'richer':>8}")
    print(f"{'windows':13}{mean(map(len, windows)):7.1f}{base_share:12.2%}{'':8}{base_score:12.4f}")
    for name, unpaired in profiles.items():
        rnas = [
            epm.Rna(window, pair_probabilities=[], unpaired_probabilities=profile)
            for window, profile in zip(windows, unpaired, strict=True)
        ]
        alignments = (epm.align(pair, method="lassp") for pair in combinations(rnas, 2))
        stretches = [bases for found in alignments for bases in found.sequences if bases]
        share, score = richness(stretches)
        print(
            f"{name:13}{mean(map(len, stretches)):7.1f}{share:12.2%}{share / base_share:8.1f}"
            f"{score:12.4f}{score / base_score:8.1f}"
        )


if __name__ == "__main__":
    main()
