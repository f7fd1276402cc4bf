"""`epmtools compare`."""

from dataclasses import asdict
from typing import Annotated

import typer

from .. import _checks
from .._compare import compare
from ..io import _json, format_of
from . import _shared as shared


def command(
    reference: Annotated[str, typer.Argument(help="Stockholm, Clustal, FASTA or JSON.")],
    alignment: Annotated[str, typer.Argument(help="The same formats; - is stdin.")],
    output: shared.Output = None,
    format: Annotated[
        str | None,
        typer.Option("--format", "-f", metavar="text|json", help="Text is a score a line."),
    ] = None,
) -> None:
    """Score an alignment against a reference (Compalignp)."""
    path = shared.destination(output)
    if format is None:
        format = "json" if path and format_of(path, "text") == "json" else "text"
    _checks.choice("format", format, ("text", "json"))
    scores = asdict(compare(reference, alignment))
    if format == "json":
        shared.emit(_json.document("comparison", **scores), path)
    else:
        shared.emit("".join(f"{name}\t{value:.4f}\n" for name, value in scores.items()), path)
