"""A database as a stream of pieces, so that a genome of any size is searched in little memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, repeat
from typing import NamedTuple

from .._base.errors import located
from .._base.files import Source, shown
from .._model.rna import Rna
from ._database import DamagedEnd, Database
from ._letters import letters_of
from ._lines import lines_of
from ._odd_fasta import OddReader, OddRecord
from ._oddities import Oddities
from ._reading import rnas_in

__all__ = ["PIECE", "DamagedEnd", "Piece", "pieces", "pieces_of"]

PIECE = 1_000_000
"""The bases in each piece of a record but its last."""

_LONGEST_LINE = 100_000
_SPACE = b"\n \t"
_AS_RNA = bytes.maketrans(b"T", b"U")


def _only(letters: bytes) -> bytes:
    """A table that puts these letters in upper case, and makes a zero of any other symbol."""
    return bytes(x if x in letters else 0 for x in bytes(range(256)).upper())


_PLAIN = _only(b"ACGUTNX")
_PLAIN_RECORDS = _only(b"ACGUTN>")


class Piece(NamedTuple):
    """A stretch of a record. The pieces of one record follow one another, and do not overlap.

    Attributes:
        record: The number of the record, from 0. One that is passed over may use up a number.
        name: Its name, which another record may have too.
        start: Where the piece begins in it, from 0. Gaps do not count.
        bases: IUPAC codes in upper case, with U for T. There is at least one.
        is_dna: Whether it was written with T.
    """

    record: int
    name: str
    start: int
    bases: str
    is_dna: bool


def pieces(database: Source, limits: bool = True, *, quiet: bool = False) -> Iterator[Piece]:
    """The pieces of a file in any format. An odd record is a warning, and never an error.

    Args:
        database: A path, `-` for stdin, or an open file.
        limits: Whether to refuse more than 250 MB of text that must be held at once. FASTA never
            is, and GenBank and EMBL are held entry by entry.
        quiet: Give no warnings, as for a file that has been read before.

    Raises:
        DamagedEnd: After the last piece that could be read, if the file breaks off.
        InputError: If the file cannot be read at all, or holds no RNA.
    """
    with located(shown(database)):
        file, has_bases = Database(database, limits, quiet), False
        for some in _of_fasta(file) if file.is_fasta else _of_others(file, database):
            has_bases = has_bases or bool(some)
            yield from some
        file.close(has_bases)


def pieces_of(rnas: Iterable[Rna]) -> Iterator[Piece]:
    """The pieces of RNAs in memory. An `Rna` has U for T, so none is known to be DNA."""
    for number, rna in enumerate(rnas):
        yield from _cut(number, rna, False)


def _cut(number: int, rna: Rna, is_dna: bool) -> Iterator[Piece]:
    for start in range(0, len(rna), PIECE):
        yield Piece(number, rna.name, start, rna.sequence[start : start + PIECE], is_dna)


def _of_others(file: Database, source: Source) -> Iterator[list[Piece]]:
    numbers = count()
    for text, rnas in file.others(lambda text: rnas_in(text, source)):
        is_dna = _is_written_with_t(rnas, text)
        yield [piece for rna in rnas for piece in _cut(next(numbers), rna, is_dna)]


def _is_written_with_t(rnas: Sequence[Rna], text: str) -> bool:
    """Readers give U for T, so the first bases that have a U are looked for in the text."""
    for rna in rnas:
        if (at := rna.sequence.find("U")) >= 0:
            word = rna.sequence[max(at - 10, 0) : at + 10].encode()
            return word.replace(b"U", b"T") in letters_of(text).upper()
    return False


def _of_fasta(file: Database) -> Iterator[list[Piece]]:
    reader = _PieceReader(file.odd)
    for before, text in file.lines(_LONGEST_LINE):
        yield reader.pieces_in(text, before)
    yield reader.ready(is_end=True)


class _PieceReader(OddReader):
    """Hands on the bases as they come. Text that is nothing but bases is not read line by line."""

    def __init__(self, odd: Oddities) -> None:
        super().__init__(odd)
        # For each open record: where its next piece starts, and the bases that it has so far.
        self._begun: dict[int, tuple[int, bytes]] = {}

    def pieces_in(self, text: str, before: int) -> list[Piece]:
        """Read some whole lines, and give the pieces that are then complete."""
        # The first part goes on with the last record, and each of the others begins with a header.
        first, *parts = f"\n{text}".split("\n>") if ">" in text else [f"\n{text}"]
        self._add_body(first[1:], before)
        before += first.count("\n") if parts else 0
        found = []
        # Parts at the ends of the text may belong to their neighbours, as a structure does.
        if len(parts) > 4 and (plain := _plain_records(parts[1:-1])):
            before = self._add_parts(parts[:1], before)
            found = self.ready(is_end=True) + self._at_once(plain[0][:-1], plain[1][:-1])
            before += len(parts) - 3 + "".join(parts[1:-2]).count("\n")
            parts = parts[-2:]
        self._add_parts(parts, before)
        return found + self.ready(is_end=False)

    def _add_parts(self, parts: Iterable[str], before: int) -> int:
        for part in parts:
            header, _, body = part.partition("\n")
            self.add_lines([(before + 1, f">{header.rstrip()}")])
            self._add_body(body, before + 1)
            before += 1 + part.count("\n")
        return before

    def _add_body(self, text: str, before: int) -> None:
        if self.is_open and self.records and self.records[-1].expects_bases:
            bases = text.encode().translate(_PLAIN, _SPACE)
            if bases and 0 not in bases:
                self.records[-1].add_run(bases.decode())
                return
        self.add_lines(lines_of(text, before))

    def _at_once(self, names: Sequence[str], sequences: Sequence[str]) -> list[Piece]:
        """The pieces of short records that are nothing but a name and bases."""
        self.odd.note_names(names)
        numbers = count(self.handed_over)
        self.handed_over += len(names)
        as_rna = ">".join(sequences).encode().translate(_AS_RNA).decode().split(">")
        fields = zip(numbers, names, repeat(0), as_rna, ["T" in x for x in sequences])
        return list(map(Piece._make, fields))

    def ready(self, is_end: bool) -> list[Piece]:
        """The pieces that are complete. With `is_end`, no more lines come for the open records."""
        found: list[Piece] = []
        for record in self.finished(is_end):
            found += self._taken(record, is_end=True)
            record.close()
        for record in self.records:
            found += self._taken(record, is_end=record is not self.records[-1])
        return found

    def _taken(self, record: OddRecord, is_end: bool) -> Iterator[Piece]:
        for lines in record.tracks.values():
            lines.clear()  # A search has no use for structures.
        start, bases = self._begun.pop(record.number, (0, b""))
        if record.length - record.taken >= (1 if is_end else PIECE):
            bases += record.take().replace(b"-", b"")
        while len(bases) >= (1 if is_end else PIECE):
            own, bases = bases[:PIECE], bases[PIECE:]
            yield Piece(
                record.number, record.name, start, own.translate(_AS_RNA).decode(), b"T" in own
            )
            start += len(own)
        if record in self.records:
            self._begun[record.number] = start, bases


def _plain_records(parts: Sequence[str]) -> tuple[list[str], list[str]] | None:
    """The names and the bases of some records, if nothing about any of them is unusual."""
    headers, _, bodies = zip(*[part.partition("\n") for part in parts], strict=True)
    bases = ">".join(bodies).encode().translate(_PLAIN_RECORDS, _SPACE)
    sequences = [] if 0 in bases else bases.decode().split(">")
    if len(sequences) != len(parts) or not all(sequences) or max(map(len, sequences)) > PIECE:
        return None
    names = [(header.split(None, 1) or [""])[0] for header in headers]
    # RNAstructure puts an energy before the name.
    return (names, sequences) if all(names) and "ENERGY" not in "".join(names).upper() else None
