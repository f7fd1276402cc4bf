"""Errors and warnings on stderr, one line each."""

import os
import sys

from .._base.text import one_line

OUT_OF_MEMORY = "out of memory; lower --max-memory to be told which step needs it"


def report(kind: str, message: object) -> None:
    # One call of write, so that lines from several threads do not mix.
    sys.stderr.write(f"epmtools: {kind}: {one_line(str(message))}\n")


def unwritable(error: OSError) -> str:
    return f"{error.filename or 'stdout'}: cannot be written: {error.strerror}"


def discard_stdout() -> None:
    """After a failed write, keep Python from trying to flush the same output as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
