"""The limits on the records of a file, and a quick look for those that are past them.

Reading a large file takes many seconds. So its text is first searched for signs that are sure
without reading it, and the RNAs are counted exactly afterwards.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from .._base.errors import InputError
from .._base.lazy import re
from .._base.reading import LIFT
from .._model.rna import Rna
from ._letters import letters_of
from ._lines import content_of, head_of

MOST_BASES = 1_000_000
MOST_RECORDS = 200_000

_PIECE = 1 << 20
_ROW_SYMBOLS = (
    bytes(x if chr(x).isalpha() or chr(x) in "-." else 32 for x in range(128)) + b" " * 128
)
_CODES = "ACGUTRYSWKMBDHVNXacgutryswkmbdhvnx"


def check_rnas(rnas: Sequence[Rna]) -> None:
    """Refuse RNAs that are too many or too long."""
    _check_count(len(rnas))
    for rna in rnas:
        if len(rna) > MOST_BASES:
            raise _too_long(f"record {rna.name!r} is {len(rna):,} long,")


def check_text(text: str, format: str) -> None:
    """Refuse the text of a file in the format of that name, if it is plainly past a limit."""
    if len(text) > min(MOST_BASES, 2 * MOST_RECORDS):
        _check_lines(text)
        if check := _CHECKS.get(format):
            check(text)


def _too_long(subject: str) -> InputError:
    return InputError(f"{subject} over the limit of {MOST_BASES:,} bases; {LIFT}")


def _check_count(records: int) -> None:
    if records > MOST_RECORDS:
        raise InputError(f"has more records than the limit of {MOST_RECORDS:,}; {LIFT}")


def _check_length(bases: int, text: str, start: int) -> None:
    """`start` is where in the text the record with that many bases begins."""
    if bases > MOST_BASES:
        line = text.count("\n", 0, start + 1) + 1
        raise _too_long(f"line {line}: the record's length is")


def _check_matches(pattern: str, text: str) -> None:
    """Each match of the pattern is a record."""
    if next(islice(re.finditer(pattern, text), MOST_RECORDS, None), None):
        _check_count(MOST_RECORDS + 1)


def _check_lines(text: str) -> None:
    """In any format, one word of too many bases is too long a record."""
    start = 0
    while start + MOST_BASES < len(text):
        if (end := text.rfind("\n", start, start + MOST_BASES + 1)) < 0:
            end = found if (found := text.find("\n", start)) >= 0 else len(text)
            line = text[start : min(end, start + 8 * MOST_BASES)]
            if not line.lstrip().startswith(("#", ";", ">")):
                words = line.encode(errors="replace").translate(_ROW_SYMBOLS).split()
                longest = max(words, key=len, default=b"")
                _check_length(len(longest.translate(None, b"-.")), text, start)
        start = end + 1


def _spans(text: str, mark: str) -> Iterator[tuple[int, int]]:
    """The stretches between marks that are long enough to hold too many bases."""
    start = 0
    while start + MOST_BASES < len(text):
        if (end := text.rfind(mark, start + 1, start + MOST_BASES)) < 0:
            end = found if (found := text.find(mark, start + 1)) >= 0 else len(text)
            yield start, end
        start = end


def _pieces(text: str, start: int, end: int) -> Iterator[str]:
    """A stretch of the text in pieces, each of which but the first starts with a line end."""
    while start < end:
        stop = found if (found := text.find("\n", start + _PIECE, end)) >= 0 else end
        yield text[start:stop]
        start = stop


def _check_wrapped(text: str, spans: Iterable[tuple[int, int]]) -> None:
    """Each span is one record, whose first line is its header."""
    for start, end in spans:
        if end - start - text.count("\n", start, min(end, start + 4 * MOST_BASES)) > MOST_BASES:
            bases = 0
            for piece in _pieces(text, start, end):
                lines = re.findall(rf"(?m)(?:\n[-{_CODES} \t\d]++$)++", piece)
                _check_length(bases := bases + len(letters_of("".join(lines))), text, start)
                if re.search(r"\n[ \t]++>", piece):
                    break


def _fasta(text: str) -> None:
    headers = text.count("\n>") + text.startswith(">")
    if headers > MOST_RECORDS:  # Some of them may be wrapped structures, or stand above one.
        _check_matches(r"\n>(?![.<>()\[\]{}]|.*+\n[.(])", "\n" + text)
    _check_wrapped(text, _spans(text, "\n>"))


def _entries(text: str) -> None:
    """GenBank and EMBL."""
    _check_count(text.count("\n//"))
    for start, end in _spans(text, "\n//"):
        at = max(text.find(mark, start, end) for mark in ("\nORIGIN", "\nSQ "))
        _check_wrapped(text, [(at + 1, end)] if at >= 0 else [])


def _seq(text: str) -> None:
    _check_matches(r"1(?<=[ACGUTacgut]{4}1)[ \t]*+\n", text)
    _check_wrapped(text, _spans(text, "1\n"))


def _interleaved(text: str) -> None:
    """Stockholm, Clustal and PP, where each name at the start of a line is a record."""
    end = found if (found := text.find("\n#END")) >= 0 else len(text)
    count, names = 0, set[str]()
    for piece in _pieces(text, 0, end) if text.count("\n", 0, end) > MOST_RECORDS else ():
        for name in re.findall(r"\n(//|[^\s#;]\S*+(?=[ \t]++[-.~\w]++[ \t\d]*+(?:\n|\Z)))", piece):
            if name == "//":
                count, names = count + len(names), set()
            else:
                names.add(name)
        _check_count(count + len(names))
    for start, stop in _spans(text[:end], "\n//"):
        _check_first_rows(text, start, stop)


def _check_first_rows(text: str, start: int, end: int) -> None:
    """The rows of an alignment are equally wide, so only a few can be too long in one file."""
    row = re.compile(r"\n([^\s#;]\S*+)[ \t]++([-.~A-Za-z]{10,}+)")
    for name in dict.fromkeys(x[1] for x in islice(row.finditer(text, start, end), 250)):
        columns = bases = 0
        for found in re.compile(rf"\n{re.escape(name)}[ \t]++(\S++)").finditer(text, start, end):
            columns += len(found[1])
            _check_length(bases := bases + len(letters_of(found[1])), text, start)
        if columns <= MOST_BASES:
            return


def _phylip(text: str) -> None:
    from ._formats.phylip import HEADER

    header = next(filter(None, (re.fullmatch(HEADER, x) for _, x in content_of(head_of(text)))))
    rows, columns = int(header[1]), int(header[2])
    if rows * columns <= len(text):
        _check_count(rows)
        _check_length(columns - text.count("-") // max(rows, 1), text, text.find(header[0]))


def _numbered(text: str) -> None:
    """CT and BPSEQ, which have a line for each base."""
    first = r"\n[ \t]*+1[ \t]++[A-Za-z][ \t]"
    at = text.find(f"{MOST_BASES + 1}")
    row = re.compile(rf"\n[ \t]*+{MOST_BASES + 1}[ \t]++[A-Za-z][ \t]")
    found = at >= 0 and re.search(first, "\n" + head_of(text)) and row.search(text, max(at - 99, 0))
    if found:
        _check_length(text.count("\n", 0, found.end()) + 1, text, 0)
    _check_matches(first, "\n" + text)


def _table(text: str) -> None:
    _check_matches(r"(?m)^(?![#;]).*?(?:[ACGUT]{4}|[acgut]{8})", text)


def _bare(text: str) -> None:
    from ._formats.bare import WRAPPED_AT

    _check_count(sum(text.count(f"5{prime}-") for prime in "'\u2019\u2032"))
    count = 0
    line = rf"[ \t\d]*+[{_CODES}]{{4}}[{_CODES} \t\d-]*+(?<![A-Za-z]\d)(?:\n|\Z)"
    for run in re.finditer(rf"(?m)^(?:{line}){{1,{MOST_RECORDS + 1}}}+", text):
        lines, width = run[0].count("\n", 0, -1) + 1, run[0].find("\n")
        if lines > 1:
            is_wrapped = width in WRAPPED_AT and 0 < lines * (width + 1) - len(run[0]) <= width
            if (
                is_wrapped
                or " " in run[0][:width].strip()
                or text.startswith(("(", "."), run.end())
            ):
                _check_length(len(letters_of(run[0])), text, run.start())
                lines = 1
        _check_count(count := count + lines)


_CHECKS: dict[str, Callable[[str], None]] = {
    "fasta": _fasta,
    "json": lambda text: _check_count(text.count('"sequence":')),
    **dict.fromkeys(("stockholm", "clustal", "pp"), _interleaved),
    **dict.fromkeys(("genbank", "embl"), _entries),
    **dict.fromkeys(("ct", "bpseq"), _numbered),
    "phylip": _phylip,
    "seq": _seq,
    "table": _table,
    "bare": _bare,
}
