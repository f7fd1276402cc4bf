"""Users' names in formats where white space and some first characters have a meaning."""

from collections.abc import Iterable, Iterator

from .._base.text import distinct, one_line, one_word
from .._model.alignment import Alignment

_MARKUP = ("#", ";", "//", "CLUSTAL", "clustal", "Clustal")


def words(names: Iterable[str], markup: tuple[str, ...] = _MARKUP) -> list[str]:
    """Each name as one word that cannot be taken for markup, or for another name."""
    joined = map(one_word, names)
    return distinct(f"_{word}" if not word or word.startswith(markup) else word for word in joined)


def of_motifs(motifs: Iterable[Alignment]) -> Iterator[tuple[str, Alignment]]:
    """Discovered motifs, each with the name that it has in every output."""
    return ((f"motif{number}", motif) for number, motif in enumerate(motifs, 1))


def cell(text: str) -> str:
    """Text for a table. An apostrophe keeps a spreadsheet from running it or taking its quotes."""
    line = one_line(text)
    return f"'{line}" if line.lstrip().startswith(("=", "+", "-", "@", '"', "#")) else line


def descriptions(alignment: Alignment) -> list[str]:
    """Each row's description; in a local alignment, after the positions that the row holds."""
    local = alignment.mode == "local" and alignment.tree is None
    return [
        one_line(f"[{start + 1}-{end}] {text}" if local and end > start else text).strip()
        for (start, end), text in zip(alignment.spans, alignment.descriptions, strict=True)
    ]
