"""What the commands that work in blocks have in common: a cluster, a checkpoint, and a method."""

from contextlib import AbstractContextManager, nullcontext

from .._aligning.options import METHODS, MODES
from .._base import resources
from .._base.options import option
from .._batch.matrix import CHAIN, Measure
from .._batch.runner import connected
from .._folding.options import FoldOptions
from ._shared import Converting, files_argument, output_option


class InBlocks(Converting):
    scheduler: str | None = option(
        str,
        help="Run on the Dask cluster whose scheduler has this address.",
        metavar="ADDRESS",
        panel=resources.PANEL,
    )
    checkpoint: str | None = output_option(
        "Keep finished work in this file. The same command then resumes from it.",
        panel=resources.PANEL,
    )

    def client(self) -> AbstractContextManager[object]:
        return nullcontext() if self.scheduler is None else connected(self.scheduler)


class AllAgainstAll(InBlocks):
    files: list[str] = files_argument()
    method: str | None = option(
        str,
        help=f"How to score: {', '.join(METHODS)}, or {CHAIN} for the size of the best chain.",
        metavar="NAME",
        shown=METHODS[0],
    )
    mode: str | None = option(
        str, help=f"One of {', '.join(MODES)}.", metavar="NAME", shown="the method's own"
    )

    def measure(self) -> Measure:
        folding = {name: x for name, x in self.keywords.items() if name in FoldOptions.declared}
        return Measure({**folding, "method": self.method, "mode": self.mode})
