"""`epmtools motif list|expand|search`."""

from typing import Annotated

import typer

from .. import _checks, _fold, _motif_search
from ..io import _hits, _names
from ..io._motifs import read_motifs, resolved
from ..io._reading import batches
from . import _shared as shared

app = typer.Typer(no_args_is_help=True, help="3D motifs, such as kink-turns.")

MOTIF = "A built-in name, or a TOML file."
Limit = Annotated[int | None, typer.Option(help="The most in each strand.")]


@app.command("list")
def list_motifs(
    motifs: Annotated[
        list[str] | None, typer.Argument(help=MOTIF, show_default="all built in")
    ] = None,
) -> None:
    """List motifs, with their strands and their numbers of variants."""
    rows = [["name", "strands", "variants", "description"]]
    for motif in resolved(motifs) if motifs else read_motifs():
        name, description = map(_names.one_line, (motif.name, motif.description))
        rows.append([name, "&".join(motif.strands), str(motif.count), description])
    a, b, c = (max(len(row[column]) for row in rows) for column in range(3))
    shared.emit(
        (f"{x:{a}}  {y:{b}}  {z:>{c}}  {text}".rstrip() + "\n" for x, y, z, text in rows), None
    )


@app.command(no_args_is_help=True)
def expand(
    motif: Annotated[str, typer.Argument(help=MOTIF)],
    output: shared.Output = None,
    count: Annotated[bool, typer.Option("--count", help="Print just their number.")] = False,
) -> None:
    """Print every isosteric variant, one a line; N is any base, and & ends a strand."""
    path, motifs = shared.destination(output), resolved(motif)
    lines = (
        [str(x.count) for x in motifs]
        if count
        else ["&".join(y) for x in motifs for y in x.variants()]
    )
    shared.emit("".join(f"{line}\n" for line in lines), path)


@app.command(no_args_is_help=True)
def search(
    files: shared.Files,
    motif: Annotated[
        list[str] | None,
        typer.Option("--motif", "-m", help=f"{MOTIF} Repeatable.", show_default="all built in"),
    ] = None,
    output: shared.Output = None,
    format: Annotated[
        str | None, typer.Option("--format", "-f", metavar="text|tsv|bed|json", show_default="text")
    ] = None,
    errors: Annotated[
        int | None,
        typer.Option(help="The most in a hit.", show_default="0; 2 if a limit below is above 0"),
    ] = None,
    substitutions: Limit = None,
    insertions: Limit = None,
    deletions: Limit = None,
    refine: Annotated[
        bool, typer.Option(help="Keep a hit only if its closing pairs are probable, or given.")
    ] = True,
    min_probability: Annotated[
        float | None,
        typer.Option(help="What is probable.", show_default=str(_motif_search.MIN_PROBABILITY)),
    ] = None,
    temperature: shared.Temperature = _fold.TEMPERATURE,
    parameters: shared.Parameters = None,
    max_span: shared.MaxSpan = None,
    no_lonely_pairs: shared.NoLonelyPairs = False,
    threads: shared.Threads = None,
    max_memory: shared.MaxMemory = _checks.MAX_MEMORY,
    no_limits: shared.NoLimits = False,
) -> None:
    """Find motifs in any number of RNAs."""
    path = shared.destination(output)
    format = shared.chosen_format(path, format, _hits.SUFFIXES)
    write = _hits.WRITERS[_checks.choice("format", format, _hits.WRITERS)]
    limits = substitutions, insertions, deletions
    rule = _motif_search.searching(motif or read_motifs(), errors, limits, refine, min_probability)
    folding = _motif_search.folding_for(
        rule, temperature, parameters, max_span, not no_lonely_pairs
    )
    rule, resources = (
        rule._replace(max_span=folding.max_span),
        _checks.resources(threads, max_memory),
    )
    hits = (
        (rna, hit)
        for file in files
        for rnas in batches(file, not no_limits)
        for rna, found in zip(
            rnas, _motif_search.search(rnas, rule, folding, resources), strict=True
        )
        for hit in found
    )
    shared.emit(write(shared.started(hits)), path)
