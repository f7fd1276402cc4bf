"""The public calls for exact pattern matches."""

from typing import Literal, TypedDict, Unpack

from .._base.files import PathLike
from .._base.resources import MAX_MEMORY
from .._folding.options import TEMPERATURE
from .._model.epm import Chain, Epms
from .._model.rna import RnaLike
from . import clusters, epms
from .clusters import CLUSTERS, MAX_DISTANCE
from .epms import MIN_SIZE


class EpmKeywords(TypedDict, total=False):
    """The keywords of `find_epms`."""

    ensemble: bool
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
    ensemble: bool = False,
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

    With `ensemble`, pair probabilities take the place of one structure: those that an RNA has, its
    given structure with probability 1, or else those from folding it. Each EPM then has its
    `base_pairs`, and a `score` that grows with the number of its matches that are probably true.
    An EPM that rests on an uncertain pair is also listed in the parts that do not need that pair.

    >>> from epmtools import Rna
    >>> a, b = Rna("GCAAAGC", structure="((...))"), Rna("GCUUUUGC", structure="((....))")
    >>> [epm.pairs for epm in find_epms(a, b)]
    [[(0, 0), (1, 1), (5, 6), (6, 7)]]
    """
    options = {
        "min_size": min_size,
        "ensemble": ensemble,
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

    An EPM's `weight` is its `size`, or that `squared`. Takes the options of `find_epms`. With
    `ensemble`, each match counts by the probability that it is true, so chance matches stay out.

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
    strategy: Literal["max-2", "max-1", "local"] = "max-2",
    gap_cost: float | None = None,
    shift_cost: float | None = None,
    closure: bool = False,
    max_evalue: float | None = None,
    count: int = CLUSTERS,
    min_size: int = MIN_SIZE,
    **options: Unpack[EpmKeywords],
) -> list[Chain]:
    """Local chains of EPMs that lie near one another: the best first, and no EPM in two.

    Each has a `score` and an `evalue`. Neither depends on which RNA comes first.

    Args:
        a: An `Rna` or a sequence.
        b: Another.
        max_distance: How far apart two neighbours may be, in both RNAs. Adjacent ones are 1 apart.
        distance: Along the `sequence`, or by the shortest `path`, which may cross base pairs.
        max_difference: For `sequence`, how much a distance may differ between the RNAs.
        strategy: `max-2` joins any EPMs within the distance, and under `max-1` a cluster is
            extended only once. `local` has no distance, but pays for gaps: it gives the
            best-scoring local chain, then the best that uses none of its bases, and so on.
        gap_cost: Under `local`, the cost of each unmatched base. A match earns about 1.
        shift_cost: Under `local`, the further cost of a gap that is longer in one RNA.
        closure: Where an EPM matches one end of a base pair in both RNAs, keep the other EPMs of
            its cluster from taking or crossing the other end.
        max_evalue: Leave out clusters of a higher E-value. By default all are kept.
        count: The most clusters to return.
        min_size: Smaller EPMs take no part.
        options: Those of `find_epms`.
    """
    own = {
        "max_distance": max_distance,
        "distance": distance,
        "max_difference": max_difference,
        "strategy": strategy,
        "gap_cost": gap_cost,
        "shift_cost": shift_cost,
        "closure": closure,
        "max_evalue": max_evalue,
        "count": count,
        "min_size": min_size,
    }
    checked = clusters.ClusterOptions({**own, **options})
    return clusters.best_clusters(epms.prepared(a, b, checked), checked)
