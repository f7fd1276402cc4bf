"""The steps of a job and their times, for whoever listens: the command does under `--verbose`."""

from __future__ import annotations

import time
from collections.abc import Callable


class step:
    """A `with` block that is one step. Steps within it, on any thread, count as parts of it.

    Attributes:
        listener: Is told the name and the seconds of each step that succeeds.
    """

    listener: Callable[[str, float], None] | None = None

    def __init__(self, name: str) -> None:
        self.name = name

    def __enter__(self) -> step:
        self._listener = step.listener
        if self._listener:  # Setting an attribute of a class makes Python drop its caches for it.
            step.listener, self._start = None, time.perf_counter()
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if self._listener:
            step.listener = self._listener
            if error is None:
                self._listener(self.name, time.perf_counter() - self._start)
