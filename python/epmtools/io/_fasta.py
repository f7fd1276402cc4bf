"""FASTA and its kin: RNAfold's output, dbn, and bare sequences.

A sequence may be followed by its structure, and by LocARNA's lines: a constraint tagged `#S`, a
structure tagged `#FS`, and anchors tagged `#1`, `#2` and so on, or untagged as ExpaRNA has them.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from .. import _structures
from .._alignment import Alignment
from .._errors import InputError, located, warn
from .._rna import Rna
from . import _names
from ._annotated import numbered

BASES = re.compile(r"(?i)[ACGUTRYSWKMBDHVN]+")
_TAGGED = re.compile(r"(\S+)\s+#(\w+)")
_NUMBER = r"\s*[-+]?\d+\.\d+"
_ENERGY = re.compile(rf"\s\({_NUMBER}(?:\s*=[^()]*)?\s*\)$")
# What RNAfold prints after the structure: ensemble, centroid and MEA lines, and their statistics.
_ENSEMBLE = re.compile(
    rf"\S+\s+[\[{{]{_NUMBER}[^][{{}}]*[]}}]$|(frequency of|minimum free|free energy)"
)
_NUMBERING = re.compile(r"^\d+(?!\d)|(?<!\d)\d+$|\s")
_STRUCTURE = re.compile(r"[][(){}<>.,:_~-]+")
_BRACKET = re.compile(r"[][(){}<>]")
_GAPS = str.maketrans(".~_", "---")
_WRAPPED_AT = (50, 60, 64, 70, 72, 75, 80, 100, 120)


@dataclass
class _Record:
    line: int
    name: str = ""
    description: str = ""
    sequence: list[str] = field(default_factory=list)
    length: int = 0
    has_dots: bool = False
    # The parts of each further line, by tag; an untagged structure counts as FS.
    tracks: dict[str, list[str]] = field(default_factory=dict)
    filled: int = 0

    def add(self, line: str, aligned: bool) -> None:
        if tagged := _TAGGED.fullmatch(line):
            if tagged[2] not in ("S", "FS") and not tagged[2].isdigit():
                raise InputError(
                    f"record {self.name!r}: the tag #{tagged[2]} is none of #S, #FS, #1, #2, ..."
                )
            self._extend(tagged[2], tagged[1])
        elif (
            self.sequence
            and len(line) == self.length
            and not line.strip(".0123456789")
            and line.strip(".")
        ):
            self._extend(str(sum(map(str.isdigit, self.tracks)) + 1), line)
        elif self._is_structure(bare := _ENERGY.sub("", line), aligned):
            self._extend("FS", "".join(bare.split()))
        else:
            self.sequence.append(part := _NUMBERING.sub("", line))
            self.length += len(part)
            self.has_dots |= "." in part

    def _extend(self, tag: str, part: str) -> None:
        self.tracks.setdefault(tag, []).append(part)
        self.filled += len(part) * (tag == "FS")

    def _is_structure(self, line: str, aligned: bool) -> bool:
        """Letters may be pseudoknots, and dots may be gaps."""
        if self.filled or not self.sequence:
            return bool(self.filled)
        if not _BRACKET.search(line):
            return not (aligned or self.has_dots) and "." in line and not line.strip(".,:_~- ")
        return aligned or 3 * sum(map(len, _STRUCTURE.findall(line))) >= len(line)

    def is_continued_by(self, line: str) -> bool:
        """Whether a line that starts with `>` is a wrapped structure or constraint."""
        if not _BRACKET.search(line[1:2]) and line[1:2] not in ("", ".", "x", "|"):
            return False
        if _TAGGED.fullmatch(line):
            return bool(self.tracks)
        return 0 < self.filled < self.length and bool(_STRUCTURE.fullmatch(line))

    @property
    def anchors(self) -> dict[str, str]:
        return {tag: "".join(parts) for tag, parts in self.tracks.items() if tag.isdigit()}

    def rna(self) -> Rna:
        row = "".join(self.sequence).translate(_GAPS)
        structure, constraint = ("".join(self.tracks.get(tag, ())) or None for tag in ("FS", "S"))
        sequence = row.replace("-", "")
        with located(f"line {self.line}"):
            with located(f"record {self.name!r}"):
                if 10 * len(re.findall("[EFILPQefilpq]", sequence)) > len(sequence) >= 10:
                    raise InputError("this looks like a protein, not like RNA")
                if structure and len(structure) == len(row) != len(sequence):
                    structure = _structures.projected(_structures.pairs_of(structure), row)
                if constraint and len(constraint) == len(row):
                    given, bases = constraint, row.upper().replace("T", "U")
                    constraint = _structures.projected_constraint(given, bases)
                    if lost := given.count("(") - constraint.count("("):
                        warn(
                            f"record {self.name!r}: {lost} pairs of its constraint cannot form, "
                            "and are ignored"
                        )
                labels = _structures.anchor_labels(numbered(self.anchors), row)
            return Rna(
                sequence,
                self.name,
                structure=structure,
                constraint=constraint,
                anchor_labels=labels,
                description=self.description,
            )


def _records(
    text: str, aligned: bool, lines_before: int = 0, records_before: int = 0
) -> list[_Record]:
    records: list[_Record] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), lines_before + 1):
        if (
            not line
            or line.startswith((";", "#"))
            or (records and records[-1].filled and _ENSEMBLE.match(line))
        ):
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
    return _rnas(_records(text, False, lines_before, records_before))


def _rnas(records: Sequence[_Record]) -> list[Rna]:
    anchored = [record for record in records if record.anchors]
    for record in anchored:
        if len(record.anchors) != len(anchored[0].anchors):
            raise InputError(
                f"line {record.line}: record {record.name!r} has {len(record.anchors)} lines of "
                "anchors, "
                f"but {anchored[0].name!r} has {len(anchored[0].anchors)}; their names must be "
                "equally long"
            )
    return [record.rna() for record in records]


def read_bare(text: str) -> list[Rna]:
    """Without `>` lines. A record ends with its structure, or at a blank line."""
    records: list[_Record] = []
    name, ended = "", True
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if named := re.fullmatch(r"(?i)#\s*name:\s*(\S+).*", line):
            name, ended = named[1], True
        elif not line:
            ended = True
        elif not line.startswith((";", "#")) and not _ENSEMBLE.match(line):
            is_sequence = BASES.fullmatch(
                _NUMBERING.sub("", line).translate(_GAPS).replace("-", "")
            )
            if is_sequence and (ended or records[-1].filled >= records[-1].length):
                records.append(_Record(number, name))
            elif not records and len(line.split()) > 1:
                continue  # A title.
            elif not records:
                records.append(_Record(number, name))
            with located(f"line {number}"):
                records[-1].add(line, False)
            name, ended = "", False
    lines = text.split("\n")
    return _rnas(
        [part for record in records for part in _unwrapped(record, lines[record.line - 1])]
    )


def _unwrapped(record: _Record, first_line: str) -> list[_Record]:
    """Several lines of bases are one RNA if anything says so, and otherwise one RNA each."""
    *whole, last = record.sequence
    if not whole or record.tracks or record.name or first_line.strip() != whole[0]:
        return [record]
    if len(set(map(len, whole))) == 1 and len(last) <= len(whole[0]) in _WRAPPED_AT:
        taken = "one RNA" if len(last) < len(whole[0]) else "one RNA each"
        warn(
            f"the lines from line {record.line} on are read as {taken}; put '>name' above each RNA"
        )
        if len(last) < len(whole[0]):
            return [record]
    return [
        _Record(record.line + index, sequence=[line]) for index, line in enumerate(record.sequence)
    ]


def read_aligned(text: str) -> Alignment:
    records = _records(text, aligned=True)
    return Alignment(
        [record.name for record in records],
        ["".join(record.sequence) for record in records],
        descriptions=[record.description for record in records],
    )


def write(alignment: Alignment) -> str:
    return _joined(alignment.names, _names.descriptions(alignment), alignment.rows)


def write_rnas(rnas: Sequence[Rna]) -> str:
    """Anchors whose names are not equally long words are numbered."""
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

    return _joined(
        (x.name for x in rnas), (_names.one_line(x.description) for x in rnas), map(body, rnas)
    )


def _joined(names: Iterable[str], descriptions: Iterable[str], bodies: Iterable[str]) -> str:
    records = zip(_names.words(names, markup=()), descriptions, bodies, strict=True)
    return "".join(f">{f'{name} {text}'.rstrip()}\n{body}\n" for name, text, body in records)
