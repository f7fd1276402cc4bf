"""What the rows of an alignment say of each consensus pair."""

from collections import Counter
from collections.abc import Sequence

from .._base.records import dataclass
from .structure import CANONICAL, pairs_of


@dataclass(frozen=True, slots=True)
class Covariation:
    """One pair of columns. The four counts add up to the number of rows.

    Attributes:
        i: The left column, from 0.
        j: The right column.
        kinds: The base pairs that occur, of GC, CG, AU, UA, GU and UG; the commonest first.
        same: The rows that have the commonest.
        consistent: Those with a pair that differs from it in one base.
        compensatory: Those with a pair that differs from it in both.
        broken: Those whose bases cannot pair, or are missing.
    """

    i: int
    j: int
    kinds: tuple[str, ...]
    same: int
    consistent: int
    compensatory: int
    broken: int


def covariation(rows: Sequence[str], structure: str) -> tuple[Covariation, ...]:
    def of(i: int, j: int) -> Covariation:
        counts = Counter(row[i] + row[j] for row in rows)
        kinds = sorted((x for x in CANONICAL if x in counts), key=lambda x: -counts[x])
        changes = [0, 0, 0]
        for kind in kinds:
            changes[(kind[0] != kinds[0][0]) + (kind[1] != kinds[0][1])] += counts[kind]
        same, consistent, compensatory = changes
        return Covariation(
            i, j, tuple(kinds), same, consistent, compensatory, len(rows) - sum(changes)
        )

    return tuple(of(i, j) for i, j in pairs_of(structure))
