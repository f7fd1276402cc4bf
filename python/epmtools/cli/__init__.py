"""The `epmtools` command, with a module for each subcommand. Only this package prints or exits."""

from __future__ import annotations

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
