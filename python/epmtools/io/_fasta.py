"""FASTA. A sequence may be followed by its structure, and by a constraint tagged `#S`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from .._alignment import Alignment
from .._errors import InputError, located, warn
from .._rna import Rna
from . import _names

_TAGGED = re.compile(r"(\S+)\s+#(\w+)")
_ENERGY = re.compile(r"\s+\(\s*-?\d+\.\d+\s*\)$")
_NUMBERING = re.compile(r"^\d+\s|\s\d+$|\s")
_STRUCTURE = re.compile(r"[][(){}<>.,:_~-]+")
_BRACKET = re.compile(r"[][(){}<>]")


@dataclass
class _Record:
    line: int
    name: str
    description: str
    sequence: list[str] = field(default_factory=list)
    structure: list[str] = field(default_factory=list)
    constraint: list[str] = field(default_factory=list)

    def add(self, line: str, aligned: bool) -> None:
        if tagged := _TAGGED.fullmatch(line):
            if tagged[2] not in ("S", "FS"):
                raise InputError(
                    f"record {self.name!r}: lines tagged #{tagged[2]} cannot be read, only #S (a "
                    "constraint) and #FS (a structure); give anchors as an option"
                )
            (self.constraint if tagged[2] == "S" else self.structure).append(tagged[1])
        elif self.structure or (self.sequence and _is_structure(_ENERGY.sub("", line), aligned)):
            self.structure.append("".join(_ENERGY.sub("", line).split()))
        else:
            self.sequence.append(_NUMBERING.sub("", line))

    def is_continued_by(self, line: str) -> bool:
        """Whether a line that starts with `>` is a wrapped structure or constraint."""
        if not _BRACKET.search(line[1:2]) and line[1:2] not in ("", ".", "x", "|"):
            return False
        if _TAGGED.fullmatch(line):
            return bool(self.constraint or self.structure)
        lengths = [sum(map(len, lines)) for lines in (self.structure, self.sequence)]
        return 0 < lengths[0] < lengths[1] and bool(_STRUCTURE.fullmatch(line))


def _is_structure(line: str, aligned: bool) -> bool:
    """Letters may be pseudoknots, and in an alignment dots may be gaps."""
    if aligned or not line.strip("-"):
        return bool(_BRACKET.search(line))
    marks = sum(map(len, _STRUCTURE.findall(line.replace("-", ""))))
    return marks > 0 and 3 * marks >= len(line.replace("-", ""))


def _records(
    text: str, aligned: bool, lines_before: int = 0, records_before: int = 0
) -> list[_Record]:
    records: list[_Record] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), lines_before + 1):
        if not line or line.startswith((";", "#")):
            continue
        if line.startswith(">") and not (records and records[-1].is_continued_by(line)):
            name, *rest = line[1:].split(maxsplit=1) or [""]
            if not name:
                name = f"seq{records_before + len(records) + 1}"
                warn(f"the record on line {number} has no name; it is called {name!r}")
            records.append(_Record(number, name, "".join(rest)))
        elif records:
            with located(f"line {number}"):
                records[-1].add(line, aligned)
        elif re.fullmatch(r"(?i)[ACGUTN\s]+", line):
            raise InputError(f"line {number}: a sequence before the first '>name' line; name it")
    if not records:
        raise InputError("holds no record; FASTA starts with a '>name' line")
    return records


def read(text: str, lines_before: int = 0, records_before: int = 0) -> list[Rna]:
    return [_rna(record) for record in _records(text, False, lines_before, records_before)]


def _rna(record: _Record) -> Rna:
    sequence = "".join(record.sequence).replace("-", "")
    with located(f"line {record.line}"):
        if 10 * len(re.findall("[EFILPQefilpq]", sequence)) > len(sequence) >= 10:
            raise InputError(f"record {record.name!r}: this looks like a protein, not like RNA")
        return Rna(
            sequence,
            record.name,
            structure="".join(record.structure) or None,
            constraint="".join(record.constraint) or None,
            description=record.description,
        )


def read_aligned(text: str) -> Alignment:
    records = _records(text, aligned=True)
    return Alignment(
        [record.name for record in records],
        ["".join(record.sequence) for record in records],
        descriptions=[record.description for record in records],
    )


def write(alignment: Alignment) -> str:
    return _joined(alignment.names, _names.descriptions(alignment), alignment.rows)


def write_rnas(rnas: list[Rna]) -> str:
    bodies = ["\n".join(filter(None, (rna.sequence, rna.structure))) for rna in rnas]
    return _joined((r.name for r in rnas), (_names.one_line(r.description) for r in rnas), bodies)


def _joined(names: Iterable[str], descriptions: Iterable[str], bodies: Iterable[str]) -> str:
    records = zip(_names.words(names, markup=()), descriptions, bodies, strict=True)
    return "".join(f">{f'{name} {text}'.rstrip()}\n{body}\n" for name, text, body in records)
