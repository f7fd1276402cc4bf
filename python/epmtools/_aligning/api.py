"""The public calls that align, with the types of their keywords.

A test holds these keywords to the options that `options.py` declares.
"""

from collections.abc import Iterable
from typing import Literal, TypedDict, Unpack

from .._base.errors import OptionError
from .._base.files import PathLike
from .._base.progress import progress_bar
from .._base.resources import MAX_MEMORY, Progress
from .._folding.options import TEMPERATURE
from .._model.alignment import Alignment
from .._model.epm import Chain, Epm
from ..io._inputs import AlignmentLike, Rnas, as_alignment, items_of
from ..io._motifs import Motifs
from . import jobs
from .methods.edit import EditScoring
from .methods.gassp import GasspScoring
from .methods.lassp import LasspScoring
from .methods.mulora import MuloraScoring
from .methods.sankoff import SankoffScoring
from .options import Anchor
from .plan import LatestPlan, Plan

MethodName = Literal["posterior", "sankoff", "gassp", "lassp", "edit", "mulora"]
Mode = Literal["global", "semiglobal", "local"]
Band = Literal["auto", "none", "diagonal", "gassp"] | AlignmentLike
Scoring = SankoffScoring | GasspScoring | LasspScoring | EditScoring | MuloraScoring
Anchors = Iterable[Anchor] | Chain | Epm | PathLike

_latest_plan = LatestPlan()


class ConsensusKeywords(TypedDict, total=False):
    """The keywords of `align` that `consensus` takes too."""

    lonely_pairs: bool
    temperature: float
    parameters: PathLike | None
    max_span: int | None
    threads: int | None
    max_memory: float
    progress: Progress | bool | None


class ScoreKeywords(ConsensusKeywords, total=False):
    """The keywords of `align` that jobs on many pairs take too."""

    mode: Mode | None
    scoring: Scoring | None
    band: Band
    band_width: int | None
    exclusion: float | None
    min_exclusion: int | None
    min_probability: float | None
    window: int | None


class PairKeywords(ScoreKeywords, total=False):
    """The keywords of `align`, but for those that `best_alignments` names itself."""

    method: MethodName | None
    anchors: Anchors | None
    motifs: Motifs | None
    motif_errors: int | None
    motif_score: float | None
    motif_decay: float | None
    tree: PathLike | None
    pseudoknots: bool
    orient: bool


class AlignKeywords(PairKeywords, total=False):
    """All keywords of `align`."""

    best: int | None
    reuse_penalty: float | None


def align(
    rnas: Rnas,
    *,
    method: MethodName | None = None,
    mode: Mode | None = None,
    scoring: Scoring | None = None,
    band: Band = "auto",
    band_width: int | None = None,
    anchors: Anchors | None = None,
    motifs: Motifs | None = None,
    motif_errors: int | None = None,
    motif_score: float | None = None,
    motif_decay: float | None = None,
    tree: PathLike | None = None,
    pseudoknots: bool = False,
    orient: bool = False,
    lonely_pairs: bool = True,
    exclusion: float | None = None,
    min_exclusion: int | None = None,
    best: int | None = None,
    reuse_penalty: float | None = None,
    min_probability: float | None = None,
    temperature: float = TEMPERATURE,
    parameters: PathLike | None = None,
    max_span: int | None = None,
    window: int | None = None,
    threads: int | None = None,
    max_memory: float = MAX_MEMORY,
    progress: Progress | bool | None = None,
) -> Alignment:
    """Align two or more RNAs by sequence and structure, folding those that need it.

    Args:
        rnas: A file, a mapping of names to sequences, or a list. Each item of a list is an `Rna`, a
            sequence, a `SeqRecord`, a file, or an `Alignment`, whose columns, structure and
            annotation are kept. Its structure also guides the new rows.
        method: `posterior`, `sankoff`, `gassp` or `mulora`; for two RNAs also `lassp` or `edit`.
            By default `posterior`, unless `scoring` or an option of `sankoff` asks for another.
        mode: `global`, `semiglobal` (free end gaps) or `local`; by default `global`, and `local`
            for `lassp` and `mulora`.
        scoring: A `SankoffScoring`, `GasspScoring`, `LasspScoring`, `EditScoring` or
            `MuloraScoring`.
        band: Where to search two RNAs: `auto`, `none` (everywhere), around the `diagonal`, around
            a `gassp` alignment, or around an `Alignment`, its rows, or the `Path` of its file.
        band_width: How far from the diagonal or that alignment; by default 20.
        anchors: Bases that must share a column: tuples with a position, or `None`, for each RNA.
            By default, bases of equal `anchor_labels` are anchors. You can also give a BED file, a
            chain, a cluster, an EPM, or the JSON file of a chain. A chain that contradicts the
            probable matches gets a warning. `epm` takes the probable matches of the best chain.
        motifs: Reward aligning these motifs: built-in names, TOML files or `Motif`s.
        motif_errors: The most errors in a hit; by default 0.
        motif_score: The reward for two hits without errors, on LocARNA's scale; by default 3000.
        motif_decay: Each error multiplies that reward by this; by default 0.5.
        tree: The guide tree, as Newick text or a file.
        pseudoknots: Let well-supported helices cross one another in the consensus structure.
        orient: Turn each RNA that fits better as its reverse complement. The strand of the
            majority, or of a given alignment, is kept, and `turned` names the rows.
        lonely_pairs: If false, leave out pairs with none stacked on them.
        exclusion: For `sankoff` and `mulora`, the score at which each RNA may skip a stretch in
            each loop; by default never, and -10 for `mulora`.
        min_exclusion: The fewest bases in such a stretch; by default 1, and 6 for `mulora`.
        best: For a family under `mulora`, the local alignments of each pair; by default 1.
        reuse_penalty: As in `best_alignments`.
        min_probability: Less probable pairs are not matched; by default 0.001 for `sankoff`, and
            0.05 for `mulora`.
        temperature: For folding, in degrees Celsius.
        parameters: For folding, a ViennaRNA `.par` file.
        max_span: For folding, the most bases from one end of a pair to the other.
        window: For `gassp` and `lassp`, the bases folded at a time; by default 70.
        threads: By default all cores. The result does not depend on it.
        max_memory: Refuse a step that is estimated to need more GB than this.
        progress: `True` shows a bar on stderr. A function is called now and then with a stage, the
            steps done, and their number.

    Raises:
        InputError: For faulty input.
        OptionError: For a bad value, and for options that have no meaning together. It is a kind
            of `InputError`.
    """
    keywords: AlignKeywords = {
        "method": method,
        "mode": mode,
        "scoring": scoring,
        "band": band,
        "band_width": band_width,
        "anchors": anchors,
        "motifs": motifs,
        "motif_errors": motif_errors,
        "motif_score": motif_score,
        "motif_decay": motif_decay,
        "tree": tree,
        "pseudoknots": pseudoknots,
        "orient": orient,
        "lonely_pairs": lonely_pairs,
        "exclusion": exclusion,
        "min_exclusion": min_exclusion,
        "best": best,
        "reuse_penalty": reuse_penalty,
        "min_probability": min_probability,
        "temperature": temperature,
        "parameters": parameters,
        "max_span": max_span,
        "window": window,
        "threads": threads,
        "max_memory": max_memory,
        "progress": progress,
    }
    with progress_bar(plan := _latest_plan.of(keywords), "aligning"):
        return jobs.alignment(items_of(rnas, one_family=True), plan)


def consensus(
    alignment: AlignmentLike,
    *,
    pseudoknots: bool = False,
    keep_structure: bool = False,
    **options: Unpack[ConsensusKeywords],
) -> Alignment:
    """The same rows, with a structure predicted for them and the probabilities of its pairs.

    A different structure that the alignment came with stays in its annotation, as `SS_given`.

    Args:
        alignment: An `Alignment`, its rows, or its file.
        pseudoknots: Let well-supported helices cross one another.
        keep_structure: Keep the structure that it has, and give only the probabilities.
        **options: Those of `align` for folding and for resources.

    >>> consensus(["GGGCGAAAGCCC", "GCGCGAAAGCGC", "CGGCGAAAGCCG"]).structure
    '((((....))))'
    """
    from .judging import ConsensusOptions, judged

    chosen = ConsensusOptions(
        {**options, "pseudoknots": pseudoknots, "keep_structure": keep_structure}
    )
    with progress_bar(chosen, "folding"):
        return judged(as_alignment(alignment), chosen)


def best_alignments(
    rnas: Rnas,
    best: int = 3,
    *,
    reuse_penalty: float | None = None,
    **options: Unpack[PairKeywords],
) -> list[Alignment]:
    """The best local alignments of two RNAs, under `sankoff` (the default) or `mulora`.

    Without a `reuse_penalty`, no base is aligned in two of them. With one, they may overlap: a
    match costs that much for each earlier use, though not in the scores returned. Those that repeat
    an earlier one are left out. Takes the options of `align`.
    """
    plan = Plan({"mode": "local", **options, "best": best, "reuse_penalty": reuse_penalty})
    with progress_bar(plan, "aligning"):
        return jobs.best_alignments(items_of(rnas), plan)


def score(rnas: Rnas, **options: Unpack[AlignKeywords]) -> float:
    """The score that `align` gives with the same arguments.

    For two RNAs under `gassp` and `lassp`, it takes memory linear in their lengths.
    """
    with progress_bar(plan := Plan(options), "scoring"):
        return jobs.score(items_of(rnas), plan)


def match_probabilities(
    rnas: Rnas, **options: Unpack[AlignKeywords]
) -> tuple[tuple[int, int, float], ...]:
    """The probability that base `i` of the first RNA matches base `k` of the second, under the
    `posterior` method: sorted `(i, k, p)`, from 0.0001 up. Takes the options of `align`.

    >>> [(i, k) for i, k, p in match_probabilities(["GGGGAAAACCCC"] * 2) if p > 0.5][:2]
    [(0, 0), (1, 1)]
    """
    plan = Plan(options)
    if not plan.algorithm.has_match_probabilities:
        raise OptionError(f"method {plan.method!r} has no match probabilities")
    with progress_bar(plan, "aligning"):
        return jobs.match_probabilities(items_of(rnas), plan)
