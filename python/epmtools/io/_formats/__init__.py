"""The file formats, a module each. A module is imported only when its format is looked at."""

from collections.abc import Iterator

from ..._base.lazy import imported
from .._format import Format

# A file is matched against the formats in this order, so the commonest come first.
NAMES = (
    "fasta",
    "stockholm",
    "text",
    "json",
    "clustal",
    "pp",
    "ct",
    "bpseq",
    "newick",
    "tsv",
    "bed",
    "phylip",
    "npy",
    "exparna",
    "locarna",
    "gff",
    "dot_plot",
    "lunp",
    "shape",
    "genbank",
    "embl",
    "rna_align",
    "seq",
    "table",
    "bare",
)
ALIASES = {"gff3": "gff"}
"""Other names by which a format can be asked for."""
_loaded: dict[str, Format] = {}


def named(name: str) -> Format:
    if name not in _loaded:
        _loaded[name] = imported(f"{__name__}.{name}").FORMAT
    return _loaded[name]


def every() -> Iterator[Format]:
    return map(named, NAMES)
