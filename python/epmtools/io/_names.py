"""Users' names in formats where white space and some first characters have a meaning."""

import re
from collections.abc import Iterable

from .._alignment import Alignment
from .._rna import distinct

_BREAKING = re.compile(r"[\s\x00-\x1f\x7f-\x9f]")
_MARKUP = ("#", ";", "//", "CLUSTAL", "clustal", "Clustal")


def one_line(text: str) -> str:
    """The text with a space for each line break and control character."""
    return _BREAKING.sub(" ", text)


def words(names: Iterable[str], markup: tuple[str, ...] = _MARKUP) -> list[str]:
    """Each name as one word that cannot be taken for markup, or for another name."""
    joined = (_BREAKING.sub("_", name) for name in names)
    return distinct(f"_{word}" if not word or word.startswith(markup) else word for word in joined)


def positions(spans: Iterable[tuple[int, int]]) -> str:
    """Ranges, from 1 and with their ends."""
    return ",".join(f"{start + 1}-{end}" for start, end in spans)


def cell(text: str) -> str:
    """For a table: one line, and an apostrophe before what a spreadsheet would run or unquote."""
    line = one_line(text)
    return f"'{line}" if line.lstrip().startswith(("=", "+", "-", "@", '"', "#")) else line


def bed_word(name: str) -> str:
    return words([name], markup=("#", "track", "browser"))[0]


def descriptions(alignment: Alignment) -> list[str]:
    """Each row's description; in a local alignment, after the positions that the row holds."""
    local = alignment.mode == "local" and alignment.tree is None
    return [
        one_line(f"[{start + 1}-{end}] {text}" if local and end > start else text).strip()
        for (start, end), text in zip(alignment.spans, alignment.descriptions, strict=True)
    ]
