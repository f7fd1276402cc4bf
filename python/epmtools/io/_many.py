"""Writers for what many RNAs give: a matrix, a tree, and the hits of a search."""

import io
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from typing import Any

from .._search import SearchHit
from .._tree import RnaTree
from . import _json, _names
from ._writing import SUFFIXES, drawn

MATRIX_SUFFIXES = {
    "tsv": (".tsv", ".txt"),
    "phylip": (".phy", ".phylip", ".dist"),
    "npy": (".npy",),
}
TREE_SUFFIXES = {"tsv": (".tsv",), **{x: SUFFIXES[x] for x in ("newick", "json", "svg", "html")}}
HIT_SUFFIXES = {"tsv": (".tsv", ".txt"), "bed": (".bed",), "json": (".json",)}


def matrix(format: str, names: Sequence[str], values: Any) -> Iterator[str | bytes]:
    if format == "npy":
        import numpy as np

        np.lib.format.write_array_header_1_0(
            header := io.BytesIO(), np.lib.format.header_data_from_array_1_0(values)
        )
        yield header.getvalue()
        yield from (row.tobytes() for row in values)
        return
    if format == "tsv":
        labels, separator, style = [_names.cell(name) for name in names], "\t", ".10g"
        yield "\t".join(["name", *labels]) + "\n"
    else:
        labels, separator, style = (
            [f"{name:10}" for name in _names.words(names, markup=())],
            " ",
            ".6f",
        )
        yield f"{len(names):5}\n"
    for label, row in zip(labels, values, strict=True):
        yield separator.join([label, *(f"{value:{style}}" for value in row.tolist())]) + "\n"


def _clusters(tree: RnaTree) -> str:
    rows = (
        f"{_names.cell(rna.name)}\t{label + 1}\n"
        for rna, label in zip(tree.rnas, tree.labels, strict=True)
    )
    return "name\tcluster\n" + "".join(rows)


def _tree_json(tree: RnaTree) -> str:
    names, clusters = [rna.name for rna in tree.rnas], [label + 1 for label in tree.labels]
    return _json.document("tree", newick=tree.newick, names=names, clusters=clusters)


TREE_WRITERS: dict[str, Callable[[RnaTree], str]] = {
    "newick": lambda tree: f"{tree.newick}\n",
    "tsv": _clusters,
    "json": _tree_json,
    "svg": drawn("svg"),
    "html": drawn("html"),
}


def hits(format: str, found: Sequence[SearchHit]) -> Iterator[str]:
    """BED's score is ten times the digits of significance, up to 1000."""
    entries = (asdict(x) | {"start": x.start + 1, "query_start": x.query_start + 1} for x in found)
    if format == "json":
        yield from _json.streamed("hits", entries)
    elif format == "tsv":
        yield "\t".join(SearchHit.__slots__) + "\n"
        for entry in entries:
            entry |= {name: _names.cell(str(entry[name])) for name in ("query", "target")}
            yield "\t".join(map(str, entry.values())) + "\n"
    else:
        for x in found:
            score = round(max(-10 * math.log10(max(x.evalue, 1e-100)), 0))
            target, query = _names.bed_word(x.target), _names.bed_word(x.query)
            yield f"{target}\t{x.start}\t{x.end}\t{query}\t{score}\t{x.strand}\n"
