"""From what the user gave to an alignment, the best few, or a score."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .._base.errors import InputError, OptionError
from .._base.wording import either
from .._model.alignment import Alignment
from .._model.rna import Rna, named_apart
from . import pair, structure
from .plan import Plan


def alignment(items: Iterable[object], plan: Plan, *, refold: bool = False) -> Alignment:
    """`items` are RNAs, and alignments whose columns are kept. `refold` ignores their pairs."""
    rnas, given = _members(items, refold)
    if not plan.orient:
        return _aligned(rnas, given, plan, refold)
    from .family import rows_of
    from .orienting import oriented, recorded

    rnas, own, turned = oriented(rnas, rows_of(given), plan)
    return recorded(_aligned(rnas, given, own, refold), turned, plan)


def _aligned(
    rnas: list[Rna], given: Sequence[tuple[int, Alignment]], plan: Plan, refold: bool
) -> Alignment:
    if len(rnas) > 2 or given:
        from . import family

        result = family.alignment(rnas, given, plan)
        if given:
            from .extending import with_annotation

            result = with_annotation(result, given, rnas, refold)
        return structure.with_note_on_knots(result, plan.pseudoknots)
    _check_pair(rnas, plan)
    return pair.alignments(rnas, plan)[0]


def score(items: Sequence[object], plan: Plan, *, refold: bool = False) -> float:
    if plan.orient or len(items) != 2 or any(isinstance(item, Alignment) for item in items):
        plan = plan.copy()
        plan.reviews = False
        return alignment(items, plan, refold=refold).score or 0
    _check_pair(rnas := two_rnas(items), plan)
    return pair.score(rnas, plan)


def best_alignments(items: Iterable[object], plan: Plan) -> list[Alignment]:
    if plan.mode != "local":
        raise OptionError(
            f"the best alignments{either('', ' of --best')} are local, not {plan.mode}"
        )
    if plan.orient:
        from .orienting import oriented, recorded

        rnas, own, turned = oriented(two_rnas(items), (), plan)
        found = [recorded(x, turned, plan) for x in pair.alignments(rnas, own, ranked=True)]
    else:
        found = pair.alignments(two_rnas(items), plan, ranked=True)
    return list({(x.rows, x.spans, x.structure): x for x in found}.values())


def match_probabilities(items: Iterable[object], plan: Plan) -> tuple[tuple[int, int, float], ...]:
    if plan.orient:
        raise OptionError("match probabilities cannot record a turn; use orient with align")
    return pair.match_probabilities(two_rnas(items), plan)


def _check_pair(rnas: Sequence[Rna], plan: Plan) -> None:
    if plan.best > 1:
        raise OptionError("for the best few alignments of two RNAs, call best_alignments")
    if plan.tree is not None:  # Two RNAs need no tree, but one that does not fit them is a fault.
        from ..io._formats import newick

        newick.read(plan.tree, [rna.name for rna in rnas])


def _members(
    items: Iterable[object], refold: bool = False
) -> tuple[list[Rna], list[tuple[int, Alignment]]]:
    """All RNAs, and for each alignment among the items the index of its first RNA, and itself."""
    rnas: list[object] = []
    given = []
    for item in items:
        if isinstance(item, Alignment):
            from .extending import guiding_rows

            given.append((len(rnas), item))
            rnas += guiding_rows(item, refold)
        else:
            rnas.append(item)
    if len(rnas) < 2:
        raise InputError(f"an alignment needs two RNAs or more, but got {len(rnas)}")
    return named_apart(rnas), given


def two_rnas(items: Iterable[object]) -> list[Rna]:
    rnas, given = _members(items)
    if len(rnas) != 2 or given:
        raise InputError(f"this needs two unaligned RNAs, but got {len(rnas)}")
    return rnas
