"""The letters of a sequence in a file: which are bases, which are read as N, which are protein."""

from collections.abc import Iterable

from .._base.errors import InputError, warn

Said = set[str]
"""The kinds of warning that have been given for one file."""

PROTEIN = "this looks like a protein, not like RNA"

_UNKNOWN = "EFIJLOPQXZefijlopqxz?\N{GREEK CAPITAL LETTER PSI}\N{GREEK SMALL LETTER PSI}"
_TO_N = str.maketrans(dict.fromkeys(_UNKNOWN, "N"))
_KNOWN = b"ACGUTRYSWKMBDHVNacgutryswkmbdhvn-.~_"
_UPPER = bytes(x if x in _KNOWN else 0 for x in bytes.maketrans(b".~_", b"---").upper())
_NO_LETTERS = bytes(x for x in range(128) if not chr(x).isalpha())


def warn_once(said: Said, kind: str, message: str) -> None:
    if kind not in said:
        said.add(kind)
        warn(message)


def letters_of(text: str) -> bytes:
    """The letters of a text, as bytes, which are quick to count. Pseudouridine is spelt P."""
    if not text.isascii():
        text = text.replace(_UNKNOWN[-1], "P").replace(_UNKNOWN[-2], "P")
    return text.encode(errors="replace").translate(None, _NO_LETTERS)


def unusual(letters: bytes) -> bytes:
    """The letters other than the four bases and the N or X of a masked stretch."""
    return letters.translate(None, b"ACGUTNXacgutnx")


def unknown(letters: bytes) -> bytes:
    """The letters other than IUPAC's codes and X."""
    return letters.translate(None, _KNOWN + b"Xx")


def is_protein(letters: bytes) -> bool:
    """Whether there are too many other letters for an RNA with some modified bases."""
    if not letters.translate(None, _KNOWN):
        return False
    count, others = len(letters.translate(None, b"Xx")), unusual(letters)
    unmodified = others.translate(None, b"IPip")  # Inosine and pseudouridine may be many.
    amino_acids = len(others) - len(others.translate(None, b"EFLQeflq"))
    return 2 * len(others) > count or 4 * len(unmodified) > count or 10 * amino_acids > count >= 10


def as_bases(names: Iterable[str], rows: Iterable[str], said: Said | None = None) -> list[str]:
    """The rows with N for X, I, P and other letters that are no IUPAC code. Gaps stay as they are.

    A protein, or two strands joined by `&`, is refused. There is one warning for all the rows, and
    for all calls that share one `said`.
    """
    said = set() if said is None else said
    return [row_as_bases(name, row, said) for name, row in zip(names, rows, strict=True)]


def row_as_bases(name: str, row: str, said: Said) -> str:
    """One row of `as_bases`."""
    if not row.encode(errors="replace").translate(None, _KNOWN):
        return row
    place = f"record {name!r}: " if name else ""
    if "&" in row:
        raise InputError(f"{place}'&' joins two strands; give each strand as an RNA of its own")
    if is_protein(letters_of(row)):
        raise InputError(place + PROTEIN)
    bases = row.translate(_TO_N)
    # Any other symbol is an error, which the RNA will raise. It should come alone.
    if not bases.encode(errors="replace").translate(None, _KNOWN):
        warn_once(said, "letters", place + read_as_n(row))
    return bases


def read_as_n(row: str) -> str:
    """The warning for a row that has letters which are no IUPAC code."""
    found = ", ".join(dict.fromkeys(x.upper() for x in _UNKNOWN if x in row))
    return f"letters that are no IUPAC code ({found}) are read as N, in the whole file"


def upper_bases(row: str) -> tuple[bytes, str]:
    """A row in upper case, with `-` for each gap and N for whatever is no base; and the symbols
    that became N. This is quick enough for a genome."""
    bases = row.encode("ascii", errors="replace").translate(_UPPER)
    if 0 not in bases:
        return bases, ""
    return bases.replace(b"\0", b"N"), row.encode().translate(None, _KNOWN).decode()


def symbols_among(others: str) -> str:
    """Of the symbols that are no IUPAC code, those that do not even stand for an unknown base."""
    return others.translate(_TO_N).replace("N", "")
