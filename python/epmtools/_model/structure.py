"""Dot-bracket strings: their pairs, and what is left of them in one row of an alignment."""

from collections.abc import Iterable, Sequence
from itertools import compress, count

from .. import _core
from .._base.errors import InputError
from .._base.resources import MODEST

CANONICAL = ("GC", "CG", "AU", "UA", "GU", "UG")

Pair = tuple[int, int]


def pairs_of(structure: str) -> list[Pair]:
    return _core.structure_pairs(structure, len(structure))


def dot_bracket(length: int, pairs: Iterable[Pair]) -> str:
    """The largest nested part in `()`, and pseudoknots in `[]`, `{}`, `<>` and `Aa` to `Zz`."""
    return _core.dot_bracket(length, sorted(pairs), MODEST)


def positions(row: str) -> dict[int, int]:
    """For each column that holds a base, the position of that base."""
    return dict(zip(compress(count(), map("-".__ne__, row)), count()))


def projected(pairs: Iterable[Pair], row: str) -> str:
    """The structure of a row: the pairs of columns in which it has both bases."""
    at = positions(row)
    return dot_bracket(len(at), [(at[i], at[j]) for i, j in pairs if i in at and j in at])


def projected_constraint(constraint: str, row: str) -> str:
    """The constraint of a row: without its gaps, and without forced pairs that it cannot form."""
    if len(constraint) != len(row):
        raise InputError(f"the constraint has {len(constraint)} columns, and the rows {len(row)}")
    symbols, at = list(constraint), positions(row)
    for i, j in pairs_of("".join(x if x in "()" else "." for x in symbols)):
        if row[i] + row[j] not in CANONICAL or at[j] - at[i] < 4:
            symbols[i] = symbols[j] = "."
    return "".join(symbols[column] for column in at)


def anchor_labels(lines: Sequence[str], row: str) -> list[tuple[int, str]]:
    """The positions and names of LocARNA's anchors, which are read downward. A name that is
    repeated stands for a region, whose bases are numbered."""
    if any(len(line) != len(row) for line in lines):
        found = next(len(line) for line in lines if len(line) != len(row))
        raise InputError(
            f"a line of anchors has {found} positions, but the sequence has {len(row)}"
        )
    labels, seen = [], dict[str, int]()
    for column, at in positions(row).items() if lines else ():
        if (label := "".join(line[column] for line in lines)).strip(".-"):
            seen[label] = seen.get(label, 0) + 1
            labels.append((at, label if seen[label] == 1 else f"{label} {seen[label]}"))
    return labels
