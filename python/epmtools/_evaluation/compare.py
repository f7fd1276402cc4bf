"""How far an alignment agrees with a reference."""

from .. import _core
from .._base.errors import InputError, located
from .._base.records import dataclass
from .._model.alignment import Alignment, counterparts, offset_in
from .._model.epm import Chain, exact_matches
from ..io._inputs import AlignmentLike, as_alignment

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import overload


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The agreement of an alignment with a reference.

    Attributes:
        compalign: For two rows, the share of their residues that have the same partner, or a gap,
            as in the reference; the mean over all pairs of rows.
        sum_of_pairs: The share of the reference's matches of two residues that are found.
        s_col: The share of the reference's pairs of columns that are found in every row. This and
            those below are `None` unless both alignments have a consensus structure.
        s_bp: The same, row by row.
        sensitivity: The share of the reference's base pairs, in all rows, that are found.
        precision: The share of the base pairs found that are the reference's.
        mcc: Matthews' correlation of the base pairs.
    """

    compalign: float
    sum_of_pairs: float
    s_col: float | None = None
    s_bp: float | None = None
    sensitivity: float | None = None
    precision: float | None = None
    mcc: float | None = None


@dataclass(frozen=True, kw_only=True)
class SharedMatches:
    """The exact matches, of bases that agree in letter and structure, of a chain and an alignment.

    Attributes:
        shared: The number that both have.
        in_chain: The size of the chain.
        in_alignment: The number that the alignment has, by the structures of the chain.
        share: `shared` over `in_alignment`; 1 if that is 0.
    """

    shared: int
    in_chain: int
    in_alignment: int
    share: float


if TYPE_CHECKING:

    @overload
    def compare(reference: Chain, alignment: AlignmentLike) -> SharedMatches: ...
    @overload
    def compare(reference: AlignmentLike, alignment: Chain) -> SharedMatches: ...
    @overload
    def compare(reference: AlignmentLike, alignment: AlignmentLike) -> Comparison: ...


def compare(
    reference: AlignmentLike | Chain, alignment: AlignmentLike | Chain
) -> Comparison | SharedMatches:
    """Score an alignment against a reference.

    Each may be an `Alignment`, a file, a mapping of names to rows, or a list of rows. Rows are
    matched by name, or by order if the names differ. The reference may have further rows. Bases
    that a local alignment leaves out count as facing gaps.

    If one of the two is a chain or a cluster, their exact matches are counted instead.

    >>> compare(["ACGU", "AC-U"], ["ACGU", "A-CU"]).compalign
    0.5714285714285714
    """
    if isinstance(alignment, Chain):
        if isinstance(reference, Chain):
            raise InputError("got two chains; compare a chain with an alignment")
        return _shared(alignment, as_alignment(reference))
    if isinstance(reference, Chain):
        return _shared(reference, as_alignment(alignment))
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
    return Comparison(
        **_core.compare((expected, reference.structure), (found, alignment.structure))
    )


def _shared(chain: Chain, alignment: Alignment) -> SharedMatches:
    with located("the alignment"):
        rows = counterparts(alignment, [rna.name for rna in chain.rnas])
        a, b = (
            offset_in(x.sequence, alignment, row) for x, row in zip(chain.rnas, rows, strict=True)
        )
    matches = [(a + i, b + k) for i, k in alignment._matches(*rows)]
    exact = exact_matches(chain.rnas, matches, chain.ensemble)
    shared = len(set(exact).intersection(chain.pairs))
    share = shared / len(exact) if exact else 1.0
    return SharedMatches(shared=shared, in_chain=chain.size, in_alignment=len(exact), share=share)


def _columns(row: str) -> list[int | None]:
    return [column for column, letter in enumerate(row) if letter != "-"]
