"""Sequences without `>` lines. A file that is in no other format is read as these."""

import re

from ..._base.errors import located, warn
from ..._model.rna import Rna
from .._format import Format
from .fasta import ENSEMBLE, GAPS, NUMBERING, Record, rnas_of

_BASES = r"(?i)[ACGUTRYSWKMBDHVN]+"
_WRAPPED_AT = (50, 60, 64, 70, 72, 75, 80, 100, 120)


def _read(text: str) -> list[Rna]:
    """A record ends with its structure, or at a blank line."""
    records: list[Record] = []
    name, ended = "", True
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if named := re.fullmatch(r"(?i)#\s*name:\s*(\S+).*", line):
            name, ended = named[1], True
        elif not line:
            ended = True
        elif not line.startswith((";", "#")) and not re.match(ENSEMBLE, line):
            is_sequence = re.fullmatch(
                _BASES, re.sub(NUMBERING, "", line).translate(GAPS).replace("-", "")
            )
            if is_sequence and (ended or records[-1].filled >= records[-1].length):
                records.append(Record(number, name))
            elif not records and len(line.split()) > 1:
                continue  # A title.
            elif not records:
                records.append(Record(number, name))
            with located(f"line {number}"):
                records[-1].add(line, False)
            name, ended = "", False
    lines = text.split("\n")
    return rnas_of(
        [part for record in records for part in _unwrapped(record, lines[record.line - 1])]
    )


def _unwrapped(record: Record, first_line: str) -> list[Record]:
    """Several lines of bases are one RNA if anything says so, and otherwise one RNA each."""
    *whole, last = record.sequence
    if not whole or record.tracks or record.name or first_line.strip() != whole[0]:
        return [record]
    if len(set(map(len, whole))) == 1 and len(last) <= len(whole[0]) in _WRAPPED_AT:
        taken = "one RNA" if len(last) < len(whole[0]) else "one RNA each"
        warn(
            f"the lines from line {record.line} on are read as {taken}; put '>name' above each RNA"
        )
        if len(last) < len(whole[0]):
            return [record]
    records = [Record(record.line + index) for index in range(len(record.sequence))]
    for single, line in zip(records, record.sequence, strict=True):
        single.sequence.append(line)
    return records


FORMAT = Format("bare", read={"rnas": _read})
