"""The `epmtools` command, a module a subcommand. Only this package prints or exits."""

import os
import sys
import warnings
from typing import Annotated, NoReturn

import typer

from .._core import __version__, simd_level
from .._errors import InputError, InputWarning, OptionError
from ..io._names import one_line
from . import _align, _compare, _convert, _epm, _fold, _locarna, _many, _motif

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("align", no_args_is_help=True)(_align.command)
app.command("fold", no_args_is_help=True)(_fold.command)
app.add_typer(_epm.app, name="epm")
app.add_typer(_motif.app, name="motif")
for _command in (_many.matrix, _many.tree, _many.search):
    app.command(no_args_is_help=True)(_command)
app.command("compare", no_args_is_help=True)(_compare.command)
app.command("convert", no_args_is_help=True)(_convert.convert)
app.command("draw", no_args_is_help=True)(_convert.draw)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"epmtools {__version__} (SIMD: {simd_level()})")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_show_version,
            is_eager=True,
            help="Show the version and the instruction set in use.",
        ),
    ] = False,
) -> None:
    """Compare RNAs by sequence and structure."""


def _report(kind: str, message: object) -> None:
    print(f"epmtools: {kind}: {one_line(str(message))}", file=sys.stderr)


def _fail(message: object, status: int) -> NoReturn:
    _report("error", message)
    sys.exit(status)


def main() -> None:
    """Run the command line: status 1 for bad input, 2 for bad usage, 130 when interrupted."""
    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = lambda message, *_, **__: _report("warning", message)
    try:
        app(_locarna.plain_switches(sys.argv[1:]), prog_name="epmtools")
    except InputError as error:
        _fail(error, 2 if isinstance(error, OptionError) else 1)
    except MemoryError:
        _fail("out of memory; lower --max-memory to be told which step needs it", 1)
    except ChildProcessError as error:
        _fail(error, 1)
    except OSError as error:
        # Python would try to flush the same output again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        _fail(f"{error.filename or 'stdout'}: cannot be written: {error.strerror}", 1)
    except KeyboardInterrupt:
        sys.exit(130)
