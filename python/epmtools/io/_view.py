"""The text view, for people."""

from .._alignment import Alignment
from . import _names
from ._clustal import WIDTH, conservation
from ._stockholm import confidence_marks


def write(alignment: Alignment) -> str:
    lines = [f"{label + ':':10}{value}" for label, value in _summary(alignment)]
    if not alignment.rows[0]:
        return "\n".join([*lines, "", "No stretches of these RNAs align."]) + "\n"

    names = [_names.one_line(name) for name in alignment.names]
    rows = [_marked(alignment, row) for row in range(len(names))]
    tracks = [("", conservation(alignment))]
    if alignment.structure is not None:
        tracks.append(("structure", alignment.structure))
    if alignment.confidence is not None:
        tracks.append(("confidence", confidence_marks(alignment.confidence)))
    width = max(map(len, names + [label for label, _ in tracks]))
    digits = len(str(max(end for _, end in alignment.spans)))
    used = [start for start, _ in alignment.spans]
    for start in range(0, len(rows[0]), WIDTH):
        lines.append("")
        for index, name in enumerate(names):
            part = rows[index][start : start + WIDTH]
            bases = sum(map(str.isalpha, part))
            first, last = (used[index] + 1, used[index] + bases) if bases else ("", "")
            lines.append(f"{name:{width}} {first:>{digits}} {part} {last}".rstrip())
            used[index] += bases
        for label, track in tracks:
            lines.append(f"{label:{width + digits + 1}} {track[start : start + WIDTH]}".rstrip())
    return "\n".join(lines) + "\n"


def _summary(alignment: Alignment) -> list[tuple[str, str]]:
    summary = []
    if alignment.score is not None:
        summary.append(("Method", f"{alignment.method}, {alignment.mode}"))
        normalized = alignment.normalized_score
        beside = "" if normalized is None else f" (normalized {normalized:.2f})"
        summary.append(("Score", f"{round(alignment.score, 1):.10g}{beside}"))
    summary.append(("Identity", f"{alignment.identity:.1%}"))
    summary.append(("Coverage", f"{alignment.coverage:.1%}"))
    for name, stretches in zip(alignment.names, alignment.exclusions, strict=True):
        if stretches:
            listed = ", ".join(f"{start + 1}-{end}" for start, end in stretches)
            summary.append(("Excluded", f"{_names.one_line(name)} {listed}"))
    return summary


def _marked(alignment: Alignment, row: int) -> str:
    """The row, with its excluded bases in lower case."""
    letters = list(alignment.rows[row])
    columns = [column for column, letter in enumerate(letters) if letter != "-"]
    offset = alignment.spans[row][0]
    for start, end in alignment.exclusions[row]:
        for column in columns[start - offset : end - offset]:
            letters[column] = letters[column].lower()
    return "".join(letters)
