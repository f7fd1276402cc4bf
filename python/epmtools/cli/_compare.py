"""`epmtools compare`."""

from dataclasses import asdict
from typing import Annotated, Any

import typer

from .. import _checks
from .._compare import compare
from ..io import _json
from ..io._reading import read_result
from ..io._writing import format_of
from . import _shared as shared


def command(
    reference: Annotated[str, typer.Argument(help="Stockholm, Clustal, FASTA, JSON, or a chain.")],
    alignment: Annotated[str, typer.Argument(help="The same formats; - is stdin.")],
    output: shared.Output = None,
    format: Annotated[
        str | None,
        typer.Option("--format", "-f", metavar="text|json", help="Text is a score a line."),
    ] = None,
    no_limits: shared.NoLimits = False,
) -> None:
    """Score an alignment against a reference, or count what it shares with a chain."""
    path = shared.destination(output)
    if format is None:
        format = "json" if path and format_of(path, "text") == "json" else "text"
    _checks.choice("format", format, ("text", "json"))
    given: list[Any] = [read_result(file, not no_limits) for file in (reference, alignment)]
    scores = {name: x for name, x in asdict(compare(*given)).items() if x is not None}
    if format == "json":
        shared.emit(_json.document("comparison", **scores), path)
    else:
        shown = {name: f"{x:.4f}" if isinstance(x, float) else x for name, x in scores.items()}
        shared.emit("".join(f"{name}\t{value}\n" for name, value in shown.items()), path)
