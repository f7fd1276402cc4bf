"""Stockholm 1.0."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from .._alignment import Alignment
from .._errors import InputError, located
from . import _names
from ._annotated import Annotated


def read(text: str) -> Iterator[Annotated]:
    lines: list[tuple[int, list[str]]] = []
    started = False
    for number, line in enumerate(text.split("\n"), 1):
        if re.match(r"(?i)\s*# ?STOCKHOLM", line) and not started:
            lines, started = [(number, [])], True  # What stood above was a title.
        elif line.strip() == "//":
            yield _record(lines, number)
            lines = []
        elif line.strip():
            lines.append((number, line.split()))
    if any(words and not words[0].startswith(("#", ";")) for _, words in lines):
        raise InputError(
            f"line {lines[0][0]}: the record has no closing '//'; is the file cut off?"
        )


def _record(lines: list[tuple[int, list[str]]], last_line: int) -> Annotated:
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
            case ["#=GC", tag, part] if re.fullmatch(r"c(S|FS|A\d+)", tag):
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


def confidence_marks(confidence: Sequence[float]) -> str:
    """As HMMER and Infernal write it: the nearest tenth as a digit, and `*` from 0.95."""
    return "".join("0123456789*"[int(10 * p + 0.5)] for p in confidence)


def write(alignment: Alignment) -> str:
    names = _names.words(alignment.names)
    lines = ["# STOCKHOLM 1.0"]
    if alignment.score is not None:
        made = f"epmtools {alignment.method}, {alignment.mode}, score {alignment.score:.10g}"
        lines.append(f"#=GF CC {_names.one_line(made)}")
    lines += [f"#=GF CC {_names.one_line(note)}" for note in alignment.notes]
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
