"""The hits of a search as further rows of the alignment that found them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from .._base.errors import InputError
from .._base.records import replace
from .._base.text import distinct, one_word
from . import annotation_changes as changes
from .annotation import Annotation, Feature
from .hit import SearchHit
from .structure import stretched_line

_HIT_TAGS = ("evalue", "truncated")
# Rfam's name of a row, perhaps with the number that sets it apart from another.
_PLACED = re.compile(r"(.*)/(\d{1,18})-(\d{1,18})(?:_\d+)?")
_INSERTED = re.compile("([a-z]+)")


class Laid(NamedTuple):
    """A hit over all the columns of its query."""

    row: str
    """A base, `-` or `.` for each column."""
    insertions: Mapping[int, str]
    """The other bases, by the column before which they lie."""


def laid_out(hit: SearchHit, columns: int) -> Laid:
    """The hit over the columns of its query. One that does not fit them is refused."""
    if not hit.aligned:
        raise InputError(f"the hit {hit.name!r} was saved without its alignment; search again")
    parts = _INSERTED.split(hit.aligned)
    before = list(accumulate(map(len, parts[::2]), initial=hit.query_start))
    if not (hit.query_start >= 0 and before[-1] == hit.query_end <= columns):
        raise InputError(
            f"the hit {hit.name!r} does not fit the columns; give the alignment that found it"
        )
    if hit.aligned.replace("-", "").replace(".", "").upper() != hit.sequence:
        raise InputError(f"the hit {hit.name!r} has other bases in its alignment than its sequence")
    row = "-" * hit.query_start + "".join(parts[::2]) + "-" * (columns - hit.query_end)
    return Laid(row, dict(zip(before[1:], parts[1::2], strict=False)))


def with_rows(old: Mapping[str, Any], hits: Iterable[SearchHit], new_only: bool) -> dict[str, Any]:
    """The fields of an alignment with hits below its rows, from the fields that it had.

    What held only for the old rows together is left out, such as the score and the guide tree.
    """
    hits, count, columns = list(hits), len(old["rows"]), len(old["rows"][0])
    if not all(isinstance(hit, SearchHit) for hit in hits):
        raise InputError("give the hits that search returned")
    if len(queries := list(dict.fromkeys(hit.query for hit in hits))) > 1:
        raise InputError(
            f"the hits are of several queries, such as {queries[0]!r} and {queries[1]!r}; give "
            "those of one"
        )
    added, features = _chosen(old, hits, new_only)
    laid = [laid_out(hit, columns) for hit in added]
    layout = _Layout(laid, columns)
    rows = [layout.widened(Laid(row, {})) for row in old["rows"]] + [*map(layout.widened, laid)]
    names = distinct([*old["names"], *(hit.name for hit in added)])
    confidence = old["row_confidence"] and [
        *map(layout.widened_values, old["row_confidence"]),
        *[(None,) * layout.width] * len(added),
    ]
    return {
        "names": [*old["names"], *names[count:]],
        "rows": rows,
        "structure": old["structure"]
        and stretched_line(old["structure"], layout.places, layout.width),
        "spans": [*old["spans"], *((0, len(hit.sequence)) for hit in added)],
        "lengths": [*old["lengths"], *(len(hit.sequence) for hit in added)],
        "exclusions": [*old["exclusions"], *[()] * len(added)],
        "descriptions": [*old["descriptions"], *[""] * len(added)],
        "annotation": _annotation(old, layout, rows, features),
        "row_confidence": confidence,
        "outliers": old["outliers"],
        "turned": old["turned"],
    }


def _chosen(
    old: Mapping[str, Any], hits: Sequence[SearchHit], new_only: bool
) -> tuple[list[SearchHit], dict[int, list[Feature]]]:
    """The hits that become rows; and by row, new or old, what the search says of it."""
    places, sequences = _Places(), _Sequences()
    for row, (name, letters) in enumerate(zip(old["names"], old["rows"], strict=True)):
        bases = letters.replace("-", "")
        sequences.add(bases if new_only else "")
        # The database may hold the family's own RNAs, or the genomes that they were cut from.
        places.add(row, _Place(one_word(name), "+", old["spans"][row][0], bases))
        if found := _PLACED.fullmatch(one_word(name)):
            first, last = int(found[2]), int(found[3])
            strand, start = ("+", first - 1) if first <= last else ("-", -first)
            places.add(row, _Place(found[1], strand, start, bases))
    added, features = list[SearchHit](), dict[int, list[Feature]]()
    for hit in hits:
        start = hit.start if hit.strand == "+" else -hit.end
        place = _Place(one_word(hit.target), hit.strand, start, hit.sequence)
        if (own := places.row_at(place)) is None:
            if new_only:
                if hit.sequence in sequences:
                    continue
                sequences.add(hit.sequence)
            places.add(own := len(old["rows"]) + len(added), place)
            added.append(hit)
        said = zip(_HIT_TAGS, (f"{hit.evalue:g}", hit.truncated), strict=True)
        features.setdefault(own, [(tag, text) for tag, text in said if text])
    return added, features


def _annotation(
    old: Mapping[str, Any],
    layout: _Layout,
    rows: Sequence[str],
    features: Mapping[int, Sequence[Feature]],
) -> Annotation:
    kept, count = changes.without_results(old["annotation"]), len(old["rows"])
    kept = changes.stretched(kept, layout.places, layout.width)
    if len(rows) > count:
        is_guide_tree = "method" in (old["provenance"] or {}).get("options", ())
        if (tree := kept.text("NH")) and not is_guide_tree:
            comment = f"# The tree before hits were added: {tree}"
            kept = replace(kept, comments=(*kept.comments, comment))
        kept = changes.joined([(count, kept), (len(rows) - count, Annotation())])
        kept = changes.for_other_rows(kept, rows)
    gs = [
        [*(x for x in own if x[0] not in _HIT_TAGS), *features[row]] if row in features else own
        for row, own in enumerate(kept.gs or [()] * len(rows))
    ]
    return replace(kept, gs=gs)


class _Layout:
    """The old columns, with room between them for the longest insertion at each place."""

    def __init__(self, hits: Iterable[Laid], columns: int) -> None:
        room: dict[int, int] = defaultdict(int)
        for hit in hits:
            for column, bases in hit.insertions.items():
                room[column] = max(room[column], len(bases))
        cuts = sorted(room)
        self._stretches = [slice(*ends) for ends in pairwise([0, *cuts, columns])]
        self._gaps = ["-" * room[column] for column in cuts]
        self._gap_before = {column: number for number, column in enumerate(cuts)}
        shifts = accumulate(room.get(column, 0) for column in range(columns))
        self.places = {column: column + shift for column, shift in enumerate(shifts)}
        self.width = columns + sum(room.values())

    def widened(self, hit: Laid) -> str:
        row, gaps = hit.row.replace(".", "-"), self._gaps.copy()
        first = len(row) - len(row.lstrip("-"))
        for column, bases in hit.insertions.items():
            # Bases that lie before the hit's first column are set beside it.
            justified = str.rjust if column <= first else str.ljust
            at = self._gap_before[column]
            gaps[at] = justified(bases.upper(), len(gaps[at]), "-")
        parts = [""] * (2 * len(gaps) + 1)
        parts[::2], parts[1::2] = map(row.__getitem__, self._stretches), gaps
        return "".join(parts)

    def widened_values(self, values: Sequence[float | None]) -> list[float | None]:
        result: list[float | None] = [None] * self.width
        for old, new in self.places.items():
            result[new] = values[old]
        return result


class _Place(NamedTuple):
    """Bases in a record. On the minus strand positions are negative, so that they still ascend."""

    record: str
    strand: str
    start: int
    bases: str

    def is_same_as(self, other: _Place) -> bool:
        """Whether they share over half of the shorter one. The bases there must agree, since
        records of the same name may be different."""
        first, second = (self, other) if self.start <= other.start else (other, self)
        shared = first.bases[second.start - first.start :][: len(second.bases)]
        is_most = 2 * len(shared) > min(len(first.bases), len(second.bases))
        return is_most and second.bases.startswith(shared)


class _Places:
    """Where in the database the rows lie. They are kept by stretch, so that few are compared."""

    _STRETCH = 256

    def __init__(self) -> None:
        self._rows: dict[tuple[str, str, int], list[tuple[int, _Place]]] = defaultdict(list)

    def _keys(self, place: _Place) -> list[tuple[str, str, int]]:
        first, last = (x // self._STRETCH for x in (place.start, place.start + len(place.bases)))
        return [(place.record, place.strand, stretch) for stretch in range(first, last + 1)]

    def add(self, row: int, place: _Place) -> None:
        for key in self._keys(place):
            self._rows[key].append((row, place))

    def row_at(self, place: _Place) -> int | None:
        near = (x for key in self._keys(place) for x in self._rows.get(key, ()))
        return next((row for row, other in near if place.is_same_as(other)), None)


class _Sequences:
    """Sequences that can be asked whether one of them holds another, without a look at each.

    They are cut into words. If one holds the bases, then these consist of its words from one of
    their first positions on, and only the sequences with the rarest of those words are searched.
    """

    _WORD = 12

    def __init__(self) -> None:
        self._all: list[str] = []
        self._with_word: dict[str, list[str]] = defaultdict(list)

    def _words(self, bases: str, start: int) -> Iterable[str]:
        size = self._WORD
        return (bases[at : at + size] for at in range(start, len(bases) - size + 1, size))

    def add(self, bases: str) -> None:
        self._all.append(bases)
        for word in self._words(bases, 0):
            self._with_word[word].append(bases)

    def __contains__(self, bases: str) -> bool:
        return any(bases in x for start in range(self._WORD) for x in self._likely(bases, start))

    def _likely(self, bases: str, start: int) -> Sequence[str]:
        fewest = self._all
        for word in self._words(bases, start):
            if not (holders := self._with_word.get(word)):
                return ()
            fewest = min(fewest, holders, key=len)
        return fewest
