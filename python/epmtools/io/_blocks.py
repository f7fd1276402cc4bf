"""Joining the blocks of an interleaved alignment into its rows, also where names are repeated."""

from collections.abc import Iterable, Iterator, Sequence

from .._base.errors import warn
from .._base.text import distinct

Piece = tuple[int, str, str]
"""One line of a block: its number in the file, the name of its row, and its bases and gaps."""


def join_blocks(blocks: Iterable[Sequence[Piece]]) -> tuple[list[str], list[str], dict[int, int]]:
    """The names and rows of an alignment, and for the number of each line the index of its row.

    A block is a run of rows between empty lines. A name that stands twice in one block belongs to
    two rows. The second of them gets a number, with a warning.
    """
    index_of: dict[tuple[str, int], int] = {}
    parts: list[list[str]] = []
    row_at: dict[int, int] = {}
    for block in _regrouped(list(blocks)):
        seen: dict[str, int] = {}
        for number, name, part in block:
            seen[name] = seen.get(name, 0) + 1
            row_at[number] = index = index_of.setdefault((name, seen[name]), len(parts))
            if index == len(parts):
                parts.append([])
            parts[index].append(part)
    return numbered_names([name for name, _ in index_of]), ["".join(x) for x in parts], row_at


def numbered_names(given: Sequence[str]) -> list[str]:
    """The names of rows, with a number after each that is repeated, and one warning."""
    names = distinct(given)
    if renamed := [index for index, name in enumerate(names) if name != given[index]]:
        first, more = renamed[0], f", and {len(renamed) - 1} more rows are numbered likewise"
        warn(
            f"the name {given[first]!r} is repeated; row {first + 1} is called {names[first]!r}"
            + more * (len(renamed) > 1)
        )
    return names


def _regrouped(blocks: list[Sequence[Piece]]) -> Iterator[Sequence[Piece]]:
    """The true blocks, even if an editor has added or removed empty lines."""
    pieces = [piece for block in blocks for piece in block]
    names = [name for _, name, _ in pieces]
    size = len(set(names))
    # The last block is the only one that is shorter, so it shows that no name is in it twice.
    if size < len(names) and _repeats(names, size) and len(pieces[-1][2]) < len(pieces[~size][2]):
        return _cut(pieces, size)
    return (x for block in blocks if block for x in _separated(block))


def _cut(pieces: Sequence[Piece], size: int) -> Iterator[Sequence[Piece]]:
    return (pieces[start : start + size] for start in range(0, len(pieces), size))


def _separated(block: Sequence[Piece]) -> Iterator[Sequence[Piece]]:
    """A block, or the several blocks that it is if the empty lines between them were lost."""
    names, widths = [x[1] for x in block], [len(x[2]) for x in block]
    size = len(block)
    if len(set(names)) < size:
        if len(set(widths)) > 1:
            # The rows of one block are equally long, so the last block shows how many there are.
            size = next(n for n, width in enumerate(reversed(widths)) if width != widths[-1])
            size = size if _repeats(names, size) else 1
        elif len(set(names)) > 1 and _repeats(names, period := _period(names)):
            size = period
            if size < len(block):
                warn(
                    f"line {block[size][0]}: the names start again, so the rows are read as going "
                    "on; if these are other RNAs, give them other names"
                )
    return _cut(block, size)


def _repeats(names: list[str], period: int) -> bool:
    return len(names) % period == 0 and names[period:] == names[:-period]


def _period(names: list[str]) -> int:
    """The least number of names after which they start again."""
    text = "\n" + "\n".join(names)
    return text.count("\n", 0, (text + text + "\n").find(text + "\n", 1))
