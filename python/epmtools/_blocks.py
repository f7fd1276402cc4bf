"""Work in blocks: here, one after another on all cores, or on the workers of a Dask client."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from queue import SimpleQueue
from typing import Any, NamedTuple

from ._checkpoint import Checkpoint, digest
from ._errors import InputError, OptionError
from ._files import read_text
from ._options import Options

# The blocks that a cluster may have in hand, for each of its threads.
_AHEAD = 4


class Block(NamedTuple):
    key: str
    content: str
    """The digest of its input, if the checkpoint's header does not cover that."""
    start: Callable[[], Any]
    """Calls `Runner.submit`."""
    context: Any


class Runner:
    def __init__(self, client: Any, checkpoint: Checkpoint | None) -> None:
        if client is not None and not hasattr(client, "scheduler_info"):
            raise OptionError("client must be a dask.distributed.Client")
        self._client, self._checkpoint = client, checkpoint

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """The result, or its future, which can be an argument of a later call. The futures of a
        worker that is lost are made again, by the calls that made them."""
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
            "a scheduler needs Dask: install epmtools with its extra 'cluster'"
        ) from None
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no scheduler answers at {address}: {error}") from None


def for_workers(keywords: dict[str, Any], client: Any) -> dict[str, Any]:
    """A worker runs a block on each of its threads, and reads files by their full paths."""
    given = {name: value for name, value in keywords.items() if name != "progress"}
    if client is not None and given.get("parameters") is not None:
        given["parameters"] = os.fspath(os.path.realpath(given["parameters"]))
    return given if client is None else given | {"threads": 1}


def settings(options: Options) -> dict[str, Any]:
    """The options that results depend on, by name, as JSON."""
    scores = asdict(options.scoring) if options.scoring else {}
    if scores.get("ribosum") is not None:
        scores["ribosum"] = digest([read_text(scores["ribosum"])])
    names = (
        "method",
        "mode",
        "band",
        "band_width",
        "exclusion",
        "min_exclusion",
        "min_probability",
        "window",
    )
    folding = options.folding
    return {
        **{name: getattr(options, name) for name in names},
        **scores,
        "temperature": folding.temperature,
        "parameters": folding.parameters and digest([folding.parameters]),
        "max_span": folding.max_span,
        "lonely_pairs": folding.lonely_pairs,
    }
