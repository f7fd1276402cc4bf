"""The connectivity table (CT) of mfold and RNAstructure."""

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

_ROW = re.compile(rf"({NUMBER})\s+(\S)\s+({NUMBER})\s+{NUMBER}\s+({NUMBER})(\s+{NUMBER})*")
_HEADER = r"(\d{1,9})(?:\s+(.*))?"
_ENERGY = r"(?i)^(dG|ENERGY)\s*=\s*\S+\s*(\[Initially[^]]*\])?"


def _read(text: str) -> list[Rna]:
    """One RNA for each structure."""
    rnas: list[Rna] = []
    said: Said = set()
    lines = [
        (number, line) for number, line in filled_lines(text) if content(line) not in ("", END)
    ]
    first = next((index for index, x in enumerate(lines) if _ROW.fullmatch(content(x[1]))), 0)
    if first > 1 and re.match(r"\d++\s++\S\s++\d++\s++\d", lines[first - 1][1]):
        first -= 1  # A faulty first row is no header.
    at = max(first - 1, 0)
    while at < len(lines):
        start, line = lines[at]
        header = re.fullmatch(_HEADER, line)
        if not header or _ROW.fullmatch(content(line)):
            cause = "has more bases than its header says" if rnas else "lacks its header"
            raise InputError(f"line {start}: expected the number of bases; the structure {cause}")
        rows: list[Row] = []
        for number, line in lines[at + 1 : at + 1 + int(header[1])]:
            if not (row := _ROW.fullmatch(content(line))):
                raise InputError(
                    f"line {number}: expected base {len(rows) + 1} of {header[1]}, in six columns"
                )
            if rows and int(row[3]) == 0 != rows[-1].number:
                raise InputError(f"line {number}: a second strand begins; give one strand")
            rows.append(Row(number, int(row[1]), row[2], int(row[4])))
        if len(rows) < int(header[1]):
            raise InputError(
                f"line {start}: {header[1]} bases are announced, but {len(rows)} follow"
            )
        rnas.append(rna_of(rows, re.sub(_ENERGY, "", header[2] or ""), start, said))
        at += 1 + len(rows)
    return rnas


def _write(rnas: Sequence[Rna]) -> str:
    lines = []
    for rna, title in zip(rnas, titles(rnas), strict=True):
        lines.append(f"{len(rna):5} ENERGY = 0.0  {title}")
        for at, (base, partner) in enumerate(zip(rna.sequence, partners_of(rna), strict=True), 1):
            lines.append(
                f"{at:5} {base} {at - 1:7} {(at + 1) % (len(rna) + 1):4} {partner:4} {at:4}"
            )
    return "".join(f"{line}\n" for line in lines)


FORMAT = Format(
    "ct",
    (".ct",),
    sniff=lambda line: _ROW.fullmatch(content(line)),
    read={"rnas": _read},
    write=writers(_write),
    holds=holds,
)
