"""`epmtools fold`."""

from typing import Annotated

import typer

from .. import _checks, _fold
from ..io import _fasta, _json, format_of
from . import _progress
from . import _shared as shared

WRITERS = {"json": _json.write_rnas, "fasta": _fasta.write_rnas}


def command(
    files: shared.Files,
    output: shared.Output = None,
    format: Annotated[
        str | None,
        typer.Option(
            "--format",
            "-f",
            metavar="json|fasta",
            help="JSON has the probabilities; FASTA has only the structure.",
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
) -> None:
    """Compute pair probabilities and a structure, which align reads without folding again."""
    path = shared.destination(output)
    if format is None:
        format = "fasta" if path and format_of(path, "json") == "fasta" else "json"
    write = WRITERS[_checks.choice("format", format, WRITERS)]
    options = _fold.folding(temperature, parameters, max_span, not no_lonely_pairs, min_probability)
    with _progress.shown() as progress:
        resources = _checks.resources(threads, max_memory, progress)
        folded = _fold.fold_all(shared.read_all(files), options, resources)
    shared.emit(write(folded), path)
