"""Stockholm 1.0."""

from collections import defaultdict
from collections.abc import Iterator

from ..._base.errors import InputError, located
from ..._base.lazy import re
from ..._base.text import one_line, ranges
from ..._model.alignment import Alignment
from ..._model.exportable import Provenance
from ..._model.rna import Rna
from .. import _names
from .._annotated import Annotated
from .._format import Format
from .._marks import confidence_marks

_OWN_TAG = "epmtools"
"""The `#=GF` tag that holds the version and options, so that `CC` is left to curators."""


def _is_header(line: str) -> bool:
    return line[:11].upper().startswith(("# STOCKHOLM", "#STOCKHOLM"))


class Record:
    """The lines of one alignment, each with its number and split into words."""

    def __init__(self, lines: list[tuple[int, list[str]]], last_line: int | None) -> None:
        """`last_line` is that of the closing `//`, if there is one."""
        self._lines, self._last_line = lines, last_line

    @property
    def name(self) -> str:
        """Its ID or else its accession, if it has either."""
        tagged = {x[1]: x[2] for _, x in self._lines if len(x) > 2 and x[0] == "#=GF"}
        return tagged.get("ID") or tagged.get("AC") or ""

    def read(self) -> Annotated:
        if self._last_line is None:
            raise InputError(
                f"line {self._lines[0][0]}: the record has no closing '//'; is the file cut off?"
            )
        return _annotated(self._lines, self._last_line)

    def rnas(self) -> list[Rna]:
        return self.read().rnas()


def records(text: str) -> Iterator[Record]:
    lines: list[tuple[int, list[str]]] = []
    started = False
    for number, line in enumerate(text.split("\n"), 1):
        if not started and _is_header(line.lstrip()):
            lines, started = [(number, [])], True  # What stood above was a title.
        elif (words := line.split()) == ["//"]:
            yield Record(lines, number)
            lines = []
        elif words:
            lines.append((number, words))
    if any(words and not words[0].startswith(("#", ";")) for _, words in lines):
        yield Record(lines, None)


def _annotated(lines: list[tuple[int, list[str]]], last_line: int) -> Annotated:
    rows: dict[str, list[str]] = defaultdict(list)
    features: dict[str, list[str]] = defaultdict(list)
    descriptions: dict[str, list[str]] = defaultdict(list)
    own: dict[str, list[str]] = defaultdict(list)
    tracks: dict[str, list[str]] = defaultdict(list)
    structure = []
    for number, words in lines:
        match words:
            case ["#=GF", tag, *rest]:
                features[tag] += rest
            case ["#=GS", name, "DE", *rest]:
                descriptions[name] += rest
            case ["#=GC", "SS_cons", part]:
                structure.append(part)
            case ["#=GR", name, "SS", part]:
                own[name].append(part)
            case ["#=GC", tag, part] if tag[0] == "c" and re.fullmatch(r"c(S|FS|A\d+)", tag):
                tracks[tag[1:]].append(part)
            case _ if not words or words[0].startswith(("#", ";")):
                pass
            case [name, *parts] if len(parts) <= 1:
                rows[name] += parts
            case _:
                raise InputError(f"line {number}: expected a name and a row, as two words")
    with located(f"line {lines[0][0] if lines else last_line}"):
        alignment = Alignment(
            list(rows),
            ["".join(parts) for parts in rows.values()],
            structure=_structure(structure) or None,
            descriptions=[" ".join(descriptions[name]) for name in rows],
            provenance=_provenance(features.get(_OWN_TAG, [])),
        )
    return Annotated(
        alignment,
        {tag: "".join(parts) for tag, parts in tracks.items()},
        {name: _structure(parts) for name, parts in own.items()},
        features={tag: " ".join(words) for tag, words in features.items()},
    )


def _structure(parts: list[str]) -> str:
    """In old files, `>` opens a pair and `<` closes it."""
    text = "".join(parts)
    return (
        text.translate(str.maketrans("<>", "><")) if -1 < text.find(">") < text.find("<") else text
    )


def _provenance_text(provenance: Provenance) -> str:
    """The version, then `name=value` for each option. White space is escaped as in a URL."""

    def escaped(value: object) -> str:
        plain = (x if x.isprintable() and x not in " %" else _escape(x) for x in str(value))
        return "".join(plain)

    options = (f"{name}={escaped(value)}" for name, value in provenance["options"].items())
    return " ".join([f"version={escaped(provenance['version'])}", *options])


def _escape(letter: str) -> str:
    return "".join(f"%{byte:02X}" for byte in letter.encode(errors="replace"))


def _provenance(words: list[str]) -> Provenance | None:
    def value_of(text: str) -> object:
        if "%" in text:
            from urllib.parse import unquote

            return unquote(text)
        for kind in (int, float) if text[-1:].isdigit() else ():
            try:
                return kind(text) if str(kind(text)) == text else text
            except ValueError:
                continue
        return {"True": True, "False": False}.get(text, text)

    options = {name: value_of(text) for name, _, text in (x.partition("=") for x in words)}
    version = options.pop("version", None)
    return None if version is None else {"version": str(version), "options": options}


def _without_gaps(marks: str, row: str) -> str:
    """The marks, with a dot wherever the row has a gap."""
    parts, start = [], 0
    for bases in row.split("-"):
        parts.append(marks[start : start + len(bases)])
        start += len(bases) + 1
    return ".".join(parts)


def _write(alignment: Alignment) -> str:
    names = _names.words(alignment.names)
    lines = ["# STOCKHOLM 1.0"]
    if alignment.provenance is not None:
        lines.append(f"#=GF {_OWN_TAG} {_provenance_text(alignment.provenance)}")
    if alignment.score is not None:
        made = f"epmtools {alignment.method}, {alignment.mode}, score {alignment.score:.10g}"
        lines.append(f"#=GF CC {one_line(made)}")
    lines += [f"#=GF CC {one_line(note)}" for note in alignment.notes]
    if alignment.tree is not None:
        lines.append(f"#=GF NH {one_line(alignment.tree)}")
    for found in alignment.motifs:
        columns = ranges(found.columns)
        lines.append(f"#=GF CC motif {one_line(found.motif)}, columns {columns}")
    described = zip(names, _names.descriptions(alignment), strict=True)
    lines += [f"#=GS {name} DE {text}" for name, text in described if text]
    marks = None if alignment.confidence is None else confidence_marks(alignment.confidence)
    tracks = []
    for name, row in zip(names, alignment.rows, strict=True):
        tracks.append((name, row))
        if marks is not None:
            tracks.append((f"#=GR {name} PP", _without_gaps(marks, row)))
    if marks is not None:
        tracks.append(("#=GC PP_cons", marks))
    if len(names) > 2:
        tracks.append(("#=GC seq_cons", (alignment.consensus or "").replace("-", ".")))
    if alignment.conservation is not None:
        tracks.append(("#=GC conservation", confidence_marks(alignment.conservation)))
    if alignment.structure is not None:
        tracks.append(("#=GC SS_cons", alignment.structure))
    # A name without a row is not Stockholm, so an empty alignment is one column of gaps.
    width = max(len(label) for label, _ in tracks)
    lines += ["", *(f"{label:{width}} {track or '.'}" for label, track in tracks), "//"]
    return "\n".join(lines) + "\n"


FORMAT = Format(
    "stockholm",
    (".sto", ".stk", ".stockholm"),
    sniff=_is_header,
    read={"alignments": lambda text: [record.read() for record in records(text)]},
    write={"alignment": _write, "alignments": lambda found: map(_write, found.items)},
    keeps_notes=True,
)
