"""SHAPE reactivities: a line for each base, which starts with its position, counted from 1.

After the position comes the reactivity (RNAstructure, and ShapeMapper's `.shape`), or the base and
the reactivity (ViennaRNA), or the reactivity, its standard error and the base (ShapeMapper's
`.map`). A header can name the columns instead, as that of ShapeMapper's `_profile.txt` does.
"""

import math
import re
from collections.abc import Iterator

from ..._base.errors import InputError, located
from ..._base.text import counted
from ..._base.wording import either
from ..._model.rna import NO_REACTIVITY
from .._cells import SPACES, rows_of
from .._format import Format
from .._lines import lines_of, quoted
from .._shape_profile import Profile

_NUMBER = re.compile(r"[-+\u2212]?(?:[0-9]++[.,]?[0-9]*+|[.,][0-9]++)(?:[eE][-+]?[0-9]++)?")
_NONE = ("", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "none", "null", "-", ".")
_BASES = frozenset("ACGUTRYSWKMBDHVNacgutryswkmbdhvn")
# What a header may call each column, the best name first.
_POSITION = ("position", "pos", "nucleotide", "nt", "index", "number")
_BASE = ("sequence", "base", "seq", "nucleotide", "nt")
_REACTIVITY = ("norm_profile", "reactivity", "shape", "shape_reactivity", "reactivities")


def _read(text: str) -> Profile:
    profile, header, skipped = Profile(), list[str](), 0
    for number, cells in _rows(text):
        if not profile.values and not _is_data(cells, header):
            if not cells[0].startswith("#") and any(map(_NUMBER.fullmatch, cells[1:])):
                skipped = number
            names = [cell.lstrip("# ").lower().replace(" ", "_") for cell in cells]
            # A row of units may stand between the header and the values.
            header = names if set(names) & {*_REACTIVITY, "reactivity_profile"} else header
        elif not cells[0].startswith(("#", "```")):
            with located(f"line {number}"):
                position, base, value = _by_name(cells, header) or _by_place(cells)
                profile.add(_position(position), base, _reactivity(value))
    # A line with a number, above a profile that lacks its start, is a faulty line and no title.
    if skipped and 1 not in profile.values:
        raise InputError(f"line {skipped}: expected a position, then a reactivity")
    if all(value is None for value in profile.values.values()):
        raise InputError("holds no reactivity; expected lines of a position and a reactivity")
    return profile


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each line has its own delimiter, since typed files mix tabs and spaces."""
    for (number, _), line in zip(lines_of(text), text.split("\n"), strict=True):
        line = re.sub(r"(?<=\w)\s++# .*", "", line)
        # In "1 0,5" the comma is a decimal one.
        has_commas = "," in line and not re.match(r"\s*+[0-9]++\s++[^\s,]", line)
        delimiter = next((x for x in "\t;" if x in line.strip()), "," if has_commas else SPACES)
        yield from ((number, cells) for _, cells in rows_of(line, delimiter))


def _is_data(cells: list[str], header: list[str]) -> bool:
    """A title may start with a number too, but words follow it."""
    filled = [cell for cell in cells if cell]
    if set(header) & set(_REACTIVITY) and any(map(_NUMBER.fullmatch, cells)):
        return not cells[0].startswith("#")
    return bool(filled and _NUMBER.fullmatch(filled[0])) and not (
        len(filled) > 2 and all(len(cell) > 1 and cell.isalpha() for cell in filled[1:3])
    )


def _by_name(cells: list[str], header: list[str]) -> tuple[str, str, str] | None:
    """The position, the base and the reactivity, if the header names their columns."""
    if "reactivity_profile" in header and "norm_profile" not in header:
        raise InputError(
            "this profile of ShapeMapper has no column Norm_profile, and the other columns are "
            "not normalised; see ShapeMapper's log for the cause"
        )
    if not any(name in header for name in _REACTIVITY):
        return None
    if any(cells[len(header) :]) or len(cells) < len(header):
        if "norm_profile" in header:
            raise InputError(
                f"it has {counted(len(cells), 'column')}, and the header has {len(header)}"
            )
        return None
    row = dict(zip(header, cells, strict=False))
    position = next((row[x] for x in _POSITION if x in row and row[x] not in _BASES), None)
    base = next((row[x] for x in _BASE if row.get(x) in _BASES), "")
    value = next(x for x in _REACTIVITY if x in row)
    if header.count(value) > 1:
        raise InputError(f"several columns are called {value}; keep one")
    return None if position is None else (position, base, row[value])


def _by_place(cells: list[str]) -> tuple[str, str, str]:
    """The position, the base and the reactivity of a line without a header."""
    position, *rest = cells[next(at for at, cell in enumerate(cells) if cell) :]
    if len(rest) > 2 and rest[2] in _BASES and not any(rest[3:]):
        return position, rest[2], rest[0]
    bases, values = [x for x in rest if x in _BASES], [x for x in rest if x and x not in _BASES]
    if len(bases) > 1 or len(values) > 1:
        raise InputError(
            "it is unclear which column holds the reactivity; give only positions and "
            "reactivities, or a header that names the columns position and reactivity"
        )
    return position, "".join(bases), "".join(values)


def _number(cell: str) -> float:
    """NaN if the cell is no number."""
    is_number = _NUMBER.fullmatch(cell)
    return float(cell.replace(",", ".").replace("\u2212", "-")) if is_number else math.nan


def _position(cell: str) -> int:
    # Spreadsheets can group the digits of a position, as in 1,234.
    is_grouped = re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3})+", cell)
    value = _number(cell.replace(",", "") if is_grouped else cell)
    if not (value.is_integer() and value >= 1):
        raise InputError(f"{quoted(cell)} is no position; a line starts with one, counted from 1")
    return int(value)


def _reactivity(cell: str) -> float | None:
    if cell.lower() in _NONE:
        return None
    if not math.isfinite(value := _number(cell)):
        raise InputError(f"{quoted(cell)} is no reactivity; give a number, or -999 or NA for none")
    return None if value <= NO_REACTIVITY else value


def _refuse_as_rnas(text: str) -> None:
    cure = either("read it with read_reactivities", "give it with --shape, beside the RNA's file")
    raise InputError(f"holds SHAPE reactivities, not RNAs; {cure}")


FORMAT = Format(
    "shape",
    sniff=lambda line: re.fullmatch(
        r"1\s++(-999|-?\d++\.\d++)(\s++[\d.]++\s++[ACGUT])?|Nucleotide\tSequence\t.*_profile.*",
        line,
    ),
    read={"rnas": _refuse_as_rnas, "profile": _read},
    may_have_title=False,
)
