"""Clustal. It has no place for a structure."""

from collections import defaultdict

from .._alignment import Alignment
from .._errors import InputError
from . import _names

WIDTH = 60


def read(text: str) -> Alignment:
    rows: dict[str, list[str]] = defaultdict(list)
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        is_header = not rows and line.lstrip().upper().startswith(("CLUSTAL", "MUSCLE ("))
        if is_header or not line.strip(" \t*:.") or words[0].startswith("#"):
            continue
        if len(words) != 2 and not (len(words) == 3 and words[2].isdigit()):
            raise InputError(f"line {number}: expected a name and a row, as two words")
        rows[words[0]].append(words[1])
    return Alignment(list(rows), ["".join(parts) for parts in rows.values()])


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
