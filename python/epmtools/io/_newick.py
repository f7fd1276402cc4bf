"""Newick trees. The leaves are nodes 0 to N - 1, and merge `x` makes node `N + x`."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from .._alignment import Alignment
from .._errors import InputError
from . import _names

_TOKEN = re.compile(r"\s+|\[[^]]*\]|('(?:[^']|'')*'|[^][\s(),:;']+|.)", re.DOTALL)
_PLAIN = re.compile(r"""[^][\s(),:;'"=\\{}]+""")


class Tree(NamedTuple):
    merges: Sequence[Sequence[int]]
    lengths: Sequence[float]
    """For each node, that of the branch above it."""


def read(text: str, names: Sequence[str]) -> Tree:
    """A binary tree over `names`. More than two children are joined from left to right."""
    leaves = {_names.one_line(x).replace(" ", "_"): leaf for leaf, x in enumerate(names)}
    leaves |= {_names.one_line(x): leaf for leaf, x in enumerate(names)}
    merges: list[Sequence[int]] = []
    lengths, seen = [0.0] * len(names), set[int]()
    # For each open bracket, its children so far, joined; then the subtree just read.
    pending: list[int | None] = []
    node: int | None = None
    tokens, last = (x for x in _TOKEN.findall(text) if x), ""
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
                cause = "no RNA has that name" if node is None else "more than once"
                raise InputError(
                    f"the tree has the leaf {name!r}, but {cause}".replace(", but more", " more")
                )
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
        value = math.nan
    if not abs(value) < 1e30:
        raise InputError(f"the tree is not Newick: {token!r} is no branch length")
    return value


def heights(tree: Tree) -> list[float]:
    """For each node, the longest way down to a leaf."""
    found = [0.0] * (len(tree.merges) + 1)
    for children in tree.merges:
        found.append(max(found[child] + tree.lengths[child] for child in children))
    return found


def leaves(tree: Tree) -> list[int]:
    """From left to right."""
    count, found, pending = len(tree.merges) + 1, [], [len(tree.lengths) - 1]
    while pending:
        if (node := pending.pop()) < count:
            found.append(node)
        else:
            pending += reversed(tree.merges[node - count])
    return found


def text_of(tree: Tree, names: Sequence[str]) -> str:
    def label(name: str) -> str:
        return name if _PLAIN.fullmatch(name) else "'{}'".format(name.replace("'", "''"))

    parts: list[str] = []
    pending: list[int | str] = [";", len(tree.lengths) - 1]
    while pending:
        if isinstance(item := pending.pop(), str):
            parts.append(item)
        elif item < len(names):
            parts.append(label(_names.one_line(names[item])))
        else:
            a, b = tree.merges[item - len(names)]
            pending += [f":{tree.lengths[b]:.4f})", b, f":{tree.lengths[a]:.4f},", a, "("]
    return "".join(parts)


def write(alignment: Alignment) -> str:
    if alignment.tree is None and len(alignment.rows) != 2:
        raise InputError("this alignment has no guide tree")
    half = (1 - alignment.identity) / 2
    return f"{alignment.tree or text_of(Tree([(0, 1)], [half, half, 0]), alignment.names)}\n"
