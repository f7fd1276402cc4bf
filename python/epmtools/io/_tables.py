"""What CT and BPSEQ share: a line for each base, with the number of its partner."""

from collections.abc import Callable, Iterator, Sequence

from .._base.errors import InputError, located
from .._base.text import one_line
from .._model.alignment import Alignment
from .._model.exportable import Results
from .._model.given import rnas_of
from .._model.rna import Rna
from .._model.structure import dot_bracket, pairs_of
from . import _names
from ._letters import Said, row_as_bases

NUMBER = r"-?\d{1,9}"


class Row:
    """The line of one base. `line` is its place in the file."""

    __slots__ = ("base", "line", "number", "partner")

    def __init__(self, line: int, number: int, base: str, partner: int) -> None:
        self.line, self.number, self.base, self.partner = line, number, base, partner


def content(line: str) -> str:
    """A line without its comment."""
    return line.partition("#")[0].partition(";")[0].strip()


def filled_lines(text: str) -> Iterator[tuple[int, str]]:
    return (
        (number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()
    )


def rna_of(rows: Sequence[Row], title: str, line: int, said: Said) -> Rna:
    pairs = []
    for i, row in enumerate(rows):
        if row.number != rows[0].number + i:
            raise InputError(
                f"line {row.line}: base {row.number} follows base {rows[i - 1].number}"
            )
        if row.partner:
            j = row.partner - rows[0].number
            if not 0 <= j < len(rows) or i == j or rows[j].partner != row.number:
                raise InputError(
                    f"line {row.line}: base {row.number} pairs with {row.partner}, but not that "
                    "with it"
                )
            pairs += [(i, j)] * (i < j)
    name, *rest = title.split(maxsplit=1) or [""]
    with located(f"line {line}"):
        structure = dot_bracket(len(rows), pairs)
        sequence = row_as_bases(name, "".join(row.base for row in rows), said)
        return Rna(sequence, name, structure=structure, description="".join(rest))


def partners_of(rna: Rna) -> list[int]:
    partners = [0] * len(rna)
    for i, j in pairs_of(rna.structure or ""):
        partners[i], partners[j] = j + 1, i + 1
    return partners


def titles(rnas: Sequence[Rna]) -> list[str]:
    names = _names.words((rna.name for rna in rnas), markup=())
    return [f"{x} {one_line(rna.description)}".strip() for x, rna in zip(names, rnas, strict=True)]


def writers(write: Callable[[Sequence[Rna]], str]) -> dict[str, Callable[..., str]]:
    """The writers of a format that holds single RNAs. Rows of an alignment lose their gaps."""

    def write_rows(alignment: Alignment) -> str:
        filled = [number for number, row in enumerate(alignment.rows) if row.strip("-")]
        return write(rnas_of(alignment[filled]) if filled else [])

    def write_rnas(rnas: Results) -> str:
        return write(rnas.items)

    return {"alignment": write_rows, "rnas": write_rnas}


def holds(content: str) -> bool:
    """Each row gets its own structure, or else what it has of the consensus."""
    return content in ("descriptions", "structures", "consensus")
