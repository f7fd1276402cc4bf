"""Exact pattern matches (EPMs): find them, chain them, and cluster them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from .._base.errors import OptionError
from .._base.options import option
from .._base.resources import UNLIMITED
from .._base.steps import step
from .._base.wording import keyword, setting
from .._folding.nested import nested
from .._folding.options import FoldOptions
from .._model.epm import Chain, Epms
from .._model.rna import RnaLike, named_apart

MIN_SIZE = 2
MAX_DISTANCE = 10
CLUSTERS = 10


class EpmOptions(FoldOptions):
    min_size: int = option(
        int,
        MIN_SIZE,
        least=1,
        help="Leave out EPMs of fewer matched bases.",
        flags=("--min-size", "-s"),
    )


class ChainOptions(EpmOptions):
    weight: str = option(
        str,
        "size",
        choices=("size", "squared"),
        help="What an EPM scores: its size, or its size squared, which favours large ones.",
    )


class ClusterOptions(EpmOptions):
    max_distance: int = option(
        int, MAX_DISTANCE, least=0, help="How far apart neighbouring EPMs may be, in both RNAs."
    )
    distance: str = option(
        str,
        "sequence",
        choices=("sequence", "path"),
        help="Measure along the sequence, or by the shortest path, which may cross base pairs.",
    )
    max_difference: int | None = option(
        int, least=0, help="How much the distance of two EPMs may differ between the RNAs."
    )
    strategy: str = option(
        str,
        "max-2",
        choices=("max-2", "max-1"),
        help="Under max-1, a cluster is extended only once.",
    )
    count: int = option(int, CLUSTERS, least=1, help="The most clusters to report.")

    def __init__(self, keywords: Mapping[str, object]) -> None:
        super().__init__(keywords)
        if self.max_difference is not None and self.distance == "path":
            raise OptionError(
                f"{keyword('max_difference')} has no meaning for {setting('distance', 'path')}"
            )

    @property
    def clusters(self) -> int:
        """`count`, under the name by which the extension reads it."""
        return self.count


def find(a: RnaLike, b: RnaLike, options: EpmOptions) -> Epms:
    rnas = nested(named_apart([a, b]), options)
    with step("finding exact pattern matches"):
        return Epms(rnas, options.min_size, options.resources, options.provenance())


# Finding the EPMs has made sure that there is memory for chaining and clustering them.


def best_chain(found: Epms, weight: str = "size") -> Chain:
    with step("chaining"):
        return _chain(found, found._core.chain(weight == "squared", UNLIMITED))


def best_clusters(found: Epms, options: ClusterOptions) -> list[Chain]:
    with step("clustering"):
        return [_chain(found, members) for members in found._core.cluster(options, UNLIMITED)]


def _chain(found: Epms, members: Iterable[int]) -> Chain:
    return Chain(found.rnas, tuple(found[x] for x in members), provenance=found.provenance)
