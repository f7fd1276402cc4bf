"""BPSEQ: the number of each base, its letter, and the number of its partner."""

import re
from collections.abc import Sequence

from ..._base.errors import InputError
from ..._model.rna import Rna
from .._format import Format
from .._letters import Said
from .._lines import END
from .._tables import (
    NUMBER,
    Row,
    content,
    filled_lines,
    holds,
    partners_of,
    rna_of,
    titles,
    writers,
)

_ROW = re.compile(rf"({NUMBER})\s+([^\s\d])\s+({NUMBER})")
_FAULTY_ROW = r"\d++\s++\S(\s|$)|[A-Za-z]\s++\d++$|\d++\W*+[A-Za-z]\W*+\d++$"
_NAME = r"(?i)#?\s*(?:file)?name:\s*(\S.*)"


def _read(text: str) -> list[Rna]:
    """Numbers that start again begin another RNA."""
    records: list[tuple[str, list[Row]]] = []
    title = ""
    for number, line in filled_lines(text):
        if found := _ROW.fullmatch(content(line)):
            row = Row(number, int(found[1]), found[2], int(found[3]))
            if title or not records or row.number == records[-1][1][0].number == 1:
                records.append((title, []))
            records[-1][1].append(row)
            title = ""
        elif named := re.fullmatch(_NAME, line):
            title = named[1].removesuffix(".bpseq")
        elif re.match(_FAULTY_ROW, content(line)) or (
            records and content(line) not in ("", END) and not title and ":" not in line
        ):
            raise InputError(
                f"line {number}: expected a number, a base and the number of its partner"
            )
    if title:
        raise InputError(f"record {title!r} has no bases; is the file cut off?")
    said: Said = set()
    return [rna_of(rows, title, rows[0].line, said) for title, rows in records]


def _write(rnas: Sequence[Rna]) -> str:
    lines = []
    for rna, title in zip(rnas, titles(rnas), strict=True):
        rows = enumerate(zip(rna.sequence, partners_of(rna), strict=True), 1)
        lines += [f"#Name: {title}", *(f"{at} {base} {partner}" for at, (base, partner) in rows)]
    return "".join(f"{line}\n" for line in lines)


FORMAT = Format(
    "bpseq",
    (".bpseq",),
    sniff=lambda line: _ROW.fullmatch(content(line)),
    read={"rnas": _read},
    write=writers(_write),
    holds=holds,
)
