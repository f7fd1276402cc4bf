"""What searches find: the places of motifs, and stretches that are like a query."""

from .._base.records import as_dict, dataclass, field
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
        score: The natural log of the probability of its closing pairs, over the probability that a
            random loop fits the motif with so few errors. Higher is better.
        evalue: How many hits this good chance gives in one RNA of this length and composition, with
            all the motifs that were searched for.

    The last two are `None` in a hit that an earlier release saved. They do not count when hits are
    compared, since the same place has other values in another search.
    """

    motif: str
    spans: tuple[Span, ...]
    rotation: int
    errors: int
    variant: tuple[str, ...]
    score: float | None = field(default=None, compare=False)
    evalue: float | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        known = (f"{name}={x!r}" for name, x in as_dict(self).items() if x is not None)
        return f"MotifHit({', '.join(known)})"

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
        truncated: Which of its ends are cut off by the end of the record or by a run of N: `5'`,
            `3'`, `5'&3'`, or none.
        aligned: The hit against the columns `query_start:query_end` of the query, which for one
            RNA are its bases. Each column has a base in upper case, `-` if the hit lacks it, or `.`
            if the hit lacks what is only an insertion in some rows of the family. Bases in lower
            case are inserted between the columns.
        flanks: The bases before it and after it on its own strand, if they were asked for.
        round: In a search that is repeated with its own hits, the round in which it was first
            significant.

    The last four have their defaults in a hit that an earlier release saved. They do not count when
    hits are compared, so such a hit equals the same one found today.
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
    truncated: str = field(default="", compare=False)
    aligned: str = field(default="", compare=False)
    flanks: tuple[str, str] = field(default=("", ""), compare=False)
    round: int = field(default=1, compare=False)

    def __repr__(self) -> str:
        usual = {"truncated": "", "aligned": "", "flanks": ("", ""), "round": 1}
        known = (f"{name}={x!r}" for name, x in as_dict(self).items() if x != usual.get(name))
        return f"SearchHit({', '.join(known)})"

    @property
    def name(self) -> str:
        """`target/start-end` as in Rfam: counted from 1, and descending on the minus strand."""
        first, last = (self.start + 1, self.end)[:: 1 if self.strand == "+" else -1]
        return f"{self.target}/{first}-{last}"
