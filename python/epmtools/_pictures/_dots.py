"""Dot plots: of EPMs, of pair probabilities, and of match probabilities."""

from collections.abc import Iterable, Sequence

from .._model import structure as structures
from .._model.alignment import Alignment
from .._model.epm import Epm
from .._model.rna import Rna
from . import _svg
from ._svg import FAINT, Part, label, tag

_SIDE = 620
_LEFT, _TOP = 58, 44
_LEAST = 0.01
_ORANGE = "#d55e00"


def _plot(names: Sequence[str], n: int, m: int, dots: Iterable[str], note: Part) -> Part:
    """The first RNA runs down and the second across. `dots` are in units of one base."""
    cell = _cell(n, m)
    width, height = m * cell, n * cell
    tick = next(
        x * 10**power for power in range(1, 9) for x in (1, 2, 5) if x * 10**power * cell >= 45
    )
    elements = [label(_LEFT + width / 2, 12, _svg.short(names[1], 60), 13, "middle")]
    down = label(0, 0, _svg.short(names[0], 60), 13, "middle")
    elements.append(tag("g", down, transform=f"translate(12,{_TOP + height / 2:.1f}) rotate(-90)"))
    for at in range(tick, m + 1, tick):
        x = _LEFT + (at - 0.5) * cell
        elements += [
            tag("path", d=f"M{x:.1f} {_TOP}v{height:.1f}", stroke="#eeeeee"),
            label(x, _TOP - 7, str(at), 10, "middle"),
        ]
    for at in range(tick, n + 1, tick):
        y = _TOP + (at - 0.5) * cell
        elements += [
            tag("path", d=f"M{_LEFT} {y:.1f}h{width:.1f}", stroke="#eeeeee"),
            label(_LEFT - 6, y + 3, str(at), 10, "end"),
        ]
    elements.append(
        tag("rect", x=_LEFT, y=_TOP, width=width, height=height, fill="none", stroke=FAINT)
    )
    elements.append(
        tag("g", "\n".join(dots), transform=f"translate({_LEFT},{_TOP}) scale({cell:.5f})")
    )
    frame = Part(max(_LEFT + width + 14, 260), max(_TOP + height, 160), elements)
    return _svg.arranged([frame, note], across=False, gap=14)


def _cell(n: int, m: int) -> float:
    return min(_SIDE / max(n, m), 16)


def _box(i: int, k: int, p: float, scale: float, colour: str, keys: str = "") -> str:
    side, title = scale * p**0.5, f"{i + 1}, {k + 1}: {p:.2f}"
    return tag(
        "rect",
        x=k + 0.5 - side / 2,
        y=i + 0.5 - side / 2,
        width=side,
        height=side,
        fill=colour,
        keys=keys,
        title=title,
    )


def _scale(n: int, m: int) -> float:
    """In long RNAs, dots are larger than their cells, so that they can be seen."""
    return max(1, 2.6 / _cell(n, m))


def of_epms(rnas: Sequence[Rna], chosen: Sequence[Epm], others: Sequence[Epm], rating: str) -> Part:
    """The `chosen` ones in colour, over the others in grey."""
    n, m = map(len, rnas)

    def line(epm: Epm) -> str:
        return "".join(f"M{k + 0.2:g} {i + 0.2:g}l{x - 0.4:g} {x - 0.4:g}" for i, k, x in epm.runs)

    width, dots = _scale(n, m), []
    dots.append(
        tag(
            "path",
            d="".join(map(line, others)),
            stroke="#b8bcc2",
            stroke_width=0.55 * width,
            stroke_linecap="round",
        )
    )
    for number, epm in enumerate(chosen):
        colour, title = (
            _svg.CATEGORIES[number % len(_svg.CATEGORIES)],
            f"EPM {number + 1}, size {epm.size}",
        )
        dots.append(
            tag(
                "path",
                d=line(epm),
                stroke=colour,
                stroke_width=1.3 * width,
                stroke_linecap="round",
                keys=f"e{number}",
                title=title,
            )
        )
    note = _svg.legend(
        f"In colour: {len(chosen)} EPMs{rating and '. '}{rating}",
        [("#b8bcc2", f"the {len(others)} largest")] * bool(others),
    )
    return _plot([rna.name for rna in rnas], n, m, dots, note)


def of_pairs(rna: Rna) -> Part:
    """Above the diagonal, the area of a dot is a probability; below it is the structure."""
    scale = _scale(len(rna), len(rna))
    dots = [tag("path", d=f"M0 0L{len(rna)} {len(rna)}", stroke=FAINT, stroke_width=0.15 * scale)]
    dots += [_box(i, j, p, scale, _svg.BLUE) for i, j, p in rna._core.pairs() if p >= _LEAST]
    dots += [_box(j, i, 1, scale, _ORANGE) for i, j in structures.pairs_of(rna.structure or "")]
    note = _svg.legend("", [(_svg.BLUE, "Pair probability, by area"), (_ORANGE, "Structure")])
    return _plot([rna.name] * 2, len(rna), len(rna), dots, note)


def of_matches(
    alignment: Alignment, probabilities: Iterable[tuple[int, int, float]], caption: str
) -> Part:
    (n, m), ((a, _), (b, _)) = alignment.lengths, alignment.spans
    columns = [column for column, x in enumerate(zip(*alignment.rows, strict=True)) if "-" not in x]
    aligned = {
        (a + i, b + k): f"c{column}"
        for (i, k), column in zip(alignment._matches(0, 1), columns, strict=True)
    }
    shown = sorted(((i, k) in aligned, i, k, p) for i, k, p in probabilities if p >= _LEAST)
    dots = [
        _box(i, k, p, _scale(n, m), _svg.BLUE if used else _ORANGE, aligned.get((i, k), ""))
        for used, i, k, p in shown
    ]
    note = _svg.legend(f"{caption}, by area", [(_svg.BLUE, "aligned"), (_ORANGE, "not aligned")])
    return _plot(alignment.names, n, m, dots, note)
