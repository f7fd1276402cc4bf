"""Text in and out: the one place that decodes files, and the one that writes them."""

import codecs
import os
import stat
import sys
from pathlib import Path

from ._errors import InputError

PathLike = str | os.PathLike[str]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def shown(path: PathLike) -> str:
    """How messages name a file."""
    return "stdin" if path == "-" else os.fspath(path)


def read_text(path: PathLike) -> str:
    """The text of a file, or of stdin for `-`, unpacked, with `\\n` as the only line end."""
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if data.startswith(b"\x1f\x8b"):
        data = _unpacked(data)
    try:
        text = data.decode(next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8"))
    except UnicodeError:
        text = data.decode("latin-1")
    if "\0" in text:
        raise InputError("is binary, or UTF-16 without a byte-order mark; save it as UTF-8 text")
    # Joined files have a mark at the start of each part.
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise InputError("the file is empty")
    return text


def _unpacked(data: bytes) -> bytes:
    import gzip
    import zlib

    try:
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"is a damaged gzip file: {error}") from None


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8, gzipped if the name ends in `.gz`. On failure an earlier file stays whole."""
    data = text.encode()
    if Path(path).suffix.lower() == ".gz":
        import gzip

        data = gzip.compress(data, mtime=0)
    mode = Path(path).stat().st_mode if Path(path).exists() else None
    if mode is not None and not stat.S_ISREG(mode):
        Path(path).write_bytes(data)  # A pipe or a device cannot be replaced.
        return
    target = Path(path).resolve()
    temporary = target.with_name(f".epmtools-{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(data)
        if mode is not None:
            temporary.chmod(stat.S_IMODE(mode))
        temporary.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        temporary.unlink(missing_ok=True)
