"""FASTA and its kin, such as dbn and what the folding programs print.

`Record` knows the lines that may follow a sequence: its structure, constraint and anchors.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..._base.errors import InputError, warn
from ..._base.lazy import re
from ..._base.records import replace
from ..._base.text import one_line, one_word
from ..._model.alignment import Alignment
from ..._model.annotation import is_anchor_tag
from ..._model.rna import Rna
from ..._model.structure import upright
from .. import _names
from .._format import Format
from .._letters import Said
from .._lines import BRACKETS, COMMENT, END, Line, check_title, is_structure, lines_of
from .._record import Record, alignment_of, rnas_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._model.found import Found
    from ..._model.hit import SearchHit

# RNAstructure puts the free energy before the name.
_ENERGY = r"(?i)ENERGY\s*+=\s*+[-+]?[\d.]++\s*+"


class Reader:
    """Sorts the lines of a file into records. A database is read by a subclass, a part at a time.

    Attributes:
        records: The records so far, but for those that were handed over.
        handed_over: How many records came before those.
        is_open: Whether the last record can take more lines.
    """

    def __init__(self, aligned: bool) -> None:
        self.records: list[Record] = []
        self.handed_over, self.is_open, self._aligned = 0, False, aligned

    @property
    def count(self) -> int:
        return self.handed_over + len(self.records)

    def add_lines(self, lines: Iterable[Line]) -> None:
        records = self.records
        for number, line in lines:
            if not line or line.startswith(COMMENT):
                continue
            last = records[-1] if records else None
            try:
                if line[0] == ">" and not (last and last.is_continued_by(line)):
                    records.append(self._record(number, line))
                    self.is_open = True
                elif not last:
                    check_title(number, line, "the first '>name' line")
                elif line == END:
                    self.is_open = False
                elif not self.is_open:
                    raise InputError(f"line {number}: expected a '>name' line after '//'")
                else:
                    is_first = not last.sequence and len(records) > 1
                    if is_first and _is_structure_of(records[-2], last, line):
                        records.pop()
                    records[-1].add(number, line, self._aligned)
            except InputError as error:
                self.refuse(number, line, error)

    def _record(self, number: int, header: str) -> Record:
        title = header[1:].lstrip()
        if title[:6].upper() == "ENERGY" and (energy := re.match(_ENERGY, title)):
            title = title[energy.end() :]
        name, *rest = title.split(maxsplit=1) or [""]
        if not name:
            name = f"seq{self.count + 1}"
            self.warn_of_name(f"the record on line {number} has no name; it is called {name!r}")
        return self.new_record(number, name, "".join(rest))

    def new_record(self, line: int, name: str, description: str) -> Record:
        return Record(line, name, description)

    def warn_of_name(self, message: str) -> None:
        warn(message)

    def refuse(self, number: int, line: str, error: InputError) -> None:
        raise error


def _records(text: str, aligned: bool) -> list[Record]:
    """The finished records."""
    reader, said = Reader(aligned), Said()
    reader.add_lines(lines_of(text))
    if not reader.records:
        raise InputError("holds no record; FASTA starts with a '>name' line")
    for record in reader.records:
        record.finish(said)
    return reader.records


def _is_structure_of(earlier: Record, record: Record, line: str) -> bool:
    """CONTRAfold and RNAstructure give a structure a header of its own. `line` stands below it."""
    if record.name.lower() != "structure" and record.name != earlier.name:
        return False
    return bool(earlier.sequence) and is_structure(line.split()[0])


def read(text: str) -> list[Rna]:
    return rnas_of(_records(text, aligned=False))


def _read_aligned(text: str) -> list[Alignment]:
    return [alignment_of(_records(text, aligned=True))]


def _best_kind(text: str) -> str:
    """FASTA is taken for an alignment only if it has gaps."""
    gapped = "-" in text and re.search(r"(?m)^[A-Za-z]*-[-A-Za-z]*$", text)
    return "alignments" if gapped else "rnas"


def _write(alignment: Alignment) -> str:
    bodies, own = list(alignment.rows), alignment.annotation.gr
    if own:
        from .._row_lines import stockholm_tags

        for row, lines in enumerate(() if stockholm_tags(alignment.annotation) else own):
            bodies[row] += "".join(f"\n{_tagged(*x)}" for x in sorted(lines.items()))
    return _joined(alignment.names, _names.descriptions(alignment), bodies)


def _tagged(tag: str, line: str) -> str:
    if is_anchor_tag(tag):
        return f"{line} #{tag[2:]}"
    if tag == "cS":
        return f"{line} #S"
    # A line without brackets could be taken for gaps.
    return upright(line) + " #FS" * set(BRACKETS).isdisjoint(line)


def _write_rnas(rnas: Sequence[Rna]) -> str:
    """Names of anchors are written downward, so they become numbers unless all are equally long."""
    labels = list(dict.fromkeys(label for rna in rnas for _, label in rna.anchor_labels))
    names = dict(zip(labels, labels, strict=True))
    if len(set(map(len, labels))) > 1 or not all(
        re.fullmatch(r"[\w*.]*[\w*][\w*.]*", x) for x in labels
    ):
        names = {x: f"{number:0{len(str(len(labels)))}}" for number, x in enumerate(labels, 1)}

    def body(rna: Rna) -> str:
        lines = [rna.sequence, rna.structure, rna.constraint and f"{rna.constraint} #S"]
        at = {position: names[label] for position, label in rna.anchor_labels}
        for depth in range(len(names[labels[0]]) if at else 0):
            lines.append(
                "".join(at[x][depth] if x in at else "." for x in range(len(rna)))
                + f" #{depth + 1}"
            )
        return "\n".join(filter(None, lines))

    return _joined((x.name for x in rnas), (one_line(x.description) for x in rnas), map(body, rnas))


def _write_hits(found: Found) -> str:
    """Flanks are in lower case. The name gives the place of all that is written."""

    def name(hit: SearchHit) -> str:
        left, right = map(len, hit.flanks if hit.strand == "+" else hit.flanks[::-1])
        return replace(hit, start=hit.start - left, end=hit.end + right).name

    def description(hit: SearchHit) -> str:
        text = f"query={one_word(hit.query)} evalue={hit.evalue:g} score={hit.score}"
        text += f" hit={hit.name.rpartition('/')[2]}" * any(hit.flanks)
        text += f" truncated={hit.truncated}" * bool(hit.truncated)
        return text + f" round={hit.round}" * (hit.round > 1)

    bodies = (x.flanks[0].lower() + x.sequence + x.flanks[1].lower() for x in found.items)
    return _joined(map(name, found.items), map(description, found.items), bodies)


def _joined(names: Iterable[str], descriptions: Iterable[str], bodies: Iterable[str]) -> str:
    records = zip(_names.words(names, markup=()), descriptions, bodies, strict=True)
    return "".join(f">{f'{name} {text}'.rstrip()}\n{body}\n" for name, text, body in records)


FORMAT = Format(
    "fasta",
    (".fa", ".fasta", ".afa", ".fas", ".fna", ".dbn"),
    sniff=lambda line: line.startswith(">"),
    read={"rnas": read, "alignments": _read_aligned},
    write={
        "alignment": _write,
        "rnas": lambda rnas: _write_rnas(rnas.items),
        "search hits": _write_hits,
    },
    best_kind=_best_kind,
    holds=lambda content: content in ("columns", "descriptions", "structures", "constraints"),
)
