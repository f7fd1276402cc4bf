"""An alignment: arcs, rows coloured by covariation, and confidence."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from .._model.alignment import Alignment
from .._model.structure import CANONICAL
from ..io._alignment_view import marked
from . import _structure, _svg
from ._structure import Mark
from ._svg import FAINT, Part, label, tag

MOST_ROWS = 100
_CELL, _LINE = 10, 15
_BLOCK = 100
# Up to this many columns stay in one block, under their arcs.
_WIDEST = 130


def picture(alignment: Alignment) -> Part:
    total, marks = len(alignment.rows[0]), _structure.column_marks(alignment)
    if not total:
        return Part(260, 16, [label(0, 12, "No stretches of these RNAs align.")])
    width = total if total <= _WIDEST else _BLOCK
    names = [_svg.short(name) for name in alignment.names[:MOST_ROWS]]
    left = max(_svg.text_width(name, 11) for name in [*names, "conservation"]) + 10
    rows = [marked(alignment, row) for row in range(len(names))]
    partners = {
        x: y for pair in alignment.covariation for x, y in [(pair.i, pair.j), (pair.j, pair.i)]
    }
    parts = [_arcs(alignment, marks, left, width * _CELL / total)]
    for start in range(0, total, width):
        parts.append(
            _block(
                alignment,
                names,
                rows,
                range(start, min(start + width, total)),
                marks,
                partners,
                left,
            )
        )
    parts.append(_structure.key(alignment))
    if len(names) < len(alignment.rows):
        parts.append(
            Part(
                300,
                16,
                [label(0, 12, f"The first {len(names)} of {len(alignment.rows)} rows are shown.")],
            )
        )
    return _svg.arranged(parts, across=False, gap=4 if total <= _WIDEST else 16)


def _arcs(alignment: Alignment, marks: Mapping[int, Mark], left: float, cell: float) -> Part:
    pairs, total = alignment.covariation, len(alignment.rows[0])
    widest = max((pair.j - pair.i for pair in pairs), default=0)
    height, elements = min(widest * cell / 2, 60 + total / 12, 170), []
    for pair in pairs:
        a, b = (left + (column + 0.5) * cell for column in (pair.i, pair.j))
        rise = min(height * ((pair.j - pair.i) / widest) ** 0.6, (b - a) * 1.5)
        arc, mark = (
            f"M{a:.1f} {height:.1f}A{(b - a) / 2:.1f} {rise:.1f} 0 0 1 {b:.1f} {height:.1f}",
            marks[pair.i],
        )
        colour = mark.colour if len(pair.kinds) > 1 else "#a9c4dc"
        keys, title = f"{mark.keys} c{pair.j}", f"{pair.i + 1}, {pair.j + 1}: {mark.note}"
        elements.append(
            tag(
                "path",
                d=arc,
                fill="none",
                stroke=colour,
                stroke_width=max(min(cell / 4, 2.2), 0.6),
                keys=keys,
                title=title,
            )
        )
    if total > _WIDEST:
        step = next(
            x * 10**power for power in range(1, 9) for x in (1, 2, 5) if x * 10**power * cell >= 60
        )
        elements.append(tag("path", d=f"M{left:.1f} {height:.1f}h{total * cell:.1f}", stroke=FAINT))
        elements += [
            label(left + x * cell, height + 12, str(x), 9, "middle", "#5f6368")
            for x in range(step, total, step)
        ]
    return Part(left + total * cell, height + 14 * (total > _WIDEST), elements)


def _block(
    alignment: Alignment,
    names: Sequence[str],
    rows: Sequence[str],
    columns: range,
    marks: Mapping[int, Mark],
    partners: Mapping[int, int],
    left: float,
) -> Part:
    xs = {column: left + (column - columns.start) * _CELL for column in columns}
    centres = " ".join(f"{x + _CELL / 2:.0f}" for x in xs.values())
    lines = [("structure", alignment.structure)] * bool(alignment.structure) + list(
        zip(names, rows, strict=True)
    )
    top, elements = _LINE * bool(alignment.structure), []
    lines += [("consensus", alignment.consensus)] * (len(rows) > 2)
    bottom = len(lines) * _LINE
    for column in (x for x in columns if x in partners):
        i, j = sorted((column, partners[column]))
        y: float = top
        for can_pair, run in groupby(
            row[i] + row[j] in CANONICAL for row in alignment.rows[: len(rows)]
        ):
            height = _LINE * len(list(run))
            elements += [
                tag(
                    "rect", x=xs[column], y=y, width=_CELL, height=height, fill=marks[column].colour
                )
            ] * can_pair
            y += height
    for number, (name, line) in enumerate(lines):
        y, is_row = number * _LINE + 11.5, top <= number * _LINE < top + len(rows) * _LINE
        ink, letters = (
            _svg.INK if is_row else "#5f6368",
            _svg.safe((line or "")[columns.start : columns.stop]),
        )
        elements.append(label(left - 8, y, name, 11, "end", ink))
        elements.append(
            tag(
                "text",
                letters,
                x=centres,
                y=y,
                font_size=12,
                font_family=_svg.MONO,
                text_anchor="middle",
                fill=ink,
            )
        )
    for name, values in [
        ("confidence", alignment.confidence),
        ("conservation", alignment.conservation),
    ]:
        if values is not None:
            bars = "".join(
                f"M{x + 1:.0f} {bottom + 22}v{-18 * values[at]:.1f}h{_CELL - 2}V{bottom + 22}z"
                for at, x in xs.items()
            )
            elements += [
                label(left - 8, bottom + 18, name, 11, "end", "#5f6368"),
                tag("path", d=bars, fill="#7fa8c9"),
            ]
            bottom += 24
    for column, x in xs.items():
        mark = marks[column]
        elements += [tag("rect", x=x, y=-3, width=_CELL, height=3, fill=mark.ring)] * bool(
            mark.ring
        )
        if (column + 1) % 10 == 0:
            elements.append(
                label(x + _CELL / 2, bottom + 10, str(column + 1), 9, "middle", "#5f6368")
            )
        sure = (
            ""
            if alignment.confidence is None
            else f", confidence {alignment.confidence[column]:.2f}"
        )
        title = f"Column {column + 1}{sure}. {mark.note}".strip()
        elements.append(
            tag(
                "rect",
                x=x,
                y=0,
                width=_CELL,
                height=bottom,
                fill="#000000",
                fill_opacity=0,
                keys=mark.keys,
                title=title,
            )
        )
    return Part(left + len(columns) * _CELL + 10, bottom + 14, elements)
