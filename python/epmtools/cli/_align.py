"""`epmtools align`."""

import re
from dataclasses import fields, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import _checks, _fold, _options
from .._align import align, best_alignments, score
from .._errors import OptionError, warn
from .._rna import Rna
from .._scoring import MuloraScoring, Scoring
from ..io import read_alignment, read_unpaired
from ..io._writing import SUFFIXES, WRITERS, several_writer, writer
from . import _locarna, _progress
from . import _shared as shared


def _option(panel: str, help: str, *names: str, default: object = None, **more: Any) -> Any:
    shown = default is not None and str(default)
    return typer.Option(*names, help=help, rich_help_panel=panel, show_default=shown, **more)


def _score(help: str, name: str, *aliases: str) -> Any:
    """A scoring option, with its default in each method that has it."""
    defaults = {m: getattr(known.scoring, name, None) for m, known in _options.METHODS.items()}
    listed = ", ".join(f"{m} {value}" for m, value in defaults.items() if value is not None)
    return _option(SCORES, help, f"--{name.replace('_', '-')}", *aliases, default=listed or None)


METHOD, SEARCH, SCORES = "Method", "Search space", "Scores"
MOTIFS, FAMILIES, LOCARNA = "3D motifs", "Three or more RNAs", "As in LocARNA"


def command(
    files: Annotated[list[str] | None, shared.FILES] = None,
    output: shared.Output = None,
    format: Annotated[
        str | None,
        typer.Option(
            "--format", "-f", metavar="NAME", help=f"{', '.join(WRITERS)}.", show_default="text"
        ),
    ] = None,
    score_only: Annotated[
        bool,
        typer.Option("--score-only", help="Print just the score (gassp, lassp: in linear memory)."),
    ] = False,
    method: Annotated[
        str | None,
        _option(METHOD, f"{', '.join(_options.METHODS)}.", default="posterior", metavar="NAME"),
    ] = None,
    mode: Annotated[
        str | None,
        _option(
            METHOD, "global, semiglobal (free end gaps), local.", default="global", metavar="NAME"
        ),
    ] = None,
    best: Annotated[
        int | None,
        _option(METHOD, "The N best local alignments of a pair (sankoff, mulora).", metavar="N"),
    ] = None,
    reuse_penalty: Annotated[
        float | None, _option(METHOD, "Let those overlap, at this cost for each reused match.")
    ] = None,
    add_to: Annotated[
        list[Path] | None,
        _option(
            FAMILIES,
            "Add to this alignment, and keep its columns. Repeatable.",
            "--add-to",
            "--profile",
            metavar="FILE",
        ),
    ] = None,
    tree: Annotated[
        Path | None,
        _option(FAMILIES, "A Newick guide tree.", "--tree", "--treefile", metavar="FILE"),
    ] = None,
    tree_out: Annotated[
        str | None, _option(FAMILIES, "Save the guide tree.", metavar="FILE")
    ] = None,
    min_conservation: Annotated[
        float | None,
        _option(FAMILIES, "For a consensus, under mulora.", default=MuloraScoring.min_conservation),
    ] = None,
    min_frequency: Annotated[
        float | None,
        _option(
            FAMILIES, "Of a consensus base, under mulora.", default=MuloraScoring.min_frequency
        ),
    ] = None,
    motif: Annotated[
        list[str] | None,
        _option(
            MOTIFS,
            "Reward aligning it: a built-in name or a TOML file. Repeatable.",
            metavar="NAME",
        ),
    ] = None,
    motif_errors: Annotated[int | None, _option(MOTIFS, "The most in a hit.", default=0)] = None,
    motif_score: Annotated[
        float | None, _option(MOTIFS, "For two exact hits.", default=_options.MOTIF_SCORE)
    ] = None,
    motif_decay: Annotated[
        float | None, _option(MOTIFS, "Its factor for each error.", default=_options.MOTIF_DECAY)
    ] = None,
    band: Annotated[
        str | None,
        _option(SEARCH, f"{', '.join(_options.BANDS)}.", default="auto", metavar="NAME"),
    ] = None,
    band_around: Annotated[
        Path | None, _option(SEARCH, "Search around this alignment.", metavar="FILE")
    ] = None,
    band_width: Annotated[
        int | None,
        _option(SEARCH, "How far from the diagonal or alignment.", default=_options.BAND_WIDTH),
    ] = None,
    anchor: Annotated[
        list[str] | None,
        _option(
            SEARCH,
            "Must match: 12:15, 12-20:15-23, or 12::9 to skip an RNA. Repeatable.",
            metavar="A:B",
        ),
    ] = None,
    anchors: Annotated[
        str | None,
        _option(
            SEARCH,
            "The best EPM chain; or a BED file, a saved chain or a cluster.",
            "--anchors",
            "--anchor-constraints",
            metavar="epm|FILE",
        ),
    ] = None,
    min_probability: Annotated[
        float | None,
        _option(
            SEARCH,
            "Match no less probable pairs.",
            "--min-probability",
            "--min-prob",
            default=_options.MIN_PROBABILITY,
        ),
    ] = None,
    match: Annotated[
        float | None, _score("Equal bases (sankoff: in place of RIBOSUM).", "match")
    ] = None,
    mismatch: Annotated[float | None, _score("Other bases.", "mismatch")] = None,
    ribosum: Annotated[Path | None, _option(SCORES, "A RIBOSUM file.", metavar="FILE")] = None,
    gap_open: Annotated[
        int | None, _score("Once for each gap.", "gap_open", "--indel-opening")
    ] = None,
    gap_extend: Annotated[
        int | None, _score("Each base in a gap.", "gap_extend", "--indel")
    ] = None,
    structure_weight: Annotated[
        int | None, _score("A certain pair.", "structure_weight", "--struct-weight")
    ] = None,
    tau: Annotated[int | None, _score("Percent of base scores in matched pairs.", "tau")] = None,
    exclusion: Annotated[
        float | None,
        _option(SCORES, "Let loops skip a stretch at this score.", default="mulora -10"),
    ] = None,
    min_exclusion: Annotated[
        int | None, _option(SCORES, "The fewest bases in that stretch.", default="1, mulora 6")
    ] = None,
    gap: Annotated[float | None, _score("Each base in a gap.", "gap")] = None,
    ratio: Annotated[float | None, _score("The weight of structure.", "ratio")] = None,
    length_penalty: Annotated[float | None, _score("Each column.", "length_penalty")] = None,
    base_mismatch: Annotated[
        float | None, _score("Cost of a changed base.", "base_mismatch")
    ] = None,
    base_deletion: Annotated[
        float | None, _score("Cost of a deleted base.", "base_deletion")
    ] = None,
    arc_mismatch: Annotated[float | None, _score("Cost of a changed pair.", "arc_mismatch")] = None,
    arc_breaking: Annotated[float | None, _score("Cost of a broken pair.", "arc_breaking")] = None,
    arc_altering: Annotated[
        float | None, _score("The mean of breaking and removing.", "arc_altering")
    ] = None,
    arc_removing: Annotated[float | None, _score("Cost of a deleted pair.", "arc_removing")] = None,
    temperature: shared.Temperature = _fold.TEMPERATURE,
    parameters: shared.Parameters = None,
    max_span: shared.MaxSpan = None,
    no_lonely_pairs: shared.NoLonelyPairs = False,
    window: Annotated[
        int | None,
        _option(shared.FOLDING, "Bases folded at a time (gassp, lassp).", default=_options.WINDOW),
    ] = None,
    refold: Annotated[
        bool, _option(shared.FOLDING, "Ignore given structures and probabilities.", "--refold")
    ] = False,
    unpaired: Annotated[
        list[Path] | None,
        _option(shared.FOLDING, "A _lunp file, once for each RNA (gassp, lassp).", metavar="FILE"),
    ] = None,
    sequ_local: Annotated[bool, _option(LOCARNA, "--mode local.", "--sequ-local")] = False,
    struct_local: Annotated[bool, _option(LOCARNA, "--exclusion 0.", "--struct-local")] = False,
    free_endgaps: Annotated[
        str | None, _option(LOCARNA, "--mode semiglobal.", metavar="++++")
    ] = None,
    max_diff: Annotated[int | None, _option(LOCARNA, "--band diagonal, of this width.")] = None,
    threads: shared.Threads = None,
    max_memory: shared.MaxMemory = _checks.MAX_MEMORY,
    no_limits: shared.NoLimits = False,
) -> None:
    """Align two or more RNAs by sequence and structure."""
    scores = {
        name: value for name, value in locals().items() if name in _SCORES and value is not None
    }
    path, tree_path = shared.destination(output), shared.destination(tree_out)
    if score_only and format is not None:
        raise OptionError("--score-only prints a number, and has no --format")
    if band is not None and band_around is not None:
        raise OptionError("give either --band or --band-around")
    if anchor and anchors is not None:
        raise OptionError("give either --anchor or --anchors")
    options: dict[str, Any] = {
        "method": method,
        "mode": mode,
        "scoring": _scoring(method, scores),
        "band": band_around or band or "auto",
        "band_width": band_width,
        "anchors": [x for text in anchor for x in _anchors(text)] if anchor else anchors,
        "lonely_pairs": not no_lonely_pairs,
        "motifs": motif,
        "motif_errors": motif_errors,
        "motif_score": motif_score,
        "motif_decay": motif_decay,
        "tree": tree,
        "best": best,
        "reuse_penalty": reuse_penalty,
        "exclusion": exclusion,
        "min_exclusion": min_exclusion,
        "min_probability": min_probability,
        "temperature": temperature,
        "parameters": parameters,
        "max_span": max_span,
        "window": window,
        "threads": threads,
        "max_memory": max_memory,
    }
    _locarna.translate(options, sequ_local, struct_local, free_endgaps, max_diff)
    if unpaired and method not in ("gassp", "lassp"):
        raise OptionError("--unpaired needs --method gassp or lassp")
    format = "text" if score_only else shared.chosen_format(path, format, SUFFIXES)
    write = writer(format)
    rnas: list[Any] = [read_alignment(file, limits=not no_limits) for file in add_to or ()]
    rnas += _adjusted(shared.read_all(files or [], no_limits), refold, unpaired)
    ranked = best is not None and len(rnas) == 2 and not add_to
    if sum([score_only, ranked, tree_out is not None]) > 1:
        raise OptionError("give only one of --score-only, --tree-out and, for a pair, --best")
    with _progress.shown() as options["progress"]:
        if score_only:
            text = f"{score(rnas, **options):.10g}\n"
        elif ranked:
            options["mode"] = options["mode"] or "local"
            text = several_writer(format)(best_alignments(rnas, **options))
        else:
            text = write(found := align(rnas, **options))
            for note in () if format in ("text", "stockholm", "json", "html") else found.notes:
                warn(note)
    shared.emit(text, path)
    if tree_out is not None:
        shared.emit(found.format("newick"), tree_path)


def _adjusted(rnas: list[Rna], refold: bool, unpaired: list[Path] | None) -> list[Rna]:
    if unpaired and len(unpaired) != len(rnas):
        raise OptionError(f"give --unpaired once for each of the {len(rnas)} RNAs")
    changes: list[dict[str, Any]] = [
        {"structure": None, "pair_probabilities": None} if refold else {} for _ in rnas
    ]
    for change, file in zip(changes, unpaired or (), strict=False):
        change["unpaired_probabilities"] = read_unpaired(file)
    return [Rna(**x._arguments() | y) if y else x for x, y in zip(rnas, changes, strict=True)]


_SCORINGS = {name: known.scoring for name, known in _options.METHODS.items() if known.scoring}
_SCORES = {field.name for scoring in _SCORINGS.values() for field in fields(scoring)}


def _scoring(method: str | None, scores: dict[str, Any]) -> Scoring | None:
    """Without a method, the scores choose the first that has them all."""
    if not scores:
        return None
    owners = (name for name, x in _SCORINGS.items() if all(hasattr(x, score) for score in scores))
    method = _checks.choice("method", method or next(owners, "sankoff"), _options.METHODS)
    for name in scores:
        if not hasattr(_SCORINGS.get(method), name):
            raise OptionError(f"--{name.replace('_', '-')} has no meaning for method {method!r}")
    return replace(_SCORINGS[method], **scores)


def _anchors(text: str) -> list[tuple[int | None, ...]]:
    position = r"([1-9]\d{0,6})"
    parts = [re.fullmatch(f"(?:{position}(?:-{position})?)?", part) for part in text.split(":")]
    ranges = [range(int(x[1]) - 1, int(x[2] or x[1])) if x and x[1] else None for x in parts]
    given = [len(x) for x in ranges if x is not None]
    if not all(parts) or len(given) < 2:
        raise OptionError(f"--anchor {text}: expected positions from 1, as 12:15 or 12-20:15-23")
    if not given[0] or len(set(given)) > 1:
        raise OptionError(f"--anchor {text}: the ranges must ascend and be equally long")
    return [tuple(x[step] if x else None for x in ranges) for step in range(given[0])]
