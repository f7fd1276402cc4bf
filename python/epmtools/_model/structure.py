"""Dot-bracket strings: their pairs, and what is left of them in one row of an alignment."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress, count

from .. import _core
from .._base.errors import InputError
from .._base.resources import MODEST

CANONICAL = ("GC", "CG", "AU", "UA", "GU", "UG")

Pair = tuple[int, int]


def pairs_of(structure: str) -> list[Pair]:
    return _core.structure_pairs(structure, len(structure))


def upright(structure: str) -> str:
    """In old Stockholm files, `>` opens a pair and `<` closes it."""
    is_old = -1 < structure.find(">") < structure.find("<")
    return structure.translate(str.maketrans("<>", "><")) if is_old else structure


def pairs_in(line: str) -> list[Pair]:
    """The pairs in a line of annotation, which may be of the old kind."""
    return pairs_of(upright(line))


def with_knots_as_letters(structure: str) -> str:
    """The same pairs in WUSS notation, where brackets never cross: those that do become `Aa`."""
    kinds = [opener for opener in "(<[{" if opener in structure]
    try:
        pairs = pairs_in(structure) if len(kinds) > 1 else []
    except InputError:
        return structure
    if not pairs:
        return structure
    symbols, nested = list(upright(structure)), dict[int, int]()
    unused = (x for x in "ABCDEFGHIJKLMNOPQRSTUVWXYZ" if x not in structure)
    for opener in kinds:
        # Two columns can pair without crossing the pairs so far if they lie in the same loop.
        loops, enclosing = [], [-1]
        for column in range(len(symbols)):
            if column in nested:
                enclosing.append(column) if nested[column] > column else enclosing.pop()
            loops.append(enclosing[-1])
        letter = None
        for i, j in [pair for pair in pairs if symbols[pair[0]] == opener]:
            if loops[i] == loops[j]:
                nested |= {i: j, j: i}
            elif letter := letter or next(unused, None):
                symbols[i], symbols[j] = letter, letter.lower()
    return "".join(symbols)


def dot_bracket(length: int, pairs: Iterable[Pair]) -> str:
    """The largest nested part in `()`, and pseudoknots in `[]`, `{}`, `<>` and `Aa` to `Zz`."""
    return _core.dot_bracket(length, sorted(pairs), MODEST)


def with_knots(structure: str, knots: Sequence[Pair]) -> str:
    """A structure with further pairs among its unpaired columns, in brackets that it lacks."""
    if not knots:
        return structure
    layers, kinds = dot_bracket(len(structure), knots), ["()", "[]", "{}", "<>"]
    kinds += [letter + letter.lower() for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"]
    unused = [kind for kind in kinds[1:] if kind[0] not in structure]
    if sum(kind[0] in layers for kind in kinds) > len(unused):
        raise InputError("the structure has pseudoknots of more than 30 levels")
    layers = layers.translate(dict(zip(map(ord, "".join(kinds)), "".join(unused), strict=False)))
    return "".join(x if y == "." else y for x, y in zip(structure, layers, strict=True))


def positions(row: str) -> dict[int, int]:
    """For each column that holds a base, the position of that base."""
    return dict(zip(compress(count(), map("-".__ne__, row)), count()))


def stretched_line(line: str, places: Mapping[int, int], width: int) -> str:
    """A line over `width` columns: each symbol in its new place, and dots between them."""
    symbols = ["."] * width
    for old, new in places.items():
        symbols[new] = line[old]
    return "".join(symbols)


def projected(pairs: Iterable[Pair], row: str) -> str:
    """The structure of a row: the pairs of columns in which it has both bases."""
    at = positions(row)
    return dot_bracket(len(at), [(at[i], at[j]) for i, j in pairs if i in at and j in at])


def projected_constraint(constraint: str, row: str) -> str:
    """The constraint of a row: without its gaps, and without forced pairs that it cannot form."""
    if len(constraint) != len(row):
        raise InputError(f"the constraint has {len(constraint)} columns, and the rows {len(row)}")
    symbols, at = list(constraint), positions(row)
    for i, j in pairs_of("".join(x if x in "()" else "." for x in symbols)):
        if row[i] + row[j] not in CANONICAL or at[j] - at[i] < 4:
            symbols[i] = symbols[j] = "."
    return "".join(symbols[column] for column in at)


def numbered(lines: Mapping[str, str]) -> list[str]:
    """Lines of anchors, which must be numbered from 1."""
    wanted = [str(number) for number in range(1, len(lines) + 1)]
    if missing := [number for number in wanted if number not in lines]:
        raise InputError(
            f"the lines of anchors are not numbered from 1: line {missing[0]} is missing"
        )
    return [lines[number] for number in wanted]


def anchor_labels(lines: Sequence[str], row: str) -> list[tuple[int, str]]:
    """The positions and names of LocARNA's anchors, which are read downward. A name that is
    repeated stands for a region, whose bases are numbered."""
    if any(len(line) != len(row) for line in lines):
        found = next(len(line) for line in lines if len(line) != len(row))
        raise InputError(
            f"a line of anchors has {found} positions, but the sequence has {len(row)}"
        )
    labels, seen = [], dict[str, int]()
    for column, at in positions(row).items() if lines else ():
        if (label := "".join(line[column] for line in lines)).strip(".-"):
            seen[label] = seen.get(label, 0) + 1
            labels.append((at, label if seen[label] == 1 else f"{label} {seen[label]}"))
    return labels
