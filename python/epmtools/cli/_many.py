"""`epmtools matrix`, `tree` and `search`."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import _blocks, _checks, _fold, _search, _tree
from .._align import align
from .._errors import OptionError
from .._matrix import score_matrix
from .._options import METHODS
from .._rna import named_apart
from ..io import _many
from . import _progress
from . import _shared as shared

Method = Annotated[
    str,
    typer.Option(metavar="NAME", help=f"{', '.join(METHODS)}, or epm for the size of the chain."),
]
Mode = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="global, semiglobal, local.", show_default="the method's"),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS", help="Run on this Dask cluster.", rich_help_panel=shared.RESOURCES
    ),
]
Checkpoint = Annotated[
    str | None,
    typer.Option(
        metavar="FILE",
        help="Keep finished blocks here, and resume.",
        rich_help_panel=shared.RESOURCES,
    ),
]


def _format(formats: str) -> Any:
    return typer.Option("--format", "-f", metavar=formats, show_default=formats.partition("|")[0])


@contextmanager
def _running(given: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Of a command's arguments, those that all three calls take."""
    names = ("temperature", "parameters", "max_span", "threads", "max_memory")
    options = {name: given[name] for name in names} | {"lonely_pairs": not given["no_lonely_pairs"]}
    options["checkpoint"] = shared.destination(given["checkpoint"])
    with ExitStack() as stack:
        if given["scheduler"] is not None:
            options["client"] = stack.enter_context(_blocks.connected(given["scheduler"]))
        yield options | {"progress": stack.enter_context(_progress.shown())}


def matrix(
    files: shared.Files,
    output: shared.Output = None,
    format: Annotated[str | None, _format("tsv|phylip|npy")] = None,
    method: Method = "posterior",
    mode: Mode = None,
    distances: Annotated[
        bool,
        typer.Option(
            "--distances", help="From 0 to 1, in place of scores; PHYLIP always has them."
        ),
    ] = False,
    temperature: shared.Temperature = _fold.TEMPERATURE,
    parameters: shared.Parameters = None,
    max_span: shared.MaxSpan = None,
    no_lonely_pairs: shared.NoLonelyPairs = False,
    scheduler: Scheduler = None,
    checkpoint: Checkpoint = None,
    threads: shared.Threads = None,
    max_memory: shared.MaxMemory = _checks.MAX_MEMORY,
    no_limits: shared.NoLimits = False,
) -> None:
    """Score all RNAs against all."""
    path = shared.destination(output)
    format = _checks.choice(
        "format",
        shared.chosen_format(path, format, _many.MATRIX_SUFFIXES, "tsv"),
        _many.MATRIX_SUFFIXES,
    )
    rnas = named_apart(shared.read_all(files, no_limits))
    with _running(locals()) as options:
        values = score_matrix(rnas, method=method, mode=mode, **options)
    if distances or format == "phylip":
        values = _tree.distances_of(values, rnas if method == "edit" else None)
    shared.emit(_many.matrix(format, [rna.name for rna in rnas], values), path)


def tree(
    files: shared.Files,
    output: shared.Output = None,
    format: Annotated[str | None, _format("newick|tsv|json|svg|html")] = None,
    method: Method = "posterior",
    mode: Mode = None,
    threshold: Annotated[
        float | None,
        typer.Option(
            help="The distance at which the tree is cut.", show_default=str(_tree.THRESHOLD)
        ),
    ] = None,
    clusters: Annotated[int | None, typer.Option(metavar="N", help="Or cut it into N.")] = None,
    table: Annotated[
        str | None, typer.Option(metavar="FILE", help="Also write each RNA's cluster, as TSV.")
    ] = None,
    picture: Annotated[
        str | None, typer.Option(metavar="FILE", help="Also draw it with its heat map, as SVG.")
    ] = None,
    alignments: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Align each cluster, into cluster1.sto and so on."),
    ] = None,
    temperature: shared.Temperature = _fold.TEMPERATURE,
    parameters: shared.Parameters = None,
    max_span: shared.MaxSpan = None,
    no_lonely_pairs: shared.NoLonelyPairs = False,
    scheduler: Scheduler = None,
    checkpoint: Checkpoint = None,
    threads: shared.Threads = None,
    max_memory: shared.MaxMemory = _checks.MAX_MEMORY,
    no_limits: shared.NoLimits = False,
) -> None:
    """Cluster RNAs into a tree, and into flat clusters."""
    path = shared.destination(output)
    format = _checks.choice(
        "format",
        shared.chosen_format(path, format, _many.TREE_SUFFIXES, "newick"),
        _many.TREE_WRITERS,
    )
    further = [(kind, shared.destination(x)) for kind, x in [("tsv", table), ("svg", picture)] if x]
    if alignments is not None and (alignments.is_file() or any(alignments.glob("cluster*.sto"))):
        raise OptionError(f"{alignments}: give a new folder, or one without clusters in it")
    with _running(locals()) as options:
        rnas = shared.read_all(files, no_limits)
        found = _tree.build_tree(
            rnas, method=method, mode=mode, threshold=threshold, clusters=clusters, **options
        )
        options = {name: x for name, x in options.items() if name not in ("client", "checkpoint")}
        for number, cluster in enumerate(found.clusters, 1):
            if alignments is not None and len(cluster) > 1:
                alignments.mkdir(parents=True, exist_ok=True)
                align([found.rnas[x] for x in cluster], **options).write(
                    alignments / f"cluster{number}.sto"
                )
    for kind, target in [(format, path), *further]:
        shared.emit(found.format(kind), target)


def search(
    query: Annotated[str, typer.Argument(help="One RNA or several, in any format.")],
    database: Annotated[
        str, typer.Argument(help="FASTA of any size, or any other format; - is stdin.")
    ],
    output: shared.Output = None,
    format: Annotated[str | None, _format("tsv|bed|json")] = None,
    both_strands: Annotated[
        bool, typer.Option("--both-strands", help="Search the reverse complement too.")
    ] = False,
    max_evalue: Annotated[
        float, typer.Option("--max-evalue", "-E", help="Leave out less significant hits.")
    ] = _search.MAX_EVALUE,
    filter: Annotated[
        bool, typer.Option(help="Align only windows that are alike in sequence.")
    ] = True,
    shuffles: Annotated[
        int, typer.Option(help="Shuffled windows to calibrate on.")
    ] = _search.SHUFFLES,
    temperature: shared.Temperature = _fold.TEMPERATURE,
    parameters: shared.Parameters = None,
    max_span: shared.MaxSpan = None,
    no_lonely_pairs: shared.NoLonelyPairs = False,
    scheduler: Scheduler = None,
    checkpoint: Checkpoint = None,
    threads: shared.Threads = None,
    max_memory: shared.MaxMemory = _checks.MAX_MEMORY,
    no_limits: shared.NoLimits = False,
) -> None:
    """Search a database for RNAs like a query."""
    path = shared.destination(output)
    format = _checks.choice(
        "format", shared.chosen_format(path, format, _many.HIT_SUFFIXES, "tsv"), _many.HIT_SUFFIXES
    )
    with _running(locals()) as options:
        options |= {
            "both_strands": both_strands,
            "max_evalue": max_evalue,
            "filter": filter,
            "shuffles": shuffles,
        }
        found = _search.search(
            shared.read_all([query], no_limits), database, limits=not no_limits, **options
        )
    shared.emit(_many.hits(format, found), path)
