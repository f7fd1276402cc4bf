"""Work in blocks: here, one after another on all cores, or on the workers of a Dask client."""

from collections.abc import Callable, Iterable, Iterator
from queue import SimpleQueue
from typing import Any, NamedTuple

from .._aligning.plan import Plan
from .._base.errors import InputError, OptionError
from .._base.wording import either
from .checkpoint import Checkpoint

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
        self._client, self._checkpoint = client, checkpoint

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Call a function, and return its result or, on a cluster, its future.

        Either can be an argument of a later call. If a worker is lost, Dask repeats its calls.
        """
        if self._client is None:
            return function(*arguments)
        return self._client.submit(function, *arguments, pure=False)

    def results(self, blocks: Iterable[Block]) -> Iterator[tuple[Any, Any]]:
        """The context and the result of each block, in any order."""
        running: dict[Any, Block] = {}
        done: SimpleQueue[Any] = SimpleQueue()
        try:
            for block in blocks:
                saved = self._checkpoint and self._checkpoint.get(block.key, block.content)
                if saved is not None:
                    yield block.context, saved
                elif self._client is None:
                    yield self._finished(block, block.start())
                else:
                    running[future := block.start()] = block
                    future.add_done_callback(done.put)
                    if len(running) >= _AHEAD * max(sum(self._client.nthreads().values()), 1):
                        yield self._finished(running.pop(future := done.get()), future.result())
            while running:
                yield self._finished(running.pop(future := done.get()), future.result())
        finally:
            if running:
                self._client.cancel(list(running))

    def _finished(self, block: Block, result: Any) -> tuple[Any, Any]:
        if self._checkpoint:
            self._checkpoint.add(block.key, block.content, result)
        return block.context, result


def connected(address: str) -> Any:
    """A client of the scheduler at an address."""
    try:
        from distributed import Client
    except ImportError:
        raise OptionError(
            f"{either('a scheduler', '--scheduler')} needs Dask: install epmtools with its extra "
            "'cluster'"
        ) from None
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no scheduler answers at {address}: {error}") from None


def for_blocks(plan: Plan, client: object) -> Plan:
    """The plan for each block. A cluster runs one block on each of its threads."""
    return plan.for_worker(plan.resources.threads if client is None else 1)
