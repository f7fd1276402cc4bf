"""Text in and out: the one place that decodes files, and the one that writes them."""

import codecs
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO

from ._errors import InputError

PathLike = str | os.PathLike[str]

_BLOCK = 1 << 18
# A line of structure can start with ">" too, but not with these.
_RECORD = re.compile(rb"[\r\n]> ?[0-9A-Za-wyz]")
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
    return "".join(read_parts(path))


def read_parts(path: PathLike) -> Iterator[str]:
    """`read_text` in one part or more; each but the first begins a FASTA record."""
    blocks = _blocks(path)
    held = [next(blocks, b"")]
    encoding = next((name for mark, name in _MARKS if held[0].startswith(mark)), "utf-8")
    for block in blocks:
        if b"\0" in held[0] and encoding == "utf-8":
            break
        if encoding == "utf-8" and (found := _RECORD.search(block)):
            yield _decoded(b"".join([*held, block[: found.start() + 1]]), encoding)
            held, block = [], block[found.start() + 1 :]
        held.append(block)
    if not (text := _decoded(b"".join(held), encoding)).strip():
        raise InputError("the file is empty")
    yield text


def _blocks(path: PathLike) -> Iterator[bytes]:
    with ExitStack() as stack:
        try:
            file: Any = (
                sys.stdin.buffer if path == "-" else stack.enter_context(Path(path).open("rb"))
            )
            if (block := file.read(_BLOCK)).startswith(b"\x1f\x8b"):
                yield from _unpacked(block, file)
                return
            while block:
                yield block
                block = file.read(_BLOCK)
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}") from None


def _unpacked(block: bytes, file: BinaryIO) -> Iterator[bytes]:
    """Of one gzip member or several."""
    import zlib

    member = None
    while block:
        if member is None or member.eof:
            member = zlib.decompressobj(wbits=31)
        try:
            if data := member.decompress(block, _BLOCK):
                yield data
        except zlib.error as error:
            raise InputError(f"is a damaged gzip file: {error}") from None
        rest = member.unused_data.lstrip(b"\0") if member.eof else member.unconsumed_tail
        block = rest or file.read(_BLOCK)
    if member and not member.eof:
        raise InputError("is a damaged gzip file: it is cut off")


def _decoded(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except UnicodeError:
        text = data.decode("latin-1")
    if "\0" in text:
        raise InputError("is binary, or UTF-16 without a byte-order mark; save it as UTF-8 text")
    # Joined files have a mark at the start of each part.
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def write_text(path: PathLike, text: str | Iterable[str]) -> None:
    """Write UTF-8, gzipped if the name ends in `.gz`. On failure an earlier file stays whole."""
    data: Iterable[bytes] = map(str.encode, [text] if isinstance(text, str) else text)
    if Path(path).suffix.lower() == ".gz":
        data = _packed(data)
    mode = Path(path).stat().st_mode if Path(path).exists() else None
    if mode is not None and not stat.S_ISREG(mode):
        with Path(path).open("wb") as file:  # A pipe or a device cannot be replaced.
            file.writelines(data)
        return
    target = Path(path).resolve()
    temporary = target.with_name(f".epmtools-{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            file.writelines(data)
        if mode is not None:
            temporary.chmod(stat.S_IMODE(mode))
        temporary.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        temporary.unlink(missing_ok=True)


def _packed(data: Iterable[bytes]) -> Iterator[bytes]:
    import zlib

    member = zlib.compressobj(wbits=31)
    yield from map(member.compress, data)
    yield member.flush()
