"""Motif hits as text, TSV, BED and JSON, written as they are found."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from .._motif import MotifHit
from .._rna import Rna
from . import _json, _names
from ._names import positions

SUFFIXES = {"text": (".txt",), "tsv": (".tsv",), "bed": (".bed",), "json": (".json",)}

Hits = Iterable[tuple[Rna, MotifHit]]


def _bases(rna: Rna, hit: MotifHit) -> list[str]:
    return [rna.sequence[start:end] for start, end in hit.strands]


def _text(hits: Hits) -> Iterator[str]:
    count, last = 0, None
    for rna, hit in hits:
        if rna is not last:
            yield f"{_names.one_line(rna.name)}\n"
        count, last = count + 1, rna
        near = f"  errors: {hit.errors}, from {'&'.join(hit.variant)}" if hit.errors else ""
        place = f"{positions(hit.strands)}  {'&'.join(_bases(rna, hit))}"
        yield f"  {_names.one_line(hit.motif)}  {place}{near}\n"
    yield f"Hits: {count}\n"


def _tsv(hits: Hits) -> Iterator[str]:
    yield "name\tmotif\tstrands\tsequence\terrors\tvariant\n"
    for rna, hit in hits:
        names = f"{_names.cell(rna.name)}\t{_names.cell(hit.motif)}"
        bases, variant = "&".join(_bases(rna, hit)), "&".join(hit.variant)
        yield f"{names}\t{positions(hit.strands)}\t{bases}\t{hit.errors}\t{variant}\n"


def _bed(hits: Hits) -> Iterator[str]:
    """Twelve columns, with a block for each strand, and the errors as the score."""
    for rna, hit in hits:
        start, end = hit.spans[0][0], hit.spans[-1][1]
        sizes = ",".join(str(j - i) for i, j in hit.spans)
        offsets = ",".join(str(i - start) for i, _ in hit.spans)
        name, motif = (_names.bed_word(x) for x in (rna.name, hit.motif))
        fields = (
            name,
            start,
            end,
            motif,
            hit.errors,
            "+",
            start,
            end,
            0,
            len(hit.spans),
            sizes,
            offsets,
        )
        yield "\t".join(map(str, fields)) + "\n"


def _as_json(hits: Hits) -> Iterator[str]:
    def entry(rna: Rna, hit: MotifHit) -> dict[str, Any]:
        return {"name": rna.name, **_json.hit_entry(hit), "sequence": _bases(rna, hit)}

    return _json.streamed("hits", (entry(rna, hit) for rna, hit in hits))


WRITERS: dict[str, Callable[[Hits], Iterator[str]]] = {
    "text": _text,
    "tsv": _tsv,
    "bed": _bed,
    "json": _as_json,
}
