"""The README's table of accuracy and speed beside the peers, as Markdown.

Usage: python -m benches.headline [SET...] [--ways WAY...] [--every N]

Both tools start from unfolded sequences and take turns at batches of them. Times are CPU times.
A peer runs once on each set, as a process for each alignment, and all rows of that set share its
time. If it is not on PATH, the yardstick is ViennaRNA's folding of the same sequences.

epmtools is run in up to three ways:
  api      a loop over `epm.align`, on one thread
  each     one `epmtools align --each --threads 1` for the whole set; the mean of up to five runs
  command  a plain `epmtools align` for each pair
"""

import warnings
from collections.abc import Collection, Iterator
from typing import NamedTuple

import epmtools as epm

from . import arguments, data, peers, structures, turns

WAYS = {"api": "the API", "each": "`align --each`", "command": "one `align` a pair"}
COLUMNS = (
    "Set",
    "Alignments",
    "Through",
    "Compalignp",
    "Structure F1",
    "Peer",
    "Its Compalignp",
    "Time",
    "Its time",
    "Times faster",
)


class Contest(NamedTuple):
    peer: str
    batch: int
    ways: Collection[str] = ("api",)


SETS = {
    "rfam-dev-k2": Contest("locarna", turns.PAIRS_IN_A_TURN, WAYS),
    "bralibase21-k2-sample": Contest("locarna", turns.PAIRS_IN_A_TURN, ("api", "each")),
    "ssu-dev-k2": Contest("locarna", 1),  # LocARNA takes most of a minute for one of these pairs.
    "rfam-dev-k10": Contest("mlocarna", turns.FAMILIES_IN_A_TURN),
    "bralibase21-k10-sample": Contest("mlocarna", turns.FAMILIES_IN_A_TURN),
    "rfam-dev-large": Contest("mafft", turns.FAMILIES_IN_A_TURN),
}


def rows(name: str, wanted: Collection[str], every: int) -> Iterator[tuple[str, ...]]:
    """The cells of one set's rows, in the order of `COLUMNS`."""
    contest = SETS[name]
    ways = [way for way in contest.ways if way in wanted]
    references = [x.alignment for x in data.alignments(name)[::every]]
    ours = {"api": turns.api(threads=1), "command": turns.processes(peers.align_command)}
    outcomes = turns.in_turns(
        [x.sequences for x in references],
        contest.batch,
        {way: ours[way] for way in ways if way in ours} | {"peer": turns.peer(contest.peer)},
        {"each": turns.each} if "each" in ways else None,
    )
    their_time, theirs = outcomes["peer"]
    peer = "`mafft --auto`" if contest.peer == "mafft" else f"`{contest.peer}`"
    their_score = f"{turns.compalign(references, theirs):.4f}" if theirs else ""
    has_structures = any(map(structures.of_alignment, references))
    for way in ways:
        seconds, found = outcomes[way]
        yield (
            f"`{name}`",
            str(len(references)),
            WAYS[way],
            f"{turns.compalign(references, found):.4f}",
            f"{structures.mean_f1(references, found):.4f}" if has_structures else "",
            peer if theirs else "the yardstick",
            their_score,
            f"{seconds:.3f} s",
            f"{their_time:.2f} s",
            f"{their_time / seconds:.1f}",
        )


def show(cells: Collection[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = arguments.parser(__doc__)
    arguments.add_parts(parser, SETS, "SET")
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=WAYS, help="by default all")
    arguments.add_every(parser)
    given = parser.parse_args()
    sets = [x for x in dict.fromkeys(given.parts) if set(SETS[x].ways) & set(given.ways)]
    if not sets:
        parser.error(f"none of these sets is run through {' or '.join(given.ways)}")
    data.path("alignments")
    warnings.simplefilter("ignore", epm.InputWarning)

    show(COLUMNS)
    show(["---"] * len(COLUMNS))
    for name in sets:
        for cells in rows(name, given.ways, given.every):
            show(cells)
    print(f"\nTimes are CPU times, with folding included, at the SIMD level {epm.simd_level()}.")
    if given.every > 1:
        print(f"One in {given.every} alignments of each set was taken.")
    for peer in dict.fromkeys(SETS[name].peer for name in sets):
        if not peers.installed(peer):
            print(f"{turns.no_peer(peer)}.")


if __name__ == "__main__":
    main()
