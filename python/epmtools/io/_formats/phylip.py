"""PHYLIP: alignments are read, and square matrices of distances are written.

A file does not say whether its rows are interleaved or follow one another, nor whether a name ends
at a space or after ten characters. Each reading is tried against the size in the first line.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product

from ..._base.errors import InputError, located, warn
from ..._base.lazy import re
from ..._model.alignment import Alignment
from ..._model.exportable import Results
from .._blocks import numbered_names
from .._format import Format
from .._letters import Said, as_bases
from .._lines import END, check_title, content_of, holds_sequence, is_row
from .._names import words

HEADER = r"(\d{1,9})\s++(\d{1,9})(?:\s++([ISis]))?"
_NAME_WIDTH = 10

_Rows = tuple[tuple[str, str], ...]
"""One reading of an alignment: each name, with its row."""
_Split = Callable[[str], tuple[str, str]]


def fits(head: str, text: str) -> bool:
    """Whether two numbers stand alone above the first bases."""
    lines = content_of(head)
    for _, line in lines:
        if re.fullmatch(HEADER, line):
            return any(re.search("[A-Za-z]", x) for _, x in lines)
        if holds_sequence(line):
            break
    return False


def _at_space(line: str) -> tuple[str, str]:
    name, *rest = line.split()
    return name, "".join(rest)


def _at_ten(line: str) -> tuple[str, str]:
    return line[:_NAME_WIDTH].strip(), "".join(line[_NAME_WIDTH:].split())


def _interleaved(lines: list[str], count: int, width: int, split: _Split) -> _Rows:
    if len(lines) % count:
        return ()
    rows = []
    for index, (name, first) in enumerate(map(split, lines[:count])):
        rest = lines[index + count :: count]
        row = first + "".join("".join(rest).split())
        if len(row) != width and all(split(x)[0] == name for x in rest):  # Named in every block.
            row = first + "".join(split(x)[1] for x in rest)
        if len(row) != width:
            return ()
        rows.append((name, row))
    return tuple(rows)


def _sequential(lines: list[str], count: int, width: int, split: _Split) -> _Rows:
    rows, remaining = [], iter(lines)
    for name, first in map(split, remaining):
        parts, length = [first], len(first)
        while length < width and (line := next(remaining, "")):
            parts.append("".join(line.split()))
            length += len(parts[-1])
        if length != width:
            return ()
        rows.append((name, "".join(parts)))
    return tuple(rows) if len(rows) == count else ()


def _rows(header: re.Match[str], lines: list[str]) -> _Rows:
    count, width = int(header[1]), int(header[2])
    stated = {"I": [_interleaved], "S": [_sequential]}.get((header[3] or "").upper())
    layouts = stated or [_interleaved, _sequential]
    tried = product(layouts, (_at_space, _at_ten)) if 0 < count <= len(lines) else ()
    # Readings that give the same rows are one, and the first has the whole names.
    found: dict[tuple[str, ...], _Rows] = {}
    for layout, split in tried:
        if rows := layout(lines, count, width, split):
            found.setdefault(tuple(row for _, row in rows), rows)
    readings = [rows for key, rows in found.items() if all(map(is_row, key))] or [*found.values()]
    if not readings:
        raise InputError(
            f"PHYLIP's first line announces {count} rows of {width} columns, but the lines below "
            "do not hold those, interleaved or one after another; is the file cut off or edited?"
        )
    if len(readings) > 1:
        raise InputError(
            "the rows can be read as interleaved or as one after another; put I (interleaved) or "
            "S (sequential) after the two numbers"
        )
    return readings[0]


def _alignment(header: re.Match[str], lines: list[str], said: Said) -> Alignment:
    given = _rows(header, lines)
    if "." not in given[0][1] and any("." in row for _, row in given):
        raise InputError(
            "in PHYLIP, a dot may be a gap or the base of the first row; write '-' or the base"
        )
    names = numbered_names([name for name, _ in given])
    return Alignment(names, as_bases(names, (row for _, row in given), said))


def _read(text: str) -> list[Alignment]:
    """A file may hold several alignments, as those of a bootstrap do."""
    sections: list[tuple[int, re.Match[str], list[str]]] = []
    for number, line in content_of(text):
        if line[0].isdigit() and (header := re.fullmatch(HEADER, line)):
            sections.append((number, header, []))
        elif not sections:
            check_title(number, line, "PHYLIP's first line")
        elif line != END:
            sections[-1][2].append(line)
    found: list[Alignment] = []
    said: Said = set()
    for number, header, lines in sections:
        with located(f"line {number}"):
            found.append(_alignment(header, lines, said))
    return found


def _write(matrix: Results) -> Iterator[str]:
    names, values = matrix.items
    names = words(names, markup=())
    if long := [name for name in names if len(name.encode()) > _NAME_WIDTH]:
        warn(
            f"PHYLIP's own programs, such as neighbor, take names of at most {_NAME_WIDTH} "
            f"characters; longer ones, such as {long[0]!r}, are written whole, for programs that "
            "read relaxed PHYLIP"
        )
    yield f"{len(names):5}\n"
    for name, row in zip(names, values, strict=True):
        yield (
            " ".join([name.ljust(_NAME_WIDTH), *(f"{value:.6f}" for value in row.tolist())]) + "\n"
        )


FORMAT = Format(
    "phylip", (".phy", ".phylip", ".dist"), read={"alignments": _read}, write={"matrix": _write}
)
