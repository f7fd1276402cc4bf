"""Exact pattern matches as tables, as JSON, and in the formats of ExpaRNA and LocARNA."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from .. import _checks, _core
from .._errors import InputError, OptionError
from .._patterns import Chain, Epm, Epms
from .._rna import Rna
from . import _epm_view, _json, _names
from ._epm_view import Listing, letters, listing_of, ranges
from ._writing import drawn

SUFFIXES = {
    "text": (".txt",),
    "tsv": (".tsv",),
    "json": (".json",),
    "exparna": (".epm",),
    "locarna": (".fa", ".fasta"),
    "svg": (".svg",),
    "html": (".html", ".htm"),
}


def write(result: Epms | Chain, format: str, top: int | None = None) -> str:
    """`top` keeps only the largest of all EPMs."""
    shown = _epm_view.TOP if top is None and format in ("text", "svg", "html") else top
    listing = listing_of(result, shown)
    return writer(format, listing.kind)(listing)


def writer(format: str, kind: str) -> Callable[[Listing], str]:
    if format == "locarna" and kind == "epms":
        raise OptionError("EPMs that overlap cannot be anchors; chain or cluster them")
    writers = dict(
        zip(
            SUFFIXES,
            (_epm_view.write, _tsv, _as_json, _exparna, _locarna, drawn("svg"), drawn("html")),
            strict=True,
        )
    )
    return writers[_checks.choice("format", format, writers)]


def _tsv(listing: Listing) -> str:
    clustered = listing.kind == "clusters"
    rows: list[Sequence[object]] = [
        ["cluster"] * clustered + ["epm", "size", "first", "second", "sequence", "structure"]
    ]
    for cluster, epms in enumerate(listing.groups, 1):
        for number, epm in enumerate(epms, 1):
            places = ranges(epm, 0), ranges(epm, 1)
            texts = letters(epm, listing.rnas[0], "&")
            rows.append([cluster] * clustered + [number, epm.size, *places, *texts])
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)


def _as_json(listing: Listing) -> str:
    def entry(epm: Epm) -> dict[str, Any]:
        return {
            "size": epm.size,
            "runs": [(i + 1, k + 1, length) for i, k, length in epm.runs],
            "bounds": _json.from_1(epm.bounds),
            "holes": [_json.from_1(hole) for hole in epm.holes],
        }

    def group(epms: Sequence[Epm]) -> dict[str, Any]:
        return {**listing.summary(epms), "epms": [entry(epm) for epm in epms]}

    rnas = [_json.rna_entry(rna) for rna in listing.rnas]
    if listing.kind == "clusters":
        return _json.document("clusters", rnas=rnas, clusters=[group(x) for x in listing.groups])
    return _json.document(listing.kind, rnas=rnas, **group(listing.groups[0]))


def read_chain(text: str) -> Chain:
    """A saved chain, or the first of saved clusters."""
    with _json.opened(text) as data:
        if data["kind"] not in ("chain", "clusters"):
            raise InputError(f"holds {data['kind']!r}, not a chain or clusters")
        a, b = map(_json.rna_of, data["rnas"])
        groups = data["clusters"][:1] if data["kind"] == "clusters" else [data]
        runs = [epm["runs"] for group in groups for epm in group["epms"]]
        for i, k, length in (run for epm in runs for run in epm):
            fits = 1 <= i <= i + length - 1 <= len(a) and 1 <= k <= k + length - 1 <= len(b)
            if not (fits and isinstance(i + k + length, int)):
                raise InputError(f"the run {[i, k, length]} lies outside the RNAs")
        epms = (Epm(tuple((i - 1, k - 1, length) for i, k, length in epm)) for epm in runs if epm)
        chain = Chain((a, b), tuple(epms))
        pairs = chain.pairs
        ordered = all(x[0] < y[0] and x[1] < y[1] for x, y in pairwise(pairs))
        if not ordered or _core.exact_matches([a._core, b._core], pairs) != pairs:
            raise InputError("its matches are not a chain of exact matches of its RNAs")
        return chain


def _records(rnas: Sequence[Rna], lines: Callable[[int], list[str]]) -> str:
    names = _names.words((rna.name for rna in rnas), markup=())
    return "".join(
        "\n".join([f">{names[side]}", rna.sequence, *lines(side), ""])
        for side, rna in enumerate(rnas)
    )


def _exparna(listing: Listing) -> str:
    """Of clusters, the largest."""
    epms, rnas = listing.first_group, listing.rnas
    size = sum(epm.size for epm in epms)
    lines = ["", _records(rnas, lambda side: [rnas[side].structure or ""])]
    lines += [f"score: {size}", f"bases: {size}", f"EPMs : {len(epms)}", ""]
    lines += ["<ID> <SEQ> <STRUCT> <EPM_POS_RNA1> <EPM_POS_RNA2> <SCORE_EPM>", ""]
    for number, epm in enumerate(epms, 1):
        places = (":".join(str(x + 1) for x in side) for side in zip(*epm.pairs, strict=True))
        lines.append(
            " ".join([f"pat_{number}", *letters(epm, rnas[0], ""), *places, str(epm.size)])
        )
    return "\n".join(lines) + "\n"


def _locarna(listing: Listing) -> str:
    """Of clusters, the largest. Each match is an anchor, whose number is read downward."""
    pairs = sorted(pair for epm in listing.first_group for pair in epm.pairs)
    digits = len(str(len(pairs))) if pairs else 0

    def lines(side: int) -> list[str]:
        columns = ["." * digits] * len(listing.rnas[side])
        for number, pair in enumerate(pairs, 1):
            columns[pair[side]] = f"{number:0{digits}}"
        return [f"{''.join(row)} #{tag}" for tag, row in enumerate(zip(*columns, strict=True), 1)]

    return _records(listing.rnas, lines)
