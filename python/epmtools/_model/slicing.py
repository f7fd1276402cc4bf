"""Parts of an alignment: some of its rows, and a stretch of its columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .._base.records import replace
from .annotation_changes import cut, cut_pairs, cut_structure, for_other_rows
from .hit import AlignedMotif

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def sliced(whole: Mapping[str, Any], rows: Sequence[int], start: int, end: int) -> dict[str, Any]:
    """The fields of a part of an alignment, from the fields of the whole.

    What holds only for the whole is left out: the scores and, if the rows change, the tree.
    """
    same_rows = list(rows) == list(range(len(whole["rows"])))
    if same_rows and end - start == len(whole["rows"][0]):
        return dict(whole)
    part: dict[str, Any] = {**whole, "score": None, "normalized_score": None, "evalue": None}
    for name in ("names", "lengths", "descriptions"):
        part[name] = [whole[name][row] for row in rows]
    for name in ("consensus", "confidence", "conservation"):
        part[name] = whole[name] and whole[name][start:end]
    if (own := whole["row_confidence"]) is not None:
        part["row_confidence"] = [own[row][start:end] for row in rows]
    if not same_rows:
        part |= {"consensus": None, "tree": None, "match_probabilities": None}
    part["rows"], part["spans"], part["exclusions"] = [], [], []
    for row in rows:
        letters = whole["rows"][row]
        first = whole["spans"][row][0] + start - letters.count("-", 0, start)
        last = first + end - start - letters.count("-", start, end)
        excluded = ((max(i, first), min(j, last)) for i, j in whole["exclusions"][row])
        part["rows"].append(letters[start:end])
        part["spans"].append((first, last))
        part["exclusions"].append([(i, j) for i, j in excluded if i < j])
    part["structure"] = whole["structure"] and cut_structure(whole["structure"], start, end)
    part["pair_probabilities"] = cut_pairs(whole["pair_probabilities"], start, end)
    part["annotation"] = cut(whole["annotation"], rows, start, end)
    if sorted(rows) != list(range(len(whole["rows"]))):
        part["annotation"] = for_other_rows(part["annotation"], part["rows"])
    motifs = (_cut_motif(motif, rows, start, end) for motif in whole["motifs"])
    part["motifs"] = [motif for motif in motifs if motif]
    return part


def _cut_motif(
    motif: AlignedMotif, rows: Sequence[int], start: int, end: int
) -> AlignedMotif | None:
    """The motif, if it lies whole within the columns and one of the rows has it."""
    hits = tuple(motif.hits[row] for row in rows)
    if motif.columns[0][0] < start or motif.columns[-1][1] > end or not any(hits):
        return None
    columns = tuple((i - start, j - start) for i, j in motif.columns)
    return replace(motif, columns=columns, hits=hits)
