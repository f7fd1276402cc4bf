"""FASTA and its kin, such as RNAfold's output and dbn.

A sequence may be followed by its structure, and by LocARNA's lines: a constraint tagged `#S`, a
structure tagged `#FS`, and anchors tagged `#1`, `#2` and so on, or untagged as ExpaRNA has them.
"""

from collections.abc import Iterable, Sequence

from ..._base.errors import InputError, located, warn
from ..._base.lazy import re
from ..._base.text import one_line
from ..._model import structure as structures
from ..._model.alignment import Alignment
from ..._model.annotation import Annotation, is_anchor_tag
from ..._model.rna import Rna
from .. import _names
from .._format import Format

_TAGGED = r"(\S+)\s+#(\w+)"
_NUMBER = r"\s*[-+]?\d+\.\d+"
_ENERGY = rf"\s\({_NUMBER}(?:\s*=[^()]*)?\s*\)$"
# What RNAfold prints after the structure: ensemble, centroid and MEA lines, and their statistics.
ENSEMBLE = rf"\S+\s+[\[{{]{_NUMBER}[^][{{}}]*[]}}]$|(frequency of|minimum free|free energy)"
NUMBERING = r"^\d+(?!\d)|(?<!\d)\d+$|\s"
_STRUCTURE = r"[][(){}<>.,:_~-]+"
_BRACKETS = frozenset("[](){}<>")
GAPS = str.maketrans(".~_", "---")
_ONLY_IN_PROTEINS = "EFILPQefilpq"


class Record:
    """One RNA, as its lines come in."""

    def __init__(self, line: int, name: str = "", description: str = "") -> None:
        self.line, self.name, self.description = line, name, description
        self.sequence: list[str] = []
        self.length, self.has_dots = 0, False
        # The parts of each further line, by tag. An untagged structure counts as FS.
        self.tracks: dict[str, list[str]] = {}
        # How many symbols of its structure have been read.
        self.filled = 0

    def add(self, line: str, aligned: bool) -> None:
        if line.isalpha() and not self.filled:
            self.sequence.append(line)
            self.length += len(line)
        elif tagged := "#" in line and re.fullmatch(_TAGGED, line):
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
        elif self._is_structure(bare := _without_energy(line), aligned):
            self._extend("FS", "".join(bare.split()))
        else:
            self.sequence.append(part := re.sub(NUMBERING, "", line))
            self.length += len(part)
            self.has_dots |= "." in part

    def _extend(self, tag: str, part: str) -> None:
        self.tracks.setdefault(tag, []).append(part)
        self.filled += len(part) * (tag == "FS")

    def _is_structure(self, line: str, aligned: bool) -> bool:
        """It takes some care, since letters can stand for pseudoknots, and dots for gaps."""
        if self.filled or not self.sequence:
            return bool(self.filled)
        if _BRACKETS.isdisjoint(line):
            return not (aligned or self.has_dots) and "." in line and not line.strip(".,:_~- ")
        return aligned or 3 * sum(map(line.count, "[](){}<>.,:_~-")) >= len(line)

    def is_continued_by(self, line: str) -> bool:
        """Whether a line that starts with `>` is a wrapped structure or constraint."""
        if line[1:2] not in ("", ".", "x", "|", *_BRACKETS):
            return False
        if re.fullmatch(_TAGGED, line):
            return bool(self.tracks)
        return 0 < self.filled < self.length and bool(re.fullmatch(_STRUCTURE, line))

    @property
    def anchors(self) -> dict[str, str]:
        return {tag: "".join(parts) for tag, parts in self.tracks.items() if tag.isdigit()}

    def rna(self) -> Rna:
        row = "".join(self.sequence).translate(GAPS)
        structure, constraint = ("".join(self.tracks.get(tag, ())) or None for tag in ("FS", "S"))
        sequence = row.replace("-", "")
        with located(f"line {self.line}"):
            with located(f"record {self.name!r}"):
                if 10 * sum(map(sequence.count, _ONLY_IN_PROTEINS)) > len(sequence) >= 10:
                    raise InputError("this looks like a protein, not like RNA")
                if structure and len(structure) == len(row) != len(sequence):
                    structure = structures.projected(structures.pairs_of(structure), row)
                if constraint and len(constraint) == len(row):
                    given, bases = constraint, row.upper().replace("T", "U")
                    constraint = structures.projected_constraint(given, bases)
                    if lost := given.count("(") - constraint.count("("):
                        warn(
                            f"record {self.name!r}: {lost} pairs of its constraint cannot form, "
                            "and are ignored"
                        )
                labels = structures.anchor_labels(structures.numbered(self.anchors), row)
            return Rna(
                sequence,
                self.name,
                structure=structure,
                constraint=constraint,
                anchor_labels=labels,
                description=self.description,
            )


def _without_energy(line: str) -> str:
    """RNAfold puts the free energy in brackets after a structure."""
    return re.sub(_ENERGY, "", line) if " " in one_line(line) else line


def _records(
    text: str, aligned: bool, lines_before: int = 0, records_before: int = 0
) -> list[Record]:
    records: list[Record] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), lines_before + 1):
        if (
            not line
            or line.startswith((";", "#"))
            or (
                records
                and records[-1].filled
                and " " in one_line(line)
                and re.match(ENSEMBLE, line)
            )
        ):
            continue
        if line.startswith(">") and not (records and records[-1].is_continued_by(line)):
            name, *rest = line[1:].split(maxsplit=1) or [""]
            if not name:
                name = f"seq{records_before + len(records) + 1}"
                warn(f"the record on line {number} has no name; it is called {name!r}")
            records.append(Record(number, name, "".join(rest)))
        elif records:
            with located(f"line {number}"):
                records[-1].add(line, aligned)
        elif re.fullmatch(r"(?i)[ACGUTN\s]+", line):
            raise InputError(f"line {number}: a sequence before the first '>name' line; name it")
    if not records:
        raise InputError("holds no record; FASTA starts with a '>name' line")
    return records


def read(text: str, lines_before: int = 0, records_before: int = 0) -> list[Rna]:
    return rnas_of(_records(text, False, lines_before, records_before))


def rnas_of(records: Sequence[Record]) -> list[Rna]:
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


def _read_aligned(text: str) -> list[Alignment]:
    records = _records(text, aligned=True)
    rows = ["".join(record.sequence) for record in records]
    alignment = Alignment(
        [record.name for record in records],
        rows,
        descriptions=[record.description for record in records],
        annotation=Annotation(gr=list(map(_lines_over_columns, records, rows))),
    )
    return [alignment]


def _lines_over_columns(record: Record, row: str) -> dict[str, str]:
    """A record's structure, constraint and anchors. In the file they may leave out its gaps."""
    lines = {}
    for tag, parts in record.tracks.items():
        line, columns = "".join(parts), structures.positions(row.translate(GAPS))
        if len(line) == len(columns):
            line = structures.stretched_line(line, dict(enumerate(columns)), len(row))
        lines[{"FS": "SS", "S": "cS"}.get(tag, f"cA{tag}")] = line
    return lines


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
    return structures.upright(line) + " #FS" * _BRACKETS.isdisjoint(line)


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
