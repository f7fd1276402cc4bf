"""Reading any file: its format is found from its content, and that format's reader is called."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain

from .._base import checks
from .._base.errors import InputError, located
from .._base.files import Source, is_open, shown, stem_and_suffix
from .._base.reading import read_parts, read_text
from .._model.alignment import Alignment
from .._model.epm import Chain
from .._model.rna import Rna
from . import _formats
from ._annotated import Annotated
from ._detection import detected
from ._formats import fasta
from ._limits import check_rnas, check_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def read(source: Source, *, limits: bool = True) -> list[Rna]:
    """Read the RNAs of a file in any format. The rows of an alignment lose their gaps.

    Args:
        source: A path, `-` for stdin, or an open file. It may be packed with gzip, bzip2, xz or
            zstd.
        limits: If false, there is no limit on its size, its records or their length.
    """
    limits = checks.boolean("limits", limits)
    with located(shown(source)):
        return _named(_rnas(read_text(source, limits), limits), source)


def batches(source: Source, limits: bool = True) -> Iterator[list[Rna]]:
    """The RNAs of `read`, in parts. A FASTA file of any size is read one part at a time."""
    with located(shown(source)):
        parts = read_parts(source, limits, apiece=True)
        if detected(first := next(parts)) is fasta.FORMAT:
            yield from fasta.read_parts(chain([first], parts))
        else:
            yield _named(_rnas("".join([first, *parts]), limits), source)


def read_alignment(source: Source, *, limits: bool = True) -> Alignment:
    """Read one alignment from Stockholm, Clustal, FASTA, PP or JSON. Takes what `read` takes."""
    limits = checks.boolean("limits", limits)
    with located(shown(source)):
        return _alignment(read_text(source, limits))


def read_chain(source: Source) -> Chain:
    """Read a chain that was saved as JSON, or the largest of saved clusters."""
    found: Chain = _read_as(source, "json", "chain")
    return found


def read_unpaired(source: Source) -> list[float]:
    """Read from RNAplfold's `_lunp` file the probability that each base is unpaired."""
    found: list[float] = _read_as(source, "lunp", "unpaired")
    return found


def _read_as(source: Source, format: str, kind: str) -> Any:
    with located(shown(source)):
        return _formats.named(format).read[kind](read_text(source))


def read_anchors(source: Source) -> Any:
    """Read a saved `Chain`, or the `Regions` of a BED file."""
    with located(shown(source)):
        text = read_text(source)
        format, kind = ("json", "chain") if text.lstrip().startswith("{") else ("bed", "anchors")
        return _formats.named(format).read[kind](text)


def read_any(
    source: Source, limits: bool = True, *, aligned: bool = False
) -> Chain | Alignment | list[Rna]:
    """Read a file as what it is best taken for. With `aligned`, RNAs are taken for an alignment."""
    with located(shown(source)):
        text = read_text(source, limits)
        format = detected(text)
        kind = format.best_kind(text)
        if kind == "chain":
            found: Chain = format.read[kind](text)
            return found
        if aligned or kind == "alignments":
            return _alignment(text)
        return _named(_rnas(text, limits), source)


def _rnas(text: str, limits: bool) -> list[Rna]:
    format = detected(text)
    if limits:
        check_text(text, format.name)
    if "rnas" in format.read:
        rnas: list[Rna] = format.read["rnas"](text)
    else:
        rnas = [rna for found in format.read["alignments"](text) for rna in found.rnas()]
    if not rnas:
        raise InputError("holds no RNA")
    if limits:
        check_rnas(rnas)
    return rnas


def _named(rnas: list[Rna], source: Source) -> list[Rna]:
    """An RNA without a name is called as its file if it is alone there, or else by number."""
    if len(rnas) == 1 and not rnas[0].name and not is_open(source) and source != "-":
        stem, _ = stem_and_suffix(source)
        return [rnas[0]._replace(name=stem.encode(errors="replace").decode())]
    return [x if x.name else x._replace(name=f"seq{number}") for number, x in enumerate(rnas, 1)]


def _alignment(text: str) -> Alignment:
    format = detected(text)
    if "alignments" not in format.read:
        raise InputError("is no alignment; give Stockholm, Clustal, FASTA, PP or JSON")
    found: list[Annotated] = format.read["alignments"](text)
    if len(found) != 1:
        raise InputError(f"holds {len(found)} alignments; give a file with one")
    return found[0].alignment


def read_records(
    source: Source, limits: bool = True
) -> list[tuple[str | None, Callable[[], list[Rna]]]]:
    """The groups of RNAs in a file: one for each Stockholm record, or else one for the whole file.

    Each comes with its name, if it has one, and a function that reads it. So a faulty record does
    not keep the others from being read.
    """
    with located(shown(source)):
        text = read_text(source, limits)
        if detected(text).name != "stockholm":
            return [(None, lambda: _named(_rnas(text, limits), source))]
        from ._formats import stockholm

        return [(record.name, record.rnas) for record in stockholm.records(text)]
