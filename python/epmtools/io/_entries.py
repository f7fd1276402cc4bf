"""What GenBank and EMBL share: entries that have keywords, then bases, then `//`."""

import re
from collections.abc import Iterator

from .._base.errors import InputError, located
from .._model.rna import Rna
from ._letters import PROTEIN, Said, row_as_bases
from ._lines import END, check_title, quoted

_LENGTH = r"(?i)(?<![\w.])(\d{1,12}) (bp|aa)\b"
_NOT_BASES = str.maketrans("", "", "0123456789 \t-.~")


class Keywords:
    """The words with which a format begins an entry, its description and its bases."""

    def __init__(self, first: str, description: str, bases: str) -> None:
        self.first, self.description, self.bases = first, description, bases

    def fits(self, head: str, text: str) -> bool:
        """A table may start with the same word, so the rest of the line or file must fit too."""
        found = re.search(rf"(?m)^[ \t]*+{self.first}[ \t]++(\S.*)", head)
        if not found:
            return False
        return bool(re.search(_LENGTH, found[1]) or re.search(rf"\n *+{self.bases}\b", text))

    def read(self, text: str) -> list[Rna]:
        said: Said = set()
        return [self._rna(lines, said) for lines in self._entries(text)]

    def _entries(self, text: str) -> Iterator[list[tuple[int, str]]]:
        lines: list[tuple[int, str]] = []
        indent = 0
        for number, line in enumerate(text.split("\n"), 1):
            starts = line.split(maxsplit=1)[:1] == [self.first]
            if starts and not lines:
                indent = line.index(self.first)  # An editor may have indented the whole file.
            elif starts and line.index(self.first) == indent:
                raise InputError(f"line {number}: an entry begins, but the last has no '//'")
            if line.strip() == END:
                if lines:
                    yield lines
                lines = []
            elif starts or (lines and line.strip()):
                lines.append((number, line[indent:] if line[:indent].isspace() else line))
            elif line.strip():
                check_title(number, line.strip(), f"the {self.first} line of an entry")
        if lines:
            raise InputError(f"line {lines[0][0]}: the entry has no closing '//'; is it cut off?")

    def _rna(self, lines: list[tuple[int, str]], said: Said) -> Rna:
        start, first = lines[0]
        name = "".join(first.split()[1:2]).rstrip(";")
        described: list[str] = []
        keyword, at = "", 0
        while keyword != self.bases and (at := at + 1) < len(lines):
            words = lines[at][1].split()
            if words[0] == self.bases or not lines[at][1][0].isspace():
                keyword, *words = words
            described += words * (keyword == self.description)
        with located(f"line {start}"):
            if keyword != self.bases:
                raise InputError(
                    f"record {name!r} has no {self.bases} line, and so no sequence; download the "
                    "full entry, or its FASTA"
                )
        announced = re.search(_LENGTH, f"{first} {lines[at][1]}")
        parts = [line.translate(_NOT_BASES) for _, line in lines[at + 1 :]]
        for (number, line), part in zip(lines[at + 1 :], parts, strict=True):
            if part and not part.replace("?", "N").replace("*", "N").isalpha():
                raise InputError(f"line {number}: expected bases, not {quoted(line.strip())}")
        with located(f"line {start}"):
            if announced and announced[2].lower() == "aa":
                raise InputError(f"record {name!r}: {PROTEIN}")
            sequence = "".join(parts)
            columns = len(sequence) + sum(x.count("-") for _, x in lines[at + 1 :])
            if announced and int(announced[1]) not in (len(sequence), columns):
                raise InputError(
                    f"record {name!r}: {announced[1]} bases are announced, but {len(sequence)} "
                    "follow; mend the number if the sequence was edited"
                )
            description = " ".join(described).removesuffix(".")
            return Rna(
                row_as_bases(name, sequence, said),
                name,
                description="" if description == "-" else description,
            )
