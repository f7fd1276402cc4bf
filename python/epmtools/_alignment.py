"""Aligned RNAs."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import chain
from typing import Any, ClassVar

from . import _core
from ._covariation import Covariation, covariation
from ._errors import InputError, located
from ._files import Source, is_open, write_text
from ._motif import AlignedMotif, Span
from ._rna import Rna

_SPELLING = str.maketrans("Tt.~_", "UU---")
_PLAIN_ROW = re.compile("[ACGURYSWKMBDHVN-]*")


@dataclass(frozen=True, repr=False)
class Alignment:
    """An immutable alignment. Positions count from 0, and ends are exclusive.

    Attributes:
        names: One for each row, in input order.
        rows: The bases, with `-` for gaps. A local alignment of two holds only what is aligned.
        structure: The consensus structure, as a dot-bracket string over the columns.
        consensus: The commonest symbol of each column, or `N` if under half the rows have it.
        score: The score by the method's own measure; for `edit`, the distance.
        normalized_score: From 0 to 1: the share of both whole RNAs that is conserved, half for
            sequence and half for structure. It can be compared between pairs of any lengths.
        confidence: For each column, the probability that it is right (`posterior` only).
        conservation: For each column, the share of local alignments that confirm it (a family
            under `mulora` only).
        motifs: Those of the motifs asked for that two rows or more have in the same columns.
        tree: The guide tree of a family, as Newick text.
        method: The method that made it.
        mode: `global`, `semiglobal` or `local`.
        spans: For each row, the `(start, end)` of its bases in the whole RNA.
        lengths: For each row, the length of the whole RNA.
        exclusions: For each row, the `(start, end)` of each excluded stretch of the whole RNA.
        descriptions: For each row, free text.
        notes: What was done otherwise than usual, as for long RNAs.

    >>> Alignment(["a", "b"], ["ACG-U", "ACCGU"]).identity
    0.75
    """

    names: Sequence[str]
    rows: Sequence[str]
    _: KW_ONLY
    structure: str | None = None
    consensus: str | None = None
    score: float | None = None
    normalized_score: float | None = None
    confidence: Sequence[float] | None = None
    conservation: Sequence[float] | None = None
    motifs: Sequence[AlignedMotif] = ()
    tree: str | None = None
    method: str | None = None
    mode: str | None = None
    spans: Sequence[Span] = ()
    lengths: Sequence[int] = ()
    exclusions: Sequence[Sequence[Span]] = ()
    descriptions: Sequence[str] = ()
    notes: Sequence[str] = ()

    # While the folds that it was made from are at hand: its match probabilities, for a picture.
    _posteriors: ClassVar[Any] = None

    def __post_init__(self) -> None:
        names = tuple(self.names)
        if not all(
            isinstance(text, str) for text in (*names, *self.rows, *self.descriptions, *self.notes)
        ):
            raise InputError("the names, rows and descriptions of an alignment must be str")
        if not names or len(names) != len(self.rows):
            raise InputError(f"the alignment has {len(names)} names and {len(self.rows)} rows")
        rows = tuple(map(_normalised, names, self.rows))
        for name, row in zip(names, rows, strict=True):
            if len(row) != len(rows[0]):
                raise InputError(
                    f"record {name!r}: the row has {len(row)} columns, but the first has "
                    f"{len(rows[0])}; the rows are not aligned"
                )
        if self.structure is not None:
            _core.structure_pairs(self.structure, len(rows[0]))
        self._check_numbers(len(rows[0]))
        self._check_annotations(rows)
        bases = [len(row) - row.count("-") for row in rows]
        spans = tuple((i, j) for i, j in self.spans) or tuple((0, count) for count in bases)
        by_row = {
            "names": names,
            "rows": rows,
            "spans": spans,
            "lengths": tuple(self.lengths) or tuple(end for _, end in spans),
            "exclusions": tuple(tuple((i, j) for i, j in row) for row in self.exclusions)
            or ((),) * len(rows),
            "descriptions": tuple(self.descriptions) or ("",) * len(rows),
        }
        for field, values in by_row.items():
            if len(values) != len(rows):
                raise InputError(f"the alignment has {len(rows)} rows but {len(values)} {field}")
            object.__setattr__(self, field, values)
        for at, (start, end) in enumerate(spans):
            ends = [0, start, *chain(*self.exclusions[at]), end, self.lengths[at]]
            if ends != sorted(x for x in ends if isinstance(x, int)) or end - start != bases[at]:
                raise InputError(f"record {names[at]!r}: its positions do not fit its row")

    def _check_numbers(self, columns: int) -> None:
        for score in (self.score, self.normalized_score):
            if not (score is None or (isinstance(score, int | float) and abs(score) < 1e300)):
                raise InputError(f"the score of an alignment must be a number, not {score!r}")
        for field in ("confidence", "conservation"):
            if getattr(self, field) is not None:
                object.__setattr__(self, field, values := tuple(getattr(self, field)))
                if len(values) != columns or not all(0 <= p <= 1 for p in values):
                    raise InputError(f"the {field} must be one probability for each column")

    def _check_annotations(self, rows: Sequence[str]) -> None:
        if self.consensus is None:
            object.__setattr__(self, "consensus", _core.consensus(rows))
        elif not (_PLAIN_ROW.fullmatch(self.consensus) and len(self.consensus) == len(rows[0])):
            raise InputError("the consensus must be one base or gap for each column")
        if not all(x is None or isinstance(x, str) for x in (self.tree, self.method, self.mode)):
            raise InputError("the tree, method and mode of an alignment must be str")
        object.__setattr__(self, "notes", tuple(self.notes))
        object.__setattr__(self, "motifs", tuple(self.motifs))
        for motif in self.motifs:
            fits = all(0 <= start < end <= len(rows[0]) for start, end in motif.columns)
            if not (fits and motif.columns and len(motif.hits) == len(rows)):
                raise InputError(f"the motif {motif.motif!r} does not fit the alignment")

    @property
    def sequences(self) -> tuple[str, ...]:
        """The rows without their gaps."""
        return tuple(row.replace("-", "") for row in self.rows)

    @property
    def identity(self) -> float:
        """Columns with the same base, as a share of the shorter row's bases; the mean over all
        pairs of rows. An ambiguous base equals nothing."""
        return _core.likeness(self.rows, self.lengths)[0]

    @property
    def coverage(self) -> float:
        """Columns with a base in both rows, as a share of the shorter whole RNA; the mean over all
        pairs of rows."""
        return _core.likeness(self.rows, self.lengths)[1]

    @property
    def covariation(self) -> tuple[Covariation, ...]:
        """For each pair of the structure, the compensatory and other changes among the rows."""
        return covariation(self.rows, self.structure or "")

    def _rnas(self) -> list[Rna]:
        """The rows without their gaps."""
        records = zip(self.sequences, self.names, self.descriptions, strict=True)
        return [Rna(sequence, name, description=text) for sequence, name, text in records]

    def _matches(self, a: int, b: int) -> list[tuple[int, int]]:
        """The positions, within their spans, of the bases that two rows match."""
        found, i, k = [], 0, 0
        for x, y in zip(self.rows[a], self.rows[b], strict=True):
            if x != "-" != y:
                found.append((i, k))
            i, k = i + (x != "-"), k + (y != "-")
        return found

    def format(self, format: str = "text") -> str:
        """As `text`, `clustal`, `stockholm`, `fasta`, `json`, `pp`, `ct`, `bpseq`, `svg` or `html`;
        its tree as `newick`."""
        from .io._writing import writer

        return writer(format)(self)

    def write(self, path: Source, format: str | None = None) -> None:
        """Write a file, whole or not at all. By default its suffix names the format."""
        from .io._writing import format_of

        write_text(path, self.format(format or format_of(path)))

    def to_numpy(self) -> Any:
        """For each row and column, the position of the base in the whole RNA, or -1 for a gap."""
        import numpy as np

        filled = np.array([[x != "-" for x in row] for row in self.rows], dtype=bool)
        return np.where(filled, filled.cumsum(axis=1) - 1 + np.array(self.spans)[:, :1], -1)

    def to_biopython(self) -> Any:
        """As Biopython's `MultipleSeqAlignment`, with the structure as a column annotation."""
        from Bio.Align import MultipleSeqAlignment
        from Bio.Seq import Seq
        from Bio.SeqRecord import SeqRecord

        rows = zip(self.rows, self.names, self.descriptions, strict=True)
        records = [SeqRecord(Seq(row), name, name, text) for row, name, text in rows]
        structure = {} if self.structure is None else {"secondary_structure": self.structure}
        return MultipleSeqAlignment(records, column_annotations=structure)

    def _repr_svg_(self) -> str:
        return self.format("svg")

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_posteriors"}

    def __str__(self) -> str:
        return self.format()

    def __repr__(self) -> str:
        names = ", ".join(map(repr, self.names[:4])) + (", ..." if len(self.names) > 4 else "")
        score = "" if self.score is None else f", {self.method} score {self.score:g}"
        return f"<Alignment of {names}: {len(self.rows[0])} columns{score}>"


def _normalised(name: str, row: str) -> str:
    if _PLAIN_ROW.fullmatch(row):
        return row
    row = row.translate(_SPELLING)
    Rna(row.replace("-", "N"), name)
    return row.upper()


AlignmentLike = Alignment | Source | Mapping[str, str] | Sequence[str]


def as_alignment(value: AlignmentLike) -> Alignment:
    """An alignment from itself, a file, rows by name, or bare rows."""
    from .io import read_alignment

    if isinstance(value, Alignment):
        return value
    if isinstance(value, str | os.PathLike) or is_open(value):
        return read_alignment(value)
    if isinstance(value, Mapping):
        return Alignment(list(value), list(value.values()))
    if hasattr(value, "column_annotations"):
        records: Any = value
        structure = records.column_annotations.get("secondary_structure")
        return Alignment(
            [x.id for x in records], [str(x.seq) for x in records], structure=structure
        )
    if isinstance(value, Sequence):
        return Alignment([""] * len(value), value)
    raise InputError(f"expected an alignment, a file or rows, not {type(value).__name__}")


def counterparts(alignment: Alignment, names: Sequence[str]) -> list[int]:
    """The row of `alignment` for each name; by order, if the names differ but not their number."""
    rows = {name: index for index, name in enumerate(alignment.names)}
    if len(rows) == len(alignment.names) and len(rows.keys() & names) == len(names):
        return [rows[name] for name in names]
    if len(names) == len(alignment.names):
        return list(range(len(names)))
    missing = next((name for name in names if name not in rows), None)
    raise InputError(f"has no row {missing!r}" if missing is not None else "names are repeated")


def offset_in(whole: str, alignment: Alignment, row: int, start: int = 0) -> int:
    """Where the bases of a row lie in `whole`, which itself begins at `start` of the RNA."""
    part = alignment.rows[row].replace("-", "")
    offset = alignment.spans[row][0] - start
    if offset >= 0 and whole.startswith(part, offset) and (alignment.mode or part == whole):
        return offset
    with located(f"record {alignment.names[row]!r}"):
        if part not in whole:
            raise InputError("its bases differ from those of the RNA it is compared with")
        if part and whole.find(part) != whole.rfind(part):
            raise InputError("its bases occur more than once in the RNA; use JSON, which has spans")
    return whole.find(part)
