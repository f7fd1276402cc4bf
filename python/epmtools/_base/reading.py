"""The one place that unpacks and decodes files."""

from __future__ import annotations

import codecs
import sys
from collections.abc import Callable, Iterator

from .errors import InputError, located
from .files import Source, is_open, shown
from .lazy import re

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MOST_BYTES = 250_000_000
LIFT = "lift the limits with --no-limits, or limits=False"

_BLOCK = 1 << 18
# The start of a FASTA record. A line of structure can start with ">" too, but no name follows.
_RECORD = rb"[\r\n]> ?[0-9A-Za-wyz]"
_BINARY = "is binary; save it as plain text"
_PACKED = [(b"BZh9", "bzip2"), (b"\xfd7zXZ", "xz"), (b"PK\x03\x04", "zip"), (b"(\xb5/\xfd", "zstd")]
_COLOURS = "\x1b\\[[0-9;]*[mK]"
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


class TextFile:
    """A small file that an option names. It is read at once, so that a fault shows early."""

    def __init__(self, source: Source) -> None:
        self.name = shown(source)
        with located(self.name):
            self.text = read_text(source)


def read_text(source: Source, limits: bool = True) -> str:
    """The text of a file, or of stdin for `-`, unpacked, with `\\n` as the only line end."""
    return "".join(read_parts(source, limits))


def read_parts(source: Source, limits: bool, apiece: bool = False) -> Iterator[str]:
    """The text of `read_text` in parts, each of which but the first begins a FASTA record.

    The limit on size holds for the whole file or, if `apiece`, for each part.
    """
    blocks = _blocks(source)
    held = [next(blocks, b"")]
    encoding, size = _encoding(held[0]), len(held[0])
    for block in blocks:
        if limits and (size := size + len(block)) > MOST_BYTES:
            raise InputError(
                f"holds more than the limit of {MOST_BYTES // 10**6} MB of text; {LIFT}"
            )
        if encoding == "utf-8" and (found := re.search(_RECORD, block)):
            yield _decoded(b"".join([*held, block[: found.start() + 1]]), encoding)
            held, block, size = [], block[found.start() + 1 :], 0 if apiece else size
        held.append(block)
    if not (text := _decoded(b"".join(held), encoding)).strip():
        raise InputError("the file is empty")
    yield text


def _encoding(start: bytes) -> str:
    """Tell the encoding by a byte-order mark, or by the zero in every other byte of UTF-16."""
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

    file, opened_here = source, False
    try:
        if source == "-":
            file = sys.stdin.buffer
        elif not is_open(source):
            file, opened_here = open(source, "rb"), True  # noqa: SIM115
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
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    finally:
        if opened_here:
            file.close()


def _unpacked(block: bytes, read: Callable[[], bytes]) -> Iterator[bytes]:
    """Unpack gzip, also where several packed files were joined."""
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
    if "\x1b" in text:
        text = re.sub(_COLOURS, "", text)
    # Files that were joined have a byte-order mark at the start of each part.
    text = text.replace("\u200b", "").replace("\xa0", " ").removesuffix("\x1a")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")
