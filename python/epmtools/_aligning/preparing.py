"""What alignments of any number of RNAs need first: folds and motif hits."""

from __future__ import annotations

from collections.abc import Sequence

from .. import _core
from .._base.steps import step
from .._base.text import counted
from .._model.hit import AlignedMotif, MotifHit
from .._model.rna import Rna
from .plan import Plan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._matching.motifs import Site


def prepared(rnas: Sequence[Rna], plan: Plan) -> list[Rna]:
    """The RNAs, folded in the way that the method needs."""
    if plan.algorithm.folding == "structure":
        return with_structures(rnas, plan)
    return folded(rnas, plan, in_windows=plan.algorithm.folding == "windows")


def with_structures(rnas: Sequence[Rna], plan: Plan) -> list[Rna]:
    from .._folding.nested import nested

    return nested(rnas, plan)


def folded(rnas: Sequence[Rna], plan: Plan, *, in_windows: bool) -> list[Rna]:
    """Fold the RNAs that have no pairs yet.

    A constraint can span several windows, so an RNA that has one is always folded as a whole.
    """
    result = list(rnas)
    for windowed in (False, True):
        due = {
            index: (rna.name, rna._core)
            for index, rna in enumerate(rnas)
            if not rna._core.has_pairs and windowed == (in_windows and rna.constraint is None)
        }
        if due:
            window = plan.window if windowed else None
            with step(f"folding {counted(len(due), 'RNA')}"):
                done = _core.fold(list(due.values()), plan.folding, plan.resources, window)
            for index, core in zip(due, done, strict=True):
                result[index] = rnas[index]._replace(folded=core)
    return result


def notes(rnas: Sequence[Rna], plan: Plan) -> list[str]:
    """The shortcuts that are taken because these RNAs, not yet folded, are long."""
    found, (second, first) = [], sorted(map(len, rnas))[-2:]
    folded_whole = plan.algorithm.folding == "whole" and plan.max_span is None
    if folded_whole and any(
        len(x) > _core.LONG and not x._core.has_pairs and not x.constraint for x in rnas
    ):
        found.append(
            f"RNAs of over {_core.LONG} bases were folded with pairs that span at most "
            f"{_core.LONG_SPAN}"
        )
    if plan.band == "auto" and first * second > _core.LONG**2:
        found.append("long RNAs were compared only in a band around a chain of shared words")
    return found


class MotifHits:
    """The hits of the plan's motifs in some folded RNAs.

    Attributes:
        sites: For each RNA, its hits as the engine takes them.
    """

    def __init__(self, rnas: Sequence[Rna], plan: Plan) -> None:
        self._hits: list[list[MotifHit]] = []
        self.sites: list[list[Site]] = [[] for _ in rnas]
        if (search := plan.motif_search) is not None:
            with step("finding motifs"):
                self._hits = search.hits(rnas, plan.folding, plan.resources)
            self.sites = [search.sites(hits, plan.motif_decay) for hits in self._hits]

    def aligned(self, rows: Sequence[str], starts: Sequence[int]) -> list[AlignedMotif]:
        """The motifs that share columns in these rows, which begin at `starts` of their RNAs."""
        if not any(self._hits):
            return []
        from .._matching.motifs import aligned

        return aligned(self._hits, rows, starts)
