"""Stdin, stdout and stderr, where the shell has closed them or they have failed."""

import os
import sys


def plug_closed() -> None:
    """Keep the number of a closed stream from going to the next file that is opened.

    Otherwise a library's message could land in an output, or /dev/stdout be an input. Reading stdin
    and writing stdout still fail, since each is opened for the opposite.
    """
    streams = (sys.stdin, os.O_WRONLY), (sys.stdout, os.O_RDONLY), (sys.stderr, os.O_WRONLY)
    for stream, mode in streams:
        if stream is None:
            os.open(os.devnull, mode)  # It gets the lowest number that is free.


def flush() -> None:
    """Flush stdout and stderr. What cannot be written is dropped, or Python would try it again as
    it exits, and print a complaint."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
