"""Text in and out: the one place that decodes files, and the one that writes them."""

import codecs
import io
import os
import re
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any, TypeGuard

from ._errors import InputError

PathLike = str | os.PathLike[str]
Source = PathLike | IO[str] | IO[bytes]

MOST_BYTES = 250_000_000
LIFT = "lift the limits with --no-limits, or limits=False"

_BLOCK = 1 << 18
# A line of structure can start with ">" too, but not with these.
_RECORD = re.compile(rb"[\r\n]> ?[0-9A-Za-wyz]")
_BINARY = "is binary; save it as plain text"
_PACKED = [(b"BZh9", "bzip2"), (b"\xfd7zXZ", "xz"), (b"PK\x03\x04", "zip"), (b"(\xb5/\xfd", "zstd")]
_COLOURS = re.compile("\x1b\\[[0-9;]*[mK]")
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def is_open(source: object) -> TypeGuard[IO[Any]]:
    return hasattr(source, "read") or (hasattr(source, "write") and hasattr(source, "flush"))


def shown(source: Source) -> str:
    """How messages name a file."""
    if is_open(source):
        return str(getattr(source, "name", "the open file"))
    if not isinstance(source, str | os.PathLike) or "\0" in os.fsdecode(source):
        raise InputError(f"expected a path or an open file, not {source!r:.60}")
    return "stdin" if source == "-" else os.fsdecode(source)


def read_text(source: Source, limits: bool = True) -> str:
    """The text of a file, or of stdin for `-`, unpacked, with `\\n` as the only line end."""
    return "".join(read_parts(source, limits))


def read_parts(source: Source, limits: bool, apiece: bool = False) -> Iterator[str]:
    """`read_text` in one part or more; each but the first begins a FASTA record. The limit on size
    holds for all together, or `apiece`."""
    blocks = _blocks(source)
    held = [next(blocks, b"")]
    encoding, size = _encoding(held[0]), len(held[0])
    for block in blocks:
        if limits and (size := size + len(block)) > MOST_BYTES:
            raise InputError(
                f"holds more than the limit of {MOST_BYTES // 10**6} MB of text; {LIFT}"
            )
        if encoding == "utf-8" and (found := _RECORD.search(block)):
            yield _decoded(b"".join([*held, block[: found.start() + 1]]), encoding)
            held, block, size = [], block[found.start() + 1 :], 0 if apiece else size
        held.append(block)
    if not (text := _decoded(b"".join(held), encoding)).strip():
        raise InputError("the file is empty")
    yield text


def _encoding(start: bytes) -> str:
    """By a byte-order mark, or by the zeros of UTF-16 in every other byte."""
    if marked := next((name for mark, name in _MARKS if start.startswith(mark)), None):
        return marked
    if b"\0" not in start:
        return "utf-8"
    even, odd = start[:200:2], start[1:200:2]
    for zeros, letters, name in [(odd, even, "utf-16-le"), (even, odd, "utf-16-be")]:
        if len(zeros) > 1 and 2 * zeros.count(0) > len(zeros) and 0 not in letters:
            return name
    raise InputError(_BINARY)


def _blocks(source: Any) -> Iterator[bytes]:
    def read() -> bytes:
        block = file.read(_BLOCK)
        return block.encode(errors="replace") if isinstance(block, str) else bytes(block)

    with ExitStack() as stack:
        try:
            file = sys.stdin.buffer if source == "-" else source
            if not is_open(file):
                file = stack.enter_context(Path(source).open("rb"))
            if (block := read()).startswith(b"\x1f\x8b"):
                yield from _unpacked(block, read)
                return
            if packer := next((x for mark, x in _PACKED if block.startswith(mark)), None):
                raise InputError(f"is packed with {packer}; unpack it, or use gzip")
            while block:
                yield block
                block = read()
        except InputError:
            raise
        except (OSError, ValueError) as error:
            raise InputError(
                f"cannot be read: {getattr(error, 'strerror', None) or error}"
            ) from None


def _unpacked(block: bytes, read: Callable[[], bytes]) -> Iterator[bytes]:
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
        block = rest or read()
    if member and not member.eof:
        raise InputError("is a damaged gzip file: it is cut off")


def _decoded(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except UnicodeError:
        text = data.decode("latin-1")
    if "\0" in text:
        raise InputError(_BINARY)
    # Joined files have a mark at the start of each part.
    text = _COLOURS.sub("", text).replace("\u200b", "").replace("\xa0", " ").removesuffix("\x1a")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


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
    if Path(path).suffix.lower() == ".gz":
        data = _packed(data)
    mode = Path(path).stat().st_mode if Path(path).exists() else None
    if mode is not None and not stat.S_ISREG(mode):
        with Path(path).open("wb") as file:  # A pipe or a device cannot be replaced.
            file.writelines(data)
        return
    final = Path(path).resolve()
    temporary = final.with_name(f".epmtools-{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            file.writelines(data)
        if mode is not None:
            temporary.chmod(stat.S_IMODE(mode))
        temporary.replace(final)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        temporary.unlink(missing_ok=True)


def _packed(data: Iterable[bytes]) -> Iterator[bytes]:
    import zlib

    member = zlib.compressobj(wbits=31)
    yield from map(member.compress, data)
    yield member.flush()
