"""`epmtools convert` and `epmtools draw`: a file again, in another format or as a picture."""

from typing import Annotated

import typer

from .._alignment import Alignment
from .._patterns import Chain
from ..io import _epm
from ..io._reading import read_any
from ..io._writing import RNA_SUFFIXES, SUFFIXES, format_of, rna_writer
from . import _shared as shared

File = Annotated[str, typer.Argument(help="RNAs, an alignment or a saved chain; - is stdin.")]


def convert(
    file: File,
    output: shared.Output = None,
    format: Annotated[
        str | None,
        typer.Option("--format", "-f", metavar="NAME", help=f"{', '.join(SUFFIXES)}."),
    ] = None,
    no_limits: shared.NoLimits = False,
) -> None:
    """Write RNAs, an alignment or a chain in another format."""
    path, found = shared.destination(output), read_any(file, not no_limits)
    if isinstance(found, Alignment | Chain):
        known = SUFFIXES if isinstance(found, Alignment) else _epm.SUFFIXES
        shared.emit(found.format(shared.chosen_format(path, format, known)), path)
    else:
        shared.emit(
            rna_writer(shared.chosen_format(path, format, RNA_SUFFIXES, "fasta"))(found), path
        )


def draw(
    file: File,
    output: shared.Output = None,
    picture: Annotated[
        str | None,
        typer.Option(
            "--picture",
            "-p",
            metavar="NAME",
            help="Of RNAs: structure, pairs. Of an alignment: alignment, structure, posteriors. "
            "Of a chain: structure, dots.",
            show_default="the first",
        ),
    ] = None,
    no_limits: shared.NoLimits = False,
) -> None:
    """Draw a picture as SVG, or with -o report.html all of them."""
    from .. import _pictures

    path, found = shared.destination(output), read_any(file, not no_limits)
    known = {name: SUFFIXES[name] for name in ("svg", "html")}
    if picture is None and path and format_of(path, known=known) == "html":
        shared.emit(_pictures.report(found), path)
    else:
        shared.chosen_format(path, None, {"svg": known["svg"]})
        shared.emit(_pictures.draw(found, picture), path)
