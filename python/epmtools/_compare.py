"""How far an alignment agrees with a reference."""

from dataclasses import dataclass

from . import _core
from ._alignment import AlignmentLike, as_alignment, counterparts, offset_in
from ._errors import InputError, located


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The agreement of an alignment with a reference.

    Attributes:
        compalign: For two rows, the share of their residues that have the same partner, or a gap,
            as in the reference; the mean over all pairs of rows.
    """

    compalign: float


def compare(reference: AlignmentLike, alignment: AlignmentLike) -> Comparison:
    """Score an alignment against a reference.

    Each may be an `Alignment`, a file, a mapping of names to rows, or a list of rows. Rows are
    matched by name, or by order if the names differ. The reference may have further rows. Bases
    that a local alignment leaves out count as facing gaps.

    >>> compare(["ACGU", "AC-U"], ["ACGU", "A-CU"]).compalign
    0.5714285714285714
    """
    reference, alignment = as_alignment(reference), as_alignment(alignment)
    if len(alignment.rows) < 2:
        raise InputError("the alignment has only one row, so there is nothing to compare")
    with located("the reference"):
        rows = counterparts(reference, alignment.names)
    expected, found = [], []
    for row, counterpart in enumerate(rows):
        whole = reference.rows[counterpart].replace("-", "")
        before = offset_in(whole, alignment, row, reference.spans[counterpart][0])
        columns = [None] * before + _columns(alignment.rows[row])
        expected.append(_columns(reference.rows[counterpart]))
        found.append(columns + [None] * (len(whole) - len(columns)))
    return Comparison(compalign=_core.compalign(expected, found))


def _columns(row: str) -> list[int | None]:
    return [column for column, letter in enumerate(row) if letter != "-"]
