"""3D motifs, and the places where they are found."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from . import _checks, _core
from ._errors import InputError, located

Span = tuple[int, int]


@dataclass(frozen=True, repr=False)
class Motif:
    """A loop, given by one known sequence and its base pairs.

    Attributes:
        name: What hits are called.
        strands: From 5' to 3' around the loop: one for a hairpin, two for an internal loop, more
            for a junction. Each begins and ends with a base of a closing pair.
        pairs: `(i, j, family)`. Positions count from 0 through all the strands. In a family such
            as `tSH`, base `i` uses the first edge.
        description: Free text.

    >>> Motif("gnra", ["CGAAAG"], [(0, 5, "cWW"), (1, 4, "tSH")]).count
    28
    """

    name: str
    strands: Sequence[str]
    pairs: Sequence[tuple[int, int, str]]
    description: str = ""

    def __post_init__(self) -> None:
        with located(f"motif {self.name!r}"):
            try:
                given = [(i, j, family) for i, j, family in self.pairs]
                texts = [self.name, self.description, *self.strands, *(x[2] for x in given)]
            except (TypeError, ValueError):
                raise InputError("give a list of strands, and pairs as (i, j, family)") from None
            if isinstance(self.strands, str) or not all(isinstance(x, str) for x in texts):
                raise InputError("its name, each of its strands and each family must be a str")
            if not self.name.strip():
                raise InputError("it needs a name")
            at = "the position of a pair"
            pairs = tuple(
                (_checks.integer(at, i, 0), _checks.integer(at, j, 0), x) for i, j, x in given
            )
            object.__setattr__(self, "pairs", pairs)
            object.__setattr__(
                self, "strands", tuple(x.upper().replace("T", "U") for x in self.strands)
            )
            _compiled(self)

    @property
    def count(self) -> int:
        """The number of variants, found without listing them."""
        with located(f"motif {self.name!r}"):
            return _compiled(self).count()

    def variants(self) -> list[tuple[str, ...]]:
        """The strands of every isosteric sequence, with `N` for a base that is in no pair."""
        with located(f"motif {self.name!r}"):
            return list(map(tuple, _compiled(self).variants()))

    def __repr__(self) -> str:
        return f"<Motif {self.name!r}: {'&'.join(self.strands)}>"


@lru_cache(maxsize=64)
def _compiled(motif: Motif) -> _core.Motif:
    return _core.Motif(motif.strands, motif.pairs)


@lru_cache(maxsize=64)
def prepared(motif: Motif, errors: int, limits: tuple[int | None, ...]) -> _core.MotifSearch:
    with located(f"motif {motif.name!r}"):
        return _core.MotifSearch(_compiled(motif), errors, limits)


@dataclass(frozen=True, slots=True)
class MotifHit:
    """A place where a motif was found. Positions count from 0, and ends are exclusive.

    Attributes:
        motif: Its name.
        spans: The `(start, end)` of the strands, ascending.
        rotation: Which strand of the motif comes first in the RNA; 1 is an internal loop's other
            orientation.
        errors: Substitutions, insertions and deletions, in all strands together.
        variant: The strands of the nearest variant.
    """

    motif: str
    spans: tuple[Span, ...]
    rotation: int
    errors: int
    variant: tuple[str, ...]

    @property
    def strands(self) -> list[Span]:
        """The `(start, end)` of the strands, in the motif's own order."""
        turn = len(self.spans) - self.rotation
        return [*self.spans[turn:], *self.spans[:turn]]


@dataclass(frozen=True, slots=True)
class AlignedMotif:
    """Hits of one motif whose closing pairs share their columns.

    Attributes:
        motif: Its name.
        columns: The `(start, end)` of the strands, ascending.
        hits: For each row, its hit or `None`.
    """

    motif: str
    columns: tuple[Span, ...]
    hits: tuple[MotifHit | None, ...]
