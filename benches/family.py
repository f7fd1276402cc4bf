"""Accuracy on a set of families, and CPU time as a ratio to a peer's in the same run.

Usage: python -m benches.family SET [--method NAME] [--every N] [--no-peer]

`train-k10` is drawn from the training families. The peer is `mlocarna` if it is on PATH, and
otherwise ViennaRNA's folding of the same sequences. With a peer, epmtools runs on one thread.
"""

from functools import partial
from statistics import mean

import epmtools as epm

from . import arguments, data, turns

SCORES = ("compalign", "sum_of_pairs", "s_col", "s_bp", "sensitivity", "precision", "mcc")


def line(references: list[epm.Alignment], name: str, outcome: turns.Outcome) -> str:
    """The scores of structure are means over the references that have pairs."""
    seconds, found = outcome
    compared = [
        (epm.compare(x, y), bool(x.covariation)) for x, y in zip(references, found, strict=True)
    ]
    columns = [
        [getattr(x, score) for x, paired in compared if paired or score in SCORES[:2]]
        for score in SCORES
    ]
    means = "".join(f"{mean(x):13.4f}" if x and None not in x else f"{'-':>13}" for x in columns)
    return f"{name:19}{means}{seconds:9.1f}"


def main() -> None:
    given = arguments.of_one_set(__doc__).parse_args()
    references = [x.alignment for x in data.alignments(given.set)][:: given.every]
    aligners = {"ours": turns.api(method=given.method, threads=None if given.no_peer else 1)}
    if not given.no_peer:
        aligners["theirs"] = turns.peer("mlocarna")
    outcomes = turns.in_turns([x.sequences for x in references], turns.FAMILIES_IN_A_TURN, aligners)

    print(f"{given.set}: {len(references)} families, SIMD level {epm.simd_level()}")
    print(f"{'':19}", *(f"{score:>12}" for score in SCORES), f"{'CPU s':>8}")
    turns.report(outcomes, "mlocarna", partial(line, references))


if __name__ == "__main__":
    main()
