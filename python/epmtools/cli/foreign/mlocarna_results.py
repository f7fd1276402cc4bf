"""mlocarna's folder of results, and what it prints."""

from __future__ import annotations

import os
from collections.abc import Sequence

from ... import _export
from ..._aligning.options import Anchor
from ..._base.errors import InputError, OptionError
from ..._base.records import replace
from ..._base.writing import write_all
from ..._core import __version__
from ..._model.alignment import Alignment
from ..._model.annotation import Annotation
from ..._model.rna import Rna
from ..._model.structure import positions
from ...io import _names
from ...io._row_lines import tracks_of
from .. import _files
from .._shared import rendered

SUFFIXES = ("aln", "stk", "pp", "tree")
_NAME_WIDTH = 18


class Folder:
    """The target folder. Only the four files of results in it are ever written.

    Args:
        path: The folder, which need not exist yet. One that cannot be filled is refused at once.
        inputs: The files that no result may replace.
    """

    def __init__(self, path: str, inputs: Sequence[str]) -> None:
        self.path, self._results = path, os.path.join(path, "results")
        _files.folder_to_fill(self._results)
        self._paths = [os.path.join(self._results, f"result.{x}") for x in SUFFIXES]
        kept = {_files.identity(0 if file == "-" else file): file for file in inputs}
        for result in filter(os.path.lexists, self._paths):
            if os.path.islink(result):
                raise InputError(f"{result} is a link to another file; give another --tgtdir")
            if (own := _files.identity(result)) is not None and own in kept:
                raise OptionError(f"the results would replace {kept[own]}; give another --tgtdir")
            _files.destination(result)

    def write(self, alignment: Alignment, tree: str, width: int, *, structure: bool) -> None:
        """`structure` says whether the Stockholm file has the consensus structure."""
        bare = replace(alignment, structure=None, pair_probabilities=None)
        texts = [
            f"CLUSTAL W --- epmtools {__version__}\n\n\n{_blocks(_rows(alignment), width)}",
            rendered(alignment if structure else bare, _export.named("alignment", "stockholm")),
            rendered(alignment, _export.named("alignment", "pp")),
            f"{tree}\n",
        ]
        os.makedirs(self._results, exist_ok=True)
        write_all(list(zip(self._paths, texts, strict=True)))

    def report(self, alignment: Alignment, width: int) -> str:
        """The structure has mlocarna's label for it, by which scripts find it."""
        rows, structure = _rows(alignment), alignment.structure or ""
        indent = _indent(rows)
        parts = [structure[at : at + width] for at in range(0, len(structure), width)]
        lines = [
            "mLocARNA --- multiple Local (and global) Alignment of RNA --- "
            f"epmtools {__version__}\n\n",
            _blocks(rows, width),
            f"{'alifold':{indent}} " + f"\n{'':{indent}} ".join(parts),
            f"Results written to target directory {os.path.abspath(self.path)}.\n",
        ]
        return "\n".join(lines)


def default_folder(file: str, *, realign: bool) -> str:
    if file == "-":
        raise OptionError("input from stdin has no name for the results; give --tgtdir")
    (stem, suffix), usual = os.path.splitext(file), (".aln",) if realign else (".fa", ".fasta")
    return f"{stem if suffix in usual else file}.out"


def with_anchors(alignment: Alignment, rnas: Sequence[Rna], anchors: Sequence[Anchor]) -> Alignment:
    """The alignment of whole RNAs, with lines that name its anchored columns.

    LocARNA wants names of one length, in ascending order. If they are not, they become numbers.
    """
    if not anchors:
        return alignment
    columns = [list(positions(row)) for row in alignment.rows]
    labels = [dict(rna.anchor_labels) for rna in rnas]
    found = {
        columns[row][at]: labels[row].get(at, "")
        for anchor in anchors
        for row, at in enumerate(anchor)
        if at is not None
    }
    names = [found[column] for column in sorted(found)]
    if not all(names) or len(set(map(len, names))) > 1 or names != sorted(set(names)):
        names = [f"{number:0{len(str(len(names)))}}" for number in range(1, len(names) + 1)]
    lines = [["."] * len(alignment.rows[0]) for _ in names[0]]
    for column, name in zip(sorted(found), names, strict=True):
        for line, letter in zip(lines, name, strict=True):
            line[column] = letter
    tracks = {f"cA{number}": "".join(line) for number, line in enumerate(lines, 1)}
    return replace(alignment, annotation=Annotation(gc=tracks))


def without_unaligned_ends(alignment: Alignment) -> Alignment:
    """From the first column that two rows share to the last; all, if they share none."""
    columns = enumerate(zip(*alignment.rows, strict=True))
    shared = [at for at, column in columns if len(column) - column.count("-") > 1]
    return alignment[:, shared[0] : shared[-1] + 1] if shared else alignment


def _rows(alignment: Alignment) -> list[tuple[str, str]]:
    return [*zip(_names.words(alignment.names), alignment.rows, strict=True), *tracks_of(alignment)]


def _indent(rows: Sequence[tuple[str, str]]) -> int:
    return max(_NAME_WIDTH, *(len(name) for name, _ in rows))


def _blocks(rows: Sequence[tuple[str, str]], width: int) -> str:
    indent = _indent(rows)
    return "\n".join(
        "".join(f"{name:{indent}} {row[at : at + width]}\n" for name, row in rows)
        for at in range(0, len(rows[0][1]), width)
    )
