"""The public calls for exact pattern matches."""

from typing import Literal, TypedDict, Unpack

from .._base.files import PathLike
from .._base.resources import MAX_MEMORY
from .._folding.options import TEMPERATURE
from .._model.epm import Chain, Epms
from .._model.rna import RnaLike
from . import epms
from .epms import CLUSTERS, MAX_DISTANCE, MIN_SIZE


class EpmKeywords(TypedDict, total=False):
    """The keywords of `find_epms`."""

    temperature: float
    parameters: PathLike | None
    max_span: int | None
    lonely_pairs: bool
    threads: int | None
    max_memory: float


def find_epms(
    a: RnaLike,
    b: RnaLike,
    min_size: int = MIN_SIZE,
    *,
    temperature: float = TEMPERATURE,
    parameters: PathLike | None = None,
    max_span: int | None = None,
    lonely_pairs: bool = True,
    threads: int | None = None,
    max_memory: float = MAX_MEMORY,
) -> Epms:
    """All maximal exact pattern matches of two RNAs that have `min_size` matches or more.

    Each RNA's `structure` is used, less any pseudoknots. One that has none gets its minimum free
    energy structure, under the other arguments, which are those of `align`.

    >>> from epmtools import Rna
    >>> a, b = Rna("GCAAAGC", structure="((...))"), Rna("GCUUUUGC", structure="((....))")
    >>> [epm.pairs for epm in find_epms(a, b)]
    [[(0, 0), (1, 1), (5, 6), (6, 7)]]
    """
    options = {
        "min_size": min_size,
        "temperature": temperature,
        "parameters": parameters,
        "max_span": max_span,
        "lonely_pairs": lonely_pairs,
        "threads": threads,
        "max_memory": max_memory,
    }
    return epms.find(a, b, epms.EpmOptions(options))


def chain_epms(
    a: RnaLike,
    b: RnaLike,
    min_size: int = MIN_SIZE,
    *,
    weight: Literal["size", "squared"] = "size",
    **options: Unpack[EpmKeywords],
) -> Chain:
    """The heaviest set of whole EPMs that keeps the order of both RNAs (LCS-EPM).

    An EPM's `weight` is its `size`, or that `squared`. Takes the options of `find_epms`.

    >>> chain_epms("GGGGAAAACCCCAUAU", "GGGGAAUAACCCCAUAU").size
    16
    """
    checked = epms.ChainOptions({"min_size": min_size, "weight": weight, **options})
    return epms.best_chain(epms.find(a, b, checked), checked.weight)


def cluster_epms(
    a: RnaLike,
    b: RnaLike,
    max_distance: int = MAX_DISTANCE,
    *,
    distance: Literal["sequence", "path"] = "sequence",
    max_difference: int | None = None,
    strategy: Literal["max-2", "max-1"] = "max-2",
    count: int = CLUSTERS,
    min_size: int = MIN_SIZE,
    **options: Unpack[EpmKeywords],
) -> list[Chain]:
    """Local chains of EPMs that lie near one another: the largest first, and no EPM in two.

    Args:
        a: An `Rna` or a sequence.
        b: Another.
        max_distance: How far apart two neighbours may be, in both RNAs. Adjacent ones are 1 apart.
        distance: Along the `sequence`, or by the shortest `path`, which may cross base pairs.
        max_difference: For `sequence`, how much a distance may differ between the RNAs.
        strategy: `max-2`, or `max-1`, under which a cluster is extended only once.
        count: The most clusters to return.
        min_size: Smaller EPMs take no part.
        options: Those of `find_epms`.
    """
    own = {
        "max_distance": max_distance,
        "distance": distance,
        "max_difference": max_difference,
        "strategy": strategy,
        "count": count,
        "min_size": min_size,
    }
    checked = epms.ClusterOptions({**own, **options})
    return epms.best_clusters(epms.find(a, b, checked), checked)
