"""An alignment with the lines that formats keep beside its rows, and the RNAs that it holds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from .. import _structures
from .._alignment import Alignment
from .._errors import InputError, located
from .._rna import Pair, Rna


@dataclass(frozen=True)
class Annotated:
    """Every line runs over the columns.

    Attributes:
        tracks: LocARNA's lines, by tag: `S` a constraint, `FS` a structure, from `A1` on anchors.
        structures: Those of single rows, by name. The others have the consensus structure.
        pairs: Probabilities of pairs of columns.
        features: Stockholm's `#=GF` lines, by tag.
    """

    alignment: Alignment
    tracks: Mapping[str, str] = field(default_factory=dict)
    structures: Mapping[str, str] = field(default_factory=dict)
    pairs: Sequence[Pair] | None = None
    features: Mapping[str, str] = field(default_factory=dict)

    def rnas(self) -> list[Rna]:
        found, rnas = self.alignment, []
        anchors = numbered(
            {tag[1:]: x for tag, x in self.tracks.items() if tag[:1] == "A" and tag[1:].isdigit()}
        )
        for name, row, description in zip(found.names, found.rows, found.descriptions, strict=True):
            at, constraint = _structures.positions(row), self.tracks.get("S")
            structure = self.structures.get(name) or self.tracks.get("FS") or found.structure
            with located(f"record {name!r}"):
                if structure is not None and len(structure) != len(row):
                    raise InputError(
                        f"its structure has {len(structure)} columns, and its row {len(row)}"
                    )
                structure = structure and _structures.projected(
                    _structures.pairs_of(structure), row
                )
                constraint = constraint and _structures.projected_constraint(constraint, row)
                labels = _structures.anchor_labels(anchors, row)
            pairs = self.pairs and [
                (at[i], at[j], p) for i, j, p in self.pairs if i in at and j in at
            ]
            rnas.append(
                Rna(
                    row.replace("-", ""),
                    name,
                    structure=structure,
                    pair_probabilities=pairs,
                    constraint=constraint,
                    anchor_labels=labels,
                    description=description,
                )
            )
        return rnas


def numbered(lines: Mapping[str, str]) -> list[str]:
    """Lines of anchors, which must be numbered from 1."""
    wanted = [str(number) for number in range(1, len(lines) + 1)]
    if missing := [number for number in wanted if number not in lines]:
        raise InputError(
            f"the lines of anchors are not numbered from 1: line {missing[0]} is missing"
        )
    return [lines[number] for number in wanted]
