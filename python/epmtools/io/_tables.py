"""CT and BPSEQ: a line for each base, with the number of its partner."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .. import _structures
from .._errors import InputError, located
from .._rna import Rna
from . import _names

_NUMBER = r"-?\d{1,9}"
CT_ROW = re.compile(rf"({_NUMBER})\s+(\S)\s+({_NUMBER})\s+{_NUMBER}\s+({_NUMBER})(\s+{_NUMBER})*")
BPSEQ_ROW = re.compile(rf"({_NUMBER})\s+([^\s\d])\s+({_NUMBER})")
_CT_HEADER = re.compile(r"(\d{1,9})(?:\s+(.*))?")
_ENERGY = re.compile(r"(?i)^(dG|ENERGY)\s*=\s*\S+\s*(\[Initially[^]]*\])?")
_BPSEQ_NAME = re.compile(r"(?i)#?\s*(?:file)?name:\s*(\S.*)")


class _Row(NamedTuple):
    line: int
    number: int
    base: str
    partner: int


def content(line: str) -> str:
    """A line without its comment."""
    return line.partition("#")[0].partition(";")[0].strip()


def _lines(text: str) -> Iterator[tuple[int, str]]:
    return (
        (number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()
    )


def read_ct(text: str) -> list[Rna]:
    """One RNA for each structure."""
    rnas: list[Rna] = []
    lines = [(number, line) for number, line in _lines(text) if content(line)]
    first = next(index for index, x in enumerate(lines) if CT_ROW.fullmatch(content(x[1])))
    at = max(first - 1, 0)
    while at < len(lines):
        start, line = lines[at]
        header = _CT_HEADER.fullmatch(line)
        if not header or CT_ROW.fullmatch(content(line)):
            cause = "has more bases than its header says" if rnas else "lacks its header"
            raise InputError(f"line {start}: expected the number of bases; the structure {cause}")
        rows: list[_Row] = []
        for number, line in lines[at + 1 : at + 1 + int(header[1])]:
            if not (row := CT_ROW.fullmatch(content(line))):
                raise InputError(
                    f"line {number}: expected base {len(rows) + 1} of {header[1]}, in six columns"
                )
            if rows and int(row[3]) == 0 != rows[-1].number:
                raise InputError(f"line {number}: a second strand begins; give one strand")
            rows.append(_Row(number, int(row[1]), row[2], int(row[4])))
        if len(rows) < int(header[1]):
            raise InputError(
                f"line {start}: {header[1]} bases are announced, but {len(rows)} follow"
            )
        rnas.append(_rna(rows, _ENERGY.sub("", header[2] or ""), start))
        at += 1 + len(rows)
    return rnas


def read_bpseq(text: str) -> list[Rna]:
    """Numbers that start again begin another RNA."""
    records: list[tuple[str, list[_Row]]] = []
    title = ""
    for number, line in _lines(text):
        if found := BPSEQ_ROW.fullmatch(content(line)):
            row = _Row(number, int(found[1]), found[2], int(found[3]))
            if title or not records or row.number == records[-1][1][0].number == 1:
                records.append((title, []))
            records[-1][1].append(row)
            title = ""
        elif named := _BPSEQ_NAME.fullmatch(line):
            title = named[1].removesuffix(".bpseq")
        elif re.match(r"\d+\s+\S(\s|$)", content(line)) or (
            records and content(line) and not title and ":" not in line
        ):
            raise InputError(
                f"line {number}: expected a number, a base and the number of its partner"
            )
    return [_rna(rows, title, rows[0].line) for title, rows in records]


def _rna(rows: Sequence[_Row], title: str, line: int) -> Rna:
    pairs = []
    for i, row in enumerate(rows):
        if row.number != rows[0].number + i:
            raise InputError(
                f"line {row.line}: base {row.number} follows base {rows[i - 1].number}"
            )
        if row.partner:
            j = row.partner - rows[0].number
            if not 0 <= j < len(rows) or i == j or rows[j].partner != row.number:
                raise InputError(
                    f"line {row.line}: base {row.number} pairs with {row.partner}, but not that "
                    "with it"
                )
            pairs += [(i, j)] * (i < j)
    name, *rest = title.split(maxsplit=1) or [""]
    with located(f"line {line}"):
        structure = _structures.dot_bracket(len(rows), pairs)
        return Rna(
            "".join(row.base for row in rows), name, structure=structure, description="".join(rest)
        )


def _partners(rna: Rna) -> list[int]:
    partners = [0] * len(rna)
    for i, j in _structures.pairs_of(rna.structure or ""):
        partners[i], partners[j] = j + 1, i + 1
    return partners


def _titles(rnas: Sequence[Rna]) -> list[str]:
    names = _names.words((rna.name for rna in rnas), markup=())
    return [
        f"{x} {_names.one_line(rna.description)}".strip()
        for x, rna in zip(names, rnas, strict=True)
    ]


def write_ct(rnas: Sequence[Rna]) -> str:
    lines = []
    for rna, title in zip(rnas, _titles(rnas), strict=True):
        lines.append(f"{len(rna):5} ENERGY = 0.0  {title}")
        for at, (base, partner) in enumerate(zip(rna.sequence, _partners(rna), strict=True), 1):
            lines.append(
                f"{at:5} {base} {at - 1:7} {(at + 1) % (len(rna) + 1):4} {partner:4} {at:4}"
            )
    return "".join(f"{line}\n" for line in lines)


def write_bpseq(rnas: Sequence[Rna]) -> str:
    lines = []
    for rna, title in zip(rnas, _titles(rnas), strict=True):
        rows = enumerate(zip(rna.sequence, _partners(rna), strict=True), 1)
        lines += [f"#Name: {title}", *(f"{at} {base} {partner}" for at, (base, partner) in rows)]
    return "".join(f"{line}\n" for line in lines)
