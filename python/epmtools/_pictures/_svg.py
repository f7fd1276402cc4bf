"""The little that all pictures share: elements, colours, and the frame.

An element's `keys` name what it shows: `c12` is a column, `e3` an EPM and `m0` a motif. A report
lights up all elements that share a key.
"""

from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

from .._base.text import one_line

# Okabe and Ito's colours, then Paul Tol's; both sets are safe for colour-blind readers.
CATEGORIES = (
    "#e69f00",
    "#56b4e9",
    "#009e73",
    "#f0e442",
    "#cc79a7",
    "#0072b2",
    "#d55e00",
    "#44aa99",
    "#aa4499",
    "#999933",
    "#332288",
    "#882255",
)
# By the number of kinds of base pair. It darkens steadily, so it also reads in grey.
KINDS = ("#eeeeee", "#d6e4f0", "#fee391", "#fec44f", "#fb9a29", "#ec7014", "#cc4c02")
INK, FAINT, BLUE, MOTIF = "#222222", "#9aa0a6", "#0072b2", "#009e73"
MONO = "DejaVu Sans Mono,Menlo,Consolas,monospace"


class Part(NamedTuple):
    """Elements that lie between the origin and a size."""

    width: float
    height: float
    elements: Sequence[str]


def safe(text: str) -> str:
    """Users' text, as text in XML and HTML."""
    return escape(one_line(text).replace("\ufffe", " ").replace("\uffff", " "))


def tag(
    name: str, content: str = "", *, keys: str = "", title: str = "", **attributes: float | str
) -> str:
    """`content` is markup. Underscores in the names of attributes become hyphens."""
    given = {**attributes, "data-k": keys} if keys else attributes
    shown = (
        f' {key.replace("_", "-")}="{x if isinstance(x, str) else f"{round(x, 2):g}"}"'
        for key, x in given.items()
    )
    content += f"<title>{safe(title)}</title>" if title else ""
    return f"<{name}{''.join(shown)}" + (f">{content}</{name}>" if content else "/>")


def label(
    x: float, y: float, text: str, size: float = 11, anchor: str = "start", fill: str = INK
) -> str:
    return tag("text", safe(text), x=x, y=y, font_size=size, text_anchor=anchor, fill=fill)


def short(name: str, most: int = 32) -> str:
    return name if len(name) <= most else f"{name[: most - 1]}…"


def text_width(text: str, size: float) -> float:
    """Generous, since the font is the reader's."""
    return sum(size * (1.05 if ord(letter) > 0x2E7F else 0.66) for letter in text)


def is_dark(colour: str) -> bool:
    red, green, blue = bytes.fromhex(colour[1:])
    return 0.3 * red + 0.59 * green + 0.11 * blue < 115


def legend(title: str, entries: Iterable[tuple[str, str]]) -> Part:
    x, elements = text_width(title, 10) + 8, [label(0, 12, title)]
    for colour, text in entries:
        elements += [
            tag("rect", x=x, y=2, width=12, height=12, fill=colour, stroke=FAINT, stroke_width=0.5),
            label(x + 16, 12, text),
        ]
        x += 26 + text_width(text, 10)
    return Part(x, 16, elements)


def arranged(parts: Sequence[Part], across: bool, gap: float = 20) -> Part:
    """Side by side, or one under another."""
    at, elements = 0.0, []
    for part in parts:
        shift = f"translate({at * across:.1f},{at * (not across):.1f})"
        elements.append(tag("g", "\n".join(part.elements), transform=shift))
        at += (part.width if across else part.height) + gap
    other = max((x.height if across else x.width for x in parts), default=0)
    return (
        Part(max(at - gap, 0), other, elements)
        if across
        else Part(other, max(at - gap, 0), elements)
    )


def framed(part: Part) -> str:
    width, height = round(part.width + 24), round(part.height + 24)
    paper = tag("rect", x=-12, y=-12, width=width, height=height, fill="#ffffff")
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-12 -12 {width} {height}" '
        f'width="{width}" '
        f'height="{height}" font-family="Helvetica,Arial,sans-serif">\n{paper}\n'
        + "\n".join(part.elements)
        + "\n</svg>\n"
    )
