"""Structure F1, as the README of the reference data defines it."""

from collections.abc import Iterable, Sequence
from statistics import mean

import epmtools as epm
from epmtools._model.structure import CANONICAL, dot_bracket, pairs_of, positions

Pair = tuple[int, int]


def formed(row: str, pairs: Iterable[Pair]) -> list[Pair]:
    """The positions of those pairs of columns that a row can form."""
    at = positions(row)
    return [(at[i], at[j]) for i, j in pairs if row[i] + row[j] in CANONICAL and at[j] > at[i] + 3]


def of_rows(rows: Sequence[str], pairs: Sequence[Pair]) -> set[tuple[int, Pair]]:
    return {(number, pair) for number, row in enumerate(rows) for pair in formed(row, pairs)}


def of_alignment(alignment: epm.Alignment) -> set[tuple[int, Pair]]:
    return of_rows(alignment.rows, pairs_of(alignment.structure or ""))


def nested(alignment: epm.Alignment) -> str:
    """Its structure, with the largest nested part in round brackets."""
    structure = alignment.structure or ""
    return dot_bracket(len(structure), pairs_of(structure))


def has_knots(alignment: epm.Alignment) -> bool:
    return "[" in nested(alignment)


def f1(true: set[tuple[int, Pair]], found: set[tuple[int, Pair]]) -> float:
    return 2 * len(true & found) / (len(true) + len(found)) if true or found else 1.0


def mean_f1(references: Sequence[epm.Alignment], found: Sequence[epm.Alignment]) -> float:
    pairs = (map(of_alignment, both) for both in zip(references, found, strict=True))
    return mean(f1(*both) for both in pairs)
