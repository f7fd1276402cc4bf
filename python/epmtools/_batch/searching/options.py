"""The options of a search."""

import math

from ..._base.options import option
from ..._folding.options import FoldOptions

MAX_EVALUE = 1.0
SHUFFLES = 600
LONGEST_FLANK = 2000
SIGNIFICANT = 0.01
"""A hit of this E-value or less joins its query for the next round."""


class SearchOptions(FoldOptions):
    family: bool = option(
        bool,
        False,
        help="Take all RNAs of the query for one family. They are aligned first if they are not.",
    )
    both_strands: bool | None = option(
        bool,
        help="Search the reverse complement too, as a genome needs; or only the given strand.",
        flags=("--both-strands/--one-strand",),
        shown="one strand",
    )
    max_evalue: float = option(
        float,
        MAX_EVALUE,
        least=0,
        most=math.inf,
        help="Leave out hits of a higher E-value: the number of hits as good that chance gives.",
        flags=("--max-evalue", "-E"),
    )
    iterate: int = option(
        int,
        0,
        least=0,
        help=f"Add the hits of E <= {SIGNIFICANT} to the query and search again, up to N times.",
        metavar="N",
    )
    flank: int = option(
        int,
        0,
        least=0,
        most=LONGEST_FLANK,
        help="Keep so many bases on both sides of each hit, for FASTA and JSON.",
        metavar="N",
    )
    filter: bool = option(
        bool,
        True,
        help="Align only the places that pass two quick filters, which is much faster.",
        flags=("--filter/--no-filter",),
    )
    shuffles: int = option(
        int,
        SHUFFLES,
        least=100,
        help="How many shuffled stretches of 500 bases the E-values are fitted on.",
    )
