"""What a result holds beside names and bases, and which of that a format has no place for."""

from __future__ import annotations

from collections.abc import Iterable

from .._base.errors import warn
from .._base.wording import listed
from .._model.alignment import Alignment
from .._model.annotation import is_locarna_tag
from .._model.exportable import Exportable, Results
from .._model.rna import Rna
from ..io._format import Format
from ..io._row_lines import stockholm_tags

# A format lists the keys of what it holds.
_WORDS = {
    "columns": "the columns",
    "descriptions": "the descriptions",
    "consensus": "the consensus structure",
    "structures": "the structures of single RNAs",
    "constraints": "the constraints and anchors of single RNAs",
    "shared constraints": "the lines of constraints and anchors",
    "probabilities": "the pair probabilities",
    "unpaired": "the unpaired probabilities",
    "reactivities": "the SHAPE reactivities",
    "lines": "the annotation",
    "scores": "the scores",
}
_TAGS_SHOWN = 8


def contents(result: Exportable) -> dict[str, str]:
    """What RNAs or alignments hold beside names and bases: its key, and its name in a message."""
    if isinstance(result, Results) and result._kind == "rnas":
        keys = {key for rna in result.items for key in _of_rna(rna)}
        return {key: words for key, words in _WORDS.items() if key in keys}
    items: list[Alignment] = [result] if isinstance(result, Alignment) else []
    if isinstance(result, Results) and result._kind == "alignments":
        items = result.items
    keys = {key for alignment in items for key in _of_alignment(alignment)}
    found = {key: words for key, words in _WORDS.items() if key in keys}
    if "lines" in found:
        tags = list(dict.fromkeys(tag for x in items for tag in stockholm_tags(x.annotation)))
        more = f" and {len(tags) - _TAGS_SHOWN} more" if len(tags) > _TAGS_SHOWN else ""
        found["lines"] += f" ({', '.join(tags[:_TAGS_SHOWN])}{more})"
    return found


def _of_rna(rna: Rna) -> Iterable[str]:
    has = {
        "descriptions": rna.description,
        "structures": rna._structure,
        "constraints": rna.constraint or rna.anchor_labels,
        "probabilities": rna._has_probabilities,
        "unpaired": rna.unpaired_probabilities,
        "reactivities": rna.reactivities,
    }
    return (key for key, value in has.items() if value)


def _of_alignment(alignment: Alignment) -> Iterable[str]:
    annotation = alignment.annotation
    lines = stockholm_tags(annotation)
    row_tags = set() if lines else {tag for row in annotation.gr for tag in row}
    has = {
        "columns": any("-" in row for row in alignment.rows),
        "descriptions": any(alignment.descriptions),
        "consensus": alignment.structure is not None,
        "structures": "SS" in row_tags,
        "constraints": row_tags - {"SS"},
        "shared constraints": any(map(is_locarna_tag, annotation.gc)),
        "probabilities": annotation.pair_probabilities is not None,
        "lines": lines,
        "scores": alignment.score is not None or alignment.confidence or alignment.tree,
    }
    return (key for key, value in has.items() if value)


def lost(result: Exportable, format: Format) -> list[str]:
    """In plain words, what RNAs or alignments hold that a format has no place for."""
    return [words for key, words in contents(result).items() if not format.holds(key)]


def warn_of_losses(result: Exportable, format: Format, *, scores: bool = True) -> None:
    """One warning for all that the format has no place for. A view for people gets none."""
    missing = [x for x in lost(result, format) if scores or x != _WORDS["scores"]]
    if missing and format.read:
        words = listed(missing, "or")
        warn(f"the format {format.name!r} has no place for {words}; JSON keeps everything")
