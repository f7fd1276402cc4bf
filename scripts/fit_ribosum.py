"""Derive the built-in RIBOSUM-style table from the training families.

Usage: python -m scripts.fit_ribosum > crates/core/data/ribosum.txt

A score is the log odds, in bits, of seeing two bases (or two consensus pairs) aligned, against
drawing their bases independently (Klein and Eddy 2003). Each family has the same weight, and
gives pairs of rows that are at most 85% identical.
"""

import math
from collections import Counter, defaultdict
from itertools import product

from benches import data

BASES = "ACGU"
PAIRS = ["".join(pair) for pair in product(BASES, repeat=2)]
PER_FAMILY = 30


def main() -> None:
    counts: dict[tuple[str, str], float] = defaultdict(float)
    sample = list(data.training_pairs(PER_FAMILY, most_identity=0.85, seed=1))
    sizes = Counter(pair.family for pair in sample)
    for _, family, alignment in sample:
        a, b = alignment.rows
        paired = data.base_pairs(alignment.structure or "")
        unpaired = sorted(set(range(len(a))).difference(*paired))
        seen = [(a[i], b[i]) for i in unpaired] + [(a[i] + a[j], b[i] + b[j]) for i, j in paired]
        for x, y in seen:
            counts[x, y] += 1 / sizes[family]
            counts[y, x] += 1 / sizes[family]

    tables = [
        {(x, y): counts[x, y] + 0.1 for x in words for y in words} for words in (BASES, PAIRS)
    ]
    weights = {
        base: sum(n * x.count(base) for table in tables for (x, _), n in table.items())
        for base in BASES
    }
    background = {base: weight / sum(weights.values()) for base, weight in weights.items()}
    print("RIBOSUM-style scores in bits, derived by scripts/fit_ribosum.py from seed alignments")
    print("of Rfam 14.2 (Kalvari et al.).")
    for words, table in zip((BASES, PAIRS), tables, strict=True):
        print("\n  ", *(f"{word:>6}" for word in words))
        for row, x in enumerate(words):
            odds = (
                table[x, y] / sum(table.values()) / math.prod(background[base] for base in x + y)
                for y in words[: row + 1]
            )
            print(f"{x:2}", *(f"{math.log2(value):6.2f}" for value in odds))


if __name__ == "__main__":
    main()
