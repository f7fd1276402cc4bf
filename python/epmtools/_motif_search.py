"""The search for motifs, in RNAs and in finished alignments."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from . import _checks, _core, _fold
from ._errors import OptionError
from ._files import PathLike
from ._motif import AlignedMotif, Motif, MotifHit, Span, prepared
from ._rna import Rna, as_rna
from .io._motifs import Motifs, resolved

MIN_PROBABILITY = _fold.MIN_PROBABILITY
MOST_ERRORS = 6

Site = tuple[int, int, Sequence[Span], float]
"""For the engine: the index of the motif, the rotation, the strands, and the weight."""


class Searching(NamedTuple):
    """Checked options, as the extension reads them."""

    motifs: list[Motif]
    searches: list[_core.MotifSearch]
    min_probability: float | None
    """`None` if hits are not refined."""
    max_span: int | None = None
    every_rotation: bool = False


def find_motifs(
    rna: Rna | str,
    motifs: Motifs,
    errors: int | None = None,
    refine: bool = True,
    *,
    substitutions: int | None = None,
    insertions: int | None = None,
    deletions: int | None = None,
    min_probability: float | None = None,
    temperature: float = _fold.TEMPERATURE,
    parameters: PathLike | None = None,
    max_span: int | None = None,
    lonely_pairs: bool = True,
    max_memory: float = _checks.MAX_MEMORY,
) -> list[MotifHit]:
    """Where an RNA has a motif, or a sequence isosteric to it: by motif, then by position.

    Args:
        rna: An `Rna` or a sequence.
        motifs: A built-in name, a TOML file or a `Motif`, or a list of them.
        errors: The most errors of a hit. By default 0, or 2 if one of the next three is above 0.
        refine: Keep a hit only if its closing pairs are in the RNA's structure, or are probable.
        substitutions: The most in each strand.
        insertions: The most bases in each strand that the motif lacks.
        deletions: The most bases of each strand that the RNA lacks.
        min_probability: What counts as probable; by default 0.0001.
        temperature: For folding, in degrees Celsius.
        parameters: For folding, a ViennaRNA `.par` file.
        max_span: The most bases from the start of a hit to its end, and of a pair in folding.
        lonely_pairs: For folding; if false, leave out pairs with none stacked on them.
        max_memory: Refuse work that is estimated to need more GB than this.

    >>> [hit.strands for hit in find_motifs("GUGUAGAAAACGUAGAGAU", "kink-turn-23", refine=False)]
    [[(0, 6), (10, 19)]]
    """
    limits = substitutions, insertions, deletions
    rule = searching(motifs, errors, limits, refine, min_probability)
    folding = folding_for(rule, temperature, parameters, max_span, lonely_pairs)
    rule = rule._replace(max_span=folding.max_span)
    return search([as_rna(rna)], rule, folding, _checks.resources(1, max_memory))[0]


def searching(
    motifs: Motifs,
    errors: int | None,
    limits: Sequence[int | None],
    refine: bool,
    min_probability: float | None,
) -> Searching:
    kinds = zip(("substitutions", "insertions", "deletions"), limits, strict=True)
    checked = tuple(None if x is None else _checks.integer(kind, x, 0) for kind, x in kinds)
    errors = _checks.integer(
        "errors", 2 * any(checked) if errors is None else errors, 0, MOST_ERRORS
    )
    if min_probability is not None and not refine:
        raise OptionError("min_probability has no meaning without refinement")
    least = MIN_PROBABILITY if min_probability is None else min_probability
    least = _checks.number("min_probability", least, 0, 1)
    found = resolved(motifs)
    return Searching(
        found, [prepared(x, errors, checked) for x in found], least if refine else None
    )


def folding_for(
    rule: Searching,
    temperature: float,
    parameters: PathLike | None,
    max_span: int | None,
    lonely_pairs: bool,
) -> _fold.Folding:
    least = rule.min_probability or 0
    return _fold.folding(temperature, parameters, max_span, lonely_pairs, least)._replace(
        bounds_long=True
    )


def search(
    rnas: Sequence[Rna], rule: Searching, folding: _fold.Folding, resources: _checks.Resources
) -> list[list[MotifHit]]:
    found = _core.find_motifs([(rna.name, rna._core) for rna in rnas], rule, folding, resources)
    return [
        [
            MotifHit(rule.motifs[index].name, tuple(spans), rotation, errors, tuple(variant))
            for index, rotation, spans, errors, variant in hits
        ]
        for hits in found
    ]


def sites(hits: Sequence[MotifHit], motifs: Sequence[Motif], decay: float) -> list[Site]:
    names = [motif.name for motif in motifs]
    return [(names.index(x.motif), x.rotation, x.spans, decay**x.errors) for x in hits]


def aligned(
    hits: Sequence[Sequence[MotifHit]], rows: Sequence[str], starts: Sequence[int]
) -> list[AlignedMotif]:
    """The motifs that two rows or more have in the same columns. Of those of one name that overlap,
    the one in most rows, and then with the fewest errors."""
    places: dict[tuple[str, int, tuple[Span, ...]], dict[int, MotifHit]] = defaultdict(dict)
    for row, (found, letters, start) in enumerate(zip(hits, rows, starts, strict=True)):
        columns = [x for x, letter in enumerate(letters) if letter != "-"] if found else []
        for hit in found:
            if start <= hit.spans[0][0] and hit.spans[-1][1] <= start + len(columns):
                spans = tuple(
                    (columns[i - start], columns[j - 1 - start] + 1) for i, j in hit.spans
                )
                places[hit.motif, hit.rotation, spans][row] = hit
    kept: list[AlignedMotif] = []
    ranked = sorted(
        places.items(), key=lambda x: (-len(x[1]), sum(y.errors for y in x[1].values()))
    )
    for (name, _, spans), by_row in ranked:
        taken = [span for other in kept if other.motif == name for span in other.columns]
        if len(by_row) > 1 and not any(i < end and k < j for i, j in spans for k, end in taken):
            kept.append(AlignedMotif(name, spans, tuple(map(by_row.get, range(len(rows))))))
    return sorted(kept, key=lambda x: x.columns)
