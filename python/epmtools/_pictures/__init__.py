"""Pictures as SVG, and reports as HTML: which of them a result has."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from .. import _checks
from .._align import match_probabilities
from .._alignment import Alignment
from .._epm import find_epms
from .._errors import InputError
from .._fold import fold
from .._patterns import Chain, Epm, Epms
from .._rna import Rna, as_rna
from .._tree import RnaTree
from ..io import _names, _view
from ..io._epm_view import TOP, Listing, listing_of, ranges
from . import _dots, _heat, _page, _rows, _structure, _svg

MOST_RNAS = 12
_BACKGROUND = 3000


_Subject = Alignment | Listing | RnaTree | list[Rna]


class _Picture(NamedTuple):
    heading: str
    make: Callable[[], _svg.Part]


def draw(subject: object, picture: str | None = None) -> str:
    pictures = _pictures(_checked(subject))
    name = next(iter(pictures)) if picture is None else _checks.choice("picture", picture, pictures)
    return _svg.framed(pictures[name].make())


def report(subject: object) -> str:
    subject = _checked(subject)
    pictures = _pictures(subject)
    if isinstance(subject, Alignment) and subject._posteriors is None:
        pictures.pop("posteriors", None)
    figures = [_page.figure(heading, make()) for heading, make in pictures.values()]
    if isinstance(subject, Alignment):
        return _alignment_report(subject, figures)
    if isinstance(subject, Listing):
        return _epm_report(subject, figures)
    if isinstance(subject, RnaTree):
        members = ([subject.rnas[leaf].name for leaf in cluster] for cluster in subject.clusters)
        rows = (
            (f"k{number}", [number + 1, len(x), ", ".join(x)]) for number, x in enumerate(members)
        )
        table = _page.listing("Clusters", ["Cluster", "RNAs", "Names"], rows)
        return _page.page(f"Tree of {len(subject.rnas)} RNAs", [*figures, table])
    return _page.page(_title(rna.name for rna in subject), figures)


def _checked(subject: object) -> _Subject:
    if isinstance(subject, Alignment | Listing | RnaTree):
        return subject
    if isinstance(subject, Chain | Epms):
        return listing_of(subject, TOP)
    given = subject if isinstance(subject, Sequence) and not isinstance(subject, str) else [subject]
    if not 1 <= len(given) <= MOST_RNAS:
        raise InputError(f"a picture takes 1 to {MOST_RNAS} RNAs, not {len(given)}")
    rnas = [as_rna(rna, f"seq{number}") for number, rna in enumerate(given, 1)]
    return [rna if rna._core.has_pairs else fold(rna) for rna in rnas]


def _pictures(subject: _Subject) -> dict[str, _Picture]:
    """The first is the default."""
    if isinstance(subject, RnaTree):
        return {"tree": _Picture("Tree and distances", lambda: _heat.picture(subject))}
    if isinstance(subject, Alignment):
        pictures = {
            "alignment": _Picture("Alignment", lambda: _rows.picture(subject)),
            "structure": _Picture("Consensus structure", lambda: _structure.consensus(subject)),
            "rows": _Picture(
                "The first RNAs, folded as the consensus", lambda: _structure.of_rows(subject, 2)
            ),
        }
        if len(subject.rows) == 2:
            pictures["posteriors"] = _Picture("Match probabilities", lambda: _matches(subject))
        return pictures
    if isinstance(subject, Listing):
        rnas, epms = subject.rnas, subject.first_group
        pictures = {
            "structure": _Picture("Structures", lambda: _structure.with_epms(rnas, epms)),
            "dots": _Picture("Dot plot", lambda: _dots.of_epms(rnas, epms, _background(subject))),
        }
        return dict(reversed(pictures.items())) if subject.kind == "epms" else pictures

    def each(make: Callable[[Rna], _svg.Part]) -> Callable[[], _svg.Part]:
        return lambda: _svg.arranged([make(rna) for rna in subject], across=False)

    return {
        "structure": _Picture("Structures", each(_structure.of_rna)),
        "pairs": _Picture("Pair probabilities", each(_dots.of_pairs)),
    }


def _background(listing: Listing) -> list[Epm]:
    found = listing.found or find_epms(listing.rnas[0], listing.rnas[1], min_size=4)
    return found.largest(min(_BACKGROUND, sum(map(len, listing.rnas))))


def _matches(alignment: Alignment) -> _svg.Part:
    """Those that it was decoded from, or else those of its bare sequences."""
    if alignment._posteriors is not None:
        return _dots.of_matches(alignment, alignment._posteriors())
    (a, _), (b, _) = alignment.spans
    return _dots.of_matches(
        alignment, ((a + i, b + k, p) for i, k, p in match_probabilities(alignment.sequences))
    )


def _title(names: Iterable[str]) -> str:
    first, *rest = map(_svg.short, names)
    return " and ".join([first, *rest]) if len(rest) < 2 else f"{first} and {len(rest)} more RNAs"


def _alignment_report(alignment: Alignment, figures: list[str]) -> str:
    sections = [
        _page.facts(
            x for x in _view.summary(alignment) if x[0] not in ("Motif", "Excluded", "Unaligned")
        ),
        *figures,
    ]
    if alignment.motifs:
        rows = (
            (f"m{number}", [x.motif, _names.positions(x.columns), sum(map(bool, x.hits))])
            for number, x in enumerate(alignment.motifs)
        )
        sections.insert(1, _page.listing("Motifs", ["Motif", "Columns", "Rows"], rows))
    sections.append(_page.verbatim("The alignment as text", alignment.format("text")))
    return _page.page(f"Alignment of {_title(alignment.names)}", sections)


def _epm_report(listing: Listing, figures: list[str]) -> str:
    """Of clusters, the largest."""
    names, epms = [rna.name for rna in listing.rnas], listing.first_group
    shown = {"count": "EPMs", "size": "Size", "min_size": "Least size", "coverage": "Coverage"}
    facts = [
        (shown[key], f"{x:.1%}" if key == "coverage" else str(x))
        for key, x in listing.summary(epms).items()
    ]
    rows = (
        (f"e{number}", [number + 1, x.size, ranges(x, 0), ranges(x, 1)])
        for number, x in enumerate(epms)
    )
    kind = {"epms": "Exact pattern matches", "chain": "Best chain", "clusters": "Largest cluster"}[
        listing.kind
    ]
    table = _page.listing("EPMs", ["EPM", "Size", *names], rows)
    return _page.page(f"{kind} of {_title(names)}", [_page.facts(facts), *figures, table])
