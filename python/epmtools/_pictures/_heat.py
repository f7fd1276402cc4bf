"""A tree, with the heat map of its distances."""

from itertools import groupby

from .._model.tree import RnaTree
from . import _svg
from ._svg import Part, label, tag

_TREE, _SIDE = 170, 760
_MOST_CELLS = 250
# From near to far; ColorBrewer's blues.
_SHADES = (
    "#08306b",
    "#08519c",
    "#2171b5",
    "#4292c6",
    "#6baed6",
    "#9ecae1",
    "#c6dbef",
    "#deebf7",
    "#f7fbff",
    "#ffffff",
)


def picture(found: RnaTree) -> Part:
    """Of many RNAs, the heat map shows an even sample, and no names."""
    tree, count, labels = found._tree, len(found.rnas), found.labels
    order, heights, cell = tree.leaves(), tree.heights(), min(_SIDE / count, 16)
    xs = [_TREE * (1 - height / (heights[-1] or 1)) for height in heights]
    ys, branches = {leaf: (row + 0.5) * cell for row, leaf in enumerate(order)}, []
    for node, (a, b) in enumerate(tree.merges, count):
        ys[node] = (ys[a] + ys[b]) / 2
        branches.append(f"M{xs[a]:.1f} {ys[a]:.1f}H{xs[node]:.1f}V{ys[b]:.1f}H{xs[b]:.1f}")
    elements = [
        tag(
            "path", d="".join(branches), fill="none", stroke=_svg.INK, stroke_width=min(cell / 4, 1)
        )
    ]

    left, side, sample = _TREE + 20, count * cell, order[:: -(-count // _MOST_CELLS)]
    squares: list[list[str]] = [[] for _ in _SHADES]
    for row, leaf in enumerate(sample):
        column = 0
        for shade, run in groupby(
            min(int(x * len(_SHADES)), len(_SHADES) - 1) for x in found.distances[leaf, sample]
        ):
            squares[shade].append(f"M{column} {row}h{(length := len(list(run)))}v1h-{length}z")
            column += length
    heat = "".join(
        tag("path", d="".join(x), fill=shade)
        for x, shade in zip(squares, _SHADES, strict=True)
        if x
    )
    elements.append(
        tag(
            "g",
            heat,
            transform=f"translate({left},0) scale({side / len(sample):.5f})",
            shape_rendering="crispEdges",
        )
    )
    elements.append(
        tag("rect", x=left, y=0, width=side, height=side, fill="none", stroke=_svg.FAINT)
    )

    names, size = [_svg.short(rna.name) for rna in found.rnas], min(cell - 1, 11)
    for leaf in order:
        number, y = labels[leaf], ys[leaf] - cell / 2
        colour = (
            _svg.CATEGORIES[number % len(_svg.CATEGORIES)]
            if len(found.clusters[number]) > 1
            else "#dddddd"
        )
        title = f"{found.rnas[leaf].name}, in cluster {number + 1}"
        if (evalue := found._evalue_of(number)) is not None:
            title += f" (E-value {evalue:.2g})"
        elements.append(
            tag(
                "rect",
                x=_TREE + 4,
                y=y,
                width=12,
                height=cell,
                fill=colour,
                keys=f"k{number}",
                title=title,
            )
        )
        elements += [label(left + side + 5, ys[leaf] + size / 3, names[leaf], size)] * (size >= 5)
    width = left + side + 8 + (size >= 5) * max(_svg.text_width(name, size) for name in names)
    key = _svg.legend("Distance from", ((x, f"{n / 10:.1f}") for n, x in enumerate(_SHADES)))
    return _svg.arranged([Part(width, side, elements), key], across=False)
