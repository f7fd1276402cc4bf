"""The `epmtools` command, a module a subcommand. Only this package prints or exits."""

import os
import sys
import warnings
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from .._core import __version__, simd_level
from .._errors import InputError, InputWarning, OptionError
from ..io._names import one_line
from . import _locarna

# The module and the name in it of each command, or group of commands.
_COMMANDS = {
    "align": ("_align", "command"),
    "fold": ("_fold", "command"),
    "compare": ("_compare", "command"),
    "matrix": ("_many", "matrix"),
    "tree": ("_many", "tree"),
    "search": ("_many", "search"),
    "convert": ("_convert", "convert"),
    "draw": ("_convert", "draw"),
    "epm": ("_epm", "app"),
    "motif": ("_motif", "app"),
}


def _app(arguments: list[str]) -> typer.Typer:
    """With only the command that is asked for: to build them all takes longer than most runs."""
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name in _COMMANDS.keys() & arguments[:1] or _COMMANDS:
        module, attribute = _COMMANDS[name]
        command = getattr(import_module(f".{module}", __name__), attribute)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name, no_args_is_help=True)(command)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"epmtools {__version__} (SIMD: {simd_level()})")
        raise typer.Exit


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
        _app(sys.argv[1:])(_locarna.plain_switches(sys.argv[1:]), prog_name="epmtools")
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
