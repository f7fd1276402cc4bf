"""Packing and unpacking with gzip, bzip2, xz and zstd. A library is imported only when needed."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator

from .errors import InputError
from .files import PACKED, packing_suffix
from .lazy import imported

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_STARTS = {
    "gzip": (b"\x1f\x8b",),
    "bzip2": tuple(b"BZh%d%b" % (size, x) for size in range(1, 10) for x in (b"1AY", b"\x17rE")),
    "xz": (b"\xfd7zXZ",),
    "zstd": (b"(\xb5/\xfd", b"P*M\x18"),  # The second is how the parallel pzstd begins.
}
_LIBRARIES = {
    "gzip": "zlib",
    "bzip2": "bz2",
    "xz": "lzma",
    "zstd": "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd",
}
_BLOCK = 1 << 18


def packed(data: Iterable[bytes], name: str) -> Iterator[bytes]:
    """The bytes, packed as the ending of a file's name asks. Any other name leaves them alone."""
    if not (packer := PACKED.get(packing_suffix(name))):
        yield from data
        return
    library = _library(packer)
    if packer == "gzip":
        stream = library.compressobj(wbits=31)
    elif packer == "zstd":  # Only with its checksum does a damaged zstd file show.
        stream = library.ZstdCompressor(options={library.CompressionParameter.checksum_flag: 1})
    else:
        stream = library.BZ2Compressor() if packer == "bzip2" else library.LZMACompressor()
    yield from map(stream.compress, data)
    yield stream.flush()


def packer_of(start: bytes) -> str | None:
    """The program that packed a file which starts with these bytes, if any did."""
    return next((name for name, marks in _STARTS.items() if start.startswith(marks)), None)


def unpacked(blocks: Iterable[bytes], packer: str) -> Iterator[bytes]:
    """Unpack a file in blocks of bounded size, also where several packed files were joined.

    The `open` of these libraries is not used, since some take a damaged second file for the end.
    """
    library, stream = _library(packer), None
    faults = [getattr(library, x, OSError) for x in ("error", "LZMAError", "ZstdError")]
    for block in blocks:
        is_full = False  # Whether the last call stopped for want of room, with more to give.
        while block or is_full:
            if stream is None:
                if not (block := block.lstrip(b"\0")):  # Tapes and some servers pad with zeros.
                    break
                stream = _unpacker(packer, library)
            earlier = stream.copy() if packer == "gzip" else None
            try:
                data = stream.decompress(block, _BLOCK)
            except tuple(faults) as error:
                if earlier and (data := _before_fault(earlier, block, library.error)):
                    yield data
                raise InputError(f"is a damaged {packer} file: {error}") from None
            if data:
                yield data
            if stream.eof:
                block, stream, is_full = stream.unused_data, None, False
            else:
                block, is_full = getattr(stream, "unconsumed_tail", b""), bool(data)
    if stream is not None:
        raise InputError(f"is a damaged {packer} file: it is cut off")


def _before_fault(stream: Any, block: bytes, fault: type[Exception]) -> bytes:
    """What a block gives up to its damage. A call that fails gives nothing, so each gets a byte."""
    data = bytearray()
    try:
        for at in range(len(block)):
            data += stream.decompress(block[at : at + 1])
    except fault:
        pass
    return bytes(data)


def _unpacker(packer: str, library: Any) -> Any:
    if packer == "gzip":
        return library.decompressobj(wbits=31)
    if packer == "xz":
        return library.LZMADecompressor(library.FORMAT_XZ)
    return library.BZ2Decompressor() if packer == "bzip2" else library.ZstdDecompressor()


def _library(packer: str) -> Any:
    try:
        return imported(_LIBRARIES[packer])
    except ImportError:
        raise InputError(
            f"{packer} needs the module {_LIBRARIES[packer]}, which this Python lacks; use gzip"
        ) from None
