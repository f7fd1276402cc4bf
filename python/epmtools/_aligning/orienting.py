"""Turning RNAs that were given on the other strand."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from .. import _core
from .._base.errors import OptionError, warn
from .._base.records import replace
from .._base.steps import step
from .._base.wording import keyword
from .._model.alignment import Alignment
from .._model.epm import Chain
from .._model.rna import Rna
from .._model.structure import dot_bracket, pairs_of, projected_constraint
from . import preparing
from .plan import Plan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

COMPLEMENTS = str.maketrans("ACGURYKMBDHV", "UGCAYRMKVHDB")
_MIRRORED = str.maketrans("()<>", ")(><")
_MARK = "(reverse complement)"


def reverse_complement(rna: Rna) -> Rna:
    """The other strand, with all that the RNA carries at the mirrored positions.

    Probabilities that `fold` made are dropped, since the other strand folds differently. So are
    forced G-U pairs, which become A-C. The description records the turn.
    """
    last, text = len(rna) - 1, rna.description
    sequence = rna.sequence.translate(COMPLEMENTS)[::-1]
    changes: dict[str, Any] = {
        "sequence": sequence,
        "description": (text[: -len(_MARK)] if text.endswith(_MARK) else f"{text} {_MARK}").strip(),
        "anchor_labels": [(last - at, label) for at, label in rna.anchor_labels],
        "pair_probabilities": None,
    }
    if rna._structure is not None:
        pairs = [(last - j, last - i) for i, j in pairs_of(rna._structure)]
        changes["structure"] = dot_bracket(len(rna), pairs)
    if rna.constraint is not None:
        mirrored = rna.constraint.translate(_MIRRORED)[::-1]
        changes["constraint"] = projected_constraint(mirrored, sequence)
    if rna._folded_with is None and (given := rna.pair_probabilities) is not None:
        changes["pair_probabilities"] = [(last - j, last - i, p) for i, j, p in given]
    if (unpaired := rna.unpaired_probabilities) is not None:
        changes["unpaired_probabilities"] = unpaired[::-1]
    if rna.reactivities is not None:
        changes["reactivities"] = rna.reactivities[::-1]
    return rna._changed(**changes)


def other_strands(rnas: Sequence[Rna], rows: Collection[int], plan: Plan) -> list[_core.Rna | None]:
    """For each RNA among the `rows` its folded reverse complement, and `None` for the others.

    A constraint may be impossible on the other strand, so it has no say in the choice of strand.
    Nor have reactivities.
    """
    free = (rnas[row]._changed(constraint=None, reactivities=None) for row in rows)
    folded = dict(
        zip(rows, preparing.prepared([*map(reverse_complement, free)], plan), strict=True)
    )
    return [folded[row]._core if row in folded else None for row in range(len(rnas))]


def oriented(
    rnas: Sequence[Rna], fixed: Collection[int], plan: Plan
) -> tuple[list[Rna], Plan, list[int]]:
    """The RNAs on one strand, the plan with its anchors to match, and the rows that were turned.

    The `fixed` rows set the strand. If there are none, the majority does.
    """
    anchors = None if plan.anchors is None else plan.anchors_for(rnas)
    _core.require_family([len(rna) for rna in rnas], plan.resources)
    forward = [rna._core for rna in preparing.prepared(rnas, plan)]
    reverse = other_strands(rnas, [row for row in range(len(rnas)) if row not in fixed], plan)
    with step("finding the strands"):
        rows = _core.reversed_rnas(forward, reverse, False, plan.resources)
    turned = list(rnas)
    for row in rows:
        old, name = rnas[row], rnas[row].name
        if isinstance(anchors, Chain) or isinstance(plan.band, Alignment):
            what = "chain of anchors" if isinstance(anchors, Chain) else "alignment of the band"
            raise OptionError(
                f"{keyword('orient')} would turn {name!r}, but the {what} is for the strand given"
            )
        turned[row] = new = reverse_complement(old)
        if lost := (old.constraint or "").count("(") - (new.constraint or "").count("("):
            warn(
                f"record {name!r}: {lost} of the pairs that its constraint forces are G-U, and "
                "cannot form on the other strand; they are left free"
            )
    if isinstance(anchors, list):
        plan = plan.copy()
        plan.anchors = [
            [
                len(rnas[row]) - 1 - at
                if row in rows and at is not None and at < len(rnas[row])
                else at
                for row, at in enumerate(anchor)
            ]
            for anchor in anchors
        ]
    return turned, plan, rows


def recorded(result: Alignment, rows: Sequence[int], plan: Plan) -> Alignment:
    """The result, with the turn of these rows on record. `plan` is the one that was asked for."""
    names = [result.names[row] for row in rows]
    notes = [f"turned to the reverse complement: {', '.join(names)}"] if names else []
    return replace(
        result,
        turned=[*result.turned, *names],
        notes=[*result.notes, *notes],
        provenance=plan.provenance(),
    )
