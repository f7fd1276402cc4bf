"""What becomes of annotation when an alignment loses or gains rows and columns."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from .. import _core
from .._base.errors import InputError
from .._base.lazy import re
from .._base.records import replace
from .._base.text import distinct
from .annotation import OWN_REMARKS, STRUCTURE_MARKS, Annotation, Feature
from .covariation import Valued
from .structure import pairs_in, stretched_line

BLANKS = ".-_~"
"""In a line of annotation, these symbols say nothing of their column."""

_TREE_TAGS = ("NH", "TN")
# A record has at most one of each.
_SINGLE_TAGS = ("ID", "AC", "DE", "GA", "TC", "NC", "TP")
_OUR_CC = (
    r"epmtools \w+, \w+, score \S+(, E-value \S+)?|motif .*, columns [-,\d]+"
    r"|outliers, which do not seem to belong: .*"
)
_DERIVED_LINES = ("PP_cons", "conservation", "seq_cons", *STRUCTURE_MARKS)


def cut(whole: Annotation, rows: Sequence[int], start: int, end: int) -> Annotation:
    """The annotation of some rows, over a stretch of the columns."""
    part = replace(
        whole,
        gf=_without_our_remarks(whole.gf),
        gs=whole.gs and [whole.gs[row] for row in rows],
        gr=whole.gr and [whole.gr[row] for row in rows],
        pair_probabilities=cut_pairs(whole.pair_probabilities, start, end),
    )
    return _with_each_line(part, lambda tag, line: _cut_line(tag, line, start, end))


def cut_pairs(pairs: Sequence[Valued] | None, start: int, end: int) -> Sequence[Valued] | None:
    """The probabilities of the pairs that lie within a stretch of the columns."""
    return pairs and [(i - start, j - start, p) for i, j, p in pairs if start <= i and j < end]


def moved_pairs(
    pairs: Sequence[Valued] | None, places: Mapping[int, int]
) -> Sequence[Valued] | None:
    return pairs and [(places[i], places[j], p) for i, j, p in pairs]


def _cut_line(tag: str, line: str, start: int, end: int) -> str:
    if tag == "cS":
        return cut_structure(line, start, end, re.sub("[^()]", ".", line))
    is_structure = tag == "cFS" or "SS" in tag.split("_")
    return cut_structure(line, start, end) if is_structure else line[start:end]


def cut_structure(line: str, start: int, end: int, brackets: str | None = None) -> str:
    """A stretch of a dot-bracket string. A base whose partner lies outside becomes unpaired."""
    try:
        pairs = pairs_in(brackets or line)
    except InputError:  # A line that only looks like a structure is cut as it stands.
        pairs = []
    symbols = list(line)
    for i, j in pairs:
        if i < start or j >= end:
            symbols[i] = symbols[j] = "."
    return "".join(symbols[start:end])


def for_other_rows(old: Annotation, rows: Sequence[str]) -> Annotation:
    """With the number of rows and their consensus brought up to date, and without the old tree."""
    gf = [(tag, str(len(rows)) if tag == "SQ" else text) for tag, text in old.gf]
    gc = dict(old.gc)
    if "seq_cons" in gc:
        gc["seq_cons"] = _core.consensus(rows).replace("-", ".")
    return replace(old, gf=[line for line in gf if line[0] not in _TREE_TAGS], gc=gc)


def without_results(old: Annotation) -> Annotation:
    """Without the score and the confidence of the run that made the alignment.

    A row's `PP` is kept unless it only repeats `PP_cons`: its bases stay in their columns.
    """

    def own(lines: Mapping[str, str]) -> dict[str, str]:
        marks = zip(lines.get("PP", ""), old.gc.get("PP_cons", ""), strict=False)
        repeats = "PP_cons" in old.gc and all(x in (".", y) for x, y in marks)
        return {tag: line for tag, line in lines.items() if tag != "PP" or not repeats}

    gc = {tag: line for tag, line in old.gc.items() if tag not in _DERIVED_LINES}
    return replace(old, gf=_without_our_remarks(old.gf), gc=gc, gr=list(map(own, old.gr)))


def _without_our_remarks(features: Sequence[Feature]) -> list[Feature]:
    return [
        (tag, text)
        for tag, text in features
        if tag != OWN_REMARKS and not (tag == "CC" and re.fullmatch(_OUR_CC, text))
    ]


def stretched(old: Annotation, places: Mapping[int, int], width: int) -> Annotation:
    """The annotation over `width` columns. `places` gives the new column of each that is kept."""
    moved = moved_pairs(old.pair_probabilities, places)
    return _with_each_line(
        replace(old, pair_probabilities=moved), lambda _, x: stretched_line(x, places, width)
    )


def _with_each_line(old: Annotation, change: Callable[[str, str], str]) -> Annotation:
    def changed(lines: Mapping[str, str]) -> dict[str, str]:
        return {tag: change(tag, line) for tag, line in lines.items()}

    return replace(old, gc=changed(old.gc), gr=list(map(changed, old.gr)))


def joined(parts: Sequence[tuple[int, Annotation]]) -> Annotation:
    """One annotation for rows that lie below one another; each part has its number of rows.

    Where parts disagree, the first has the say. A later ID or threshold becomes a comment, and a
    later line gets a number after its tag. Probabilities are averaged over the parts that have any.
    """
    gf: list[Feature] = []
    gc: dict[str, str] = {}
    for features in dict.fromkeys(part.gf for _, part in parts):
        first = dict(gf)
        for tag, text in features:
            if tag not in first or tag not in (*_SINGLE_TAGS, "SQ"):
                gf.append((tag, text))
            elif tag != "SQ" and text != first[tag]:
                gf.append(("CC", f"Joined with an alignment that had {tag} {text}"))
    for _, part in parts:
        for tag, line in part.gc.items():
            if (both := _overlaid(tag, gc.get(tag, line), line)) is not None:
                gc[tag] = both
            else:
                gc[distinct([*gc, tag])[-1]] = line
    gs = [row for rows, part in parts for row in part.gs or [()] * rows]
    if any("WT" in dict(row) for row in gs):  # Infernal wants a weight for all rows, or for none.
        gs = [row if "WT" in dict(row) else [*row, ("WT", "1.0")] for row in gs]
    return Annotation(
        gf=gf,
        gs=gs,
        gc=gc,
        gr=[row for rows, part in parts for row in part.gr or [{}] * rows],
        comments=[x for lines in dict.fromkeys(part.comments for _, part in parts) for x in lines],
        pair_probabilities=_mean_pairs(parts),
    )


def _overlaid(tag: str, first: str, second: str) -> str | None:
    """One line that says what both do, if they can be laid over each other."""
    if first == second:
        return first
    columns = list(zip(first, second, strict=True))
    has_brackets = tag in ("cS", "cFS") or "SS" in tag.split("_")
    if has_brackets or any(x != y and x not in BLANKS and y not in BLANKS for x, y in columns):
        return None
    return "".join(y if x in BLANKS and y not in BLANKS else x for x, y in columns)


def _mean_pairs(parts: Sequence[tuple[int, Annotation]]) -> list[tuple[int, int, float]] | None:
    given = [(rows, x.pair_probabilities) for rows, x in parts if x.pair_probabilities is not None]
    total, sums = sum(rows for rows, _ in given), dict[tuple[int, int], float]()
    for rows, pairs in given:
        for i, j, p in pairs:
            sums[i, j] = sums.get((i, j), 0) + p * (rows / total)
    return [(i, j, min(p, 1)) for (i, j), p in sums.items()] if given else None
