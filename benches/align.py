"""Accuracy on a named set, and CPU time as a ratio to a peer's in the same run.

Usage: python -m benches.align SET [--method NAME] [--band NAME] [--every N] [--no-peer]

All pairs of rows are aligned. Both tools start from unfolded sequences, on one thread, and
take turns pair by pair. The peer is `locarna` if it is on PATH, and otherwise ViennaRNA's
folding of the same sequences.
"""

import argparse
import time
from statistics import mean

import epmtools as epm

from . import data, peers


def arguments(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("set", help="such as bralibase21-k2-sample")
    parser.add_argument("--method")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth")
    parser.add_argument("--no-peer", action="store_true", help="measure epmtools alone")
    return parser


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--band", default="auto")
    given = parser.parse_args()
    with_locarna = peers.installed("locarna")

    ours, theirs, our_time, their_time = [], [], 0.0, 0.0
    for _, _, reference in data.pairs(given.set)[:: given.every]:
        sequences = reference.sequences
        start = time.process_time()
        found = epm.align(sequences, method=given.method, band=given.band, threads=1)
        our_time += time.process_time() - start
        ours.append(epm.compare(reference, found).compalign)
        if given.no_peer:
            continue
        if with_locarna:
            run, their_alignment = peers.locarna(sequences)
            their_time += run.cpu_seconds
            theirs.append(epm.compare(reference, their_alignment).compalign)
        else:
            their_time += peers.yardstick(sequences)

    print(f"{given.set}: {len(ours)} pairs, SIMD level {epm.simd_level()}")
    print(f"epmtools {found.method:10} Compalignp {mean(ours):.4f}  CPU {our_time:8.3f} s")
    if theirs:
        print(f"{'locarna':19} Compalignp {mean(theirs):.4f}  CPU {their_time:8.3f} s")
    elif not given.no_peer:
        print(
            f"locarna is not on PATH; the yardstick is ViennaRNA's folding: CPU {their_time:.3f} s"
        )
    if not given.no_peer:
        print(f"CPU time, peer / epmtools: {their_time / our_time:.1f}")


if __name__ == "__main__":
    main()
