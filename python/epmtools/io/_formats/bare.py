"""Sequences without `>` lines. A file that is in no other format is read as these.

Every line must be bases, a line that belongs to the bases above it, a name, a title above the first
RNA, or a comment. A line that could be two of these is refused.
"""

import re
from collections.abc import Iterator
from itertools import chain, pairwise

from ..._base.errors import InputError
from ..._model.rna import Rna
from .. import _lines
from .._format import Format
from .._letters import PROTEIN, Said, is_protein, letters_of, unusual, warn_once
from .._lines import COMMENT, END, LONGEST_NAME, Line, bases_in, quoted
from .._record import Record, is_remark, name_doubt, rnas_of

WRAPPED_AT = (50, 60, 64, 70, 72, 75, 80, 100, 120)
"""The widths at which programs wrap a sequence."""

_CURE = "put '>name' above each RNA"
_NAMED = r"(?i)#\s*+name:\s*+(\S++)"
_COLUMN_TITLE = r"(?i)(?:rna|dna)?[ _]?(?:seq(?:uence)?s?)?"


class _Run:
    """Lines of bases that follow one another, with the words above them and the lines below."""

    def __init__(self, number: int, above: list[Line], name: str) -> None:
        self.record = Record(number, name)
        self.above = above
        self.lines: list[Line] = []


def _read(text: str) -> list[Rna]:
    runs, said = _runs(text), Said()
    _take_names(runs)
    if len(runs) > 1 and not any(x.record.name or x.record.tracks or x.lines[1:] for x in runs):
        _warn_if_wrapped([x.record.length for x in runs], runs[0].record.line, said)
    records = [record for run in runs for record in _records(run, said)]
    for record in records:
        record.finish(said)
    return rnas_of(records)


def _content(text: str) -> Iterator[tuple[int, str, bool]]:
    """The lines that count, each with its number and whether an empty line stands above it."""
    is_apart = False
    for number, line in _lines.lines_of(text):
        if not line or line == END:
            is_apart = True
        elif re.match(_NAMED, line) if line.startswith(COMMENT) else not is_remark(line):
            yield number, line, is_apart
            is_apart = False


def _runs(text: str) -> list[_Run]:
    runs: list[_Run] = []
    run, above, name = None, list[Line](), ""
    for (number, line, is_apart), after in pairwise(chain(_content(text), [(0, "", True)])):
        if named := line[0] == "#" and re.match(_NAMED, line):
            run, name = None, named[1]
            continue
        is_plain = line.isalpha() and not (run and run.record.filled and not run.record.is_complete)
        if run and not is_plain and run.record.annotate(number, line):
            continue
        last = run.lines[-1][1] if run and not run.record.tracks else ""
        if not _is_bases(number, line, last, after[1]):
            run = None
            above.append((number, line))
            continue
        goes_on = last and (not is_apart or _is_in_step(last, line))
        begins = _lines.starts_strand(line) or (line[:2] == "1 " and last[:1].isdigit())
        if not run or not goes_on or begins or _is_closed(last):
            runs.append(run := _Run(number, above, name))
            above, name = [], ""
        run.record.add_bases(number, line)
        run.lines.append((number, line))
    for number, line in above:
        _check_words(number, line)
    if not runs:
        for number, line in above:
            words = re.findall(r"[A-Z]{10,}+", line)
            if any(is_protein(letters_of(x)) and not set(x) & set("BJOUZ") for x in words):
                raise InputError(f"line {number}: {PROTEIN}")
        raise InputError("holds no RNA in a known format; FASTA starts with a '>name' line")
    if above or name:
        place = f"line {above[0][0]}: {quoted(above[0][1])}" if above else f"the name {name!r}"
        raise InputError(f"{place} has no sequence below it; start a comment with '#'")
    return runs


def _is_closed(line: str) -> bool:
    """Whether a line ends with the mark of the 3' end."""
    return not line[-1].isalnum() and not line.endswith(_lines.unmarked(line)[-1:])


def _is_bases(number: int, line: str, last: str, following: str) -> bool:
    """Whether a line is bases rather than words. `last` is the line of bases above it, if any."""
    letters = letters_of(line)
    if len(letters) > LONGEST_NAME and not unusual(letters):
        return True
    if not letters:
        return bool(last) and not line.strip(_lines.GAPS)
    if _lines.is_words(line, _lines.has_joined_number(last)) or re.fullmatch(_COLUMN_TITLE, line):
        return False
    if not _lines.is_row(bases_in(line)):  # A long sequence with a stray symbol is still one.
        return len(letters) >= 4 and not unusual(letters) and not re.search(r"\d", line)
    is_above_bases = len(letters) <= LONGEST_NAME and _lines.is_sequence(bases_in(following))
    signs = _lines.signs_of_name(line, bases_in(following)) if is_above_bases else 0
    is_phrase = " " in line and not (letters.isupper() or letters.islower())
    is_stub = is_above_bases and len(line) <= 3 and len(following) >= 10 and not signs
    if (signs == 1 and not is_phrase) or (is_stub and len(last) not in WRAPPED_AT):
        raise name_doubt(number, line)
    return not signs and not (is_phrase and 4 * len(unusual(letters)) >= len(letters))


def _check_words(number: int, line: str) -> None:
    """Refuse a name or a title that is rather a protein, or a line of a table."""
    if re.fullmatch(r"[A-Z]{15,}+\*?|[a-z]{25,}+\*?", line) and not _lines.is_sequence(line):
        raise InputError(f"line {number}: {PROTEIN}")
    is_structure = "(" in line and _lines.is_structure(line) and not letters_of(line)
    if is_structure or _lines.has_long_sequence(line) or line.lstrip("\"'").startswith(">"):
        raise InputError(
            f"line {number}: {quoted(line)} is neither bases alone nor a name alone; {_CURE}, and "
            "its bases and then its structure on lines of their own"
        )


def _take_names(runs: list[_Run]) -> None:
    """Words above an RNA are its name if the others have one too, and else the file's title."""
    for number, line in (x for run in runs for x in run.above):
        _check_words(number, line)
    first, are_named = runs[0], any(run.above for run in runs[1:])
    if first.above and not are_named:
        number, line = first.above[-1]
        is_word = len(line.split()) == 1 and any(map(str.isalnum, line))
        is_name = is_word and not first.record.name and not re.fullmatch(_COLUMN_TITLE, line)
        is_alone = len(runs) == len(first.lines) == 1
        are_named = is_name and (is_alone or number + 1 == first.record.line)
    if not are_named:
        return
    for run in runs:
        if not run.above or run.record.name:
            raise InputError(
                f"line {run.record.line}: these bases lack the line of a name that others have, so "
                f"they may go on from the RNA above, or be another; {_CURE}"
            )
        number, line = run.above[-1]
        if (run is not first and len(run.above) > 1) or re.fullmatch(r"\d++\s[\d\s]++|\W++", line):
            number, line = run.above[0]
            raise InputError(f"line {number}: {quoted(line)} is no name of an RNA; {_CURE}")
        name, *rest = line.split(maxsplit=1)
        run.record.name, run.record.description = name.rstrip(":") or name, "".join(rest)


def _positions(line: str) -> tuple[int | None, int | None]:
    """The numbers at the start and at the end of a line of bases."""
    line = _lines.unmarked(line)
    start, end = re.match(r"\d{1,12}", line), re.search(r"(?<!\d)\d{1,12}$", line)
    return int(start[0]) if start else None, int(end[0]) if end else None


def _is_in_step(before: str, line: str) -> bool:
    """Whether the numbers of two lines of bases are positions in one RNA."""
    if before.isalpha():
        return False
    for old, new, counted in zip(_positions(before), _positions(line), (before, line), strict=True):
        if old is not None and new is not None:
            return new - old in (len(bases_in(counted)), len(letters_of(bases_in(counted))))
    return False


def _records(run: _Run, said: Said) -> list[Record]:
    """Several lines of bases are one RNA if anything says so, and otherwise one RNA each."""
    record, (start, first) = run.record, run.lines[0]
    words = [] if first.isalpha() else [x for x in _lines.unmarked(first).split() if letters_of(x)]
    has_stub = len(words) == 2 and len(words[0]) <= 3 and len(words[1]) > 10
    if has_stub or (len(words) > 1 and max(map(len, words)) >= 20):
        if has_stub or len(run.lines) > 1:
            raise InputError(f"line {start}: a space may part two RNAs, or a name and one; {_CURE}")
        warn_once(said, "words", f"the words of line {start} are read as one RNA; {_CURE}")
    if len(run.lines) == 1 or record.tracks or _is_whole(run):
        return [record]
    widths = [len(part) for part in record.sequence]
    is_wrapped = len(set(widths[:-1])) == 1 and widths[-1] <= widths[0]
    if record.name and not run.above:  # The name of a dbn file says that there is one RNA.
        return [record]
    if is_wrapped and (len(words) > 1 or (widths[0] in WRAPPED_AT and widths[-1] < widths[0])):
        warn_once(said, "one", f"the lines from line {start} on are read as one RNA; {_CURE}")
        return [record]
    if record.name or len(words) > 1 or _are_several_wrapped(widths):
        raise InputError(f"line {start}: the lines from here on may be one RNA or several; {_CURE}")
    _warn_if_wrapped(widths, start, said)
    records = [Record(number) for number, _ in run.lines]
    for single, line in zip(records, run.lines, strict=True):
        single.add_bases(*line)
    return records


def _is_whole(run: _Run) -> bool:
    """Whether the marks of its two ends, or positions, show a run to be one RNA."""
    if _lines.starts_strand(run.lines[0][1]) and _is_closed(run.lines[-1][1]):
        return True
    if _positions(run.lines[0][1]) == (None, None):
        return False
    for (_, before), (number, line) in pairwise(run.lines):
        # A count at the end of a line is often left off the last one.
        is_last = number == run.lines[-1][0] and not (before[0].isdigit() or line[-1].isdigit())
        if not is_last and not _is_in_step(before, line):
            raise InputError(
                f"line {number}: its number is not the position that follows from the line above; "
                f"if these are several RNAs, {_CURE}"
            )
    return True


def _are_several_wrapped(widths: list[int]) -> bool:
    """Whether each short line follows a full one, as the last lines of wrapped RNAs do."""
    full = max(widths)
    short = [at for at, width in enumerate(widths) if width < full]
    ends_rnas = len(short) > 1 and all(at and widths[at - 1] == full for at in short)
    return full in (50, 60, 70, 80) and ends_rnas and widths[-1] < full


def _warn_if_wrapped(widths: list[int], start: int, said: Said) -> None:
    """Say that lines are read as one RNA each, if they might as well be the lines of one."""
    *whole, last = widths
    is_wrapped = len(set(whole)) == 1 and last <= whole[0]
    is_likely = whole[0] in WRAPPED_AT or (len(whole) > 1 and 30 <= whole[0] > last)
    if is_wrapped and is_likely:
        warn_once(said, "each", f"the lines from line {start} on are read as one RNA each; {_CURE}")


FORMAT = Format("bare", read={"rnas": _read})
