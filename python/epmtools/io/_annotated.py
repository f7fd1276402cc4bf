"""An alignment with the lines that formats keep beside its rows, and the RNAs that it holds."""

from collections.abc import Mapping, Sequence

from .._base.errors import InputError, located
from .._base.records import FrozenDict, dataclass
from .._model import structure as structures
from .._model.alignment import Alignment
from .._model.rna import Pair, Rna


@dataclass(frozen=True)
class Annotated:
    """An alignment as a file holds it. Each of its lines has one symbol for each column.

    Attributes:
        tracks: LocARNA's lines, by tag: `S` a constraint, `FS` a structure, from `A1` on anchors.
        own_structures: Those of single rows, by name. Other rows have the consensus structure.
        pairs: Probabilities of pairs of columns.
        features: Stockholm's `#=GF` lines, by tag.
    """

    alignment: Alignment
    tracks: Mapping[str, str] = FrozenDict()
    own_structures: Mapping[str, str] = FrozenDict()
    pairs: Sequence[Pair] | None = None
    features: Mapping[str, str] = FrozenDict()

    def rnas(self) -> list[Rna]:
        found, rnas = self.alignment, []
        anchors = numbered(
            {tag[1:]: x for tag, x in self.tracks.items() if tag[:1] == "A" and tag[1:].isdigit()}
        )
        for name, row, description in zip(found.names, found.rows, found.descriptions, strict=True):
            at = structures.positions(row) if self.pairs else {}
            constraint = self.tracks.get("S")
            structure = self.own_structures.get(name) or self.tracks.get("FS") or found.structure
            with located(f"record {name!r}"):
                if structure is not None and len(structure) != len(row):
                    raise InputError(
                        f"its structure has {len(structure)} columns, and its row {len(row)}"
                    )
                structure = structure and structures.projected(structures.pairs_of(structure), row)
                constraint = constraint and structures.projected_constraint(constraint, row)
                labels = structures.anchor_labels(anchors, row)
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
