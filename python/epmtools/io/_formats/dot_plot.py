"""ViennaRNA's dot plots, which are PostScript."""

import re

from ..._base.errors import InputError
from ..._model.rna import Rna
from ..._model.structure import dot_bracket
from .._format import Format
from .._letters import as_bases

_SEQUENCE = r"(?m)^/sequence\s*\{\s*\(([^()]*)\)\s*\}"
_TITLE = r"(?m)^/DPtitle\s*\{\s*\((.*)\)\s*\}"
_BOX = r"(\d{1,9})\s+(\d{1,9})\s+((?:\d*+\.)?\d++(?:[eE][-+]?\d+)?)\s+([ul])box"


def _read(text: str) -> list[Rna]:
    """The upper boxes are square roots of probabilities, and the lower ones are a structure."""
    if not (found := re.search(_SEQUENCE, text)) or "ubox" not in text:
        raise InputError("is PostScript, but not a dot plot; give the file that ends in dp.ps")
    if "showpage" not in text[text.rindex("box") :]:
        raise InputError("the dot plot has no 'showpage'; is the file cut off?")
    sequence, pairs, lower = re.sub(r"[\\\s]", "", found[1]), [], {}
    start = text.count("\n", 0, found.end())
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if number > start and line[:1].isdigit() and line.endswith(("ubox", "lbox")):
            if not (box := re.fullmatch(_BOX, line)):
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
                lower[i, j] = root
    title = re.search(_TITLE, text)
    name = re.sub(r"_?dp\.e?ps$|^dot\.ps$", "", title[1]) if title else ""
    # After `RNAfold -p2`, the lower boxes differ in size: they are the probabilities of stacks.
    structure = dot_bracket(len(sequence), lower) if len(set(lower.values())) == 1 else None
    [sequence] = as_bases([name], [sequence])
    return [Rna(sequence, name, structure=structure, pair_probabilities=pairs)]


FORMAT = Format("dot_plot", sniff=lambda line: line[:4].upper() == "%!PS", read={"rnas": _read})
