"""`epmtools fold`."""

from typing import Annotated

import typer

from .. import _checks, _fold
from ..io._writing import RNA_SUFFIXES, RNA_WRITERS, rna_writer
from . import _progress
from . import _shared as shared


def command(
    files: shared.Files,
    output: shared.Output = None,
    format: Annotated[
        str | None,
        typer.Option(
            "--format",
            "-f",
            metavar="NAME",
            help=f"{', '.join(RNA_WRITERS)}. JSON and PP hold the probabilities.",
            show_default="json",
        ),
    ] = None,
    temperature: shared.Temperature = _fold.TEMPERATURE,
    parameters: shared.Parameters = None,
    max_span: shared.MaxSpan = None,
    no_lonely_pairs: shared.NoLonelyPairs = False,
    min_probability: Annotated[
        float, typer.Option(help="Leave out less probable pairs.", rich_help_panel=shared.FOLDING)
    ] = _fold.MIN_PROBABILITY,
    threads: shared.Threads = None,
    max_memory: shared.MaxMemory = _checks.MAX_MEMORY,
    no_limits: shared.NoLimits = False,
) -> None:
    """Compute pair probabilities and a structure, which align reads without folding again."""
    path = shared.destination(output)
    write = rna_writer(shared.chosen_format(path, format, RNA_SUFFIXES, "json"))
    options = _fold.folding(temperature, parameters, max_span, not no_lonely_pairs, min_probability)
    with _progress.shown() as progress:
        resources = _checks.resources(threads, max_memory, progress)
        folded = _fold.fold_all(shared.read_all(files, no_limits), options, resources)
    shared.emit(write(folded), path)
