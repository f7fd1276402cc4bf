"""A progress bar on stderr, for long work on a terminal."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from .._checks import Progress

# Quicker work gets no bar, and does not pay for importing one.
_PATIENCE = 0.5


@contextmanager
def shown() -> Iterator[Progress | None]:
    start = time.monotonic()
    bars: list[Any] = []

    def report(stage: str, done: int, total: int) -> None:
        if not bars and time.monotonic() - start > _PATIENCE:
            from rich import console, progress

            bar = progress.Progress(console=console.Console(stderr=True), transient=True)
            bars.extend([stack.enter_context(bar), bar.add_task(stage)])
        if bars:
            bars[0].update(bars[1], description=stage, completed=done, total=total or None)

    with ExitStack() as stack:
        yield report if sys.stderr.isatty() else None
