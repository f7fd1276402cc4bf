"""BED: hits are written in it, and anchors read from it. It counts from 0."""

import math
import re
from collections.abc import Iterator, Sequence

from ..._base.errors import InputError, warn
from ..._base.records import dataclass
from ..._model.exportable import Results
from ..._model.rna import Rna
from .._format import Format
from .._names import of_motifs, words

_REGION = r"(\S[^\t]*?)(?<!\s)\s++(\d{1,9})\s+(\d{1,9})\s+(\S+)(\s.*)?"


@dataclass(frozen=True)
class Regions:
    """Anchors in BED. The regions that share a name are aligned base for base."""

    by_name: dict[str, dict[str, range]]
    """The positions of each region, by its name and then by the name of the RNA."""

    def anchors(self, rnas: Sequence[Rna]) -> list[Sequence[int | None]]:
        lengths = {rna.name: len(rna) for rna in rnas}
        named = {name for region in self.by_name.values() for name in region}
        if unknown := sorted(named - lengths.keys()):
            if len(unknown) == len(named):
                raise InputError(f"the anchors name none of the RNAs, but {unknown[0]!r}")
            warn(
                f"the anchors in {', '.join(map(repr, unknown[:5]))} are not used: no RNA has "
                "that name"
            )
        anchors: list[Sequence[int | None]] = []
        for label, region in self.by_name.items():
            places = [region.get(rna.name) for rna in rnas]
            for rna, place in zip(rnas, places, strict=True):
                if place and place.stop > len(rna):
                    raise InputError(
                        f"record {rna.name!r}: the anchor {label!r} ends beyond its {len(rna)} "
                        "bases"
                    )
            steps = range(max(len(x or ()) for x in places))
            anchors += [[x[step] if x else None for x in places] for step in steps]
        return anchors


def _read(text: str) -> Regions:
    regions = Regions({})
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith(("#", ";", "track ", "browser ")):
            continue
        if not (found := re.fullmatch(_REGION, line)) or int(found[2]) >= int(found[3]):
            raise InputError(
                f"line {number}: expected BED: an RNA, a start, a greater end and a name"
            )
        region, place = (
            regions.by_name.setdefault(found[4], {}),
            range(int(found[2]), int(found[3])),
        )
        if found[1] in region:
            raise InputError(f"line {number}: {found[1]!r} has the anchor {found[4]!r} twice")
        if region and len(next(iter(region.values()))) != len(place):
            raise InputError(
                f"line {number}: the anchor {found[4]!r} has another length in an earlier line"
            )
        region[found[1]] = place
    return regions


def _word(name: str) -> str:
    return words([name], markup=("#", "track", "browser"))[0]


def _motif_hits(hits: Results) -> Iterator[str]:
    """Twelve columns and no more, as genome browsers want: a block for each strand, and the number
    of errors as the score."""
    for rna, hit in hits.items:
        start, end = hit.spans[0][0], hit.spans[-1][1]
        sizes = ",".join(str(j - i) for i, j in hit.spans)
        offsets = ",".join(str(i - start) for i, _ in hit.spans)
        place = f"{_word(rna.name)}\t{start}\t{end}\t{_word(hit.motif)}\t{hit.errors}\t+"
        yield f"{place}\t{start}\t{end}\t0\t{len(hit.spans)}\t{sizes}\t{offsets}\n"


def _score(evalue: float) -> int:
    """-10 log10 of the E-value, from 0 to 1000."""
    return round(max(-10 * math.log10(max(evalue, 1e-100)), 0))


def _search_hits(hits: Results) -> Iterator[str]:
    for x in hits.items:
        place = f"{_word(x.target)}\t{x.start}\t{x.end}"
        yield f"{place}\t{_word(x.query)}\t{_score(x.evalue)}\t{x.strand}\n"


def _discoveries(found: Results) -> Iterator[str]:
    for name, motif in of_motifs(found.items):
        for rna, (start, end) in zip(motif.names, motif.spans, strict=True):
            yield f"{_word(rna)}\t{start}\t{end}\t{name}\t{_score(motif.evalue or 0)}\t+\n"


FORMAT = Format(
    "bed",
    (".bed",),
    read={"anchors": _read},
    write={"motif hits": _motif_hits, "search hits": _search_hits, "discoveries": _discoveries},
)
