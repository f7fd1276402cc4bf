"""Finding the format of a file from its content."""

from .._base.errors import InputError
from .._base.lazy import imported, re
from . import _formats
from ._format import Format
from ._formats import fasta
from ._lines import check_title, head_of, lines_of

# No single line gives these formats away, so each of their modules has a function `fits`, which
# looks at the head of the file. The first few may hold lines that look like those of other formats.
_DECEPTIVE = ("genbank", "embl", "rna_align")
_UNMARKED = ("phylip", "seq", "clustal", "table")
_PIR = ("P1;", "F1;", "DL;", "DC;", "D1;", "RL;", "RC;", "N1;", "N3;", "XX;")


def detected(text: str) -> Format:
    """The format of the first line that belongs to one. What stands above that line is a title."""
    if text.startswith(">") and "*" not in text:  # The usual input needs no closer look.
        return fasta.FORMAT
    head = head_of(text)
    marked, titles = _first_marked(head)
    if marked is fasta.FORMAT and head.lstrip()[1:4] in _PIR and "*" in text:
        raise InputError("is PIR, also called NBRF; convert it to FASTA")
    if marked and not any(titles):
        return marked
    from ._foreign import refuse_foreign

    above = "\n".join(titles) if marked else head
    if format := _first_fitting(_DECEPTIVE, above, text):
        return format
    if not marked and ">" in text and re.search(r"\n[ \t]*+>", text):
        marked = fasta.FORMAT
    refuse_foreign(above, is_title=bool(marked))
    if not marked:
        return _first_fitting(_UNMARKED, head, text) or _formats.named("bare")
    if marked is not fasta.FORMAT:  # FASTA's reader checks its titles, however many they are.
        for number, line in enumerate(titles, 1):
            # The headers of CT and BPSEQ stand above the first row, and may quote the sequence.
            if not (marked.name in ("ct", "bpseq") and (line[:1].isdigit() or ":" in line)):
                check_title(number, line, f"the start of the {marked.name} part")
    return marked


def _first_marked(head: str) -> tuple[Format | None, list[str]]:
    """The first format that knows one of the lines, and the lines above that one."""
    titles: list[str] = []
    is_first = True
    for _, line in lines_of(head):
        for format in _formats.every() if line else ():
            if format.sniff and (is_first or format.may_have_title) and format.sniff(line):
                return format, titles
        titles.append(line)
        is_first &= not line
    return None, titles


def _first_fitting(names: tuple[str, ...], head: str, text: str) -> Format | None:
    modules = (imported(f"{_formats.__name__}.{name}") for name in names)
    return next((module.FORMAT for module in modules if module.fits(head, text)), None)
