"""ViennaRNA's dot plots and `_lunp` files."""

import re

from .. import _structures
from .._errors import InputError
from .._rna import Rna

_SEQUENCE = re.compile(r"^/sequence\s*\{\s*\(([^()]*)\)\s*\}", re.MULTILINE)
_TITLE = re.compile(r"^/DPtitle\s*\{\s*\((.*)\)\s*\}", re.MULTILINE)
_BOX = re.compile(r"(\d{1,9})\s+(\d{1,9})\s+(\d*\.?\d+(?:[eE][-+]?\d+)?)\s+([ul])box")


def read_dot_plot(text: str) -> list[Rna]:
    """The upper boxes are square roots of probabilities, and the lower ones are a structure."""
    if not (found := _SEQUENCE.search(text)) or "ubox" not in text:
        raise InputError("is PostScript, but not a dot plot; give the file that ends in dp.ps")
    if "showpage" not in text[text.rindex("box") :]:
        raise InputError("the dot plot has no 'showpage'; is the file cut off?")
    sequence, pairs, lower = re.sub(r"[\\\s]", "", found[1]), [], []
    start = text.count("\n", 0, found.end())
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if number > start and line[:1].isdigit() and line.endswith(("ubox", "lbox")):
            if not (box := _BOX.fullmatch(line)):
                cause = "is of an alignment" if "hsb" in line else "has a faulty box"
                raise InputError(f"line {number}: the dot plot {cause}; expected 'i j value ubox'")
            i, j, root = int(box[1]) - 1, int(box[2]) - 1, float(box[3])
            if not (0 <= i < j < len(sequence) and root <= 1.0001):
                raise InputError(
                    f"line {number}: needs ascending positions within the sequence, and at most 1"
                )
            if box[4] == "u":
                pairs.append((i, j, min(root * root, 1)))
            else:
                lower.append((i, j))
    title = _TITLE.search(text)
    name = re.sub(r"_?dp\.e?ps$|^dot\.ps$", "", title[1]) if title else ""
    structure = _structures.dot_bracket(len(sequence), lower) if lower else None
    return [Rna(sequence, name, structure=structure, pair_probabilities=pairs)]


def read_unpaired(text: str) -> list[float]:
    """The column for stretches of one base."""
    values: list[float] = []
    for number, line in enumerate(text.split("\n"), 1):
        if "opening energies" in line:
            raise InputError("holds opening energies; run RNAplfold without -O")
        if words := line.partition("#")[0].split():
            try:
                position, p = int(words[0]), float(words[1])
            except (ValueError, IndexError):
                position, p = 0, 0
            if position != len(values) + 1 or not 0 <= p <= 1.0001:
                raise InputError(
                    f"line {number}: expected position {len(values) + 1}, then a probability"
                )
            values.append(min(p, 1))
    return values
