"""What counts as a file, and how messages name it."""

from __future__ import annotations

import io
import os

from .errors import InputError

PathLike = str | os.PathLike[str]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import IO, Any, TypeGuard

    Source = PathLike | IO[str] | IO[bytes]
else:
    Source = PathLike | io.IOBase

PACKED = {".gz": "gzip", ".bgz": "gzip", ".bz2": "bzip2", ".xz": "xz", ".zst": "zstd"}


def is_open(source: object) -> TypeGuard[IO[Any]]:
    return hasattr(source, "read") or (hasattr(source, "write") and hasattr(source, "flush"))


def shown(source: Source) -> str:
    """How messages name a file."""
    if type(source) is str and "\0" not in source and source != "-":  # The usual case.
        return source
    if is_open(source):
        return str(getattr(source, "name", "the open file"))
    if not isinstance(source, str | os.PathLike) or "\0" in os.fsdecode(source):
        raise InputError(f"expected a path or an open file, not {source!r:.60}")
    return "stdin" if source == "-" else os.fsdecode(source)


def packing_suffix(name: str) -> str:
    """The ending of a file's name that says how it is packed, such as `.gz`, or else nothing."""
    suffix = name[name.rfind(".") :].lower()
    return suffix if suffix in PACKED else ""


def stem_and_suffix(source: Source) -> tuple[str, str]:
    """The name of a file without its folder and any `.gz` or the like, split at its last dot."""
    name = os.path.basename(shown(source))
    return os.path.splitext(name[: len(name) - len(packing_suffix(name))])
