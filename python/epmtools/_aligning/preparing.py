"""What alignments of any number of RNAs need first: folds and motif hits."""

from __future__ import annotations

from collections.abc import Sequence
from operator import attrgetter

from .. import _core
from .._base.errors import located, warn
from .._base.steps import step
from .._base.text import counted
from .._folding.options import SETTINGS, Folding
from .._model.hit import AlignedMotif, MotifHit
from .._model.rna import Rna
from .plan import Plan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._matching.motifs import Site

_LOCARNA_LEAST_SPAN = 4

_has_pairs, _name_and_core = attrgetter("_core.has_pairs"), attrgetter("_name", "_core")


def prepared(rnas: Sequence[Rna], plan: Plan) -> list[Rna]:
    """The RNAs, folded in the way that the method needs."""
    if plan.algorithm.folding == "structure":
        return with_structures(rnas, plan)
    return folded(rnas, plan, in_windows=plan.algorithm.folding == "windows")


def with_structures(rnas: Sequence[Rna], plan: Plan) -> list[Rna]:
    from .._folding.nested import nested

    return nested(rnas, plan)


def folded(rnas: Sequence[Rna], plan: Plan, *, in_windows: bool) -> list[Rna]:
    """Fold the RNAs that have no pairs yet, and `in_windows` also those that `fold` has folded.

    A constraint can span several windows, so an RNA that has one is always folded as a whole.
    """
    if rnas and not in_windows and not any(map(_has_pairs, rnas)):  # The usual case.
        return _folded_alike(rnas, plan.folding, plan, None)
    result = list(rnas)
    groups: dict[tuple[bool, tuple[tuple[str, object], ...]], list[int]] = {}
    for index, rna in enumerate(rnas):
        windowed = in_windows and rna.constraint is None
        if not rna._core.has_pairs:
            groups.setdefault((windowed, ()), []).append(index)
        elif windowed and (saved := _saved_settings(rna, plan)) is not None:
            groups.setdefault((windowed, saved), []).append(index)
        else:
            result[index] = rna._as_given()
            if plan.rules.as_locarna:
                result[index] = _within_spans(result[index], plan.max_span)
        # A fold in windows, made earlier in this job, leaves unpaired probabilities of its own.
        is_ours = rna._folded_with_data and rna._folded_with is None
        if in_windows and result[index].reactivities and rna.unpaired_probabilities and not is_ours:
            warn(
                f"record {rna.name!r}: its given unpaired probabilities are used, and not those "
                "that its reactivities lead to"
            )
    for (windowed, saved), due in groups.items():
        window = plan.window if windowed else None
        done = _folded_alike([rnas[index] for index in due], _folding(plan, saved), plan, window)
        for index, rna in zip(due, done, strict=True):
            result[index] = rna
    return result


def _folded_alike(
    rnas: Sequence[Rna], folding: Folding, plan: Plan, window: int | None
) -> list[Rna]:
    with step(f"folding {counted(len(rnas), 'RNA')}"):
        done = _core.fold(list(map(_name_and_core, rnas)), folding, plan.resources, window)
    return [rna._replace(folded=done[index]) for index, rna in enumerate(rnas)]


def _within_spans(rna: Rna, most: int | None) -> Rna:
    """The RNA without the given pairs that LocARNA passes over, as too short or too long."""
    pairs, spans = rna._core.pairs(), range(_LOCARNA_LEAST_SPAN, (most or len(rna)) + 1)
    kept = [(i, j, p) for i, j, p in pairs if j - i + 1 in spans]
    return rna if len(kept) == len(pairs) else rna._changed(structure=None, pair_probabilities=kept)


def folding_of_rows(rnas: Sequence[Rna], plan: Plan) -> Folding:
    """How to fold the alignment of these RNAs: as they were folded, if all were saved alike."""
    if not any(map(_has_pairs, rnas)):
        return plan.folding
    saved = {_saved_settings(rna, plan) for rna in rnas}
    return _folding(plan, saved.pop() if len(saved) == 1 else None)


def _folding(plan: Plan, saved: tuple[tuple[str, object], ...] | None) -> Folding:
    """How the plan folds, with any `saved` settings in place of its own."""
    if not saved:
        return plan.folding
    options = plan.copy()
    vars(options).update(saved)
    return options.folding


def _saved_settings(rna: Rna, plan: Plan) -> tuple[tuple[str, object], ...] | None:
    """The options of an RNA's own fold that the plan leaves open, if it can be folded again."""
    saved = rna._folded_with
    if saved is None or ("parameters" in saved and plan.parameters is None):
        return None
    chosen = plan.fold_settings()
    names = (x for x in SETTINGS if saved.get(x) is not None and x not in chosen)
    with located(f"record {rna.name!r}, as it was folded"):
        return tuple((name, plan.declared[name].checked(saved[name])) for name in names)


def notes(rnas: Sequence[Rna], plan: Plan) -> list[str]:
    """The shortcuts that are taken because these RNAs, not yet folded, are long."""
    found, (second, first) = [], sorted(map(len, rnas))[-2:]
    folded_whole = plan.algorithm.folding == "whole" and plan.max_span is None
    long = [x for x in rnas if len(x) > _core.LONG and not x._core.has_pairs and not x.constraint]
    if folded_whole and long:
        is_quick = plan.folding.quick and not any(x.reactivities for x in long)
        pairs = f"pairs that span at most {_core.LONG_SPAN}"
        if is_quick:
            pairs = "nearby pairs, and with only the strongest helices between distant parts"
        found.append(f"RNAs of over {_core.LONG} bases were folded with {pairs}")
    if plan.band == "auto" and _core.Guide.is_seeded(first, second):
        found.append("long RNAs were compared only in a band around a chain of shared words")
    return found


class MotifHits:
    """The hits of the plan's motifs in some folded RNAs.

    Attributes:
        sites: For each RNA, its hits as the engine takes them.
    """

    def __init__(self, rnas: Sequence[Rna], plan: Plan) -> None:
        self._hits: list[list[MotifHit]] = []
        self.sites: list[list[Site]] = [[]] * len(rnas)
        if (search := plan.motif_search) is not None:
            with step("finding motifs"):
                self._hits = search.hits(rnas, plan.folding, plan.resources)
            self.sites = [search.sites(hits, plan.motif_decay) for hits in self._hits]

    def aligned(self, rows: Sequence[str], starts: Sequence[int]) -> tuple[AlignedMotif, ...]:
        """The motifs that share columns in these rows, which begin at `starts` of their RNAs."""
        if not any(self._hits):
            return ()
        from .._matching.motifs import aligned

        return tuple(aligned(self._hits, rows, starts))
