"""The one place that writes files."""

from __future__ import annotations

import io
import os
import stat
from collections.abc import Iterable, Iterator

from .files import Source, is_open, shown


def encoded(text: str | Iterable[str | bytes]) -> Iterator[bytes]:
    parts = [text] if isinstance(text, str) else text
    return (part.encode() if isinstance(part, str) else part for part in parts)


def write_text(target: Source, text: str | Iterable[str | bytes]) -> None:
    """Write UTF-8, gzipped if the name ends in `.gz`. On failure an earlier file stays whole."""
    data = encoded(text)
    if is_open(target):
        is_text = isinstance(target, io.TextIOBase) or hasattr(target, "encoding")
        target.writelines(map(bytes.decode, data) if is_text else data)
        return
    path = "-" if target == "-" else shown(target)
    if path.lower().endswith(".gz"):
        data = _packed(data)
    mode = os.stat(path).st_mode if os.path.exists(path) else None
    if mode is not None and not stat.S_ISREG(mode):
        with open(path, "wb") as file:  # A pipe or a device cannot be replaced.
            file.writelines(data)
        return
    final = os.path.realpath(path) if os.path.islink(path) else path
    temporary = os.path.join(os.path.dirname(final), f".epmtools-{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            file.writelines(data)
        if mode is not None:
            os.chmod(temporary, stat.S_IMODE(mode))
        os.replace(temporary, final)
    except BaseException as error:
        if os.path.exists(temporary):
            os.unlink(temporary)
        if isinstance(error, OSError):
            raise OSError(error.errno, error.strerror, path) from None
        raise


def _packed(data: Iterable[bytes]) -> Iterator[bytes]:
    import zlib

    member = zlib.compressobj(wbits=31)
    yield from map(member.compress, data)
    yield member.flush()
