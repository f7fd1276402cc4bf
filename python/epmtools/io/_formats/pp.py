"""LocARNA's PP 2.0: rows, then the probabilities of pairs of columns."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from ..._base.errors import InputError, OptionError
from ..._model.alignment import Alignment
from ..._model.annotation import Annotation, is_locarna_tag
from ..._model.rna import Pair, Rna
from ..._model.structure import pairs_of
from .. import _names
from .._blocks import Piece, join_blocks
from .._format import Format
from .._letters import as_bases
from .._row_lines import tracks_of

_PAIR = r"(\d{1,9})\s+(\d{1,9})\s+((?:\d*+\.)?\d++(?:[eE][-+]?\d+)?|\d+\.)(\s+\S+)?"
_HELD = ("columns", "consensus", "shared constraints", "probabilities")


def _read(text: str) -> Alignment:
    blocks: list[list[Piece]] = [[]]
    tracks: dict[str, list[str]] = defaultdict(list)
    pairs: list[tuple[int, Pair]] = []
    section, has_pairs = "HEAD", False
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if section == "HEAD":
            if words[:1] == ["#PP"] and words[1:2] not in (["2.0"], ["2"]):
                raise InputError(f"line {number}: only version 2.0 of PP can be read")
            section = "ROWS" if words[:1] == ["#PP"] else section
        elif words[:1] in (["#END"], ["#SECTION"]):
            section = "".join(words[1:2])
            has_pairs |= section == "BASEPAIRS"
        elif not words:
            blocks.append([])
        elif line[0].isspace():
            continue
        elif section == "ROWS" and line[0] == "#":
            tracks[words[0][1:]] += words[1:]
        elif section == "ROWS":
            if len(words) != 2:
                raise InputError(f"line {number}: expected a name and a row, as two words")
            blocks[-1].append((number, words[0], words[1]))
        elif section == "BASEPAIRS" and line[0] != "#":
            if not (found := re.fullmatch(_PAIR, line.strip())):
                raise InputError(f"line {number}: expected two positions and a probability")
            pairs.append((number, (int(found[1]) - 1, int(found[2]) - 1, float(found[3]))))
    if section:
        raise InputError("its last section has no #END; is the file cut off?")
    names, joined, _ = join_blocks(blocks)
    for number, (i, j, p) in pairs if joined else ():
        if not (0 <= i < j < len(joined[0]) and p <= 1):
            raise InputError(
                f"line {number}: needs ascending positions within the rows, and at most 1"
            )
    annotation = Annotation(
        gc={f"c{tag}": "".join(x) for tag, x in tracks.items() if is_locarna_tag(f"c{tag}")},
        pair_probabilities=[pair for _, pair in pairs] if has_pairs else None,
    )
    return Alignment(names, as_bases(names, joined), annotation=annotation)


def _text(tracks: Sequence[tuple[str, str]], pairs: Iterable[Pair]) -> str:
    width = max(len(label) for label, _ in tracks)
    lines = ["#PP 2.0", "", *(f"{label:{width}} {track or '-'}" for label, track in tracks)]
    lines += ["", "#END", "", "#SECTION BASEPAIRS", ""]
    lines += [f"{i + 1} {j + 1} {p!r}" for i, j, p in pairs]
    return "\n".join([*lines, "", "#END", ""])


def _write(alignment: Alignment) -> str:
    """With the probabilities that it came with, or else those predicted, or else its pairs at 1."""
    pairs = alignment.annotation.pair_probabilities
    if pairs is None:
        pairs = alignment.pair_probabilities
    if pairs is None:
        pairs = [(i, j, 1.0) for i, j in pairs_of(alignment.structure or "")]
    rows = zip(_names.words(alignment.names), alignment.rows, strict=True)
    return _text([*rows, *tracks_of(alignment)], pairs)


def _write_rnas(rnas: Sequence[Rna]) -> str:
    if len(rnas) != 1:
        raise OptionError(
            f"a PP file holds one RNA or one alignment, not {len(rnas)} RNAs; use JSON"
        )
    return _text([(_names.words([rnas[0].name])[0], rnas[0].sequence)], rnas[0]._core.pairs())


FORMAT = Format(
    "pp",
    (".pp",),
    sniff=lambda line: re.match(r"(?i)#PP\b", line),
    read={"alignments": lambda text: [_read(text)]},
    write={"alignment": _write, "rnas": lambda rnas: _write_rnas(rnas.items)},
    holds=lambda content: content in _HELD,
)
