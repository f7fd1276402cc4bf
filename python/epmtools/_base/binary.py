"""Files that are not text, known by their first bytes, so that a refusal can say what they are."""

from .errors import InputError

_AS_TEXT = "save the RNAs as plain text"
_TO_FASTA = "convert it to FASTA"
_KINDS: list[tuple[bytes | tuple[bytes, ...], str]] = [
    (b"%PDF-", f"is a PDF; {_AS_TEXT}"),
    (b"\xd0\xcf\x11\xe0", f"is a Word or Excel file; {_AS_TEXT} or CSV"),
    (b"BAM\x01", f"is BAM; {_TO_FASTA}, as with 'samtools fasta'"),
    ((b"CRAM\x02", b"CRAM\x03"), f"is CRAM; {_TO_FASTA}, as with 'samtools fasta'"),
    (b"BCF\x02", "is BCF, which holds variants and no RNA; give FASTA"),
    ((b"C'A\x1a", b"\x1aA'C"), f"is a 2bit genome; {_TO_FASTA}, as with twoBitToFa"),
    (b"ABIF\0", f"is an ABI sequencing trace; {_TO_FASTA}"),
    (b"\t\0\0\0\x0eSnapGene", f"is a SnapGene file; {_TO_FASTA} or GenBank"),
    ((b"7z\xbc\xaf", b"Rar!\x1a"), "is a 7z or RAR archive; unpack it, and give the files in it"),
    ((b"\x1f\x9d", b'\x04"M\x18'), "is packed with compress or lz4; unpack it, or use gzip"),
    ((b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a"), f"is a picture; {_AS_TEXT}"),
    ((b"\x93NUMPY", b"\x89HDF"), "is a numpy or HDF5 file of numbers, and holds no RNA"),
]
_ZIPPED = [
    ((b"word/", b"opendocument.text"), f"is a Word or OpenDocument file; {_AS_TEXT}"),
    ((b"xl/", b"opendocument.spreadsheet"), "is an Excel or OpenDocument sheet; save it as CSV"),
]


def refuse_binary(start: bytes) -> None:
    """Refuse a file that starts with these bytes, if it is of a known kind that is not text."""
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        causes = (cause for parts, cause in _ZIPPED if any(x in start for x in parts))
        raise InputError(next(causes, "is a zip archive; unpack it, and give the files in it"))
    if start[257:262] == b"ustar" and b"\0" in start[:265]:
        raise InputError("is a tar archive; unpack it, and give the files in it")
    for marks, cause in _KINDS:
        if start.startswith(marks):
            raise InputError(cause)
