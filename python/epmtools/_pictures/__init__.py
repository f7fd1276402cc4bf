"""Pictures as SVG, and reports as HTML. They are drawn from results alone."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from .._base import checks, text
from .._model.alignment import Alignment
from .._model.epm import Epm, Listing
from .._model.exportable import Results
from .._model.hit import AlignedMotif
from .._model.rna import Rna
from .._model.tree import RnaTree
from ..io._alignment_view import summary
from ..io._epm_view import ranges, rating_facts
from ..io._names import of_motifs
from . import _dots, _heat, _page, _rows, _structure, _svg

# The most EPMs in the background of a dot plot.
_BACKGROUND = 3000

Subject = Alignment | Listing | RnaTree | Results
"""What can be drawn. `Results` are RNAs that are folded or have a structure."""


class _Picture(NamedTuple):
    heading: str
    make: Callable[[], _svg.Part]


def draw(subject: Subject, picture: str | None = None) -> str:
    pictures = _pictures(subject)
    name = next(iter(pictures)) if picture is None else checks.choice("picture", picture, pictures)
    return _svg.framed(pictures[name].make())


def report(subject: Subject) -> str:
    pictures = _pictures(subject)
    if isinstance(subject, Alignment) and subject.match_probabilities is None:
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
        return _page.page(
            f"Tree of {len(subject.rnas)} RNAs", [*figures, table], subject.provenance
        )
    return _page.page(_title(rna.name for rna in subject.items), figures, subject.provenance)


def _pictures(subject: Subject) -> dict[str, _Picture]:
    """The pictures that a result has, by name. The first is the default."""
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
        rating = ", ".join(map(" ".join, rating_facts(subject.rating(0))))
        pictures = {
            "structure": _Picture("Structures", lambda: _structure.with_epms(rnas, epms, rating)),
            "dots": _Picture(
                "Dot plot", lambda: _dots.of_epms(rnas, epms, _background(subject), rating)
            ),
        }
        return dict(reversed(pictures.items())) if subject.kind == "epms" else pictures

    def each(make: Callable[[Rna], _svg.Part]) -> Callable[[], _svg.Part]:
        return lambda: _svg.arranged([make(rna) for rna in subject.items], across=False)

    return {
        "structure": _Picture("Structures", each(_structure.of_rna)),
        "pairs": _Picture("Pair probabilities", each(_dots.of_pairs)),
    }


def _background(listing: Listing) -> list[Epm]:
    most = min(_BACKGROUND, sum(map(len, listing.rnas)))
    return [] if listing.found is None else listing.found.largest(most)


def _matches(alignment: Alignment) -> _svg.Part:
    return _dots.of_matches(alignment, alignment.match_probabilities or (), "Match probability")


def recomputed_matches(alignment: Alignment, matches: Iterable[tuple[int, int, float]]) -> str:
    """The picture `posteriors` for an alignment that has no match probabilities of its own."""
    return _svg.framed(_dots.of_matches(alignment, matches, "Match probability of the bare rows"))


def _title(names: Iterable[str]) -> str:
    first, *rest = map(_svg.short, names)
    return " and ".join([first, *rest]) if len(rest) < 2 else f"{first} and {len(rest)} more RNAs"


def _best(motif: AlignedMotif) -> str:
    known = [hit.evalue for hit in motif.hits if hit and hit.evalue is not None]
    return f"{min(known):g}" if known else ""


def _alignment_report(alignment: Alignment, figures: list[str]) -> str:
    sections = [
        _page.facts(
            x for x in summary(alignment) if x[0] not in ("Motif", "Excluded", "Unaligned")
        ),
        *figures,
    ]
    if alignment.motifs:
        rows = (
            (f"m{number}", [x.motif, text.ranges(x.columns), sum(map(bool, x.hits)), _best(x)])
            for number, x in enumerate(alignment.motifs)
        )
        sections.insert(
            1, _page.listing("Motifs", ["Motif", "Columns", "Rows", "Best E-value"], rows)
        )
    sections.append(_page.verbatim("The alignment as text", alignment.format("text")))
    return _page.page(f"Alignment of {_title(alignment.names)}", sections, alignment.provenance)


def discovery_report(found: Results) -> str:
    """A table of the motifs, and for each its alignment, its structure and its members."""
    motifs = list(of_motifs(found.items))
    overview = ((name, [name, len(x), x.evalue, x.score, x.consensus]) for name, x in motifs)
    sections = [
        _page.listing("Motifs", ["Motif", "RNAs", "E-value", "Score", "Consensus"], overview)
    ]
    for name, motif in motifs:
        sections.append(_page.figure(f"{name}: alignment", _rows.picture(motif)))
        if motif.covariation:
            sections.append(_page.figure(f"{name}: structure", _structure.consensus(motif)))
        places = zip(motif, motif.spans, strict=True)
        members = ((name, [x.name, text.ranges([span]), x.sequence]) for x, span in places)
        sections.append(_page.listing(f"{name}: members", ["RNA", "Bases", "Sequence"], members))
    return _page.page(f"{text.counted(len(motifs), 'shared motif')}", sections, found.provenance)


def _epm_report(listing: Listing, figures: list[str]) -> str:
    """Of clusters, only the best is drawn, and all are listed."""
    names, epms = [rna.name for rna in listing.rnas], listing.first_group
    weighed = listing.ensemble
    shown = {"count": "EPMs", "size": "Size", "min_size": "Least size", "coverage": "Coverage"}
    facts = [
        (shown[key], f"{x:.1%}" if key == "coverage" else str(x))
        for key, x in listing.summary(epms).items()
    ] + rating_facts(listing.rating(0))
    rows = (
        (f"e{number}", [number + 1, x.size, ranges(x, 0), ranges(x, 1), *[x.score] * weighed])
        for number, x in enumerate(epms)
    )
    kind = {"epms": "Exact pattern matches", "chain": "Best chain", "clusters": "Best cluster"}[
        listing.kind
    ]
    tables = [_page.listing("EPMs", ["EPM", "Size", *names, *["Score"] * weighed], rows)]
    if listing.kind == "clusters":
        columns = ["Cluster", "Size", *names, "Score", "E-value"]
        clusters = ((f"u{x}", _cluster_row(listing, x)) for x in range(len(listing.groups)))
        tables.append(_page.listing("Clusters", columns, clusters))
    return _page.page(
        f"{kind} of {_title(names)}", [_page.facts(facts), *figures, *tables], listing.provenance
    )


def _cluster_row(listing: Listing, index: int) -> list[object]:
    epms = listing.groups[index]
    bounds = zip(*(epm.bounds for epm in epms), strict=True)
    spans = (text.ranges([(min(own)[0], max(end for _, end in own))]) for own in bounds)
    rating = (value for _, value in rating_facts(listing.rating(index)))
    return [index + 1, sum(epm.size for epm in epms), *spans, *rating]
