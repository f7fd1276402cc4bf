"""The files that a command line names. What is wrong with them is refused before any work."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Iterator

from .._base import writing
from .._base.errors import InputError, OptionError
from .._base.options import Option
from .._base.wording import keyword
from ._messages import unwritable

_STDIN, _STDOUT = 0, 1
NAMED_FILE = "[NAME=]FILE"

Identity = tuple[int, int] | str
"""What all names of one file have in common."""


def destination(output: str) -> str | None:
    """The file to write, or `None` for stdout. One that cannot be written is refused at once."""
    if output == "-":
        return None
    if os.path.isdir(output or "."):
        raise InputError(f"{output}: cannot be written: it is a folder")
    if not os.path.exists((folder := os.path.dirname(output)) or "."):
        raise InputError(f"{output}: cannot be written: the folder {folder} does not exist")
    is_named = writing.descriptor(output) is None
    if is_named and os.path.exists(output) and not os.access(output, os.W_OK):
        raise InputError(f"{output}: cannot be written: it is read-only")
    _try_out(output, output)
    return output


def destinations(outputs: list[str]) -> list[str | None]:
    return [destination(output) for output in outputs]


def folder_to_fill(folder: str) -> str:
    """A folder for outputs, which need not exist yet. One that cannot be filled is refused."""
    existing = folder
    while existing and not os.path.lexists(existing) and existing != os.path.dirname(existing):
        existing = os.path.dirname(existing)
    if not os.path.isdir(existing or "."):
        which = "it" if existing == folder else existing
        raise InputError(f"{folder}: cannot be written: {which} is a file; give a folder")
    _try_out(os.path.join(existing, ".epmtools"), folder)
    return folder


def _try_out(path: str, name: str) -> None:
    try:
        with writing.naming(name):
            writing.try_out(path)
    except OSError as error:
        raise InputError(unwritable(error)) from None


def check_open(path: str | None, *, writes: bool) -> None:
    """Refuse stdout or stdin, for which `None` stands, if the shell has closed it."""
    if path is None and (sys.stdout if writes else sys.stdin) is None:
        what = "stdout: cannot be written" if writes else "stdin: cannot be read"
        raise InputError(f"{what}: it is closed")


def identity(file: str | int) -> Identity | None:
    """That of a path, which need not exist, or of an open file. A pipe or a device has none, since
    writing to it replaces nothing."""
    try:
        status = os.stat(file)
    except OSError:
        return None if isinstance(file, int) else os.path.normcase(os.path.realpath(file))
    is_stored = stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode)
    return (status.st_dev, status.st_ino) if is_stored else None


def name_and_path(text: str) -> tuple[str | None, str]:
    """The parts of `[NAME=]FILE`. Both may hold "=", so the file that exists decides."""
    splits = [(text[:at], text[at + 1 :]) for at, letter in enumerate(text) if letter == "="]
    if not splits or os.path.exists(text):
        return None, text
    return next((x for x in splits if x[1] == "-" or os.path.exists(x[1])), splits[0])


class Named:
    """One file, and the option that names it.

    Attributes:
        path: As it was typed, or `None` for stdin or stdout.
        number: For a file that the shell has opened, its number. Such an output is added to.
        is_begun: Whether it is a file on stdin whose start another program has read.
    """

    def __init__(self, option: Option, path: str | None) -> None:
        if path is not None and option.metavar == NAMED_FILE:
            _, path = name_and_path(path)
        self.option, self.path = option, None if path == "-" else path
        standard = _STDOUT if option.writes else _STDIN
        self.number = standard if self.path is None else writing.descriptor(self.path)
        check_open(self.path, writes=option.writes)
        self.identity = identity(standard if self.path is None else self.path)
        is_handed_on = self.path is None and not option.writes and self.identity is not None
        self.is_begun = is_handed_on and os.lseek(_STDIN, 0, os.SEEK_CUR) > 0

    def __str__(self) -> str:
        if self.path is None:
            return "stdout" if self.option.writes else "the input on stdin"
        return f"{'the input' if self.option.positional else keyword(self.option.name)} {self.path}"

    @property
    def is_file(self) -> bool:
        """Some options take a word in place of a file, even if a file is called so."""
        if self.option.name in ("motif", "motifs"):
            from ..io._motif_library import BUILT_IN

            return all(self.path != motif.name for motif in BUILT_IN)
        return (self.option.name, self.path) != ("anchors", "epm")


def check_apart(outputs: list[Named]) -> None:
    """Refuse two outputs that are one file. Different results may share a stream."""
    for at, later in enumerate(outputs):
        for first in outputs[:at]:
            if first.number is not None and later.number is not None:
                is_shared = first.number == later.number and first.option is later.option
            else:
                is_shared = first.identity is not None and first.identity == later.identity
            if is_shared:
                raise OptionError(f"{first} and {later} are the same file; give each its own")


def replaced_by(output: Named, inputs: list[Named]) -> Iterator[Named]:
    """The inputs that writing this output would replace."""
    if output.number is None and isinstance(output.identity, tuple):
        yield from (x for x in inputs if x.identity == output.identity and x.is_file)


def refusal(output: Named, given: Named, loss: str = "") -> OptionError:
    return OptionError(
        f"{output} would replace {given}{loss and f', and lose {loss}'}; write to another file"
    )
