"""Exact pattern matches: find, chain and cluster."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from . import _checks, _fold
from ._errors import OptionError
from ._files import PathLike
from ._nested import nested
from ._patterns import Chain, Epms
from ._rna import Rna, named_apart

MIN_SIZE = 2
MAX_DISTANCE = 10
CLUSTERS = 10
WEIGHTS = ("size", "squared")
DISTANCES = ("sequence", "path")
STRATEGIES = ("max-2", "max-1")

# Finding has made sure that there is memory for what follows.
_FOUND = _checks.resources(1, float("inf"))


def find_epms(
    a: Rna | str,
    b: Rna | str,
    min_size: int = MIN_SIZE,
    *,
    temperature: float = _fold.TEMPERATURE,
    parameters: PathLike | None = None,
    max_span: int | None = None,
    lonely_pairs: bool = True,
    threads: int | None = None,
    max_memory: float = _checks.MAX_MEMORY,
) -> Epms:
    """All maximal exact pattern matches of two RNAs that have `min_size` matches or more.

    Each RNA's `structure` is used, less any pseudoknots. One that has none gets its minimum free
    energy structure, under the other arguments, which are those of `align`.

    >>> a, b = Rna("GCAAAGC", structure="((...))"), Rna("GCUUUUGC", structure="((....))")
    >>> [epm.pairs for epm in find_epms(a, b)]
    [[(0, 0), (1, 1), (5, 6), (6, 7)]]
    """
    min_size = _checks.integer("min_size", min_size, 1)
    folding = _fold.folding(temperature, parameters, max_span, lonely_pairs, _fold.MIN_PROBABILITY)
    resources = _checks.resources(threads, max_memory)
    return Epms(nested(named_apart([a, b]), folding, resources), min_size, resources)


def chain_epms(
    a: Rna | str, b: Rna | str, min_size: int = MIN_SIZE, *, weight: str = "size", **options: Any
) -> Chain:
    """The heaviest set of whole EPMs that keeps the order of both RNAs (LCS-EPM).

    An EPM's `weight` is its `size`, or that `squared`. Takes the options of `find_epms`.

    >>> chain_epms("GGGGAAAACCCCAUAU", "GGGGAAUAACCCCAUAU").size
    16
    """
    _checks.choice("weight", weight, WEIGHTS)
    return best_chain(find_epms(a, b, min_size, **options), weight)


def best_chain(found: Epms, weight: str = "size") -> Chain:
    return _chain(found, found._core.chain(weight == "squared", _FOUND))


class ClusterRule(NamedTuple):
    """Checked options, as the extension reads them."""

    distance: str
    max_distance: int
    max_difference: int | None
    strategy: str
    clusters: int


def cluster_epms(
    a: Rna | str,
    b: Rna | str,
    max_distance: int = MAX_DISTANCE,
    *,
    distance: str = "sequence",
    max_difference: int | None = None,
    strategy: str = "max-2",
    count: int = CLUSTERS,
    min_size: int = MIN_SIZE,
    **options: Any,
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
    rule = cluster_rule(distance, max_distance, max_difference, strategy, count)
    return best_clusters(find_epms(a, b, min_size, **options), rule)


def cluster_rule(
    distance: str, max_distance: int, max_difference: int | None, strategy: str, count: int
) -> ClusterRule:
    if max_difference is not None and distance == "path":
        raise OptionError("max_difference has no meaning for distance 'path'")
    return ClusterRule(
        _checks.choice("distance", distance, DISTANCES),
        _checks.integer("max_distance", max_distance, 0),
        None if max_difference is None else _checks.integer("max_difference", max_difference, 0),
        _checks.choice("strategy", strategy, STRATEGIES),
        _checks.integer("count", count, 1),
    )


def best_clusters(found: Epms, rule: ClusterRule) -> list[Chain]:
    return [_chain(found, members) for members in found._core.cluster(rule, _FOUND)]


def _chain(found: Epms, members: Iterable[int]) -> Chain:
    return Chain(found.rnas, tuple(found[index] for index in members))
