"""Alignment: check, fold, find a band, align."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from . import _checks, _core, _fold
from ._alignment import Alignment, AlignmentLike, counterparts, offset_in
from ._epm import MIN_SIZE, best_chain
from ._errors import InputError, OptionError, located
from ._files import PathLike
from ._nested import nested
from ._options import Anchors, Options, checked_options
from ._patterns import Chain, Epms
from ._rna import Rna, named_apart
from ._scoring import EditScoring, GasspScoring, LasspScoring, SankoffScoring, Scoring


def align(
    rnas: Iterable[Rna | str],
    *,
    method: str | None = None,
    mode: str | None = None,
    scoring: Scoring | None = None,
    band: str | AlignmentLike = "auto",
    band_width: int | None = None,
    anchors: Anchors | None = None,
    lonely_pairs: bool = True,
    exclusion: int | None = None,
    min_probability: float | None = None,
    temperature: float = _fold.TEMPERATURE,
    parameters: PathLike | None = None,
    max_span: int | None = None,
    window: int | None = None,
    threads: int | None = None,
    max_memory: float = _checks.MAX_MEMORY,
) -> Alignment:
    """Align two RNAs by sequence and structure. Those without structure information are folded.

    Args:
        rnas: Each an `Rna` or a sequence.
        method: `posterior`, `sankoff`, `gassp`, `lassp` or `edit`. By default `posterior`, unless
            `scoring`, `exclusion` or `min_probability` asks for another.
        mode: `global`, `semiglobal` (free end gaps) or `local`; by default `global`, and `local`
            for `lassp`.
        scoring: A `SankoffScoring`, `GasspScoring`, `LasspScoring` or `EditScoring`.
        band: Where to search: `auto`, `none` (everywhere), around the `diagonal`, around a `gassp`
            alignment, or around an `Alignment`, its rows, or the `Path` of its file.
        band_width: How far from the diagonal or that alignment; by default 20.
        anchors: Positions `(i, k)` in the first and second RNA that must be matched; or a chain,
            a cluster or an EPM; or `epm`, for the chain that `chain_epms` finds.
        lonely_pairs: If false, leave out pairs with none stacked on them.
        exclusion: For `sankoff`, the score at which each RNA may skip a stretch in each loop.
        min_probability: For `sankoff`, less probable pairs are not matched; by default 0.001.
        temperature: For folding, in degrees Celsius.
        parameters: For folding, a ViennaRNA `.par` file.
        max_span: For folding, the most bases from one end of a pair to the other.
        window: For `gassp` and `lassp`, the bases folded at a time; by default 70.
        threads: By default all cores. The result does not depend on it.
        max_memory: Refuse a step that is estimated to need more GB than this.

    Raises:
        InputError: For faulty input, and for options that have no meaning together.
    """
    keywords = {name: value for name, value in locals().items() if name != "rnas"}
    options = checked_options(**keywords)
    pair = _pair(rnas)
    job, guide = _prepared(pair, options)
    if options.scoring is None:
        found = _core.posterior(job, guide, None)
    elif isinstance(options.scoring, SankoffScoring):
        found = _core.sankoff(
            job,
            guide,
            options.scoring,
            options.scoring._table(),
            options.min_probability,
            options.exclusion,
        )
        found["score"] = int(found["score"])
    elif isinstance(options.scoring, EditScoring):
        found = _core.edit(job, guide, options.scoring)
    else:
        found = _core.profile_align(job, guide, options.scoring)
    return Alignment(
        [rna.name for rna in pair],
        **found,
        method=options.method,
        mode=options.mode,
        lengths=[len(rna) for rna in pair],
        descriptions=[rna.description for rna in pair],
    )


def score(rnas: Iterable[Rna | str], **options: Any) -> float:
    """The score that `align` gives with the same arguments.

    For `gassp` and `lassp` it takes memory linear in the lengths of the RNAs.
    """
    checked = checked_options(**options)
    if isinstance(checked.scoring, GasspScoring | LasspScoring):
        return _core.profile_score(*_prepared(_pair(rnas), checked), checked.scoring)
    return align(rnas, **{**options, "anchors": checked.anchors}).score or 0


def match_probabilities(
    rnas: Iterable[Rna | str], **options: Any
) -> tuple[tuple[int, int, float], ...]:
    """The probability that base `i` of the first RNA matches base `k` of the second, under the
    `posterior` method: sorted `(i, k, p)`, from 0.0001 up. Takes the options of `align`.

    >>> [(i, k) for i, k, p in match_probabilities(["GGGGAAAACCCC"] * 2) if p > 0.5][:2]
    [(0, 0), (1, 1)]
    """
    checked = checked_options(**options)
    if checked.method != "posterior":
        raise OptionError(f"method {checked.method!r} has no match probabilities")
    return tuple(_core.match_probabilities(*_prepared(_pair(rnas), checked)))


class Job(NamedTuple):
    """What every step of one alignment needs, as the extension reads it."""

    rnas: Sequence[_core.Rna]
    mode: str
    anchors: list[tuple[int, int]]
    lonely_pairs: bool
    resources: _checks.Resources


def _pair(given: Iterable[Rna | str]) -> list[Rna]:
    if isinstance(given, Rna | str) or not isinstance(given, Iterable):
        raise InputError("give a list of RNAs, such as [a, b], or epmtools.read(path) for a file")
    rnas = list(given)
    if len(rnas) > 2:
        raise InputError(f"got {len(rnas)} RNAs, but only two can be aligned so far; give two")
    if len(rnas) < 2:
        raise InputError(f"an alignment needs two RNAs, but got {len(rnas)}")
    return named_apart(rnas)


def _prepared(rnas: list[Rna], options: Options) -> tuple[Job, _core.Guide]:
    """Folded RNAs and their band. Faulty anchors and bands are refused before folding."""
    cores = [rna._core for rna in rnas]
    anchors = options.anchors if isinstance(options.anchors, list) else []
    if options.method == "edit":
        rnas = nested(rnas, options.folding, options.resources)
    if isinstance(options.anchors, Chain):
        anchors = options.anchors._pairs_in([rna.sequence for rna in rnas])
    elif options.anchors == "epm":
        structured = nested(rnas, options.folding, options.resources)
        anchors = best_chain(Epms(structured, MIN_SIZE, options.resources)).pairs
    job = Job(cores, options.mode, anchors, options.folding.lonely_pairs, options.resources)
    with located(f"records {rnas[0].name!r} and {rnas[1].name!r}"):
        guide = _core.Guide.full(job)
    if isinstance(options.band, Alignment):
        with located("the alignment of the band"):
            guide = _around(job, rnas, options.band, options.band_width)
    elif options.band == "diagonal":
        guide = _core.Guide.diagonal(job, options.band_width)

    by_pairs = not isinstance(options.scoring, GasspScoring | LasspScoring)
    job = job._replace(rnas=_folded(rnas, options, locally=not by_pairs))
    if options.band == "gassp":
        local = _folded(rnas, options, locally=True) if by_pairs else job.rnas
        ends = "global" if options.mode == "global" else "semiglobal"
        first = _core.profile_align(job._replace(rnas=local, mode=ends), guide, GasspScoring())
        guide = _core.Guide.around(job, first["rows"], (0, 0), options.band_width)
    elif options.band == "auto" and options.method == "sankoff":
        guide = guide.narrowed(job)
    return job, guide


def _around(job: Job, rnas: list[Rna], given: Alignment, width: int) -> _core.Guide:
    a, b = counterparts(given, [rna.name for rna in rnas])
    start = offset_in(rnas[0].sequence, given, a), offset_in(rnas[1].sequence, given, b)
    return _core.Guide.around(job, (given.rows[a], given.rows[b]), start, width)


def _folded(rnas: list[Rna], options: Options, *, locally: bool) -> list[_core.Rna]:
    """Fold what has no pairs yet. A constraint can span windows, so it is folded as a whole."""
    cores = [rna._core for rna in rnas]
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
                cores[index] = core
    return cores
