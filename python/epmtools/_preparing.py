"""What alignments of any number of RNAs need first: folds, motif hits and the engine's scores."""

from collections.abc import Sequence
from typing import NamedTuple

from . import _checks, _core, _motif_search
from ._motif import MotifHit
from ._options import Options
from ._rna import Rna
from ._scoring import (
    EditScoring,
    GasspScoring,
    LasspScoring,
    MuloraScoring,
    SankoffScoring,
    Scoring,
)

MULORA_UNIT = 100
"""The engine's score for one of MuLoRA's."""


def folded(rnas: Sequence[Rna], options: Options, *, locally: bool) -> list[Rna]:
    """Fold what has no pairs yet. A constraint can span windows, so it is folded as a whole."""
    result = list(rnas)
    for in_windows in (False, True):
        due = {
            index: (rna.name, rna._core)
            for index, rna in enumerate(rnas)
            if not rna._core.has_pairs and in_windows == (locally and rna.constraint is None)
        }
        if due:
            window = options.window if in_windows else None
            done = _core.fold(list(due.values()), options.folding, options.resources, window)
            for index, core in zip(due, done, strict=True):
                result[index] = rnas[index]._replace(folded=core)
    return result


def notes(rnas: Sequence[Rna], options: Options) -> list[str]:
    """What is done otherwise because these RNAs, not yet folded, are long."""
    found, (second, first) = [], sorted(map(len, rnas))[-2:]
    folded_whole = (
        options.method in ("posterior", "sankoff", "mulora") and options.folding.max_span is None
    )
    if folded_whole and any(
        len(x) > _core.LONG and not x._core.has_pairs and not x.constraint for x in rnas
    ):
        found.append(
            f"RNAs of over {_core.LONG} bases were folded with pairs that span at most "
            f"{_core.LONG_SPAN}"
        )
    if options.band == "auto" and first * second > _core.LONG**2:
        found.append("long RNAs were compared only in a band around a chain of shared words")
    return found


def motif_hits(
    rnas: Sequence[Rna], options: Options
) -> tuple[list[list[MotifHit]], list[list[_motif_search.Site]]]:
    """Those of each folded RNA, and the same for the engine."""
    if (rule := options.motifs) is None:
        return [[] for _ in rnas], [[] for _ in rnas]
    hits = _motif_search.search(rnas, rule, options.folding, options.resources)
    return hits, [_motif_search.sites(found, rule.motifs, options.motif_decay) for found in hits]


class EngineScores(NamedTuple):
    """The scores of `sankoff` or `mulora`, as the extension reads them."""

    identity: tuple[int, int] | None
    table: _core.Ribosum | None
    gap_open: int
    gap_extend: int
    structure_weight: int
    tau: int
    min_probability: float
    lonely_pairs: bool
    exclusion: int | None
    min_exclusion: int
    best: int
    reuse_penalty: int | None


def method(options: Options) -> _core.Method:
    """The method of these options, as the extension takes it."""
    scoring, engine = options.scoring, engine_scores(options)
    if engine is None:
        return plain_method(scoring)
    if isinstance(scoring, MuloraScoring):
        return _core.Method.mulora(engine, scoring.min_conservation, scoring.min_frequency)
    return _core.Method.sankoff(engine)


def plain_method(x: Scoring | None) -> _core.Method:
    """A method that its scoring describes in full."""
    if isinstance(x, GasspScoring):
        return _core.Method.gassp(x.match, x.mismatch, x.gap, x.ratio)
    if isinstance(x, LasspScoring):
        return _core.Method.lassp(x.match, x.mismatch, x.gap, x.length_penalty)
    if isinstance(x, EditScoring):
        return _core.Method.edit(
            x.base_mismatch, x.base_deletion, x.arc_mismatch, x.arc_breaking, x.arc_removing
        )
    return _core.Method.posterior(None)


def engine_scores(options: Options) -> EngineScores | None:
    scoring, unit = options.scoring, MULORA_UNIT if options.method == "mulora" else 1

    def whole(value: float) -> int:
        return _checks.integer("a score", round(value * unit))

    if isinstance(scoring, SankoffScoring):
        identity = None if scoring.match is None else (scoring.match, scoring.mismatch or 0)
        table, gaps, weight = (
            scoring._table(),
            (scoring.gap_open, scoring.gap_extend),
            scoring.structure_weight,
        )
    elif isinstance(scoring, MuloraScoring):
        identity = whole(scoring.match), whole(scoring.mismatch)
        table, gaps, weight = None, (0, whole(scoring.gap)), unit
    else:
        return None
    return EngineScores(
        identity,
        table,
        *gaps,
        weight,
        scoring.tau,
        options.min_probability,
        options.folding.lonely_pairs,
        None if options.exclusion is None else whole(options.exclusion),
        options.min_exclusion,
        options.best,
        None if options.reuse_penalty is None else whole(options.reuse_penalty),
    )
