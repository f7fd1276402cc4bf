"""An alignment as `locarna` prints and writes it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ... import _export
from ..._base.records import replace
from ..._core import __version__
from ..._model.alignment import Alignment
from ..._model.annotation import Annotation
from ..._model.rna import Rna
from ..._model.structure import dot_bracket, pairs_of, positions
from ...io import _names
from ...io._format import Text
from ...io._row_lines import tracks_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_NAME_WIDTH = 18


class Output:
    """The whole RNAs, also if only a part of them is aligned.

    Args:
        result: Their alignment.
        inputs: What was aligned.
        predicted: The consensus structure for the columns of `result`, if one was asked for.
        free_ends: As `--free-endgaps`.
    """

    def __init__(
        self,
        result: Alignment,
        inputs: Sequence[Rna | Alignment],
        predicted: str | None,
        free_ends: str,
    ) -> None:
        self._score, self._shows_pairs = round(result.score or 0), False
        self._split = 1 if isinstance(inputs[0], Rna) else len(inputs[0])
        aligned = _aligned_columns(result, self._split, free_ends)
        rows, offset = list(result.rows), 0
        rnas = [x for x in inputs if isinstance(x, Rna)]
        if result.mode == "local":
            rows, offset = _with_flanks(result, rnas)
        places = {column: column + offset for column in range(len(result.rows[0]))}
        self._aligned = [places[column] for column in aligned]
        self._matched = _moved(result.structure, places, len(rows[0]))
        whole = replace(result, structure=predicted) if predicted else result
        if result.mode == "local":
            whole = _rebuilt(whole, rows, places, {})
        # The pairs that an input came with are not those of all the rows.
        annotation = replace(whole.annotation, pair_probabilities=None)
        if "cA1" not in annotation.gc:
            ends = zip((rows[0], rows[-1]), inputs, strict=True)
            anchors = _anchor_lines([x for x in ends if isinstance(x[1], Rna)], len(rows[0]))
            annotation = replace(annotation, gc={**annotation.gc, **anchors})
        self._alignment = replace(whole, annotation=annotation)

    def show_matched_pairs(self) -> None:
        self._shows_pairs = True

    def aligned_part(self) -> Output:
        """The same without flanks, free end gaps and exclusions."""
        part, whole = object.__new__(Output), self._alignment
        vars(part).update(vars(self))
        places = {old: new for new, old in enumerate(self._aligned)}

        def cut(line: str) -> str:
            return "".join(line[column] for column in places)

        lines = {tag: cut(x) for tag, x in whole.annotation.gc.items() if tag.startswith("cA")}
        part._alignment = _rebuilt(whole, list(map(cut, whole.rows)), places, lines)
        part._matched = _moved(self._matched, places, len(places))
        part._aligned = list(places.values())
        return part

    def text(self, format: str, width: int) -> Text:
        if format != "clustal":
            return _export.written(self._alignment, _export.named("alignment", format))
        header = f"CLUSTAL W --- epmtools {__version__} --- Score: {self._score}"
        return f"{header}\n\n{self._blocks(width)}"

    def report(self, width: int, label: str, is_local: bool, has_positions: bool) -> str:
        """What goes to stdout. `label` names the line of the consensus structure, or is `none`."""
        shown = self.aligned_part() if is_local else self
        consensus = [] if label == "none" else [(label, shown._alignment.structure or "")]
        text = shown._blocks(width, consensus) + "\n"
        if has_positions:
            (first_a, last_a), (first_b, last_b) = self._ranges()
            hit = f"HIT {self._score} {first_a} {first_b} {last_a} {last_b} \n\n"
            framed = f"\t+{first_a}\n\t+{first_b}\n\n\n{text}\t+{last_a}\n\t+{last_b}\n\n"
            text = f"{hit}{framed if is_local else ''}\n"
        return f"Score: {self._score}\n\n{text}"

    def _sides(self) -> list[str]:
        """For each input, `-` in the columns where it has no base, and `.` in the others."""
        rows = self._alignment.rows
        return [_filled(rows[: self._split]), _filled(rows[self._split :])]

    def _ranges(self) -> Iterable[tuple[int, int]]:
        """For each input, its first and last position that is aligned, counted from 1."""
        for side in self._sides():
            if not self._aligned:
                yield side.count("."), 0
            else:
                start, end = self._aligned[0], self._aligned[-1] + 1
                yield side.count(".", 0, start) + 1, side.count(".", 0, end)

    def _blocks(self, width: int, more: Sequence[tuple[str, str]] = ()) -> str:
        alignment = self._alignment
        tracks = list(zip(_names.words(alignment.names), alignment.rows, strict=True))
        if self._shows_pairs:
            above, below = (
                (
                    "",
                    "".join(y if x == "." else x for x, y in zip(side, self._matched, strict=True)),
                )
                for side in self._sides()
            )
            tracks = [above, *tracks, below]
        tracks += [*tracks_of(alignment), *more]
        indent = max(_NAME_WIDTH, *(len(name) for name, _ in tracks))
        # A name without a row is not Clustal, so an empty alignment is one column of gaps.
        return "\n".join(
            "".join(f"{name:{indent}} {x[start : start + width] or '-'}\n" for name, x in tracks)
            for start in range(0, len(alignment.rows[0]) or 1, width)
        )


def _filled(rows: Sequence[str]) -> str:
    return "".join("-" if set(column) == {"-"} else "." for column in zip(*rows, strict=True))


def _aligned_columns(result: Alignment, split: int, free_ends: str) -> list[int]:
    """All but those of free end gaps and of exclusions. The second input starts at row `split`."""
    start, end = 0, len(result.rows[0])
    for rows, (left, right) in (
        (result.rows[:split], free_ends[:2]),
        (result.rows[split:], free_ends[2:]),
    ):
        side = _filled(rows)
        start = max(start, len(side) - len(side.lstrip("-"))) if left == "+" else start
        end = min(end, len(side.rstrip("-"))) if right == "+" else end
    excluded: set[int] = set()
    for row, (first, _), stretches in zip(
        result.rows, result.spans, result.exclusions, strict=False
    ):
        columns = list(positions(row))
        excluded.update(x for i, j in stretches for x in columns[i - first : j - first])
    return [column for column in range(start, end) if column not in excluded]


def _with_flanks(result: Alignment, rnas: Sequence[Rna]) -> tuple[list[str], int]:
    """The rows of a local alignment with the rest of both RNAs, and the column where it starts."""

    def side_by_side(a: str, b: str) -> tuple[str, str]:
        return a + "-" * len(b), "-" * len(a) + b

    own = list(zip(rnas, result.spans, strict=True))
    before = side_by_side(*(rna.sequence[:start] for rna, (start, _) in own))
    after = side_by_side(*(rna.sequence[end:] for rna, (_, end) in own))
    return ["".join(x) for x in zip(before, result.rows, after, strict=True)], len(before[0])


def _moved(structure: str | None, places: dict[int, int], width: int) -> str:
    pairs = pairs_of(structure or "")
    return dot_bracket(width, [(places[i], places[j]) for i, j in pairs if {i, j} <= places.keys()])


def _rebuilt(
    old: Alignment, rows: list[str], places: dict[int, int], lines: dict[str, str]
) -> Alignment:
    """An alignment of other `rows`, in which `places` has the new column of each old one."""
    pairs = old.pair_probabilities or ()
    return Alignment(
        old.names,
        rows,
        structure=_moved(old.structure, places, len(rows[0])),
        pair_probabilities=[
            (places[i], places[j], p) for i, j, p in pairs if {i, j} <= places.keys()
        ],
        annotation=Annotation(gc=lines),
        **{x: getattr(old, x) for x in ("score", "method", "mode", "descriptions", "provenance")},
    )


def _anchor_lines(rows: Sequence[tuple[str, Any]], width: int) -> dict[str, str]:
    """The names of the anchors, to be read downward, so that the next alignment keeps them."""
    labels: dict[int, str] = {}
    for row, rna in rows:
        columns = list(positions(row))
        labels = {columns[at]: label for at, label in rna.anchor_labels} | labels
    depth = max(map(len, labels.values()), default=0)
    padded = [labels.get(column, "").ljust(depth, ".") for column in range(width)]
    return {f"cA{at + 1}": "".join(x[at] for x in padded) for at in range(depth)}
