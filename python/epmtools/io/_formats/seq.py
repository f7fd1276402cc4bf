"""RNAstructure's `.seq`: comments after `;`, a line with the title, and bases that end in `1`."""

from itertools import takewhile

from ..._base.errors import InputError
from ..._model.rna import Rna
from .._format import Format
from .._letters import Said
from .._lines import COMMENT, check_title, content_of, has_long_sequence, is_row, is_words, lines_of
from .._record import Record, name_doubt, rnas_of


def fits(head: str, text: str) -> bool:
    """Whether a comment stands above the first bases, and the last bases end in the mark."""
    above = takewhile(lambda x: x.startswith(";") or not has_long_sequence(x), head.split("\n"))
    if not any(line.lstrip().startswith(";") for line in above):
        return False
    *_, before, last = "", "", *(line for _, line in content_of(text[-2000:]))
    bases = last[:-1].strip() or before
    return last.endswith("1") and (is_row(bases) or (len(bases) >= 10 and bases.isalpha()))


def _read(text: str) -> list[Rna]:
    records: list[Record] = []
    said: Said = set()
    is_open = has_begun = False
    for number, line in lines_of(text):
        has_begun |= line.startswith(";")
        if line.startswith(";") and is_open and not records[-1].sequence:
            records.pop()  # What was taken for its title stood among the comments.
            is_open = False
        if not line or line.startswith(COMMENT):
            continue
        if not has_begun:
            check_title(number, line, "the first ';' line")
            continue
        if not is_open:
            is_open, has_title = True, not has_long_sequence(line) or is_words(line)
            name, *rest = line.split(maxsplit=1) if has_title else [""]
            records.append(Record(number, name, "".join(rest)))
            if has_title:
                continue
        bases = line.removesuffix("1").rstrip() if not line[-2:-1].isdigit() else line
        if bases:
            if records[-1].sequence and is_words(bases):
                raise name_doubt(number, line)
            records[-1].add_bases(number, bases)
        if not (is_open := bases == line):
            records[-1].finish(said)
    if is_open:
        raise InputError(
            f"line {records[-1].line}: expected a title, then bases that end in '1', as in "
            "RNAstructure's .seq files"
        )
    return rnas_of(records)


FORMAT = Format("seq", read={"rnas": _read})
