"""A tree of many RNAs, and its flat clusters."""

from collections.abc import Mapping, Sequence

from .. import _core
from .._base import checks
from .._base.errors import InputError, OptionError
from .._base.files import PathLike
from .._base.options import OptionSet, option
from .._base.resources import UNLIMITED
from .._base.steps import step
from .._base.wording import either
from .._model.rna import Rna
from .._model.tree import RnaTree, Tree
from .matrix import Measure, scores


class CutOptions(OptionSet):
    """Where the tree is cut into clusters."""

    threshold: float = option(
        float, 0.75, least=0, help="Join clusters while their mean distance is below this."
    )
    clusters: int | None = option(
        int, least=1, help="Cut the tree into this many clusters instead.", metavar="N"
    )

    def __init__(self, keywords: Mapping[str, object]) -> None:
        super().__init__(keywords)
        if len(self.given) > 1:
            raise OptionError(
                either(
                    "give either a threshold or a number of clusters",
                    "give either --threshold or --clusters",
                )
            )


def build(
    rnas: Sequence[Rna],
    measure: Measure,
    cut: CutOptions,
    client: object,
    checkpoint: PathLike | None,
) -> RnaTree:
    if not rnas:
        raise InputError("a tree needs an RNA")
    checks.integer("clusters", cut.clusters or 1, most=len(rnas))
    distances = measure.distances(scores(rnas, measure, client, checkpoint), rnas)
    with step("building the tree"):
        merges, lengths = _core.upgma(distances.astype("f4").tobytes(), UNLIMITED)
    distances.flags.writeable = False
    tree = Tree(tuple(map(tuple, merges)), tuple(lengths))
    provenance = measure.provenance(**{name: getattr(cut, name) for name in cut.given})
    clusters = _cut(tree, cut.threshold, cut.clusters)
    return RnaTree(tuple(rnas), clusters, distances, tree, provenance=provenance)


def _cut(tree: Tree, limit: float, wanted: int | None) -> tuple[tuple[int, ...], ...]:
    count, heights = len(tree.merges) + 1, tree.heights()
    groups = {leaf: [leaf] for leaf in range(count)}
    for node in sorted(range(count, len(heights)), key=heights.__getitem__):
        if len(groups) == wanted or (wanted is None and 2 * heights[node] >= limit):
            break
        few, many = sorted(map(groups.pop, tree.merges[node - count]), key=len)
        many += few
        groups[node] = many
    return tuple(sorted((tuple(sorted(x)) for x in groups.values()), key=lambda x: (-len(x), x)))
