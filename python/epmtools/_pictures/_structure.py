"""Secondary structures, with a colour for each base."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .. import _core
from .._base.resources import MODEST
from .._model import structure as structures
from .._model.alignment import Alignment
from .._model.epm import Epm
from .._model.rna import Rna
from . import _svg
from ._layout import layout
from ._svg import FAINT, INK, Part, label, tag

_STEP = 15
_MARGIN = 34


class Mark(NamedTuple):
    colour: str = "#ffffff"
    keys: str = ""
    note: str = ""
    ring: str = ""


def structure(
    title: str, sequence: str, brackets: str, marks: Mapping[int, Mark], numbers: Sequence[int] = ()
) -> Part:
    """Pseudoknots are dashed. `numbers` are those of the bases, from 0."""
    nested = _core.nested_part(brackets, MODEST)[0]
    points = [point * _STEP for point in layout(nested)]
    size = 14 + len(sequence) / 40
    corner = complex(
        min(x.real for x in points) - _MARGIN, min(x.imag for x in points) - _MARGIN - size
    )
    points = [point - corner for point in points]
    backbone = " ".join(f"{x.real:.1f},{x.imag:.1f}" for x in points)
    elements = [
        label(0, size, _svg.short(title, 60), size),
        tag("polyline", points=backbone, fill="none", stroke=FAINT, stroke_width=1.5),
    ]
    plain = set(structures.pairs_of(nested))
    for i, j in structures.pairs_of(brackets):
        a, b, dashes = points[i], points[j], "none" if (i, j) in plain else "3 4"
        elements.append(
            tag(
                "line",
                x1=a.real,
                y1=a.imag,
                x2=b.real,
                y2=b.imag,
                stroke=INK if (i, j) in plain else FAINT,
                stroke_dasharray=dashes,
            )
        )
    for at, (point, base) in enumerate(zip(points, sequence, strict=True)):
        mark, number = marks.get(at, Mark()), (numbers[at] if numbers else at) + 1
        disc = tag(
            "circle",
            cx=point.real,
            cy=point.imag,
            r=7.2,
            fill=mark.colour,
            stroke=mark.ring or "none",
            stroke_width=2.2,
        )
        ink = "#ffffff" if _svg.is_dark(mark.colour) else INK
        letter = label(point.real, point.imag + 3.6, base, 10, "middle", ink)
        elements.append(
            tag("g", disc + letter, keys=mark.keys, title=f"{base}{number} {mark.note}".strip())
        )
        if at == 0 or number % (10 if len(sequence) < 200 else 50) == 0:
            place = _free_place(point, points)
            elements.append(
                label(
                    place.real, place.imag + 3, str(number) if at else "5'", 9, "middle", "#5f6368"
                )
            )
    width = max(max(x.real for x in points) + _MARGIN, _svg.text_width(_svg.short(title, 60), size))
    return Part(width, max(x.imag for x in points) + _MARGIN, elements)


def _free_place(point: complex, points: Sequence[complex]) -> complex:
    """Beside a base, as far as can be from the others."""
    near = [x for x in points if x != point and abs(x - point) < 4 * _STEP]
    around = (point + 18 * 1j ** (turn / 4) for turn in range(16))
    return max(around, key=lambda place: min((abs(place - x) for x in near), default=0))


def _two(parts: Sequence[Part]) -> Part:
    """In the direction that leaves the picture nearer to a square."""
    return _svg.arranged(
        parts, across=sum(x.width for x in parts) < 1.6 * sum(x.height for x in parts)
    )


def with_epms(rnas: Sequence[Rna], epms: Sequence[Epm], rating: str) -> Part:
    """Where EPMs overlap, the first shows. A `rating` is written below."""
    parts = []
    for side, rna in enumerate(rnas):
        marks = {
            pair[side]: Mark(
                _svg.CATEGORIES[number % len(_svg.CATEGORIES)], f"e{number}", f"in EPM {number + 1}"
            )
            for number, epm in reversed(list(enumerate(epms)))
            for pair in epm.pairs
        }
        parts.append(structure(rna.name, rna.sequence, rna.structure or "." * len(rna), marks))
    both = _two(parts)
    return _svg.arranged([both, _svg.legend(rating, [])], across=False) if rating else both


def of_rna(rna: Rna) -> Part:
    """Bases are shaded by the probability that they are as drawn."""
    brackets, shades = rna.structure or "." * len(rna), ("#ffffff", "#d6e4f0", "#92c5de", "#4393c3")
    if rna.pair_probabilities is None:
        return structure(
            rna.name,
            rna.sequence,
            brackets,
            {at: Mark(shades[1]) for at, x in enumerate(brackets) if x != "."},
        )
    drawn, sure = set(structures.pairs_of(brackets)), [float(x == ".") for x in brackets]
    for i, j, p in rna.pair_probabilities:
        for at in (i, j):
            sure[at] += p if (i, j) in drawn else -p * (brackets[at] == ".")
    marks = {
        at: Mark(shades[(p >= 0.5) + (p >= 0.7) + (p >= 0.9)], note=f"p = {max(p, 0):.2f}")
        for at, p in enumerate(sure)
    }
    key = _svg.legend(
        "Probability as drawn", zip(shades, ("< 0.5", "0.5", "0.7", "0.9"), strict=True)
    )
    return _svg.arranged([structure(rna.name, rna.sequence, brackets, marks), key], across=False)


def column_marks(alignment: Alignment) -> dict[int, Mark]:
    """For each column: the colour of its covariation, and the ring of its motif."""
    marks = {column: Mark(keys=f"c{column}") for column in range(len(alignment.rows[0]))}
    for pair in alignment.covariation:
        note = f"{' '.join(pair.kinds)}; {pair.compensatory} compensatory, {pair.broken} broken"
        for column in (pair.i, pair.j):
            marks[column] = Mark(_svg.KINDS[len(pair.kinds)], f"c{column}", note)
    for number, motif in enumerate(alignment.motifs):
        for column in (x for span in motif.columns for x in range(*span)):
            mark = marks[column]
            marks[column] = Mark(
                mark.colour,
                f"{mark.keys} m{number}",
                f"{mark.note} {motif.motif}".strip(),
                _svg.MOTIF,
            )
    return marks


def key(alignment: Alignment) -> Part:
    most = max((len(pair.kinds) for pair in alignment.covariation), default=1)
    kinds = [(_svg.KINDS[count], str(count)) for count in range(1, most + 1)]
    names = ", ".join(dict.fromkeys(_svg.short(motif.motif) for motif in alignment.motifs))
    return _svg.legend(
        "Kinds of base pair", kinds + [(_svg.MOTIF, f"Motif: {names}")] * bool(names)
    )


def consensus(alignment: Alignment) -> Part:
    """Without the unpaired columns that half the rows lack. Numbers are those of columns."""
    marks, letters = column_marks(alignment), alignment.consensus or ""
    pairs = structures.pairs_of(alignment.structure or "")
    paired = {column for pair in pairs for column in pair}
    common = (2 * x.count("-") < len(x) for x in zip(*alignment.rows, strict=True))
    row = "".join(
        x.replace("-", "N") if at in paired else x if is_common else "-"
        for at, (x, is_common) in enumerate(zip(letters, common, strict=True))
    )
    if not (kept := list(structures.positions(row))):
        return Part(200, 16, [label(0, 12, "There is no consensus.")])
    drawn = structure(
        "Consensus",
        row.replace("-", ""),
        structures.projected(pairs, row),
        {at: marks[x] for at, x in enumerate(kept)},
        kept,
    )
    return _svg.arranged([drawn, key(alignment)], across=False)


def of_rows(alignment: Alignment, count: int) -> Part:
    """The first rows, each folded as the consensus."""
    marks, pairs, parts = (
        column_marks(alignment),
        structures.pairs_of(alignment.structure or ""),
        [],
    )
    for name, row, (start, end) in list(
        zip(alignment.names, alignment.rows, alignment.spans, strict=True)
    )[:count]:
        if own := {at: marks[column] for column, at in structures.positions(row).items()}:
            parts.append(
                structure(
                    name,
                    row.replace("-", ""),
                    structures.projected(pairs, row),
                    own,
                    range(start, end),
                )
            )
    return _two(parts)
