"""The step after aligning: the consensus structure of the rows, and the probabilities of pairs."""

from __future__ import annotations

from collections.abc import Sequence

from .. import _core
from .._base.records import replace
from .._base.resources import MODEST, Resources
from .._base.steps import step
from .._base.wording import either
from .._folding.options import Folding
from .._model.alignment import Alignment
from .._model.structure import pairs_of, with_knots

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

KNOT_NOTE = "a helix that crosses the structure covaries significantly"


def predicted(
    rows: Sequence[tuple[str, _core.Rna, int]],
    kept: str | None,
    pseudoknots: bool,
    folding: Folding,
    resources: Resources,
) -> dict[str, Any]:
    """The `structure` and the `pair_probabilities` of an alignment.

    Args:
        rows: Each row, its RNA, and the position in that RNA at which it starts.
        kept: A structure that stands in place of the nested one that would be predicted.
        pseudoknots: Whether to add helices that cross it.
        folding: How to fold the alignment, and those of its RNAs that have no pairs yet.
        resources: The limits of the job.
    """
    given = None if kept is None else pairs_of(kept)
    with step("finding the consensus structure"):
        nested, knots, probabilities = _core.consensus_structure(
            rows, given, pseudoknots, folding, resources
        )
    structure = kept or _core.dot_bracket(len(rows[0][0]), nested, resources)
    return {"structure": with_knots(structure, knots), "pair_probabilities": tuple(probabilities)}


def with_note_on_knots(alignment: Alignment, pseudoknots: bool) -> Alignment:
    """The alignment, with a note for each helix that crosses its structure and covaries."""
    if len(alignment) < 3 or not alignment.structure:
        return alignment
    with step("testing for covariation"):
        helices = _core.crossing_helices(alignment.rows, alignment.structure, MODEST)
    flag = either("pseudoknots=True", "--pseudoknots")
    cure = "" if pseudoknots else f"; {flag} looks for such helices"
    notes = [
        f"{KNOT_NOTE}: columns {i + 1}-{i + length} with {j - length + 2}-{j + 1}{cure}"
        for i, j, length in helices
    ]
    return replace(alignment, notes=[*alignment.notes, *notes]) if notes else alignment
