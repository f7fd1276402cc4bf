"""The options of a search."""

import math
from collections.abc import Mapping

from ..._base.errors import OptionError
from ..._base.options import option
from ..._base.wording import keyword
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
    both_strands: bool = option(
        bool, False, help="Search the reverse complement too, as a genome needs."
    )
    one_strand: bool = option(
        bool, False, help="Search only the given strand of DNA, without a warning."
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

    def __init__(self, keywords: Mapping[str, object]) -> None:
        super().__init__(keywords)
        if self.both_strands and self.one_strand:
            raise OptionError(f"give either {keyword('both_strands')} or {keyword('one_strand')}")
