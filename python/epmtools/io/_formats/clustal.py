"""Clustal, with LocARNA's tagged lines. It has no place for a consensus structure."""

from collections import defaultdict

from ..._base.errors import InputError
from ..._base.lazy import re
from ..._model.alignment import Alignment
from .. import _names
from .._format import Format
from .._marks import WIDTH, identity_marks
from .._row_lines import tracks_of, with_tracks

_HEADER = r"(?i)CLUSTAL|MUSCLE \(|PROBCONS|MSAPROBS|Kalign"


def _read(text: str) -> list[Alignment]:
    rows: dict[str, list[str]] = defaultdict(list)
    tracks: dict[str, list[str]] = defaultdict(list)
    started = False
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if not started:
            started = bool(re.match(_HEADER, line.strip()))
        elif not "".join(words).strip("*:.") or words[0].startswith(("#", ";")):
            if len(words) == 2 and re.fullmatch(r"#(S|FS|A\d+)", words[0]):
                tracks[words[0][1:]].append(words[1])
        elif len(words) == 2 or (len(words) == 3 and words[2].isdigit()):
            rows[words[0]].append(words[1])
        else:
            raise InputError(f"line {number}: expected a name and a row, as two words")
    alignment = Alignment(list(rows), ["".join(parts) for parts in rows.values()])
    return [with_tracks(alignment, {tag: "".join(parts) for tag, parts in tracks.items()})]


def _write(alignment: Alignment) -> str:
    names = _names.words(alignment.names)
    width = max(map(len, names)) + 5
    # A name without a row is not Clustal, so an empty alignment is one column of gaps.
    tracks = [(name, row or "-") for name, row in zip(names, alignment.rows, strict=True)]
    tracks += tracks_of(alignment)
    tracks.append(("", identity_marks(alignment) or " "))
    blocks = [
        "".join(f"{name:{width}} {track[start : start + WIDTH]}\n" for name, track in tracks)
        for start in range(0, len(tracks[0][1]), WIDTH)
    ]
    return "CLUSTAL W multiple sequence alignment, by epmtools\n\n\n" + "\n".join(blocks)


FORMAT = Format(
    "clustal",
    (".aln", ".clustal", ".clw"),
    sniff=lambda line: re.match(_HEADER, line),
    read={"alignments": _read},
    write={"alignment": _write},
    holds=lambda content: content in ("columns", "shared constraints"),
)
