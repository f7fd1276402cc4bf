"""The `epmtools` command, with a module for each subcommand. Only this package prints or exits."""

from __future__ import annotations

import os
import sys
import warnings

from .._base.errors import InputError, InputWarning, OptionError
from . import _locarna, _quick
from ._messages import OUT_OF_MEMORY, discard_stdout, report, unwritable


def main() -> None:
    """Run the command line: status 1 for bad input, 2 for bad usage, 130 when interrupted."""
    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = lambda message, *_, **__: report("warning", message)
    sys.exit(_status(_locarna.plain_switches(sys.argv[1:])))


def script() -> None:
    """`main`, as the installed command runs it.

    Python's orderly shutdown would add a tenth to the time of a short run. It is skipped where it
    has nothing to do: no thread to wait for, no exit handler, and no profiler to report.
    """
    try:
        main()
    except SystemExit as end:
        has_duties = {"atexit", "threading", "cProfile"} & sys.modules.keys()
        if has_duties or not isinstance(end.code, int) or not (sys.stdout and sys.stderr):
            raise
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(end.code)


def _status(arguments: list[str]) -> int:
    try:
        if (call := _quick.parsed(arguments)) is None:
            from . import _typer

            call = _typer.parsed(arguments)
        command, values = call
        return command(values).run() or 0
    except InputError as error:
        report("error", error)
        return 2 if isinstance(error, OptionError) else 1
    except MemoryError:
        report("error", OUT_OF_MEMORY)
    except ChildProcessError as error:
        report("error", error)
    except OSError as error:
        discard_stdout()
        report("error", unwritable(error))
    except KeyboardInterrupt:
        return 130
    return 1
