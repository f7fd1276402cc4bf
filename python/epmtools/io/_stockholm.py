"""Stockholm 1.0."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._alignment import Alignment
from .._errors import InputError, located
from . import _names


class Record(NamedTuple):
    alignment: Alignment
    features: dict[str, str]
    """The `#=GF` lines, by tag."""


def read(text: str) -> Iterator[Record]:
    lines: list[tuple[int, list[str]]] = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() == "//":
            yield _record(lines, number)
            lines = []
        elif line.strip():
            lines.append((number, line.split()))
    if lines:
        raise InputError(
            f"line {lines[0][0]}: the record has no closing '//'; is the file cut off?"
        )


def _record(lines: list[tuple[int, list[str]]], last_line: int) -> Record:
    rows: dict[str, list[str]] = defaultdict(list)
    features: dict[str, list[str]] = defaultdict(list)
    descriptions: dict[str, list[str]] = defaultdict(list)
    structure = []
    for number, words in lines:
        match words:
            case ["#=GF", tag, *rest]:
                features[tag] += rest
            case ["#=GS", name, "DE", *rest]:
                descriptions[name] += rest
            case ["#=GC", "SS_cons", part]:
                structure.append(part)
            case [first, *_] if first.startswith("#"):
                pass
            case [name, *parts] if len(parts) <= 1:
                rows[name] += parts
            case _:
                raise InputError(f"line {number}: expected a name and a row, as two words")
    with located(f"line {lines[0][0] if lines else last_line}"):
        alignment = Alignment(
            list(rows),
            ["".join(parts) for parts in rows.values()],
            structure="".join(structure) or None,
            descriptions=[" ".join(descriptions[name]) for name in rows],
        )
    return Record(alignment, {tag: " ".join(words) for tag, words in features.items()})


def confidence_marks(confidence: Sequence[float]) -> str:
    """As HMMER and Infernal write it: the nearest tenth as a digit, and `*` from 0.95."""
    return "".join("0123456789*"[int(10 * p + 0.5)] for p in confidence)


def write(alignment: Alignment) -> str:
    names = _names.words(alignment.names)
    lines = ["# STOCKHOLM 1.0"]
    if alignment.score is not None:
        made = f"epmtools {alignment.method}, {alignment.mode}, score {alignment.score:.10g}"
        lines.append(f"#=GF CC {_names.one_line(made)}")
    if alignment.tree is not None:
        lines.append(f"#=GF NH {_names.one_line(alignment.tree)}")
    for found in alignment.motifs:
        columns = _names.positions(found.columns)
        lines.append(f"#=GF CC motif {_names.one_line(found.motif)}, columns {columns}")
    described = zip(names, _names.descriptions(alignment), strict=True)
    lines += [f"#=GS {name} DE {text}" for name, text in described if text]
    marks = None if alignment.confidence is None else confidence_marks(alignment.confidence)
    tracks = []
    for name, row in zip(names, alignment.rows, strict=True):
        tracks.append((name, row))
        if marks is not None:
            own = ("." if letter == "-" else mark for letter, mark in zip(row, marks, strict=True))
            tracks.append((f"#=GR {name} PP", "".join(own)))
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
