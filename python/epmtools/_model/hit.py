"""What searches find: the places of motifs, and stretches that are like a query."""

from .._base.records import dataclass
from .._base.text import Span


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


@dataclass(frozen=True, slots=True)
class SearchHit:
    """A stretch of a database that is like the query.

    Positions count from 0 on the forward strand, and ends are exclusive.

    Attributes:
        query: The name of the query.
        target: The name of the database's record.
        start: Where the hit begins in it.
        end: Where it ends.
        strand: `+`, or `-` for the reverse complement.
        query_start: Where it begins in the query.
        query_end: Where it ends there.
        score: Roughly the log of the odds that it is related to the query and not chance.
        evalue: How many hits this good a shuffled database of the same size would have.
        sequence: Its bases, on its own strand.
    """

    query: str
    target: str
    start: int
    end: int
    strand: str
    query_start: int
    query_end: int
    score: float
    evalue: float
    sequence: str
