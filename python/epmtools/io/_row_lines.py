"""The lines of annotation that formats other than Stockholm can hold, in LocARNA's manner."""

from collections.abc import Iterator, Mapping

from .._base.records import replace
from .._model.alignment import Alignment
from .._model.annotation import Annotation, is_locarna_tag


def with_tracks(alignment: Alignment, tracks: Mapping[str, str]) -> Alignment:
    """The alignment with LocARNA's lines, by their tags in Clustal: `S`, `FS`, `A1` and so on."""
    lines = {f"c{tag}": line for tag, line in tracks.items()}
    return replace(alignment, annotation=Annotation(gc=lines)) if lines else alignment


def tracks_of(alignment: Alignment) -> Iterator[tuple[str, str]]:
    """LocARNA's lines, each with the label that it has in Clustal and PP."""
    lines = alignment.annotation.gc.items()
    return ((f"#{tag[1:]}", line) for tag, line in lines if is_locarna_tag(tag))


def stockholm_tags(annotation: Annotation) -> list[str]:
    """The tags of the lines that only Stockholm and JSON hold.

    If there are any, the rows' own structures, constraints and anchors count among them. So a seed
    alignment becomes plain FASTA, which other programs can read.
    """
    row_tags = [tag for lines in annotation.gr for tag in lines]
    tags = [tag for features in (annotation.gf, *annotation.gs) for tag, _ in features]
    tags += [tag for tag in annotation.gc if not is_locarna_tag(tag)]
    tags += ["comments"] * bool(annotation.comments)
    if tags or any(tag != "SS" and not is_locarna_tag(tag) for tag in row_tags):
        return list(dict.fromkeys(tags + row_tags))
    return []
