"""The RNAs of an alignment, each with what the annotation says of it."""

from __future__ import annotations

from collections.abc import Mapping

from .._base.errors import located
from .._base.records import replace
from . import structure as structures
from .alignment import Alignment
from .annotation import is_anchor_tag
from .rna import Rna

_STRUCTURE_TAGS = ("SS", "cFS")


def rnas_of(alignment: Alignment, *, with_consensus: bool = True) -> list[Rna]:
    """The rows without their gaps. A row's own line goes before one that holds for all rows."""
    annotation, rnas = alignment.annotation, []
    consensus = alignment.structure if with_consensus else None
    rows = zip(alignment.names, alignment.rows, alignment.descriptions, strict=True)
    for number, (name, row, description) in enumerate(rows):
        own = annotation._row_lines(number)
        with located(f"record {name!r}"):
            line = own.get("SS") or annotation.gc.get("cFS") or consensus
            structure = line and structures.projected(structures.pairs_in(line), row)
            line = own.get("cS") or annotation.gc.get("cS")
            constraint = line and structures.projected_constraint(line, row)
            anchors = _anchor_lines(own) or _anchor_lines(annotation.gc)
            labels = structures.anchor_labels(anchors, row)
        pairs = annotation.pair_probabilities
        at = structures.positions(row) if pairs else {}
        rnas.append(
            Rna(
                row.replace("-", ""),
                name,
                structure=structure,
                pair_probabilities=pairs
                and [(at[i], at[j], p) for i, j, p in pairs if i in at and j in at],
                constraint=constraint,
                anchor_labels=labels,
                description=description,
            )
        )
    return rnas


def _anchor_lines(lines: Mapping[str, str]) -> list[str]:
    return structures.numbered({tag[2:]: line for tag, line in lines.items() if is_anchor_tag(tag)})


def without_structures(alignment: Alignment) -> Alignment:
    """The alignment without its consensus structure, its rows' own, and its pair probabilities."""

    def rest(lines: Mapping[str, str]) -> dict[str, str]:
        return {tag: line for tag, line in lines.items() if tag not in _STRUCTURE_TAGS}

    old = alignment.annotation
    new = replace(old, gc=rest(old.gc), gr=list(map(rest, old.gr)), pair_probabilities=None)
    return replace(alignment, structure=None, annotation=new)
