"""Families as curators have them: with strangers, reversed members, fragments and many rows.

Usage: python -m benches.rows [PART ...] [--set SET] [--every N]

The parts are confidence, outliers, strands, fragments and width; by default all. All but width take
a set of ten rows. `train-k10` is drawn from the training families.
"""

import argparse
import random
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import mean

import epmtools as epm

from . import data, samples

References = Sequence[epm.Alignment]
SCORED_ROWS = 30


def reverse_complement(sequence: str) -> str:
    return sequence.translate(str.maketrans("ACGURYKMBDHV", "UGCAYRMKVHDB"))[::-1]


def aligned(rnas: Sequence[str | epm.Alignment], orient: bool = False) -> epm.Alignment:
    with warnings.catch_warnings(action="ignore", category=epm.InputWarning):
        return epm.align(rnas, orient=orient)


def columns_of(row: str) -> list[int]:
    return [column for column, letter in enumerate(row) if letter != "-"]


def right_shares(reference: epm.Alignment, found: epm.Alignment) -> Iterator[tuple[float, float]]:
    """For each base, its confidence, and the share of other rows in which its partner is right."""
    true, ours = reference.to_numpy(), found.to_numpy()
    for row, confidence in enumerate(found.row_confidence or ()):
        agreeing = (true[:, true[row] >= 0] == ours[:, ours[row] >= 0]).sum(axis=0) - 1
        own = [p for p in confidence if p is not None]
        yield from zip(own, (agreeing / (len(found) - 1)).tolist(), strict=True)


def calibration(references: References) -> list[tuple[int, float, float]]:
    """For each tenth of confidence: its bases, their mean confidence, and how often it is right."""
    tenths = defaultdict(list)
    for reference in references:
        for p, right in right_shares(reference, aligned(reference.sequences)):
            tenths[min(int(10 * p), 9)].append((p, right))
    return [
        (len(seen), mean(x[0] for x in seen), mean(x[1] for x in seen))
        for _, seen in sorted(tenths.items())
    ]


def outlier_rates(references: References) -> tuple[float, float]:
    """With a shuffled member added, the shares of such rows and of true members that are named."""
    rng, named, members = random.Random(1), list[bool](), list[bool]()
    for reference in references:
        stranger = samples.shuffled(rng.choice(reference.sequences), rng)
        found = aligned([*reference.sequences, stranger])
        *own, last = (name in found.outliers for name in found.names)
        named.append(last)
        members += own
    return mean(named), mean(members)


def strand_rates(references: References, count: int) -> tuple[float, float]:
    """With `count` members reversed: the share of rows that `orient` leaves on the true strand, and
    the share of reversed rows that are named without it."""
    rng, right, named = random.Random(1), list[bool](), list[bool]()
    for reference in references:
        # The first row stays, since it decides a tie.
        rows = rng.sample(range(len(reference) == 2, len(reference)), count)
        given = [
            reverse_complement(x) if n in rows else x for n, x in enumerate(reference.sequences)
        ]
        right += map(str.__eq__, aligned(given, orient=True).sequences, reference.sequences)
        found = aligned(given)
        named += (found.names[row] in found.outliers for row in rows)
    return mean(right), mean(named)


def halves(sequence: str) -> list[range]:
    return [range(len(sequence) // 2), range(len(sequence) // 2, len(sequence))]


def in_place(
    references: References, add: bool, errors: int = 0, copies: int = 1
) -> tuple[float, float]:
    """With both halves of each member: the share of their bases that are in their member's columns,
    and the share of halves that are named as outliers. Each half has so many substitutions."""
    rng, right, named = random.Random(1), list[bool](), list[bool]()
    for reference in references:
        whole = reference.sequences
        parts = [(row, part) for row, x in enumerate(whole) for part in halves(x)] * copies
        letters = [[whole[row][at] for at in part] for row, part in parts]
        for own in letters:
            for at in rng.sample(range(len(own)), errors):
                own[at] = rng.choice("ACGU".replace(own[at], ""))
        found = aligned([*([reference] if add else whole), *map("".join, letters)])
        columns = [columns_of(row) for row in found.rows]
        for number, (row, part) in enumerate(parts, len(whole)):
            right += (columns[row][at] == x for at, x in zip(part, columns[number], strict=True))
            named.append(found.names[number] in found.outliers)
    return mean(right), mean(named)


def width_and_accuracy(references: References) -> tuple[float, float, float]:
    """The mean ratio of widths, and Compalignp on evenly spread rows and on all rows."""
    ratios, scores, whole = [], [], []
    for reference in references:
        found = aligned(reference.sequences)
        filled = {column for row in reference.rows for column in columns_of(row)}
        ratios.append(len(found.rows[0]) / len(filled))
        rows = sorted({turn * len(found) // SCORED_ROWS for turn in range(SCORED_ROWS)})
        scores.append(epm.compare(reference[rows], found[rows].rows).compalign)
        whole.append(epm.compare(reference, found.rows).compalign)
    return mean(ratios), mean(scores), mean(whole)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    every = ["confidence", "outliers", "strands", "fragments", "width"]
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--set", default="rfam-dev-k10")
    parser.add_argument("--every", type=int, default=1, help="Take only every Nth alignment.")
    given = parser.parse_args()
    if unknown := set(given.parts).difference(every):
        parser.error(f"unknown part {unknown.pop()!r}; choose from {', '.join(every)}")
    parts = given.parts or every
    references = [x.alignment for x in data.alignments(given.set)][:: given.every]
    print(f"{given.set}: {len(references)} alignments")
    if "confidence" in parts:
        print("    bases  confidence  right")
        for bases, confidence, right in calibration(references):
            print(f"{bases:9} {confidence:11.3f} {right:6.3f}")
    if "outliers" in parts:
        named, members = outlier_rates(references)
        print(f"A shuffled row added: {named:.1%} named, and {members:.2%} of true members")
    if "strands" in parts:
        count = min(2, len(references[0]) - 1)
        right, named = strand_rates(references, count)
        print(f"{count} reversed: {right:.2%} of rows right with orient; {named:.1%} named without")
    for add in (False, True) if "fragments" in parts else ():
        for kind, errors in (("Exact halves", 0), ("Halves with two errors", 2)):
            right, named = in_place(references, add, errors)
            how = "added to the reference" if add else "with unaligned members"
            print(f"{kind}, {how}: {right:.2%} of bases in place; {named:.2%} named as outliers")
    if "width" in parts:
        large = [x.alignment for x in data.alignments("rfam-dev-large")][:: given.every]
        ratio, score, whole = width_and_accuracy(large)
        print(f"rfam-dev-large: {ratio:.3f} times the reference's width")
        print(f"Compalignp {score:.4f} on {SCORED_ROWS} rows of each, and {whole:.4f} on all")


if __name__ == "__main__":
    main()
