"""Alignment of three or more RNAs, some of which may be aligned already."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from . import _checks, _core, _motif_search, _preparing
from ._alignment import Alignment
from ._errors import InputError, OptionError
from ._nested import nested
from ._options import METHODS, Anchor, Options
from ._patterns import Chain
from ._rna import Rna
from .io import _newick

Given = tuple[int, Sequence[str]]
"""An alignment whose columns are kept: the index of its first RNA, and its rows."""


class FamilyJob(NamedTuple):
    """As the extension reads it."""

    rnas: Sequence[_core.Rna]
    given: Sequence[Given]
    anchors: Sequence[Anchor]
    structures: Sequence[_core.Rna]
    predicted: bool
    sites: Sequence[Sequence[_motif_search.Site]]
    motif_score: float
    tree: _newick.Tree | None
    band_width: int | None
    mode: str
    lonely_pairs: bool
    resources: _checks.Resources


def alignment(rnas: list[Rna], given: Sequence[Given], options: Options) -> Alignment:
    """All input is checked, and memory estimated, before any work."""
    _check_options(options, bool(given))
    names, resources = [rna.name for rna in rnas], options.resources
    anchors = options.anchors if isinstance(options.anchors, list) else []
    _check_anchors(anchors, rnas)
    tree = None if options.tree is None else _newick.read(options.tree, names)
    method = _preparing.method(options)
    _core.require_family([len(rna) for rna in rnas], resources)

    folded = _preparing.folded(rnas, options, locally=options.method == "gassp")
    structures = nested(folded, options.folding, resources) if options.anchors == "epm" else []
    hits, sites = _preparing.motif_hits(folded, options)
    job = FamilyJob(
        [rna._core for rna in folded],
        given,
        anchors,
        [rna._core for rna in structures],
        any(rna._structure is None for rna in rnas),
        sites,
        options.motif_score,
        tree,
        options.band_width if options.band == "diagonal" else None,
        options.mode,
        options.folding.lonely_pairs,
        resources,
    )
    found = _core.align_family(job, method)
    return Alignment(
        names,
        found["rows"],
        structure=found["structure"],
        consensus=found["consensus"],
        score=round(found["score"], 4),
        normalized_score=found["normalized_score"],
        confidence=found["confidence"],
        conservation=found["conservation"],
        exclusions=found["exclusions"],
        tree=_newick.text_of(_newick.Tree(*found["merges"]), names),
        method=options.method,
        mode=options.mode,
        notes=_preparing.notes(rnas, options),
        descriptions=[rna.description for rna in rnas],
        motifs=_motif_search.aligned(hits, found["rows"], [0] * len(rnas)),
    )


def _check_options(options: Options, adding: bool) -> None:
    method, modes = options.method, METHODS[options.method].family_modes
    sankoff = method == "sankoff"
    for refused, what in [
        (not modes, f"method {method!r}"),
        (options.mode not in modes, f"mode {options.mode!r} of method {method!r}"),
        (options.band not in ("auto", "diagonal"), "a band other than 'auto' and 'diagonal'"),
        (isinstance(options.anchors, Chain), "a chain of EPMs as anchors"),
        (options.anchors == "epm" and method == "gassp", "anchors 'epm' under method 'gassp'"),
        (sankoff and options.exclusion is not None, "exclusion under method 'sankoff'"),
        (sankoff and options.best > 1, "best under method 'sankoff'"),
    ]:
        if refused:
            raise OptionError(f"{what} is only for two RNAs")
    if adding and options.tree is not None:
        raise OptionError("give either a tree, or an alignment to add to")


def _check_anchors(anchors: Sequence[Anchor], rnas: Sequence[Rna]) -> None:
    if any(len(anchor) != len(rnas) for anchor in anchors):
        raise OptionError(f"an anchor needs a position, or None, for each of the {len(rnas)} RNAs")
    order: TopologicalSorter[int] = TopologicalSorter()
    for row, rna in enumerate(rnas if anchors else ()):
        placed = sorted(
            (at, number) for number, x in enumerate(anchors, 1) if (at := x[row]) is not None
        )
        if placed and placed[-1][0] >= len(rna):
            raise InputError(
                f"record {rna.name!r}: anchor {placed[-1][1]} lies outside its {len(rna)} bases"
            )
        for (at, first), (later, second) in pairwise(placed):
            if at == later:
                raise InputError(
                    f"record {rna.name!r}: anchors {first} and {second} share a position"
                )
            order.add(second, first)
    try:
        order.prepare()
    except CycleError as error:
        numbers = " and ".join(map(str, sorted(set(error.args[1]))[:6]))
        raise InputError(f"the anchors {numbers} cross; drop one") from None
