"""The public calls for many RNAs: a matrix, a tree, a search, and the discovery of motifs."""

from collections.abc import Iterable
from typing import Literal, Unpack

import numpy as np
from numpy.typing import NDArray

from .._aligning.api import MethodName, ScoreKeywords
from .._base import checks
from .._base.errors import marked, warn
from .._base.files import PathLike
from .._base.progress import progress_bar
from .._base.resources import MAX_MEMORY, Progress
from .._model.alignment import Alignment
from .._model.found import Found
from .._model.rna import RnaLike, as_rna, named_apart
from .._model.tree import RnaTree
from ..io._inputs import Rnas, items_of
from . import discover as discovering
from . import matrix, tree
from .searching import job as searching
from .searching.options import MAX_EVALUE, SHUFFLES, SearchOptions


def score_matrix(
    rnas: Rnas,
    *,
    method: MethodName | Literal["epm"] | None = None,
    min_size: int | None = None,
    client: object = None,
    checkpoint: PathLike | None = None,
    **options: Unpack[ScoreKeywords],
) -> NDArray[np.float64]:
    """The `score` of every two RNAs, and of each with itself, as a symmetric numpy array.

    Args:
        rnas: A file, a list or a mapping, as for `align`.
        method: One of those of `align`, or `epm`, whose score is the size of the best chain.
        min_size: For the method `epm`, the least size of an EPM; by default 2.
        client: A `dask.distributed.Client`, whose workers then do the work.
        checkpoint: A file that keeps the finished blocks. The same call resumes from it.
        options: Those of `align`, but for anchors, motifs and a band around an alignment. The
            `anchor_labels` of the RNAs are heeded.

    >>> score_matrix(["GGGAAACCC", "GGGAUACCC"], method="epm").tolist()
    [[9.0, 8.0], [8.0, 9.0]]
    """
    measure = matrix.Measure({"method": method, **options}, min_size)
    with progress_bar(measure.plan, "scoring pairs"):
        return matrix.scores(named_apart(items_of(rnas)), measure, client, checkpoint)


def build_tree(
    rnas: Rnas,
    *,
    threshold: float | None = None,
    clusters: int | None = None,
    method: MethodName | Literal["epm"] | None = None,
    min_size: int | None = None,
    client: object = None,
    checkpoint: PathLike | None = None,
    **options: Unpack[ScoreKeywords],
) -> RnaTree:
    """Cluster RNAs by the scores of all pairs.

    By default, RNAs share a cluster only if they are significantly more alike than shuffled RNAs of
    their lengths and compositions. Each cluster has an E-value, however the tree is cut.

    Args:
        rnas: A file, a list or a mapping, as for `align`.
        threshold: Instead, join clusters while their mean distance is below this, such as 0.75.
        clusters: Or, cut the tree into this many.
        method: This and the rest are as for `score_matrix`.
    """
    cut = tree.CutOptions({"threshold": threshold, "clusters": clusters})
    measure = matrix.Measure({"method": method, **options}, min_size)
    with progress_bar(measure.plan, "scoring pairs"):
        return tree.build(named_apart(items_of(rnas)), measure, cut, client, checkpoint)


def search(
    query: RnaLike | Alignment | Iterable[RnaLike | Alignment] | Rnas,
    database: Rnas,
    *,
    family: bool = False,
    both_strands: bool = False,
    one_strand: bool = False,
    max_evalue: float = MAX_EVALUE,
    iterate: int = 0,
    flank: int = 0,
    filter: bool = True,
    shuffles: int = SHUFFLES,
    temperature: float | None = None,
    parameters: PathLike | None = None,
    max_span: int | None = None,
    lonely_pairs: bool = True,
    threads: int | None = None,
    max_memory: float = MAX_MEMORY,
    limits: bool = True,
    progress: Progress | bool | None = None,
    client: object = None,
    checkpoint: PathLike | None = None,
) -> Found:
    """Find the relatives of an RNA or a family in a database.

    The result is a list of `SearchHit`: query by query, the best first. It also has `format` and
    `write`, for `tsv`, `bed`, `gff`, `json`, `fasta`, `stockholm` and `text`.

    Args:
        query: An `Rna`, a sequence or an `Alignment`; or a list or a file of several. An
            `Alignment` is one query, a family.
        database: A file, which is streamed, or any iterable of RNAs.
        family: Take the RNAs of the list or file for one family, and align them if they are not
            aligned. Each alignment of a Stockholm file is a family of its own.
        both_strands: Search the reverse complement too. Without it, a file of DNA gets a warning.
        one_strand: Only the given strand is meant, so there is no such warning.
        max_evalue: Leave out less significant hits.
        iterate: Add the hits of E <= 0.01 to their query and search again, up to so many times.
        flank: Keep so many bases on both sides of each hit, in its `flanks`.
        filter: If false, align every place, not only those that pass two quick filters.
        shuffles: The number of shuffled stretches of 500 bases on which the E-values are fitted.
        limits: As for `read`.
        client: As for `score_matrix`, and so is `checkpoint`. The others are as for `align`.
    """
    options = SearchOptions(
        {
            "family": family,
            "both_strands": both_strands,
            "one_strand": one_strand,
            "iterate": iterate,
            "flank": flank,
            "max_evalue": max_evalue,
            "filter": filter,
            "shuffles": shuffles,
            "temperature": temperature,
            "parameters": parameters,
            "max_span": max_span,
            "lonely_pairs": lonely_pairs,
            "threads": threads,
            "max_memory": max_memory,
            "progress": progress,
        }
    )
    limits = checks.boolean("limits", limits)
    with progress_bar(options, "searching"):
        hits, damage = searching.search(query, database, options, limits, client, checkpoint)
    if damage:
        warn(f"{marked(damage)}; the hits are those before that")
    return hits


def discover(
    rnas: Rnas,
    *,
    background: Rnas | None = None,
    max_evalue: float = discovering.MAX_EVALUE,
    max_motifs: int = discovering.MAX_MOTIFS,
    shuffles: int = discovering.SHUFFLES,
    temperature: float | None = None,
    parameters: PathLike | None = None,
    max_span: int | None = None,
    lonely_pairs: bool = True,
    threads: int | None = None,
    max_memory: float = MAX_MEMORY,
    progress: Progress | bool | None = None,
    client: object = None,
    checkpoint: PathLike | None = None,
) -> list[Alignment]:
    """Find the local motifs that some of many unaligned RNAs share, the best first.

    Each is a local `Alignment` with an `evalue`. Its `names` and `spans` say which RNAs have the
    motif, and where.

    Args:
        rnas: A file, a list or a mapping, as for `align`.
        background: Control RNAs that stand for chance, in place of shuffles of `rnas`. A motif must
            be rarer in them.
        max_evalue: Leave out less significant motifs.
        max_motifs: Stop after this many.
        shuffles: The shuffled sets on which the E-values are fitted.
        client: As for `score_matrix`, and so is `checkpoint`. The others are as for `align`.
    """
    options = discovering.DiscoverOptions(
        {
            "max_evalue": max_evalue,
            "max_motifs": max_motifs,
            "shuffles": shuffles,
            "temperature": temperature,
            "parameters": parameters,
            "max_span": max_span,
            "lonely_pairs": lonely_pairs,
            "threads": threads,
            "max_memory": max_memory,
            "progress": progress,
        }
    )
    controls = None if background is None else list(map(as_rna, items_of(background)))
    with progress_bar(options, "discovering"):
        named = named_apart(items_of(rnas))
        return discovering.discover(named, controls, options, client, checkpoint)
