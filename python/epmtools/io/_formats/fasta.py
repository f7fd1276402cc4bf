"""FASTA and its kin, such as dbn and what the folding programs print.

`Record` knows the lines that may follow a sequence: its structure, constraint and anchors.
"""

from collections.abc import Iterable, Iterator, Sequence

from ..._base.errors import InputError, warn
from ..._base.lazy import re
from ..._base.text import one_line
from ..._model.alignment import Alignment
from ..._model.annotation import is_anchor_tag
from ..._model.rna import Rna
from ..._model.structure import upright
from .. import _names
from .._format import Format
from .._letters import Said, warn_once
from .._lines import BRACKETS, COMMENT, END, check_title, is_structure, lines_of
from .._record import Record, alignment_of, rnas_of

# RNAstructure puts the free energy before the name.
_ENERGY = r"(?i)ENERGY\s*+=\s*+[-+]?[\d.]++\s*+"


def _records(
    text: str,
    aligned: bool,
    lines_before: int = 0,
    records_before: int = 0,
    said: Said | None = None,
) -> list[Record]:
    """The finished records. The arguments after `aligned` are for a file that is read in parts."""
    records: list[Record] = []
    last, is_open = None, False
    for number, line in lines_of(text, lines_before):
        if not line or line.startswith(COMMENT):
            continue
        if line[0] == ">" and not (last and last.is_continued_by(line)):
            records.append(last := _record(number, line, records_before + len(records)))
            is_open = True
        elif not last:
            check_title(number, line, "the first '>name' line")
        elif line == END:
            is_open = False
        elif not is_open:
            raise InputError(f"line {number}: expected a '>name' line after '//'")
        else:
            if not last.sequence and len(records) > 1 and _is_structure_of(records[-2], last, line):
                records.pop()
                last = records[-1]
            last.add(number, line, aligned)
    if not records:
        raise InputError("holds no record; FASTA starts with a '>name' line")
    said = set() if said is None else said
    for record in records:
        record.finish(said)
    return records


def _record(number: int, header: str, before: int) -> Record:
    title = header[1:].lstrip()
    if title[:6].upper() == "ENERGY" and (energy := re.match(_ENERGY, title)):
        title = title[energy.end() :]
    name, *rest = title.split(maxsplit=1) or [""]
    if not name:
        name = f"seq{before + 1}"
        warn(f"the record on line {number} has no name; it is called {name!r}")
    return Record(number, name, "".join(rest))


def _is_structure_of(earlier: Record, record: Record, line: str) -> bool:
    """CONTRAfold and RNAstructure give a structure a header of its own. `line` stands below it."""
    if record.name.lower() != "structure" and record.name != earlier.name:
        return False
    return bool(earlier.sequence) and is_structure(line.split()[0])


def read(text: str) -> list[Rna]:
    return rnas_of(_records(text, aligned=False))


def read_parts(parts: Iterable[str]) -> Iterator[list[Rna]]:
    """The RNAs of a database, a part at a time. One empty record does not end a long search."""
    said: Said = set()
    lines = count = found = 0
    for part in parts:
        records = _records(part, False, lines, count, said)
        lines, count = lines + part.count("\n"), count + len(records)
        empty = [x for x in records if not x.length]
        filled = [x for x in records if x.length]
        if not (found := found + len(filled)):
            filled = empty  # A file without any RNA is an error, which the first of these raises.
        elif empty:
            place = f"line {empty[0].line}: record {empty[0].name!r}"
            warn_once(said, "empty", f"{place} has no sequence; all such records are passed over")
        yield rnas_of(filled)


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


def _joined(names: Iterable[str], descriptions: Iterable[str], bodies: Iterable[str]) -> str:
    records = zip(_names.words(names, markup=()), descriptions, bodies, strict=True)
    return "".join(f">{f'{name} {text}'.rstrip()}\n{body}\n" for name, text, body in records)


FORMAT = Format(
    "fasta",
    (".fa", ".fasta", ".afa", ".fas", ".fna", ".dbn"),
    sniff=lambda line: line.startswith(">"),
    read={"rnas": read, "alignments": _read_aligned},
    write={"alignment": _write, "rnas": lambda rnas: _write_rnas(rnas.items)},
    best_kind=_best_kind,
    holds=lambda content: content in ("columns", "descriptions", "structures", "constraints"),
)
