"""Readers and writers, a module a format. Every command finds the format from the content."""

from collections.abc import Callable, Iterator, Mapping
from itertools import chain
from pathlib import Path

from .. import _checks
from .._alignment import Alignment
from .._errors import InputError, OptionError, located
from .._files import PathLike, read_parts, read_text, shown
from .._patterns import Chain
from .._rna import Rna
from . import _clustal, _epm, _fasta, _json, _newick, _stockholm, _view

__all__ = ["read", "read_alignment", "read_chain"]

Suffixes = Mapping[str, tuple[str, ...]]

WRITERS: dict[str, Callable[[Alignment], str]] = {
    "text": _view.write,
    "clustal": _clustal.write,
    "stockholm": _stockholm.write,
    "fasta": _fasta.write,
    "json": _json.write,
    "newick": _newick.write,
}
SUFFIXES = {
    "text": (".txt",),
    "clustal": (".aln", ".clustal", ".clw"),
    "stockholm": (".sto", ".stk", ".stockholm"),
    "fasta": (".fa", ".fasta", ".afa", ".fas", ".fna"),
    "json": (".json",),
    "newick": (".nwk", ".newick", ".tree"),
}


def writer(format: str) -> Callable[[Alignment], str]:
    return WRITERS[_checks.choice("format", format, WRITERS)]


def several_writer(format: str) -> Callable[[list[Alignment]], str]:
    """For the formats that can hold any number of alignments."""
    if (
        _checks.choice("format for several alignments", format, ("text", "stockholm", "json"))
        == "json"
    ):
        return lambda found: "".join(
            _json.streamed("alignments", map(_json.alignment_entry, found))
        )
    return lambda found: ("\n" if format == "text" else "").join(map(WRITERS[format], found))


def format_of(path: PathLike, default: str | None = None, known: Suffixes = SUFFIXES) -> str:
    """The format that a file's suffix names."""
    suffix = Path(Path(path).name.lower().removesuffix(".gz")).suffix
    found = next((name for name, suffixes in known.items() if suffix in suffixes), default)
    if found is None:
        listed = ", ".join(suffixes[0] for suffixes in known.values())
        raise OptionError(f"{shown(path)}: its suffix names no format; give one, or use {listed}")
    return found


def read(path: PathLike) -> list[Rna]:
    """Read the RNAs of a FASTA file or a saved fold, or those of an alignment without their gaps.

    `-` is stdin. The file may be gzipped.
    """
    with located(shown(path)):
        return _rnas(read_text(path))


def _rnas(text: str) -> list[Rna]:
    format = _detected(text)
    if format == "fasta":
        return _fasta.read(text)
    if format == "json" and (rnas := _json.read_rnas(text)) is not None:
        return rnas
    return [rna for found in _alignments(text) for rna in found._rnas()]


def batches(path: PathLike) -> Iterator[list[Rna]]:
    """What `read` gives, in parts; a FASTA file of any size is read a part at a time."""
    with located(shown(path)):
        parts, lines, records = read_parts(path), 0, 0
        if _detected(first := next(parts)) != "fasta":
            yield _rnas("".join([first, *parts]))
            return
        for part in chain([first], parts):
            yield (rnas := _fasta.read(part, lines, records))
            lines, records = lines + part.count("\n"), records + len(rnas)


def read_alignment(path: PathLike) -> Alignment:
    """Read one alignment from a Stockholm, Clustal, FASTA or JSON file. `-` is stdin."""
    with located(shown(path)):
        return _alignment(read_text(path))


def read_chain(path: PathLike) -> Chain:
    """Read a chain that was saved as JSON, or the largest of saved clusters. `-` is stdin."""
    with located(shown(path)):
        return _epm.read_chain(read_text(path))


def read_chain_or_alignment(path: PathLike) -> Chain | Alignment:
    with located(shown(path)):
        text = read_text(path)
        if _detected(text) == "json" and _json.kind_of(text) not in _json.ALIGNMENTS:
            return _epm.read_chain(text)
        return _alignment(text)


def _alignment(text: str) -> Alignment:
    found = _alignments(text)
    if len(found) != 1:
        raise InputError(f"holds {len(found)} alignments; give a file with one")
    return found[0]


def _alignments(text: str) -> list[Alignment]:
    format = _detected(text)
    if format == "stockholm":
        return [record.alignment for record in _stockholm.read(text)]
    if format == "json":
        return _json.read(text)
    return [_clustal.read(text) if format == "clustal" else _fasta.read_aligned(text)]


def _detected(text: str) -> str:
    start = text.lstrip()[:20].upper()
    for format, marks in [
        ("stockholm", ("# STOCKHOLM", "#STOCKHOLM")),
        ("clustal", ("CLUSTAL", "MUSCLE (")),
        ("json", ("{",)),
    ]:
        if start.startswith(marks):
            return format
    if any(line.lstrip().startswith(">") for line in text.split("\n")):
        return "fasta"
    raise InputError("is not FASTA, Stockholm, Clustal or JSON; FASTA starts with a '>name' line")
