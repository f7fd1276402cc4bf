"""Accuracy on a named set, and CPU time as a ratio to a peer's in the same run.

Usage: python -m benches.align SET [--method NAME] [--band NAME] [--every N] [--no-peer]

All pairs of rows are aligned. Both tools start from unfolded sequences, on one thread, and
take turns at batches of pairs. The peer is `locarna` if it is on PATH, and otherwise ViennaRNA's
folding of the same sequences.
"""

import epmtools as epm

from . import arguments, data, turns


def main() -> None:
    parser = arguments.of_one_set(__doc__)
    parser.add_argument("--band", default="auto")
    given = parser.parse_args()
    references = [x.alignment for x in data.pairs(given.set)[:: given.every]]
    aligners = {"ours": turns.api(method=given.method, band=given.band, threads=1)}
    if not given.no_peer:
        aligners["theirs"] = turns.peer("locarna")
    outcomes = turns.in_turns([x.sequences for x in references], turns.PAIRS_IN_A_TURN, aligners)

    def line(name: str, outcome: turns.Outcome) -> str:
        score = turns.compalign(references, outcome.alignments)
        return f"{name:19} Compalignp {score:.4f}  CPU {outcome.cpu_seconds:8.3f} s"

    print(f"{given.set}: {len(references)} pairs, SIMD level {epm.simd_level()}")
    turns.report(outcomes, "locarna", line)


if __name__ == "__main__":
    main()
