"""Tables with tabs between their columns. Positions count from 1."""

from collections.abc import Iterable, Iterator, Sequence

from ..._base import text
from ..._model.alignment import Alignment
from ..._model.epm import Listing
from ..._model.exportable import Results
from ..._model.tree import RnaTree
from .._epm_view import letters, ranges
from .._format import Format
from .._hits import bases_of, search_hit_entry
from .._names import cell, of_motifs

_FLANKS = ("flank_before", "flank_after")


def _line(cells: Iterable[object]) -> str:
    return "\t".join(map(str, cells)) + "\n"


def _epms(listing: Listing) -> str:
    clustered = listing.kind == "clusters"
    columns = ["cluster"] * clustered + ["epm", "size", "first", "second", "sequence", "structure"]
    rated = ["score", "evalue"] if clustered else list(listing.rating(0))
    rows: list[Sequence[object]] = [columns + rated + ["epm_score"] * listing.ensemble]
    for cluster, epms in enumerate(listing.groups, 1):
        rating = listing.rating(cluster - 1).values()
        for number, epm in enumerate(epms, 1):
            places = ranges(epm, 0), ranges(epm, 1)
            texts = letters(epm, listing.rnas[0], "&")
            cells = [number, epm.size, *places, *texts, *rating]
            rows.append([cluster] * clustered + cells + [epm.score] * listing.ensemble)
    return "".join(map(_line, rows))


def _motif_hits(hits: Results) -> Iterator[str]:
    yield _line(["name", "motif", "strands", "sequence", "errors", "variant", "score", "evalue"])
    for rna, hit in hits.items:
        place = text.ranges(hit.strands), "&".join(bases_of(rna, hit))
        fit = hit.errors, "&".join(hit.variant), hit.score, hit.evalue
        yield _line([cell(rna.name), cell(hit.motif), *place, *fit])


def _search_hits(hits: Results) -> Iterator[str]:
    columns = ["query", "target", "start", "end", "strand", "query_start", "query_end"]
    columns += ["score", "evalue", "sequence", "truncated", "aligned", *_FLANKS, "round"]
    yield _line(columns)
    for hit in hits.items:
        entry = search_hit_entry(hit) | {"query": cell(hit.query), "target": cell(hit.target)}
        entry |= zip(_FLANKS, hit.flanks, strict=True)
        yield _line(entry[name] for name in columns)


def _discoveries(found: Results) -> Iterator[str]:
    yield _line(["motif", "name", "start", "end", "score", "evalue", "sequence", "structure"])
    for name, motif in of_motifs(found.items):
        for row, (start, end) in zip(motif, motif.spans, strict=True):
            place = name, cell(row.name), start + 1, end
            yield _line([*place, motif.score, motif.evalue, row.sequence, row.structure])


def _base_pairs(alignments: Iterable[Alignment]) -> Iterator[str]:
    """The pairs of each structure, and the other pairs of columns that covary significantly."""
    columns = ["i", "j", "in_structure", "probability", "evalue", "significant", "kinds"]
    yield _line([*columns, "same", "consistent", "compensatory", "broken", "alignment"])
    for number, alignment in enumerate(alignments, 1):
        name = cell(alignment.annotation.text("ID")) or number
        for inside, pairs in [("yes", alignment.covariation), ("no", alignment.other_covariation)]:
            verdict = "no" if alignment.varies_enough else "cannot tell"
            for x in pairs:
                chance = ["" if x.probability is None else x.probability, x.evalue]
                counts = [",".join(x.kinds), x.same, x.consistent, x.compensatory, x.broken]
                evidence = [*chance, "yes" if x.significant else verdict, *counts]
                yield _line([x.i + 1, x.j + 1, inside, *evidence, name])


def _matrix(matrix: Results) -> Iterator[str]:
    names, values = matrix.items
    yield _line(["name", *map(cell, names)])
    for name, row in zip(names, values, strict=True):
        yield _line([cell(name), *(f"{value:.10g}" for value in row.tolist())])


def _clusters(tree: RnaTree) -> Iterator[str]:
    yield _line(["name", "cluster", "evalue"])
    for rna, label in zip(tree.rnas, tree.labels, strict=True):
        evalue = tree._evalue_of(label)
        yield _line([cell(rna.name), label + 1, "" if evalue is None else evalue])


FORMAT = Format(
    "tsv",
    (".tsv", ".txt"),
    write={
        **dict.fromkeys(("epms", "chain", "clusters"), _epms),
        "motif hits": _motif_hits,
        "search hits": _search_hits,
        "discoveries": _discoveries,
        "alignment": lambda alignment: _base_pairs([alignment]),
        "alignments": lambda found: _base_pairs(found.items),
        "matrix": _matrix,
        "tree": _clusters,
    },
)
