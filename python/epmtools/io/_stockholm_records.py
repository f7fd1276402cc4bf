"""Reading Stockholm: each record with all its annotation, whether the tags are known or not."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from .._base.errors import InputError, located, warn
from .._model.alignment import Alignment
from .._model.annotation import Annotation, Feature, is_locarna_tag
from .._model.structure import upright
from . import _provenance
from ._blocks import Piece, join_blocks
from ._letters import Said, as_bases
from ._lines import check_title
from ._marks import is_stockholm_header

Line = tuple[int, str]


class Record:
    """The numbered lines of one alignment, without the white space at their ends."""

    def __init__(self, lines: list[Line], is_closed: bool, said: Said) -> None:
        self._lines, self._is_closed, self._said = lines, is_closed, said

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
            return parts.alignment(self._said)


def records(text: str) -> Iterator[Record]:
    lines: list[Line] = []
    started, said = False, Said()
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line[:1] == "#" and is_stockholm_header(line):
            if started and _has_rows(lines):
                yield Record(lines, False, said)
            # What stands above the first header is a title.
            for title in () if started else lines:
                check_title(*title, "the line '# STOCKHOLM 1.0'")
            kept = lines if started and not _has_rows(lines) else []
            lines, started = [*kept, (number, "")], True
        elif line == "//":
            if started:
                yield Record(lines or [(number, "")], True, said)
            lines = []
        elif line or lines:
            lines.append((number, line))
    if _has_rows(lines) or any(line.startswith("#=") for _, line in lines):
        yield Record(lines, False, said)


def _has_rows(lines: Sequence[Line]) -> bool:
    return any(line and line[0] not in "#;" for _, line in lines)


class _Parts:
    """What the lines of a record have said so far. Rows may be cut into several blocks."""

    def __init__(self) -> None:
        self.blocks: list[list[Piece]] = [[]]
        self.gf: list[Feature] = []
        self.gs: dict[str, list[Feature]] = defaultdict(list)
        self.gc: dict[str, list[str]] = defaultdict(list)
        # Each with the name of its row, and the number of the last line that was of that row.
        self.gr: list[tuple[str, int | None, Feature]] = []
        self.comments: list[str] = []
        self.last_line_of: dict[str, int] = {}

    def add(self, number: int, line: str) -> None:
        if not line:
            self.blocks.append([])
        elif line[0] not in "#;":
            name, *row = line.split()
            if len(row) > 1:
                raise InputError(f"line {number}: expected a name and a row, as two words")
            self.blocks[-1].append((number, name, "".join(row)))
            self.last_line_of[name] = number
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
            case ["#=GR", name, tag, text]:
                self.gr.append((name, self.last_line_of.get(name), (tag, text)))
            case _:
                return False
        return True

    def alignment(self, said: Said) -> Alignment:
        names, rows, row_at = join_blocks(self.blocks)
        width = len(rows[0]) if rows else 0
        structure = upright("".join(self.gc.pop("SS_cons", ()))) or None
        gc = self._fitting("#=GC", self.gc, width)
        gs = [self.gs.pop(name, []) for name in names]
        parts: list[dict[str, list[str]]] = [defaultdict(list) for _ in names]
        strays = [f"#=GS {name} {tag} {text}" for name, x in self.gs.items() for tag, text in x]
        for name, line, (tag, text) in self.gr:
            if line := line or self.last_line_of.get(name):
                parts[row_at[line]][tag] += text.split()
            else:
                strays.append(f"#=GR {name} {tag} {text}")
        gr = [self._fitting(f"#=GR {x}", own, width) for x, own in zip(names, parts, strict=True)]
        if strays:
            self.comments += [f"# {line}" for line in strays]
            name = strays[0].split()[1]
            warn(f"no row is called {name!r}; lines on missing rows are kept as comments")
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
            as_bases(names, rows, said),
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
