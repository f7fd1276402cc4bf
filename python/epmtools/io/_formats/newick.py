"""Newick trees."""

from collections.abc import Sequence

from ..._base.errors import InputError
from ..._base.lazy import re
from ..._base.text import one_line, one_word
from ..._model.alignment import Alignment
from ..._model.tree import Tree
from .._format import Format

_TOKEN = r"(?s)\s+|\[[^]]*\]|('(?:[^']|'')*'|[^][\s(),:;']+|.)"


def read(text: str, names: Sequence[str]) -> Tree:
    """A binary tree over `names`. More than two children are joined from left to right."""
    leaves = {one_word(x): leaf for leaf, x in enumerate(names)}
    leaves |= {one_line(x): leaf for leaf, x in enumerate(names)}
    merges: list[Sequence[int]] = []
    lengths, seen = [0.0] * len(names), set[int]()
    # For each open bracket, its children so far, joined; then the subtree just read.
    pending: list[int | None] = []
    node: int | None = None
    tokens, last = (x[1] for x in re.finditer(_TOKEN, text) if x[1]), ""
    for token in tokens:
        if token == "(" and node is None:
            pending.append(None)
        elif token in (",", ")") and node is not None and pending:
            if (earlier := pending.pop()) is not None:
                merges.append((earlier, node))
                lengths.append(0.0)
                node = len(lengths) - 1
            if token == ",":
                pending.append(node)
                node = None
        elif token == ":" and node is not None:
            lengths[node] += _length(next(tokens, ""))
        elif token == ";" and node is not None and not pending:
            if next(tokens, None) is not None:
                raise InputError("the tree is followed by more text; give one tree")
        elif token in "[](),:;'" or (node is not None and last != ")"):
            raise InputError(f"the tree is not Newick: {token!r} cannot follow {last!r}")
        elif node is None:
            name = token[1:-1].replace("''", "'") if token[0] == "'" else token
            if (node := leaves.get(name)) is None or node in seen:
                cause = ", but no RNA has that name" if node is None else " more than once"
                raise InputError(f"the tree has the leaf {name!r}{cause}")
            seen.add(node)
        last = token
    if pending or node is None:
        raise InputError("the tree is not Newick: it ends too soon")
    if missing := [name for leaf, name in enumerate(names) if leaf not in seen]:
        raise InputError(f"the tree has no leaf {missing[0]!r}")
    return Tree(merges, lengths)


def _length(token: str) -> float:
    try:
        value = float(token)
    except ValueError:
        value = float("nan")
    if not abs(value) < 1e30:
        raise InputError(f"the tree is not Newick: {token!r} is no branch length")
    return value


def _write(alignment: Alignment) -> str:
    if alignment.tree is None and len(alignment.rows) != 2:
        raise InputError("this alignment has no guide tree")
    half = (1 - alignment.identity) / 2
    return f"{alignment.tree or Tree([(0, 1)], [half, half, 0]).newick(alignment.names)}\n"


FORMAT = Format(
    "newick",
    (".nwk", ".newick", ".tree"),
    write={"alignment": _write, "tree": lambda tree: f"{tree.newick}\n"},
)
