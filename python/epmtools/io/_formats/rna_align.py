"""Two aligned RNAs as RNA_align prints them, which ExpaRNA takes for a reference.

Each block has the two structures, with a space for an unpaired base, above the two rows. There are
no names, and a line with `>` ends the file.
"""

import re

from ..._base.errors import InputError
from ..._model.alignment import Alignment
from ..._model.annotation import Annotation
from .._format import Format
from .._letters import as_bases
from .._lines import check_title, content_of, is_row

_NAMES = ("seq1", "seq2")
_STRUCTURE = r"[-() ]*+"


def fits(head: str, text: str) -> bool:
    """Whether the first row stands under brackets without dots, and above a row of its length."""
    lines = [line for _, line in content_of(head)][:20]
    first = next((at for at, x in enumerate(lines) if re.fullmatch(r"[-A-Za-z]{8,}+", x)), 0)
    if not 0 < first < len(lines) - 1 or len(lines[first]) != len(lines[first + 1]):
        return False
    above = lines[first - 1]
    return "(" in above and bool(re.fullmatch(_STRUCTURE, above)) and is_row(lines[first + 1])


def _read(text: str) -> list[Alignment]:
    lines = [line.rstrip() for line in text.split("\n")]
    parts: list[list[str]] = [[], [], [], []]
    at = taken = 0  # The line that is looked at, and how many are accounted for.
    while at < len(lines):
        if not re.fullmatch(r"[-A-Za-z]++", lines[at]) or not is_row(lines[at]):
            at += 1
            continue
        block = ["", "", *lines[max(at - 2, taken) : at]][-2:] + lines[at : at + 2]
        width = len(lines[at])
        are_structures = all(len(x) <= width and re.fullmatch(_STRUCTURE, x) for x in block[:2])
        if len(block) < 4 or len(block[3]) != width or not are_structures:
            raise InputError(f"line {at + 1}: expected two structures above two rows of one length")
        _check_unused(lines, taken, at - 2)
        for own, line in zip(parts, block, strict=True):
            own.append(line.ljust(width))
        at = taken = at + 2
    _check_unused(lines, taken, len(lines))
    structures = ["".join(x).replace(" ", ".").replace("-", ".") for x in parts[:2]]
    annotation = Annotation(gr=[{"SS": structure} for structure in structures])
    return [Alignment(_NAMES, as_bases(_NAMES, map("".join, parts[2:])), annotation=annotation)]


def _check_unused(lines: list[str], start: int, end: int) -> None:
    """Between the blocks there is nothing, and above the first at most a title."""
    for number, line in enumerate(map(str.strip, lines[start : max(start, end)]), start + 1):
        if not start and line.strip("() "):
            check_title(number, line, "the first block")
        elif line not in ("", ">") and not line.startswith(("#", ";")):
            raise InputError(f"line {number}: expected two structures above two rows of one length")


FORMAT = Format("rna_align", read={"alignments": _read})
