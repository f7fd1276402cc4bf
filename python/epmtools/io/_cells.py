"""The cells of a table, as spreadsheets and people write them.

Python's `csv` module is not used: it limits the length of a cell by a setting of the whole process,
and a genome's RNA can exceed that.
"""

import re
from collections.abc import Iterator

from .._base.errors import InputError
from ._letters import letters_of, unusual
from ._lines import is_row, is_sequence, lines_of, quoted, unmarked

Row = tuple[int, list[str]]
"""The number of the line on which a row starts, and its cells."""

SPACES = " "
"""The delimiter of a table whose cells are single words."""
LOOSE = ""
"""That of lines which hold a name of any number of words, then bases, perhaps in groups."""


def rows_of(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that are not empty. A cell in quotes may hold the delimiter, and line ends."""
    if delimiter in (SPACES, LOOSE):
        split = _words if delimiter == SPACES else _around_bases
        return ((number, split(line)) for number, line in lines_of(text) if line)
    if '"' in text:
        rows = _quoted_rows(text, delimiter)
    else:
        rows = enumerate((line.split(delimiter) for line in text.split("\n")), 1)
    stripped = ((number, [cell.strip() for cell in cells]) for number, cells in rows)
    return (row for row in stripped if any(row[1]))


def _quoted_rows(text: str, delimiter: str) -> Iterator[Row]:
    ends = re.escape(delimiter) + "\n"
    pad = rf"[^\S{ends}]*+"
    in_quotes = rf'"((?:[^"]++|"")*+)"{pad}(?![^{ends}])'
    cell = re.compile(rf"{pad}(?:{in_quotes}|([^{ends}]*+))([{ends}]?)")
    cells: list[str] = []
    number = start = 1
    for found in cell.finditer(text):
        cells.append(found[2] if found[1] is None else found[1].replace('""', '"'))
        number += found[0].count("\n")
        if found[3] != delimiter:
            yield start, cells
            cells, start = [], number


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [x or y for x, y in re.findall(r'"([^"]*+)"(?!\S)|(\S++)', line)]


def _around_bases(line: str) -> list[str]:
    """The words before the longest word of bases, then the bases, then each word after them."""
    words = _words(line)
    widths = [len(unmarked(x)) if is_sequence(x) or _is_group(x) else 0 for x in words]
    if not any(widths):
        return words
    start = end = widths.index(width := max(widths))
    while (
        end + 1 < len(words)
        and len(unmarked(words[end])) == width <= 10
        and _is_more(words[end + 1], words[start])
    ):
        end += 1
    name = " ".join(words[:start]).rstrip(":= ")
    return [name, " ".join(words[start : end + 1]), *words[end + 1 :]]


def _is_group(word: str) -> bool:
    """Whether a word is ten bases, as many formats group them, however ambiguous they are."""
    return len(word) == 10 and (word.isupper() or word.islower()) and is_row(word)


def _is_more(word: str, bases: str) -> bool:
    """Whether a word looks like a further group of these bases."""
    is_alike = word.isupper() == bases.isupper() or not letters_of(word)
    return is_alike and is_row(word)


def check_loose(number: int, cells: list[str]) -> None:
    """Refuse a line of words if those beside its bases may be part of the sequence."""
    name, bases, after = cells[0].split(), "".join(cells[1:2]), "".join(cells[2:3])
    for word in (*name[1:][-1:], after):
        if word and _is_more(word, bases) and not unusual(letters_of(word)):
            raise InputError(
                f"line {number}: {quoted(word)} may or may not be part of the sequence; write the "
                "bases without spaces, or put tabs between the columns"
            )
    if len(name) > 1 and name[-1].isdigit() and after.isdigit():
        raise InputError(
            f"line {number}: bases between two positions may be a piece of a longer row; give the "
            "RNAs as FASTA or Clustal"
        )
