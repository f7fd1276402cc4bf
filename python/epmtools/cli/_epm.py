"""`epmtools epm find|chain|cluster`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from .. import _checks, _epm, _fold
from .._errors import InputError
from .._rna import Rna
from ..io import _epm as formats
from ..io import _epm_view
from . import _shared as shared

app = typer.Typer(no_args_is_help=True, help="Exact pattern matches (EPMs) of two structures.")

Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        "-f",
        metavar="NAME",
        help="text, tsv, json, svg, html, exparna; for chains and clusters also locarna.",
        show_default="text",
    ),
]
MinSize = Annotated[int, typer.Option("--min-size", "-s", help="Leave out smaller EPMs.")]


def _output(output: str | None, format: str | None, kind: str) -> tuple[Path | None, str]:
    path = shared.destination(output)
    format = shared.chosen_format(path, format, formats.SUFFIXES)
    formats.writer(format, kind)
    return path, format


def _pair(files: list[str], no_limits: bool) -> tuple[Rna, Rna]:
    rnas = shared.read_all(files, no_limits)
    if len(rnas) != 2:
        raise InputError(f"exact pattern matches need two RNAs, but got {len(rnas)}")
    return rnas[0], rnas[1]


def _finding(given: dict[str, Any]) -> dict[str, Any]:
    """Of a command's arguments, those of `find_epms`."""
    names = ("min_size", "temperature", "parameters", "max_span", "threads", "max_memory")
    return {name: given[name] for name in names} | {"lonely_pairs": not given["no_lonely_pairs"]}


@app.command(no_args_is_help=True)
def find(
    files: shared.Files,
    output: shared.Output = None,
    format: Format = None,
    min_size: MinSize = _epm.MIN_SIZE,
    top: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=0,
            help="Only the N largest.",
            show_default=f"all; {_epm_view.TOP} as text",
        ),
    ] = None,
    temperature: shared.Temperature = _fold.TEMPERATURE,
    parameters: shared.Parameters = None,
    max_span: shared.MaxSpan = None,
    no_lonely_pairs: shared.NoLonelyPairs = False,
    threads: shared.Threads = None,
    max_memory: shared.MaxMemory = _checks.MAX_MEMORY,
    no_limits: shared.NoLimits = False,
) -> None:
    """List all EPMs. An RNA without a structure gets its minimum free energy one."""
    options = _finding(locals())
    path, format = _output(output, format, "epms")
    shared.emit(
        formats.write(_epm.find_epms(*_pair(files, no_limits), **options), format, top), path
    )


@app.command(no_args_is_help=True)
def chain(
    files: shared.Files,
    output: shared.Output = None,
    format: Format = None,
    min_size: MinSize = _epm.MIN_SIZE,
    weight: Annotated[
        str, typer.Option(metavar="size|squared", help="What an EPM scores.")
    ] = "size",
    temperature: shared.Temperature = _fold.TEMPERATURE,
    parameters: shared.Parameters = None,
    max_span: shared.MaxSpan = None,
    no_lonely_pairs: shared.NoLonelyPairs = False,
    threads: shared.Threads = None,
    max_memory: shared.MaxMemory = _checks.MAX_MEMORY,
    no_limits: shared.NoLimits = False,
) -> None:
    """Find the best set of EPMs that neither cross nor overlap (LCS-EPM)."""
    options = _finding(locals())
    path, format = _output(output, format, "chain")
    shared.emit(
        _epm.chain_epms(*_pair(files, no_limits), weight=weight, **options).format(format), path
    )


@app.command(no_args_is_help=True)
def cluster(
    files: shared.Files,
    output: shared.Output = None,
    format: Format = None,
    min_size: MinSize = _epm.MIN_SIZE,
    max_distance: Annotated[
        int, typer.Option(help="How far apart neighbours may be, in both RNAs.")
    ] = _epm.MAX_DISTANCE,
    distance: Annotated[
        str, typer.Option(metavar="sequence|path", help="A path may cross base pairs.")
    ] = "sequence",
    max_difference: Annotated[
        int | None, typer.Option(help="How much a distance may differ between the RNAs.")
    ] = None,
    strategy: Annotated[
        str, typer.Option(metavar="max-2|max-1", help="max-1 extends a cluster only once.")
    ] = "max-2",
    count: Annotated[int, typer.Option(help="The most clusters to report.")] = _epm.CLUSTERS,
    temperature: shared.Temperature = _fold.TEMPERATURE,
    parameters: shared.Parameters = None,
    max_span: shared.MaxSpan = None,
    no_lonely_pairs: shared.NoLonelyPairs = False,
    threads: shared.Threads = None,
    max_memory: shared.MaxMemory = _checks.MAX_MEMORY,
    no_limits: shared.NoLimits = False,
) -> None:
    """Find local sets of EPMs that lie near one another, the largest first."""
    options = _finding(locals())
    path, format = _output(output, format, "clusters")
    rule = _epm.cluster_rule(distance, max_distance, max_difference, strategy, count)
    found = _epm.find_epms(*_pair(files, no_limits), **options)
    groups = [cluster.epms for cluster in _epm.best_clusters(found, rule)]
    listing = _epm_view.Listing("clusters", found.rnas, groups)
    shared.emit(formats.writer(format, "clusters")(listing), path)
