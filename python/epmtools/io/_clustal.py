"""Clustal, with LocARNA's tagged lines. It has no place for a consensus structure."""

import re
from collections import defaultdict

from .._alignment import Alignment
from .._errors import InputError
from . import _names
from ._annotated import Annotated

WIDTH = 60
HEADER = r"CLUSTAL|MUSCLE \(|PROBCONS|MSAPROBS|Kalign"


def read(text: str) -> Annotated:
    rows: dict[str, list[str]] = defaultdict(list)
    tracks: dict[str, list[str]] = defaultdict(list)
    started = False
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if not started:
            started = bool(re.match(HEADER, line.strip(), re.IGNORECASE))
        elif not "".join(words).strip("*:.") or words[0].startswith(("#", ";")):
            if len(words) == 2 and re.fullmatch(r"#(S|FS|A\d+)", words[0]):
                tracks[words[0][1:]].append(words[1])
        elif len(words) == 2 or (len(words) == 3 and words[2].isdigit()):
            rows[words[0]].append(words[1])
        else:
            raise InputError(f"line {number}: expected a name and a row, as two words")
    alignment = Alignment(list(rows), ["".join(parts) for parts in rows.values()])
    return Annotated(alignment, {tag: "".join(parts) for tag, parts in tracks.items()})


def conservation(alignment: Alignment) -> str:
    """A star for each column that is all one base."""
    columns = zip(*alignment.rows, strict=True)
    return "".join("*" if len(set(c)) == 1 and c[0] in "ACGU" else " " for c in columns)


def write(alignment: Alignment) -> str:
    names = _names.words(alignment.names)
    width = max(map(len, names)) + 5
    # A name without a row is not Clustal, so an empty alignment is one column of gaps.
    tracks = [(name, row or "-") for name, row in zip(names, alignment.rows, strict=True)]
    tracks.append(("", conservation(alignment) or " "))
    blocks = [
        "".join(f"{name:{width}} {track[start : start + WIDTH]}\n" for name, track in tracks)
        for start in range(0, len(tracks[0][1]), WIDTH)
    ]
    return "CLUSTAL W multiple sequence alignment, by epmtools\n\n\n" + "\n".join(blocks)
