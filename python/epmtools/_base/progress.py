"""A progress bar on stderr."""

from __future__ import annotations

import sys
import time

from .resources import Progress, ResourceOptions

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rich import progress

# On the command line, quicker work gets no bar, and does not pay for importing one.
_PATIENCE_SECONDS = 0.5


class progress_bar:
    """A `with` block in which `options` report to a bar, if one is wanted.

    `progress=True` shows the bar at once, and leaves it standing. With `if_slow`, as on the command
    line, a terminal gets one after half a second, which vanishes at the end.
    """

    def __init__(self, options: ResourceOptions, stage: str, *, if_slow: bool = False) -> None:
        self._options, self._stage, self._if_slow = options, stage, if_slow
        self._bar: progress.Progress | None = None
        self._earlier: Progress | bool | None = options.progress
        self._start = time.monotonic() if if_slow else 0.0

    def __enter__(self) -> None:
        if self._earlier is True:
            self._options.progress = self._report
            self._report(self._stage, 0, 0)
        elif self._if_slow and sys.stderr and sys.stderr.isatty():
            self._options.progress = self._report

    def _report(self, stage: str, done: int, total: int) -> None:
        if self._bar is None:
            if self._if_slow and time.monotonic() - self._start < _PATIENCE_SECONDS:
                return
            self._bar = _started_bar(transient=self._if_slow)
        task = self._bar.tasks[0]
        task.total = total or None
        # A stage can hold the name of a user's record, with any characters in it.
        text = "".join(x if x.isprintable() else " " for x in stage)
        self._bar.update(task.id, description=text, completed=done)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._options.progress = self._earlier
        if self._bar is not None:
            if error is None:
                self._report(self._stage, 1, 1)
            self._bar.stop()


def _started_bar(transient: bool) -> progress.Progress:
    from rich import console, progress

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=console.Console(stderr=True),
        transient=transient,
        redirect_stdout=False,
    )
    bar.add_task("", total=None)
    try:
        bar.start()
    except RuntimeError:  # No thread could be started to redraw it, and the work matters more.
        bar.stop()
    return bar
