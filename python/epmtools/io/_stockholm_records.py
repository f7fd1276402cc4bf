"""Reading Stockholm: each record with all its annotation, whether the tags are known or not."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from .._base.errors import InputError, located, warn
from .._base.text import distinct
from .._model.alignment import Alignment
from .._model.annotation import Annotation, Feature, is_locarna_tag
from .._model.structure import upright
from . import _provenance
from ._marks import is_stockholm_header

Line = tuple[int, str]
Key = tuple[str, int]
"""A row: its name, and how many rows of that name stand above it in the same block."""


class Record:
    """The numbered lines of one alignment, without the white space at their ends."""

    def __init__(self, lines: list[Line], is_closed: bool) -> None:
        self._lines, self._is_closed = lines, is_closed

    @property
    def name(self) -> str:
        """Its ID or else its accession, if it has either."""
        features = (line.split() for _, line in self._lines if line.startswith("#=GF"))
        tagged = {words[1]: words[2] for words in features if len(words) > 2}
        return tagged.get("ID") or tagged.get("AC") or ""

    def read(self) -> Alignment:
        start = self._lines[0][0]
        if not self._is_closed:
            raise InputError(f"line {start}: the record has no closing '//'; is the file cut off?")
        parts = _Parts()
        for number, line in self._lines:
            parts.add(number, line)
        with located(f"line {start}"):
            return parts.alignment()


def records(text: str) -> Iterator[Record]:
    lines: list[Line] = []
    started = False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line[:1] == "#" and is_stockholm_header(line):
            if started and _has_rows(lines):
                yield Record(lines, False)
            # What stands above the first header is a title.
            kept = lines if started and not _has_rows(lines) else []
            lines, started = [*kept, (number, "")], True
        elif line == "//":
            if started:
                yield Record(lines or [(number, "")], True)
            lines = []
        elif line or lines:
            lines.append((number, line))
    if _has_rows(lines) or any(line.startswith("#=") for _, line in lines):
        yield Record(lines, False)


def _has_rows(lines: Sequence[Line]) -> bool:
    return any(line and line[0] not in "#;" for _, line in lines)


class _Parts:
    """What the lines of a record have said so far. Rows may be cut into several blocks."""

    def __init__(self) -> None:
        self.rows: dict[Key, list[str]] = defaultdict(list)
        self.gf: list[Feature] = []
        self.gs: dict[str, list[Feature]] = defaultdict(list)
        self.gc: dict[str, list[str]] = defaultdict(list)
        self.gr: dict[Key, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        self.comments: list[str] = []
        self.block: list[tuple[str, str, list[Feature]]] = []
        """The rows of the present block, each with its name and the lines that follow it."""
        self.loose: list[tuple[str, Feature]] = []
        """The block's `#=GR` lines that do not follow their row."""

    def add(self, number: int, line: str) -> None:
        if not line:
            self._end_block()
        elif line[0] not in "#;":
            name, *row = line.split()
            if len(row) > 1:
                raise InputError(f"line {number}: expected a name and a row, as two words")
            self.block.append((name, "".join(row), []))
        elif not self._add_markup(line):
            self.comments.append(line)

    def _add_markup(self, line: str) -> bool:
        match line.split(maxsplit=3 if line.startswith(("#=GS", "#=GR")) else 2):
            case ["#=GF", tag, *text]:
                self.gf.append((tag, "".join(text)))
            case ["#=GS", name, tag, *text]:
                self.gs[name].append((tag, "".join(text)))
            case ["#=GC", tag, text]:
                self.gc[tag] += text.split()
            case ["#=GR", name, tag, text] if self.block and self.block[-1][0] == name:
                self.block[-1][2].append((tag, text))
            case ["#=GR", name, tag, text]:
                self.loose.append((name, (tag, text)))
            case _:
                return False
        return True

    def _end_block(self) -> None:
        names = [name for name, _, _ in self.block]
        # Blocks that no empty line parts show as one list of names, repeated.
        period = len(set(names))
        is_several = period > 1 and names == names[:period] * (len(names) // period)
        seen: dict[str, int] = defaultdict(int)
        for name, row, lines in self.block:
            key = name, seen[name]
            seen[name] += not is_several
            self.rows[key].append(row)
            for tag, text in lines:
                self.gr[key][tag] += text.split()
        for name, (tag, text) in self.loose:
            self.gr[name, 0][tag] += text.split()
        self.block, self.loose = [], []

    def alignment(self) -> Alignment:
        self._end_block()
        keys, rows = list(self.rows), ["".join(parts) for parts in self.rows.values()]
        names = distinct(name for name, _ in keys)
        for (name, earlier), new in zip(keys, names, strict=True):
            if earlier:
                warn(f"the name {name!r} is repeated; one of its rows is called {new!r}")
        width = len(rows[0]) if rows else 0
        structure = upright("".join(self.gc.pop("SS_cons", ()))) or None
        gc = self._fitting("#=GC", self.gc, width)
        gr = [self._fitting(f"#=GR {key[0]}", self.gr.pop(key, {}), width) for key in keys]
        gs = [self.gs.pop(name, []) for name, _ in keys]
        self._keep_lines_without_row()
        provenance = _provenance.parsed(" ".join(x for tag, x in self.gf if tag == _provenance.TAG))
        annotation = Annotation(
            gf=[x for x in self.gf if x[0] != _provenance.TAG or provenance is None],
            gs=[[x for x in row if x[0] != "DE"] for row in gs],
            gc=gc,
            gr=gr,
            comments=self.comments,
        )
        return Alignment(
            names,
            rows,
            structure=structure,
            descriptions=[" ".join(text for tag, text in row if tag == "DE") for row in gs],
            provenance=provenance,
            annotation=annotation,
        )

    def _fitting(self, label: str, parts: dict[str, list[str]], width: int) -> dict[str, str]:
        """The lines by tag. One of a wrong length that nothing here uses becomes a comment."""
        lines = {}
        for tag, line in zip(parts, map("".join, parts.values()), strict=True):
            if len(line) == width or tag == "SS" or is_locarna_tag(tag):
                lines[tag] = line
            else:
                self.comments.append(f"# {label} {tag} {line}")
                warn(
                    f"the line {label} {tag} has {len(line)} columns, and the rows {width}; it is "
                    "kept as a comment"
                )
        return lines

    def _keep_lines_without_row(self) -> None:
        for name, features in self.gs.items():
            self.comments += [f"# #=GS {name} {tag} {text}" for tag, text in features]
        for (name, _), lines in self.gr.items():
            self.comments += [f"# #=GR {name} {tag} {''.join(x)}" for tag, x in lines.items()]
        if names := [*self.gs, *(name for name, _ in self.gr)]:
            warn(f"no row is called {names[0]!r}; lines on missing rows are kept as comments")
