"""Finished blocks, kept in a file of JSON lines: a header, then a line for each block."""

import json
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from ._errors import InputError, located
from ._files import PathLike, shown

FORMAT_VERSION = 1
_SYNC_SECONDS = 5


def digest(parts: Iterable[object]) -> str:
    import hashlib

    hashed = hashlib.sha256()
    for part in parts:
        hashed.update(repr(part).encode() + b"\n")
    return hashed.hexdigest()[:32]


class Checkpoint:
    """Only where each block stands is held in memory."""

    def __init__(self, name: str, file: BinaryIO, header: dict[str, Any]) -> None:
        self._name, self._file, self._synced = name, file, time.monotonic()
        self._offsets: dict[str, int] = {}
        wanted = json.dumps(header).encode() + b"\n"
        first = file.readline(1 << 20)
        if wanted.startswith(first) and first != wanted:
            file.write(wanted[len(first) :])
            file.flush()
            return
        _compare(first, json.loads(wanted))
        for number, line in enumerate(iter(file.readline, b""), 2):
            start = file.tell() - len(line)
            if not line.endswith(b"\n"):  # The run was killed as it wrote this.
                file.truncate(start)
                break
            try:
                key, _, _ = json.loads(line)
                self._offsets[key] = start
            except (ValueError, TypeError, RecursionError):
                raise InputError(
                    f"line {number} is damaged; delete that line, or the file"
                ) from None

    def get(self, key: str, content: str) -> Any:
        """The result of a block, or `None`. `content` is the digest of its input."""
        if key not in self._offsets:
            return None
        self._file.seek(self._offsets[key])
        _, saved, result = json.loads(self._file.readline())
        if saved != content:
            raise InputError(
                f"{self._name}: the checkpoint is from another database; give another file"
            )
        return result

    def add(self, key: str, content: str, result: Any) -> None:
        self._file.seek(0, os.SEEK_END)
        self._file.write(json.dumps([key, content, result], separators=(",", ":")).encode() + b"\n")
        self._file.flush()
        if time.monotonic() - self._synced > _SYNC_SECONDS:
            os.fsync(self._file.fileno())
            self._synced = time.monotonic()


def _compare(line: bytes, header: dict[str, Any]) -> None:
    try:
        saved = json.loads(line)
    except (ValueError, RecursionError):
        saved = None
    if not isinstance(saved, dict) or saved.get("kind") != "checkpoint":
        raise InputError("is not a checkpoint, and is left as it is; give another file")
    for name, value in header.items():
        if saved.get(name) != value:
            was = "other input" if name == "input" else f"{name} {saved.get(name)!r}, not {value!r}"
            raise InputError(f"the checkpoint is from a run with {was}; give another file")


@contextmanager
def opened(
    path: PathLike | None, job: str, settings: dict[str, Any]
) -> Iterator[Checkpoint | None]:
    """`settings` are all that the results depend on."""
    if path is None:
        yield None
        return
    header = {"format_version": FORMAT_VERSION, "kind": "checkpoint", "job": job, **settings}
    with Path(shown(path)).open("a+b") as file:
        file.seek(0)
        with located(shown(path)):
            checkpoint = Checkpoint(shown(path), file, header)
        yield checkpoint
