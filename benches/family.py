"""Accuracy on a set of families, and CPU time as a ratio to a peer's in the same run.

Usage: python -m benches.family SET [--method NAME] [--every N] [--no-peer]

`train-k10` is drawn from the training families. The peer is `mlocarna` if it is on PATH, and
otherwise ViennaRNA's folding of the same sequences. With a peer, epmtools runs on one thread.
"""

import time
from statistics import mean

import epmtools as epm

from . import align, data, peers

SCORES = ("compalign", "sum_of_pairs", "s_col", "s_bp", "sensitivity", "precision", "mcc")


def line(
    name: str, references: list[epm.Alignment], found: list[epm.Alignment], seconds: float
) -> str:
    """The scores of structure are means over the references that have pairs."""
    compared = [
        (epm.compare(x, y), bool(x.covariation)) for x, y in zip(references, found, strict=True)
    ]
    columns = [
        [getattr(x, score) for x, paired in compared if paired or score in SCORES[:2]]
        for score in SCORES
    ]
    means = "".join(f"{mean(x):13.4f}" if x and None not in x else f"{'-':>13}" for x in columns)
    return f"{name:10}{means}{seconds:9.1f}"


def main() -> None:
    given = align.arguments(__doc__).parse_args()
    references = [x.alignment for x in data.alignments(given.set)][:: given.every]
    ours, theirs, our_time, their_time = [], [], 0.0, 0.0
    for reference in references:
        start = time.process_time()
        ours.append(
            epm.align(
                reference.sequences, method=given.method, threads=None if given.no_peer else 1
            )
        )
        our_time += time.process_time() - start
        if not given.no_peer and peers.installed("mlocarna"):
            run, alignment = peers.mlocarna(reference.sequences)
            theirs.append(alignment)
            their_time += run.cpu_seconds
        elif not given.no_peer:
            their_time += peers.yardstick(reference.sequences)

    print(f"{given.set}: {len(references)} families, SIMD level {epm.simd_level()}")
    print(f"{'':10}", *(f"{score:>12}" for score in SCORES), f"{'CPU s':>8}")
    print(line(ours[0].method or "", references, ours, our_time))
    if theirs:
        print(line("mlocarna", references, theirs, their_time))
    elif not given.no_peer:
        print(f"mlocarna is not on PATH; the yardstick is ViennaRNA's folding: {their_time:.1f} s")
    if not given.no_peer:
        print(f"CPU time, peer / epmtools: {their_time / our_time:.1f}")


if __name__ == "__main__":
    main()
