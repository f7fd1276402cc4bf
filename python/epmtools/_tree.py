"""A tree of many RNAs, and its flat clusters."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _checks, _core
from ._align import Rnas, items_of
from ._errors import InputError, OptionError
from ._files import Source, write_text
from ._matrix import score_matrix
from ._rna import Rna, named_apart
from ._scoring import EditScoring
from .io import _newick

THRESHOLD = 0.75


@dataclass(frozen=True, repr=False)
class RnaTree:
    """An average-linkage tree.

    Attributes:
        rnas: Its leaves, in input order.
        clusters: The indices of the RNAs in each flat cluster, the largest first.
        distances: A read-only numpy array, of 0 for equal RNAs up to 1.
    """

    rnas: tuple[Rna, ...]
    clusters: tuple[tuple[int, ...], ...]
    distances: Any = field(compare=False)
    _tree: _newick.Tree

    @property
    def newick(self) -> str:
        return _newick.text_of(self._tree, [rna.name for rna in self.rnas])

    @property
    def labels(self) -> list[int]:
        """For each RNA, the index of its cluster."""
        found = {leaf: label for label, cluster in enumerate(self.clusters) for leaf in cluster}
        return [found[leaf] for leaf in range(len(self.rnas))]

    def format(self, format: str = "newick") -> str:
        """As `newick`; its clusters as `tsv`; both as `json`; drawn as `svg` or `html`."""
        from .io._many import TREE_WRITERS

        return TREE_WRITERS[_checks.choice("format", format, TREE_WRITERS)](self)

    def write(self, path: Source, format: str | None = None) -> None:
        """Write a file, whole or not at all. By default its suffix names the format."""
        from .io._many import TREE_SUFFIXES
        from .io._writing import format_of

        write_text(path, self.format(format or format_of(path, known=TREE_SUFFIXES)))

    def _repr_svg_(self) -> str:
        return self.format("svg")

    def __repr__(self) -> str:
        return f"<RnaTree of {len(self.rnas)} RNAs in {len(self.clusters)} clusters>"


def build_tree(
    rnas: Rnas, *, threshold: float | None = None, clusters: int | None = None, **options: Any
) -> RnaTree:
    """Cluster RNAs by the scores of all pairs.

    Args:
        rnas: A file or a list, as for `align`.
        threshold: Clusters are joined while their mean distance is below this; by default 0.75,
            which suits the default method.
        clusters: Or, cut the tree into this many.
        options: Those of `score_matrix`.
    """
    if threshold is not None and clusters is not None:
        raise OptionError("give either a threshold or a number of clusters")
    limit = _checks.number("threshold", THRESHOLD if threshold is None else threshold, 0)
    if not (members := named_apart(items_of(rnas))):
        raise InputError("a tree needs an RNA")
    wanted = None if clusters is None else _checks.integer("clusters", clusters, 1, len(members))
    is_edit = options.get("method") == "edit" or isinstance(options.get("scoring"), EditScoring)
    distances = distances_of(score_matrix(members, **options), members if is_edit else None)
    tree = _newick.Tree(
        *_core.upgma(distances.astype("f4").tobytes(), _checks.resources(1, float("inf")))
    )
    distances.flags.writeable = False
    frozen = _newick.Tree(tuple(map(tuple, tree.merges)), tuple(tree.lengths))
    return RnaTree(tuple(members), _cut(tree, limit, wanted), distances, frozen)


def distances_of(scores: Any, edited: Sequence[Rna] | None = None) -> Any:
    """One less each score's share of the mean of the two RNAs' own. Edit distances are taken as a
    share of the two lengths."""
    import numpy as np

    if edited is not None:
        lengths = np.array([len(rna) for rna in edited])
        return np.clip(scores / np.add.outer(lengths, lengths), 0, 1)
    own = np.maximum(scores.diagonal(), 1e-9)
    distances = np.clip(1 - 2 * scores / np.add.outer(own, own), 0, 1)
    np.fill_diagonal(distances, 0)
    return distances


def _cut(tree: _newick.Tree, limit: float, wanted: int | None) -> tuple[tuple[int, ...], ...]:
    count, heights = len(tree.merges) + 1, _newick.heights(tree)
    groups = {leaf: [leaf] for leaf in range(count)}
    for node in sorted(range(count, len(heights)), key=heights.__getitem__):
        if len(groups) == wanted or (wanted is None and 2 * heights[node] >= limit):
            break
        few, many = sorted(map(groups.pop, tree.merges[node - count]), key=len)
        many += few
        groups[node] = many
    return tuple(sorted((tuple(sorted(x)) for x in groups.values()), key=lambda x: (-len(x), x)))
