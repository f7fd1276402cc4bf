"""Alignments and EPMs as JSON values. Positions count from 1, and ranges include their end.

The keys are written out here, so that renaming a field of a class cannot change the format. A key
that is added must be optional when it is read.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from itertools import pairwise

from .._base.errors import InputError
from .._base.text import Span
from .._model.alignment import Alignment
from .._model.annotation import NO_ANNOTATION, Annotation
from .._model.covariation import Covariation
from .._model.epm import Chain, Epm, epm_of, exact_matches
from .._model.exportable import Provenance
from .._model.hit import AlignedMotif, MotifHit
from .._model.rna import Rna
from ._json_rnas import rna_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# The keys of an alignment whose values are the same in the file as in Python.
_PLAIN_KEYS = (
    *("names", "rows", "structure", "consensus", "score", "normalized_score", "confidence"),
    *("conservation", "tree", "method", "mode", "lengths", "descriptions", "notes"),
)
# The same holds for these, which are left out if they are empty.
_ROW_KEYS = ("row_confidence", "outliers", "turned")
_EVIDENCE_KEYS = ("score", "evalue")
_ANNOTATION_KEYS = ("gf", "gs", "gc", "gr", "comments")


def _from_1(spans: Iterable[Span]) -> list[Span]:
    return [(start + 1, end) for start, end in spans]


def _from_0(ranges: list[list[int]]) -> tuple[Span, ...]:
    return tuple((operator.index(start) - 1, operator.index(end)) for start, end in ranges)


def hit_entry(hit: MotifHit) -> dict[str, object]:
    return {
        "motif": hit.motif,
        "spans": _from_1(hit.spans),
        "rotation": hit.rotation,
        "errors": hit.errors,
        "variant": hit.variant,
        "strands": _from_1(hit.strands),
        "score": hit.score,
        "evalue": hit.evalue,
    }


def _motif_entry(motif: AlignedMotif) -> dict[str, object]:
    hits = [hit and hit_entry(hit) for hit in motif.hits]
    return {"motif": motif.motif, "columns": _from_1(motif.columns), "hits": hits}


def _motif_of(entry: dict[str, Any]) -> AlignedMotif:
    def hit(x: dict[str, Any]) -> MotifHit:
        rotation, errors = operator.index(x["rotation"]), operator.index(x["errors"])
        place = str(x["motif"]), _from_0(x["spans"]), rotation
        score, evalue = (None if x.get(key) is None else float(x[key]) for key in _EVIDENCE_KEYS)
        return MotifHit(*place, errors, tuple(x["variant"]), score, evalue)

    hits = tuple(None if x is None else hit(x) for x in entry["hits"])
    return AlignedMotif(str(entry["motif"]), _from_0(entry["columns"]), hits)


def covariation_entry(pair: Covariation) -> dict[str, object]:
    return {
        "i": pair.i + 1,
        "j": pair.j + 1,
        "kinds": pair.kinds,
        "same": pair.same,
        "consistent": pair.consistent,
        "compensatory": pair.compensatory,
        "broken": pair.broken,
        "probability": pair.probability,
        "evalue": pair.evalue,
        "significant": pair.significant,
    }


def alignment_entry(alignment: Alignment) -> dict[str, object]:
    entry = {key: getattr(alignment, key) for key in _PLAIN_KEYS} | {
        "motifs": [_motif_entry(motif) for motif in alignment.motifs],
        "spans": _from_1(alignment.spans),
        "exclusions": [_from_1(row) for row in alignment.exclusions],
        "identity": round(alignment.identity, 4),
        "coverage": round(alignment.coverage, 4),
        "covariation": list(map(covariation_entry, alignment.covariation)),
        "other_covariation": list(map(covariation_entry, alignment.other_covariation)),
        "varies_enough": alignment.varies_enough,
    }
    if (pairs := alignment.pair_probabilities) is not None:
        entry["pair_probabilities"] = [(i + 1, j + 1, p) for i, j, p in pairs]
    if (matches := alignment.match_probabilities) is not None:
        entry["match_probabilities"] = [(i + 1, k + 1, p) for i, k, p in matches]
    if alignment.evalue is not None:
        entry["evalue"] = alignment.evalue
    entry |= {key: getattr(alignment, key) for key in _ROW_KEYS if getattr(alignment, key)}
    if alignment.annotation:
        entry["annotation"] = _annotation_entry(alignment.annotation)
    return entry


def _annotation_entry(annotation: Annotation) -> dict[str, object]:
    entry = {key: getattr(annotation, key) for key in _ANNOTATION_KEYS}
    if (pairs := annotation.pair_probabilities) is not None:
        entry["pair_probabilities"] = [(i + 1, j + 1, p) for i, j, p in pairs]
    return entry


def _annotation_of(entry: dict[str, Any] | None) -> Annotation:
    if entry is None:
        return NO_ANNOTATION
    pairs = entry.get("pair_probabilities")
    return Annotation(
        **{key: entry[key] for key in _ANNOTATION_KEYS if key in entry},
        pair_probabilities=pairs and [(i - 1, j - 1, p) for i, j, p in pairs],
    )


def alignment_of(entry: dict[str, Any], provenance: Provenance | None) -> Alignment:
    if (matches := entry.get("match_probabilities")) is not None:
        matches = [(operator.index(i) - 1, operator.index(k) - 1, p) for i, k, p in matches]
        if not all(i >= 0 and k >= 0 and 0 <= p <= 1 for i, k, p in matches):
            raise InputError("a match needs two positions from 1, and a probability")
    pairs = entry.get("pair_probabilities")
    return Alignment(
        **{key: entry[key] for key in _PLAIN_KEYS},
        **{key: entry[key] for key in _ROW_KEYS if key in entry},
        motifs=[_motif_of(motif) for motif in entry["motifs"]],
        spans=_from_0(entry["spans"]),
        exclusions=[_from_0(row) for row in entry["exclusions"]],
        match_probabilities=matches,
        pair_probabilities=pairs and [(i - 1, j - 1, p) for i, j, p in pairs],
        provenance=provenance,
        annotation=_annotation_of(entry.get("annotation")),
        evalue=entry.get("evalue"),
    )


def epm_entry(epm: Epm) -> dict[str, object]:
    entry: dict[str, object] = {
        "size": epm.size,
        "runs": [(i + 1, k + 1, length) for i, k, length in epm.runs],
        "bounds": _from_1(epm.bounds),
        "holes": [_from_1(hole) for hole in epm.holes],
    }
    if epm.score is not None:
        entry["score"] = epm.score
    if epm.base_pairs is not None:
        entry["base_pairs"] = [[at + 1 for at in pair] for pair in epm.base_pairs]
    return entry


def _number(entry: dict[str, Any], key: str) -> float | None:
    return None if entry.get(key) is None else float(entry[key])


def _epm_of(entry: dict[str, Any], a: Rna, b: Rna) -> Epm:
    for i, k, length in entry["runs"]:
        fits = 1 <= i <= i + length - 1 <= len(a) and 1 <= k <= k + length - 1 <= len(b)
        if not (fits and isinstance(i + k + length, int)):
            raise InputError(f"the run {[i, k, length]} lies outside the RNAs")
    runs = [(i - 1, k - 1, length) for i, k, length in entry["runs"]]
    if (pairs := entry.get("base_pairs")) is not None:
        pairs = [[operator.index(at) - 1 for at in pair] for pair in pairs]
    epm = epm_of(runs, _number(entry, "score"), pairs)
    matches = set(epm.pairs)
    if not all(i < j and {(i, k), (j, last)} <= matches for i, j, k, last in epm.base_pairs or ()):
        raise InputError("an EPM lists a base pair whose ends it does not match")
    return epm


def chain_of(
    rnas: Sequence[dict[str, Any]],
    entry: dict[str, Any],
    ensemble: bool,
    provenance: Provenance | None,
) -> Chain:
    a, b = map(rna_of, rnas)
    epms = (_epm_of(epm, a, b) for epm in entry["epms"])
    chain = Chain(
        (a, b),
        tuple(epm for epm in epms if epm.runs),
        provenance=provenance,
        ensemble=ensemble,
        score=_number(entry, "score"),
        evalue=_number(entry, "evalue"),
    )
    pairs = chain.pairs
    ordered = all(x[0] < y[0] and x[1] < y[1] for x, y in pairwise(pairs))
    if not ordered or exact_matches([a, b], pairs, ensemble) != pairs:
        raise InputError("its matches are not a chain of exact matches of its RNAs")
    return chain
