"""Alignment of two RNAs: fold, find a band, align."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from . import _checks, _core, _motif_search, _preparing
from ._alignment import Alignment, counterparts, offset_in
from ._epm import MIN_SIZE, best_chain
from ._errors import OptionError, located
from ._motif import MotifHit
from ._nested import nested
from ._options import Options
from ._patterns import Chain, Epms
from ._rna import Rna
from ._scoring import GasspScoring, LasspScoring


class Job(NamedTuple):
    """What every step of one alignment needs, as the extension reads it."""

    rnas: Sequence[_core.Rna]
    mode: str
    anchors: list[tuple[int, int]]
    lonely_pairs: bool
    resources: _checks.Resources
    sites: Sequence[Sequence[_motif_search.Site]] = ((), ())
    motif_score: float = 0


def alignments(rnas: list[Rna], options: Options, *, ranked: bool = False) -> list[Alignment]:
    """The best one, or if `ranked` the best few."""
    job, guide, hits = prepared(rnas, options)
    found = _core.align_pair(job, guide, _preparing.method(options), ranked)
    for one in found:
        if options.method == "mulora":
            one["score"] /= _preparing.MULORA_UNIT
        elif options.method == "sankoff":
            one["score"] = int(one["score"])
    results = [
        Alignment(
            [rna.name for rna in rnas],
            one["rows"],
            structure=one["structure"],
            score=one["score"],
            normalized_score=one["normalized_score"],
            confidence=one["confidence"],
            spans=one["spans"],
            exclusions=one["exclusions"],
            method=options.method,
            mode=options.mode,
            notes=_preparing.notes(rnas, options),
            lengths=[len(rna) for rna in rnas],
            descriptions=[rna.description for rna in rnas],
            motifs=_motif_search.aligned(hits, one["rows"], [x for x, _ in one["spans"]])
            if any(hits)
            else (),
        )
        for one in found
    ]
    if options.method == "posterior":
        object.__setattr__(
            results[0], "_posteriors", partial(_core.match_probabilities, job, guide)
        )
    return results


def prepared(rnas: list[Rna], options: Options) -> tuple[Job, _core.Guide, list[list[MotifHit]]]:
    """Folded RNAs and their band. Faulty anchors and bands are refused before folding."""
    by_pairs = not isinstance(options.scoring, GasspScoring | LasspScoring)
    given = rnas
    if options.method == "edit":
        rnas = nested(rnas, options.folding, options.resources)
    elif options.anchors == "epm":
        rnas = _preparing.folded(rnas, options, locally=not by_pairs)
    predicted = any(rna._structure is None for rna in given)
    cores, anchors = [rna._core for rna in rnas], _anchors(rnas, predicted, options)
    job = Job(cores, options.mode, anchors, options.folding.lonely_pairs, options.resources)
    with located(f"records {rnas[0].name!r} and {rnas[1].name!r}"):
        guide = _core.Guide.automatic(job) if options.band == "auto" else _core.Guide.full(job)
    if isinstance(options.band, Alignment):
        with located("the alignment of the band"):
            guide = _around(job, rnas, options.band, options.band_width)
    elif options.band == "diagonal":
        guide = _core.Guide.diagonal(job, options.band_width)
    if by_pairs and options.band != "gassp":
        guide.require(job)

    folded = _preparing.folded(rnas, options, locally=not by_pairs)
    hits, sites = _preparing.motif_hits(folded, options)
    job = job._replace(rnas=[x._core for x in folded], sites=sites, motif_score=options.motif_score)
    if options.band == "gassp":
        local = _preparing.folded(given, options, locally=True) if by_pairs else folded
        ends = "global" if options.mode == "global" else "semiglobal"
        profiles = job._replace(rnas=[x._core for x in local], mode=ends)
        [first] = _core.align_pair(profiles, guide, _preparing.plain_method(GasspScoring()), False)
        guide = _core.Guide.around(job, first["rows"], (0, 0), options.band_width)
    elif options.band == "auto" and options.method == "sankoff" and options.best == 1:
        guide = guide.narrowed(job)
    return job, guide, hits


def _anchors(rnas: list[Rna], predicted: bool, options: Options) -> list[tuple[int, int]]:
    if isinstance(options.anchors, Chain):
        return options.anchors._pairs_in([rna.sequence for rna in rnas])
    if isinstance(options.anchors, str):
        structured = nested(rnas, options.folding, options.resources)
        min_size = _core.reliable_epm_size(*map(len, rnas)) if predicted else MIN_SIZE
        return best_chain(Epms(structured, min_size, options.resources)).pairs
    assert isinstance(options.anchors, list)
    if any(len(anchor) != 2 for anchor in options.anchors):
        raise OptionError("the anchors of two RNAs must be pairs of positions, such as [(0, 2)]")
    return [(i, k) for i, k in options.anchors if i is not None and k is not None]


def _around(job: Job, rnas: list[Rna], given: Alignment, width: int) -> _core.Guide:
    a, b = counterparts(given, [rna.name for rna in rnas])
    start = offset_in(rnas[0].sequence, given, a), offset_in(rnas[1].sequence, given, b)
    return _core.Guide.around(job, (given.rows[a], given.rows[b]), start, width)
