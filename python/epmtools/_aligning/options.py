"""The options of `align`, each declared once. Its flags on the command line follow from these."""

from __future__ import annotations

import os
from collections.abc import Sequence

from .._base import checks
from .._base.errors import OptionError
from .._base.files import PathLike
from .._base.options import option
from .._base.reading import TextFile
from .._folding import options as folding
from .._model.alignment import Alignment
from ..io._reading import read_anchors

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .._model.epm import Chain
    from ..io._formats.bed import Regions
    from ..io._motifs import Motifs

METHODS = ("posterior", "sankoff", "gassp", "lassp", "edit", "mulora")
"""Each is a module in `methods`. By default, the first that fits the options is used."""
MODES = ("global", "semiglobal", "local")
BANDS = ("auto", "none", "diagonal", "gassp")

# The headings in `--help`.
METHOD, SEARCH, SCORES = "Method", "Search space", "Scores"
MOTIFS, FAMILIES = "3D motifs", "Three or more RNAs"

Anchor = Sequence[int | None]
"""Bases that must share a column: for each RNA a position, or `None`."""


def _band(band: object) -> str | Alignment:
    if isinstance(band, str):
        return checks.choice("band", band, BANDS)
    from ..io._inputs import as_alignment

    return as_alignment(band)


def _tree(tree: PathLike) -> str:
    is_newick = isinstance(tree, str) and tree.lstrip().startswith(("(", "["))
    return str(tree) if is_newick else TextFile(tree).text


def _anchors(given: Any) -> object:
    from .._model.epm import Chain, Epm
    from ..io._inputs import is_file

    if isinstance(given, Chain | Epm):
        return given if isinstance(given, Chain) else list(given.pairs)
    if isinstance(given, str) and (given == "epm" or not is_file(given)):
        return checks.choice("anchors", given, ["epm"])
    if isinstance(given, str | os.PathLike):
        return read_anchors(given)
    try:
        anchors = dict.fromkeys(map(tuple, given))
    except TypeError:
        raise OptionError("anchors must be pairs of positions, such as [(0, 2), (1, 3)]") from None
    name = "the position of an anchor"
    return [[None if x is None else checks.integer(name, x, 0) for x in row] for row in anchors]


def pseudoknots_option(panel: str | None) -> Any:
    help = "Let well-supported helices cross one another in the consensus structure."
    return option(bool, False, help=help, panel=panel)


class Rules:
    """The rules of the Sankoff engine that only the commands with LocARNA's flags set.

    Args:
        as_locarna: Whether a band, and the limit on the span of a pair, mean what they do in
            LocARNA. That limit then also holds for pairs that were given.
        narrowed: Whether a first pass narrows the band. By default it narrows only `auto`.
        free_ends: For two RNAs in the mode `semiglobal`, whether gaps are free at the left and the
            right end of the first row, and of the second. By default they all are.
        max_span_difference: The most by which the spans of two matched base pairs differ.
        max_end_shift: The most by which the positions of their ends differ.
        expected_probability: The probability at which a base pair scores 0. By default it follows
            from the length of the RNA.
        code_scores: The scores of an ambiguity code other than N against itself, and against any
            other letter. With them, ambiguous bases score as in LocARNA.
    """

    def __init__(
        self,
        *,
        as_locarna: bool = False,
        narrowed: bool | None = None,
        free_ends: Sequence[bool] | None = None,
        max_span_difference: int | None = None,
        max_end_shift: int | None = None,
        expected_probability: float | None = None,
        code_scores: tuple[int, int] | None = None,
    ) -> None:
        self.as_locarna, self.narrowed, self.free_ends = as_locarna, narrowed, free_ends
        self.max_span_difference, self.max_end_shift = max_span_difference, max_end_shift
        self.expected_probability, self.code_scores = expected_probability, code_scores


class AlignOptions(folding.FoldOptions):
    """A method lists those of these that only some methods take, and may give other defaults."""

    rules = Rules()

    method: str = option(
        str,
        METHODS[0],
        choices=METHODS,
        help=f"How to score: {', '.join(METHODS)}.",
        metavar="NAME",
        panel=METHOD,
    )
    mode: str = option(
        str,
        MODES[0],
        choices=MODES,
        help="global aligns end to end, semiglobal makes gaps at the ends free, and local aligns "
        "only the most similar parts.",
        metavar="NAME",
        shown="global; local for lassp and mulora",
        panel=METHOD,
    )
    pseudoknots: bool = pseudoknots_option(METHOD)
    scoring: Any = option(str, recorded=False)  # The scores are recorded one by one.
    best: int = option(
        int,
        1,
        least=1,
        most=1000,
        help="Report the N best local alignments of two RNAs (sankoff, mulora).",
        metavar="N",
        panel=METHOD,
    )
    reuse_penalty: float | None = option(
        float,
        least=0,
        most=1e6,
        help="Let those alignments overlap, at this cost for each match that is used again.",
        panel=METHOD,
    )
    tree: str | None = option(
        str,
        check=_tree,
        help="Merge the RNAs in the order of this Newick guide tree.",
        flags=("--tree", "--treefile"),
        metavar="FILE",
        panel=FAMILIES,
    )
    orient: bool = option(
        bool,
        False,
        help="Turn each RNA that fits better as its reverse complement. The strand of the "
        "majority, or of the alignment that is added to, is kept.",
        panel=METHOD,
    )
    motifs: Motifs | None = option(
        str,
        help="Reward aligning this motif: a built-in name or a TOML file. It can be repeated.",
        flags=("--motif",),
        reads=True,
        repeats=True,
        metavar="NAME",
        panel=MOTIFS,
    )
    motif_errors: int = option(
        int, 0, help="The most substitutions, insertions and deletions in a hit.", panel=MOTIFS
    )
    motif_score: float = option(
        float, 3000, least=0, most=1e5, help="The reward for two hits without errors.", panel=MOTIFS
    )
    motif_decay: float = option(
        float, 0.5, least=0, most=1, help="Each error multiplies the reward by this.", panel=MOTIFS
    )
    band: str | Alignment = option(
        str,
        "auto",
        check=_band,
        help="Where to look for the alignment: auto, none (everywhere), near the diagonal, or "
        "near a quick gassp alignment.",
        metavar="NAME",
        panel=SEARCH,
    )
    band_width: int = option(
        int,
        20,
        least=0,
        help="How many bases from the diagonal, or from the given alignment, to look.",
        panel=SEARCH,
    )
    anchors: list[Anchor] | Chain | Regions | str | None = option(
        str,
        check=_anchors,
        help="Bases that must be aligned: epm for the best chain of exact matches, a BED file, or "
        "a saved chain or cluster.",
        flags=("--anchors", "--anchor-constraints"),
        metavar="epm|FILE",
        panel=SEARCH,
    )
    min_probability: float = option(
        float,
        0.001,
        least=0,
        most=1,
        help="Base pairs that are less probable are not matched (sankoff, mulora).",
        flags=("--min-probability", "--min-prob"),
        shown="sankoff 0.001, mulora 0.05",
        panel=SEARCH,
    )
    exclusion: float | None = option(
        float,
        least=-checks.LARGEST_INTEGER,
        most=0,
        help="Let each RNA leave out one stretch in each loop, at this score (sankoff, mulora).",
        shown="sankoff never, mulora -10",
        panel=SCORES,
    )
    min_exclusion: int = option(
        int,
        1,
        least=1,
        help="The fewest bases in such a stretch.",
        shown="sankoff 1, mulora 6",
        panel=SCORES,
    )
    window: int = option(
        int,
        70,
        least=1,
        help="How many bases are folded at a time (gassp, lassp).",
        panel=folding.PANEL,
    )


FOR_SOME_METHODS = (
    *("motifs", "exclusion", "min_exclusion", "best", "reuse_penalty", "min_probability", "window"),
)
"""The options that a method takes only if it lists them."""
FOR_ONE_ALIGNMENT = (
    *("anchors", "motifs", "motif_errors", "motif_score", "motif_decay"),
    *("tree", "best", "reuse_penalty", "pseudoknots", "orient"),
)
"""The options that a job on many pairs does not take."""
