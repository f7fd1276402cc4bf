"""Finding the format of a file from its content."""

from .._base.errors import InputError
from .._base.lazy import re
from . import _formats
from ._format import Format
from ._formats import fasta

_REFUSED = {
    r"##maf|a score=": "is MAF; convert it to Stockholm, Clustal or FASTA",
    r"LOCUS {2,}\S|ID {3}\S+;": "is GenBank or EMBL; convert it to FASTA",
    r"@\S+.*\n[A-Za-z]+\n\+": "is FASTQ; convert it to FASTA",
}


def detected(text: str) -> Format:
    """The format of the first line that belongs to one. What stands above that line is a title."""
    head = text.lstrip()[:100_000]
    lines = [line.strip() for line in head.split("\n", 500)[:500]]
    for number, line in enumerate(lines):
        for format in _formats.every():
            if format.sniff and (number == 0 or format.may_have_title) and format.sniff(line):
                return format
        for mark, cause in _REFUSED.items() if number == 0 else ():
            if re.match(mark, head):
                raise InputError(cause)
    if re.search(r"\n[ \t]*>", text):
        return fasta.FORMAT
    if re.fullmatch(r"\S+\s+\d+\s+\d+\s+\S+.*", lines[0]):
        raise InputError("looks like BED, which holds no sequence; give it as anchors")
    if any(
        re.fullmatch(r"[-.\d\s]*[A-Za-z][-.A-Za-z]*|(?i:[-.ACGUTN\d\s]*[ACGUT]\s*\d*)", x[:200])
        for x in lines
    ):
        return _formats.named("bare")
    raise InputError("holds no RNA in a known format; FASTA starts with a '>name' line")
