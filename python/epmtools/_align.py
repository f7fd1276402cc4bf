"""The calls that align."""

import os
from collections.abc import Iterable
from typing import Any

from . import _checks, _core, _family, _fold, _pair, _preparing
from ._alignment import Alignment, AlignmentLike
from ._errors import InputError, OptionError
from ._files import PathLike, Source, is_open
from ._options import Anchors, checked_options
from ._rna import Rna, named_apart
from ._scoring import GasspScoring, LasspScoring, Scoring
from .io import _newick, read
from .io._motifs import Motifs

Rnas = Iterable[Any] | Source


def align(
    rnas: Rnas,
    *,
    method: str | None = None,
    mode: str | None = None,
    scoring: Scoring | None = None,
    band: str | AlignmentLike = "auto",
    band_width: int | None = None,
    anchors: Anchors | None = None,
    motifs: Motifs | None = None,
    motif_errors: int | None = None,
    motif_score: float | None = None,
    motif_decay: float | None = None,
    tree: PathLike | None = None,
    lonely_pairs: bool = True,
    exclusion: float | None = None,
    min_exclusion: int | None = None,
    best: int | None = None,
    reuse_penalty: float | None = None,
    min_probability: float | None = None,
    temperature: float = _fold.TEMPERATURE,
    parameters: PathLike | None = None,
    max_span: int | None = None,
    window: int | None = None,
    threads: int | None = None,
    max_memory: float = _checks.MAX_MEMORY,
    progress: _checks.Progress | None = None,
) -> Alignment:
    """Align two or more RNAs by sequence and structure, folding those that need it.

    Args:
        rnas: A file, or a list. Each item is an `Rna`, a sequence, a `SeqRecord`, the `Path` of a
            file, or an `Alignment`, whose columns are kept.
        method: `posterior`, `sankoff`, `gassp` or `mulora`; for two RNAs also `lassp` or `edit`.
            By default `posterior`, unless `scoring` or an option of `sankoff` asks for another.
        mode: `global`, `semiglobal` (free end gaps) or `local`; by default `global`, and `local`
            for `lassp` and `mulora`.
        scoring: A `SankoffScoring`, `GasspScoring`, `LasspScoring`, `EditScoring` or
            `MuloraScoring`.
        band: Where to search two RNAs: `auto`, `none` (everywhere), around the `diagonal`, around
            a `gassp` alignment, or around an `Alignment`, its rows, or the `Path` of its file.
        band_width: How far from the diagonal or that alignment; by default 20.
        anchors: Bases that must share a column: tuples with a position, or `None`, for each RNA.
            By default, those of equal `anchor_labels`. Or a BED file; a chain, a cluster, an EPM
            or their JSON file; or `epm`, for the best chain of the given structures,
            or if one is missing, of the large EPMs of predicted ones.
        motifs: Reward aligning these motifs: built-in names, TOML files or `Motif`s.
        motif_errors: The most errors in a hit; by default 0.
        motif_score: The reward for two hits without errors, on LocARNA's scale; by default 3000.
        motif_decay: Its factor for each error; by default 0.5.
        tree: The guide tree, as Newick text or a file.
        lonely_pairs: If false, leave out pairs with none stacked on them.
        exclusion: For `sankoff` and `mulora`, the score at which each RNA may skip a stretch in
            each loop; by default never, and -10 for `mulora`.
        min_exclusion: The fewest bases in such a stretch; by default 1, and 6 for `mulora`.
        best: For a family under `mulora`, the local alignments of each pair; by default 1.
        reuse_penalty: As in `best_alignments`.
        min_probability: Less probable pairs are not matched; by default 0.001 for `sankoff`, and
            0.05 for `mulora`.
        temperature: For folding, in degrees Celsius.
        parameters: For folding, a ViennaRNA `.par` file.
        max_span: For folding, the most bases from one end of a pair to the other.
        window: For `gassp` and `lassp`, the bases folded at a time; by default 70.
        threads: By default all cores. The result does not depend on it.
        max_memory: Refuse a step that is estimated to need more GB than this.
        progress: Called now and then with a stage, the steps done, and their number.

    Raises:
        InputError: For faulty input, and for options that have no meaning together.
    """
    keywords = {name: value for name, value in locals().items() if name != "rnas"}
    options = checked_options(**keywords)
    members, given = _members(rnas)
    options = options.for_rnas(members)
    if len(members) > 2 or given:
        return _family.alignment(members, given, options)
    if options.best > 1:
        raise OptionError("for the best few alignments of two RNAs, call best_alignments")
    if options.tree is not None:
        _newick.read(options.tree, [rna.name for rna in members])
    return _pair.alignments(members, options)[0]


def best_alignments(
    rnas: Rnas, best: int = 3, *, reuse_penalty: float | None = None, **options: Any
) -> list[Alignment]:
    """The best local alignments of two RNAs, under `sankoff` (the default) or `mulora`.

    Without a `reuse_penalty`, no base is aligned in two of them. With one, they may overlap: a
    match costs that much for each earlier use, though not in the scores returned. Those that repeat
    an earlier one are left out. Takes the options of `align`.
    """
    checked = checked_options(
        **{"mode": "local", **options}, best=best, reuse_penalty=reuse_penalty
    )
    if checked.mode != "local":
        raise OptionError(f"the best alignments are local, not {checked.mode}")
    pair = _two(rnas)
    found = _pair.alignments(pair, checked.for_rnas(pair), ranked=True)
    return list({(x.rows, x.spans, x.structure): x for x in found}.values())


def score(rnas: Rnas, **options: Any) -> float:
    """The score that `align` gives with the same arguments.

    For two RNAs under `gassp` and `lassp`, it takes memory linear in their lengths.
    """
    checked = checked_options(**options)
    rnas = items_of(rnas)
    if isinstance(checked.scoring, GasspScoring | LasspScoring):
        members, given = _members(rnas)
        if len(members) == 2 and not given:
            return _core.score_pair(
                *_pair.prepared(members, checked.for_rnas(members))[:2], _preparing.method(checked)
            )
    motifs = checked.motifs and checked.motifs.motifs
    return align(rnas, **{**options, "anchors": checked.anchors, "motifs": motifs}).score or 0


def match_probabilities(rnas: Rnas, **options: Any) -> tuple[tuple[int, int, float], ...]:
    """The probability that base `i` of the first RNA matches base `k` of the second, under the
    `posterior` method: sorted `(i, k, p)`, from 0.0001 up. Takes the options of `align`.

    >>> [(i, k) for i, k, p in match_probabilities(["GGGGAAAACCCC"] * 2) if p > 0.5][:2]
    [(0, 0), (1, 1)]
    """
    checked = checked_options(**options)
    if checked.method != "posterior":
        raise OptionError(f"method {checked.method!r} has no match probabilities")
    pair = _two(rnas)
    return tuple(_core.match_probabilities(*_pair.prepared(pair, checked.for_rnas(pair))[:2]))


def items_of(given: Rnas) -> list[Any]:
    """With the RNAs of each file in its place."""
    if (
        isinstance(given, os.PathLike)
        or is_open(given)
        or (isinstance(given, str) and "." in given)
    ):
        return read(given)
    if isinstance(given, Rna | str) or not isinstance(given, Iterable):
        raise InputError("give a list of RNAs, such as [a, b], or a file")
    return [
        x
        for item in given
        for x in (read(item) if isinstance(item, os.PathLike) or is_open(item) else [item])
    ]


def _members(items: Rnas) -> tuple[list[Rna], list[_family.Given]]:
    rnas: list[Rna | str] = []
    given: list[_family.Given] = []
    for item in items_of(items):
        if isinstance(item, Alignment):
            given.append((len(rnas), item.rows))
            rnas += item._rnas()
        else:
            rnas.append(item)
    if len(rnas) < 2:
        raise InputError(f"an alignment needs two RNAs or more, but got {len(rnas)}")
    return named_apart(rnas), given


def _two(items: Rnas) -> list[Rna]:
    rnas, given = _members(items)
    if len(rnas) != 2 or given:
        raise InputError(f"this needs two unaligned RNAs, but got {len(rnas)}")
    return rnas
