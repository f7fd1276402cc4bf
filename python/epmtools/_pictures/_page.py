"""A report: one HTML file that needs no network."""

from collections.abc import Iterable, Sequence
from html import escape

from .._base import options
from .._model.exportable import Provenance
from ._svg import Part, framed, safe

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #222;
  max-width: 78rem; margin: 2rem auto; padding: 0 1rem; background: #fff }
h1 { font-size: 1.5rem; overflow-wrap: anywhere } h2 { font-size: 1.1rem; margin: 2rem 0 .4rem }
table { border-collapse: collapse } td, th { padding: .1rem 1rem .1rem 0; text-align: left }
td:last-child { overflow-wrap: anywhere }
th, footer, .hint { color: #5f6368; font-weight: normal } footer { margin-top: 2rem }
figure, pre, .list { margin: 0; overflow: auto } .list { max-height: 24rem }
figure svg { max-width: 100%; height: auto; cursor: zoom-in }
figure.zoomed { max-height: 90vh } figure.zoomed svg { max-width: none; cursor: zoom-out }
"""
# One rule lights all elements that share a key with the one pointed at.
_SCRIPT = """
const lit = document.head.appendChild(document.createElement("style"));
document.addEventListener("mouseover", event => {
  const keys = event.target.closest("[data-k]")?.dataset.k.split(" ") ?? [];
  lit.textContent = keys.map(key => `[data-k~="${key}"]`).map(all => `
    tr${all} { background: #ffe9a8 }
    g${all} circle, path${all}, rect${all} {
      stroke: #d6006e; stroke-width: 3px; vector-effect: non-scaling-stroke }
    g${all} circle { stroke-width: 5px; paint-order: stroke }`).join("");
});
document.addEventListener("click", event =>
  event.target.closest("figure")?.classList.toggle("zoomed"));
"""


def figure(heading: str, part: Part) -> str:
    return f"<h2>{safe(heading)}</h2>\n<figure>{framed(part)}</figure>"


def facts(rows: Iterable[tuple[str, str]]) -> str:
    return (
        "<table>"
        + "\n".join(f"<tr><th>{safe(x)}</th><td>{safe(y)}</td></tr>" for x, y in rows)
        + "</table>"
    )


def listing(
    heading: str, columns: Sequence[str], rows: Iterable[tuple[str, Sequence[object]]]
) -> str:
    """Each row comes with its key."""
    head = "".join(f"<th>{safe(name)}</th>" for name in columns)
    body = "\n".join(
        f'<tr data-k="{key}">{"".join(f"<td>{safe(str(x))}</td>" for x in cells)}</tr>'
        for key, cells in rows
    )
    return (
        f'<h2>{safe(heading)}</h2>\n<div class="list"><table><tr>{head}</tr>\n{body}</table></div>'
    )


def verbatim(heading: str, text: str) -> str:
    return f"<details><summary>{safe(heading)}</summary><pre>{escape(text)}</pre></details>"


def _made_by(provenance: Provenance) -> str:
    chosen = ", ".join(f"{name}={value}" for name, value in provenance["options"].items())
    return f"epmtools {provenance['version']}" + (f", with {chosen}" if chosen else "")


def page(title: str, sections: Iterable[str], provenance: Provenance | None) -> str:
    policy = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{safe(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{safe(title)}</h1>",
            '<p class="hint">Point at anything to see it in every picture. Click a picture to '
            "enlarge it.</p>",
            *sections,
            f"<footer>{safe(_made_by(provenance or options.provenance({})))}</footer>",
            f"<script>{_SCRIPT}</script>\n</body>\n</html>\n",
        ]
    )
