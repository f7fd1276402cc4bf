"""Anchors in BED: the regions of one name are aligned base for base."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .._errors import InputError, warn
from .._rna import Rna

_REGION = re.compile(r"(\S[^\t]*?)\s+(\d{1,9})\s+(\d{1,9})\s+(\S+)(\s.*)?")


class Regions(NamedTuple):
    """By the name of the region, then by that of the RNA: its positions."""

    by_name: dict[str, dict[str, range]]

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


def read(text: str) -> Regions:
    regions = Regions({})
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith(("#", ";", "track ", "browser ")):
            continue
        if not (found := _REGION.fullmatch(line)) or int(found[2]) >= int(found[3]):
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
