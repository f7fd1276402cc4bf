"""Reading a database for a search, where one odd record must not cost the hits in the others."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain

from .._base.errors import InputError, InputWarning, marked
from .._base.files import Source, shown
from .._base.reading import MOST_BYTES, TOO_LARGE, read_blocks
from .._model.alignment import Alignment
from .._model.given import rnas_of
from .._model.rna import Rna
from . import _lines
from ._detection import detected
from ._formats import fasta
from ._odd_fasta import OddReader, OddRecord
from ._oddities import Oddities

_HEAD = 1_300_000
"""The characters from which the format is told."""


class DamagedEnd(InputError):
    """A database breaks off, as a cut-off download does. All before the damage has been read."""


class Database:
    """A file that is read once, from its start to its end or to some damage.

    Attributes:
        is_fasta: Whether its text is FASTA. Any other is read by `others`.
    """

    def __init__(self, source: Source, limits: bool, quiet: bool = False) -> None:
        self.odd, self._limits = Oddities(shown(source), quiet), limits
        self._damage: InputError | None = None
        rest, head, size = self._until_damage(read_blocks(source)), [], 0
        for block in rest:
            head.append(block)
            if (size := size + len(block)) > _HEAD:
                break
        if size <= _HEAD and not "".join(head).strip():
            raise self._damage or InputError("the file is empty")
        self._format = detected("".join(head))
        self.is_fasta, self._blocks = self._format is fasta.FORMAT, chain(head, rest)

    def _until_damage(self, blocks: Iterator[str]) -> Iterator[str]:
        try:
            yield from blocks
        except InputError as error:
            self._damage = error

    def lines(self, longest: int | None = None) -> Iterator[tuple[int, str]]:
        """The text in stretches of whole lines, each with the number of the lines before it.

        A line of more than `longest` characters comes in parts, as if it were wrapped. Of a header
        or a comment of that length, only the start matters.
        """
        before, held, size = 0, list[str](), 0
        for block in self._blocks:
            lines, found, rest = block.rpartition("\n")
            if found:
                yield before, "".join([*held, lines])
                before, held, size = before + block.count("\n"), [], 0
            held.append(rest)
            size += len(rest)
            if longest is None:
                self.check_size(size)
            elif size > longest:
                if (line := "".join(held)).lstrip().startswith((">", *_lines.COMMENT)):
                    held, size = [line[:longest]], longest
                else:  # Enough is left that the end of the line cannot be taken for a name.
                    yield before, line[:-100]
                    held, size = [line[-100:]], 100
        yield before, "".join(held)

    def check_size(self, characters: int) -> None:
        """The limit on the size of a file holds for whatever must be in memory at once."""
        if self._limits and characters > MOST_BYTES:
            raise InputError(TOO_LARGE)

    def whole_records(self) -> Iterator[list[Rna]]:
        """The RNAs of FASTA, a few at a time."""
        reader = OddReader(self.odd)
        for before, text in self.lines():
            reader.add_lines(_lines.lines_of(text, before))
            self.check_size(reader.records[-1].length if reader.records else 0)
            yield list(filter(None, map(OddRecord.whole, reader.finished(False))))
        yield list(filter(None, map(OddRecord.whole, reader.finished(True))))

    def others(self, read: Callable[[str], list[Rna]]) -> Iterator[tuple[str, list[Rna]]]:
        """The RNAs of any other format, with the text that they were read from.

        GenBank and EMBL are read entry by entry. `read` reads the whole of a file that has none.
        """
        has_entries = self._format.name in ("genbank", "embl")
        held, size, first = list[str](), 0, 0
        for _, text in self.lines():
            *ends, rest = re.split(r"(?m)(?<=^//)[ \t]*+$", text) if has_entries else [text]
            for end in ends:
                entry, held, size = "\n".join([*held, end]), [], 0
                yield entry, self._entry(entry, first)
                first += entry.count("\n")
            held.append(rest)
            self.check_size(size := size + len(rest))
        text = "\n".join(held)
        held.clear()
        if has_entries:
            yield text, self._entry(text, first)
        elif self._format.name == "stockholm":
            yield text, self._rows(text)
        else:
            try:
                rnas = self._capped(lambda: read(text))
            except InputError as error:
                raise self._damage or error from None
            yield text, rnas

    def _entry(self, text: str, before: int) -> list[Rna]:
        try:
            return self._capped(lambda: self._format.read["rnas"](text))
        except InputError as error:
            cause = re.sub(r"^line (\d+)", lambda x: f"line {int(x[1]) + before}", marked(error))
            self.odd.note_loss("unreadable", cause)
            return []

    def _rows(self, text: str) -> list[Rna]:
        from ._stockholm_records import records

        rnas = []
        for record in records(text):
            try:
                rnas += self._capped(partial(self._filled_rows, record.read))
            except InputError as error:
                self.odd.note_loss("unreadable", marked(error))
        return rnas

    def _filled_rows(self, read: Callable[[], Alignment]) -> list[Rna]:
        alignment, filled = read(), []
        for number, row in enumerate(alignment):
            if row.sequence:
                filled.append(number)
            else:
                self.odd.note_loss("empty", f"record {row.name!r} has no sequence")
        return rnas_of(alignment[filled]) if filled else []

    def _capped(self, read: Callable[[], list[Rna]]) -> list[Rna]:
        """What a reader gives. Its warnings are counted with the others."""
        with warnings.catch_warnings(record=True, action="always", category=InputWarning) as said:
            rnas = read()
        for warning in said:
            self.odd.note("other", marked(warning.message))
        self.odd.note_names([rna.name for rna in rnas])
        return rnas

    def close(self, has_bases: bool) -> None:
        """Sum up the warnings, and raise what is wrong with the file as a whole."""
        self.odd.sum_up()
        if self._damage and has_bases:
            raise DamagedEnd(f"{marked(self._damage)}; what came before the damage was searched")
        if not has_bases:
            cause = self.odd.first_loss
            raise self._damage or InputError(f"holds no RNA{cause and f'; {cause}'}")
