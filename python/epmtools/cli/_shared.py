"""The arguments, input and output that several commands have in common."""

from __future__ import annotations

import os
import sys

from .. import _export
from .._base import resources
from .._base.errors import InputError
from .._base.files import stem_and_suffix
from .._base.options import option
from .._base.writing import encoded, write_text
from .._model.exportable import Exportable
from .._model.rna import Rna
from ..io._format import Format, Text
from ..io._reading import read
from ._command import Command
from ._messages import discard_stdout

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_INVALID_ARGUMENT = 22  # What Windows calls a closed pipe.


def destination(output: str) -> str | None:
    """The file to write, or `None` for stdout. One that cannot be written is refused at once."""
    if output == "-":
        return None
    if os.path.isdir(output or "."):
        raise InputError(f"{output}: cannot be written: it is a folder")
    if not os.path.isdir((folder := os.path.dirname(output)) or "."):
        raise InputError(f"{output}: cannot be written: the folder {folder} does not exist")
    return output


def file_argument(help: str) -> Any:
    return option(str, positional=True, required=True, help=help)


def files_argument(required: bool = True) -> Any:
    return option(
        str,
        (),
        positional=True,
        required=required,
        repeats=True,
        help="RNAs in any format, such as FASTA, CT or Stockholm. - is stdin.",
        metavar="FILE...",
    )


def output_option(help: str, *flags: str, **more: Any) -> Any:
    return option(str, check=destination, help=help, flags=flags, metavar="FILE", **more)


def format_option(*kinds: str, default: str, remark: str = "") -> Any:
    """`--format`, for a command that writes these kinds of result."""

    def help() -> str:
        names = dict.fromkeys(format.name for kind in kinds for format in _export.formats(kind))
        return f"The format of the output: {', '.join(names)}. {remark}".strip()

    return option(str, help=help, flags=("--format", "-f"), metavar="NAME", shown=default)


class Writing(Command):
    """A command that has an output."""

    output: str | None = output_option(
        "Write to this file and not to stdout. Its suffix names the format.", "--output", "-o"
    )


class Converting(Writing):
    """A command that reads RNAs or results, and writes a result in one of several formats."""

    format: str | None = None
    limits: bool = option(
        bool, True, help="Read input of any size.", flags=("--no-limits",), panel=resources.PANEL
    )

    def read(self, *files: str) -> list[Rna]:
        return [rna for file in files for rna in read(file, limits=self.limits)]

    def format_for(self, kind: str, default: str) -> Format:
        """The format that `--format` names, or the suffix of the output, or else the default."""
        if not self.format and self.output and stem_and_suffix(self.output)[1]:
            return _export.for_file(kind, self.output)
        return _export.named(kind, self.format or default)

    def write(self, result: Exportable, format: Format) -> None:
        emit(_export.written(result, format), self.output)


def emit(text: Text, path: str | None) -> None:
    """Write to a file, or to stdout for `None`."""
    if path is not None:
        write_text(path, text)
        return
    try:
        sys.stdout.buffer.writelines(encoded(text))
        sys.stdout.buffer.flush()
    except OSError as error:
        on_windows = sys.platform == "win32" and error.errno == _INVALID_ARGUMENT
        if not (isinstance(error, BrokenPipeError) or on_windows):
            raise
        discard_stdout()  # The reader has what it wants, as after `| head`.
