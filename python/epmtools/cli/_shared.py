"""Arguments and output that several commands have in common."""

import os
import sys
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from .._errors import InputError
from .._files import encoded, write_text
from .._rna import Rna
from ..io import read
from ..io._writing import Suffixes, format_of

T = TypeVar("T")

FOLDING = "Folding"
RESOURCES = "Resources"

FILES = typer.Argument(
    metavar="FILE...",
    help="RNAs in any format, such as FASTA, CT or Stockholm; - is stdin.",
    show_default=False,
)
Files = Annotated[list[str], FILES]
Output = Annotated[
    str | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write here; the suffix names the format."),
]
Temperature = Annotated[float, typer.Option(help="In degrees Celsius.", rich_help_panel=FOLDING)]
Parameters = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="A ViennaRNA .par file.",
        show_default="Turner 2004",
        rich_help_panel=FOLDING,
    ),
]
MaxSpan = Annotated[
    int | None,
    typer.Option(
        help="The most bases from one end of a pair to the other.", rich_help_panel=FOLDING
    ),
]
NoLonelyPairs = Annotated[
    bool,
    typer.Option(
        "--no-lonely-pairs", "--noLP", help="Allow only stacked pairs.", rich_help_panel=FOLDING
    ),
]
Threads = Annotated[
    int | None,
    typer.Option(
        "--threads",
        "-t",
        help="The result does not depend on it.",
        show_default="all cores",
        rich_help_panel=RESOURCES,
    ),
]
MaxMemory = Annotated[
    float,
    typer.Option(metavar="GB", help="Refuse a step that needs more.", rich_help_panel=RESOURCES),
]


NoLimits = Annotated[
    bool,
    typer.Option("--no-limits", help="Read input of any size.", rich_help_panel=RESOURCES),
]


def read_all(files: list[str], no_limits: bool) -> list[Rna]:
    return [rna for file in files for rna in read(file, limits=not no_limits)]


def destination(output: str | None) -> Path | None:
    """The file to write, or `None` for stdout. Refuses, before any work, one that cannot be."""
    if output is None or output == "-":
        return None
    path = Path(output)
    if path.is_dir():
        raise InputError(f"{output}: cannot be written: it is a folder")
    if not path.parent.is_dir():
        raise InputError(f"{output}: cannot be written: the folder {path.parent} does not exist")
    return path


def chosen_format(
    path: Path | None, format: str | None, known: Suffixes, default: str = "text"
) -> str:
    """The one given, or that of the file's suffix, or the default."""
    return format or (format_of(path, known=known) if path and path.suffix else default)


def started(items: Iterable[T]) -> Iterator[T]:
    """The items, the first of them already made, so that an early error comes before any output."""
    rest = iter(items)
    return chain(list(islice(rest, 1)), rest)


def emit(text: str | Iterable[str | bytes], path: Path | None) -> None:
    if path is not None:
        write_text(path, text)
        return
    try:
        sys.stdout.buffer.writelines(encoded(text))
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        # The reader has what it wants, as after `| head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
