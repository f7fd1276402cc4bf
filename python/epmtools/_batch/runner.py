"""Work in blocks: here, one after another on all cores, or on the workers of a Dask client."""

from collections.abc import Callable, Iterable, Iterator
from queue import SimpleQueue
from typing import Any, NamedTuple

from .._aligning.plan import Plan
from .._base.errors import OptionError
from .checkpoint import Checkpoint
from .cluster import Cluster

# How many unfinished blocks a cluster is given, for each of its threads.
_AHEAD = 4


class Block(NamedTuple):
    """One piece of a job."""

    key: str
    """Its name in a checkpoint."""
    content: str
    """The digest of its input, if the checkpoint's header does not cover that."""
    start: Callable[[], Any]
    """Starts it, by a call of `Runner.submit`."""
    context: Any
    """What the caller wants back with its result."""


class Runner:
    def __init__(self, client: Any, checkpoint: Checkpoint | None) -> None:
        if client is not None and not hasattr(client, "scheduler_info"):
            raise OptionError("client must be a dask.distributed.Client")
        self._cluster = None if client is None else Cluster(client)
        self._checkpoint = checkpoint

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Call a function, and return its result or, on a cluster, its future.

        Either can be an argument of a later call. If a worker is lost, Dask repeats its calls.
        """
        if self._cluster is None:
            return function(*arguments)
        return self._cluster.submit(function, *arguments)

    def results(self, blocks: Iterable[Block]) -> Iterator[tuple[Any, Any]]:
        """The context and the result of each block, in any order."""
        cluster = self._cluster
        running: dict[Any, Block] = {}
        done: SimpleQueue[Any] = SimpleQueue()

        def collect(cluster: Cluster) -> tuple[Any, Any]:
            future, result = cluster.next_result(done)
            return self._finished(running.pop(future), result)

        try:
            for block in blocks:
                saved = self._checkpoint and self._checkpoint.get(block.key, block.content)
                if saved is not None:
                    yield block.context, saved
                elif cluster is None:
                    yield self._finished(block, block.start())
                else:
                    running[future := block.start()] = block
                    future.add_done_callback(done.put)
                    if len(running) >= _AHEAD * max(cluster.threads, 1):
                        yield collect(cluster)
            while cluster and running:
                yield collect(cluster)
        finally:
            if cluster and running:
                cluster.cancel(list(running))

    def _finished(self, block: Block, result: Any) -> tuple[Any, Any]:
        if self._checkpoint:
            self._checkpoint.add(block.key, block.content, result)
        return block.context, result


def for_blocks(plan: Plan, client: object) -> Plan:
    """The plan for each block. A cluster runs one block on each of its threads."""
    return plan.for_worker(plan.resources.threads if client is None else 1)
