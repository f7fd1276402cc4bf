"""The one place that opens and decodes files."""

from __future__ import annotations

import codecs
import os
import sys
from collections.abc import Iterator
from itertools import chain

from .errors import InputError, located
from .files import Source, is_open, shown
from .lazy import re
from .wording import either

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MOST_BYTES = 250_000_000
LIFT = either("lift the limits with limits=False", "lift the limits with --no-limits")

_BLOCK = 1 << 18
# The start of a FASTA record. A line of structure can start with ">" too, but no name follows.
# The headers that CONTRAfold and RNAstructure put above a structure stay with their sequence.
_RECORD = rb"(?s)[\r\n]> ?(?!(?i:structure|energy))[0-9A-Za-wyz].{8}"
_BINARY = "is binary; save it as plain text"
_TOO_LARGE = f"holds more than the limit of {MOST_BYTES // 10**6} MB of text; {LIFT}"
_COLOURS = "\x1b\\[[0-9;]*[mK]"
_SPELLINGS = [
    ("\ufeff", ""),  # Files that were joined have a byte-order mark at the start of each part.
    ("\u200b", ""),
    ("\xa0", " "),
    ("\r\r\n", "\n"),  # What becomes of Windows' line ends when they are converted again.
    ("\r\n", "\n"),
    ("\r", "\n"),
    ("\v", "\n"),  # Word's line break.
]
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
    """The text of `read_text`. If `apiece`, it comes in parts that each begin a FASTA record.

    The limit on size holds for each part.
    """
    blocks = _blocks(source, limits and not apiece)
    held = [next(blocks)]
    encoding, size, is_first = _encoding(held[0]), len(held[0]), True
    for block in blocks:
        if limits and (size := size + len(block)) > MOST_BYTES:
            raise InputError(_TOO_LARGE)
        if apiece and encoding == "utf-8" and (found := re.search(_RECORD, block)):
            yield _decoded(b"".join([*held, block[: found.start() + 1]]), encoding)
            held, block, size, is_first = [], block[found.start() + 1 :], 0, False
        held.append(block)
    held = [b"".join(held)]
    text = _decoded(held.pop(), encoding)
    if is_first and (not text or text.isspace()):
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


def _blocks(source: Any, limits: bool) -> Iterator[bytes]:
    """The unpacked bytes of a file. The first block, which may be empty, tells its kind."""

    def read() -> bytes:
        block = file.read(_BLOCK)
        return block.encode(errors="replace") if isinstance(block, str) else bytes(block)

    file, opened_here = source, False
    try:
        if source == "-":
            file = sys.stdin.buffer
        elif not is_open(source):
            file, opened_here = open(source, "rb"), True  # noqa: SIM115
        blocks: Iterator[bytes] = iter(read, b"")
        start = _start(blocks)
        text_start, rest = _as_text(start, blocks)
        is_large = opened_here and os.fstat(file.fileno()).st_size > MOST_BYTES
        if limits and is_large and rest is blocks:
            raise InputError(_TOO_LARGE)
        yield text_start
        yield from rest
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    finally:
        if opened_here:
            file.close()


def _as_text(start: bytes, blocks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The start and the rest of a file, unpacked. One of a known binary kind is refused."""
    if start.startswith((b">", b"#")):  # The usual input should load no more modules.
        return start, blocks
    from .binary import refuse_binary
    from .packing import packer_of, unpacked

    for _ in range(2):  # A browser may pack a download that was packed already.
        if packer := packer_of(start):
            start = _start(blocks := unpacked(chain([start], blocks), packer))
    refuse_binary(start)
    return start, blocks


def _start(blocks: Iterator[bytes]) -> bytes:
    """Enough of a file to tell its kind, even from a pipe that gives a few bytes at a time."""
    start = b""
    while len(start) < 512 and (block := next(blocks, b"")):
        start += block
    return start


def _decoded(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except UnicodeError:
        if encoding != "utf-8":
            name = encoding[:6].upper()
            raise InputError(f"is damaged {name} text; is the file cut off?") from None
        text = re.sub("[\udc80-\udcff]+", _as_windows, data.decode(errors="surrogateescape"))
    if "\0" in text:
        raise InputError(_BINARY)
    if "\x1b" in text:
        text = re.sub(_COLOURS, "", text)
    for odd, plain in _SPELLINGS:
        if odd[0] in text:  # Looking for one character is far quicker than `replace`.
            text = text.replace(odd, plain)
    return text.removesuffix("\x1a")


def _as_windows(found: re.Match[str]) -> str:
    """Bytes that are not UTF-8 are Windows-1252, which has all the letters of Latin-1 too."""
    return found[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")
