"""Every writer of alignments and of RNAs, by the name of its format."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from .. import _checks, _structures
from .._alignment import Alignment
from .._errors import OptionError
from .._files import Source, is_open, shown, write_text
from .._rna import Rna, as_rna
from . import _clustal, _fasta, _json, _newick, _pp, _stockholm, _tables, _view

Suffixes = Mapping[str, tuple[str, ...]]

SUFFIXES = {
    "text": (".txt",),
    "clustal": (".aln", ".clustal", ".clw"),
    "stockholm": (".sto", ".stk", ".stockholm"),
    "fasta": (".fa", ".fasta", ".afa", ".fas", ".fna", ".dbn"),
    "json": (".json",),
    "newick": (".nwk", ".newick", ".tree"),
    "pp": (".pp",),
    "ct": (".ct",),
    "bpseq": (".bpseq",),
    "svg": (".svg",),
    "html": (".html", ".htm"),
}


def drawn(format: str) -> Callable[[object], str]:
    """Pictures are imported only when one is asked for."""

    def write(subject: object) -> str:
        from .. import _pictures

        return _pictures.draw(subject) if format == "svg" else _pictures.report(subject)

    return write


def _rows(alignment: Alignment) -> list[Rna]:
    """Each with the consensus pairs of which it has both bases."""
    pairs = _structures.pairs_of(alignment.structure or "")
    rows = (
        row
        for row in zip(alignment.rows, alignment.names, alignment.descriptions, strict=True)
        if row[0].strip("-")
    )
    return [
        Rna(
            row.replace("-", ""),
            name,
            structure=_structures.projected(pairs, row),
            description=text,
        )
        for row, name, text in rows
    ]


WRITERS: dict[str, Callable[[Alignment], str]] = {
    "text": _view.write,
    "clustal": _clustal.write,
    "stockholm": _stockholm.write,
    "fasta": _fasta.write,
    "json": _json.write,
    "newick": _newick.write,
    "pp": _pp.write,
    "ct": lambda alignment: _tables.write_ct(_rows(alignment)),
    "bpseq": lambda alignment: _tables.write_bpseq(_rows(alignment)),
    "svg": drawn("svg"),
    "html": drawn("html"),
}
RNA_WRITERS: dict[str, Callable[[Sequence[Rna]], str]] = {
    "json": _json.write_rnas,
    "fasta": _fasta.write_rnas,
    "pp": _pp.write_rnas,
    "ct": _tables.write_ct,
    "bpseq": _tables.write_bpseq,
    "svg": drawn("svg"),
    "html": drawn("html"),
}
RNA_SUFFIXES = {name: SUFFIXES[name] for name in RNA_WRITERS}


def writer(format: str) -> Callable[[Alignment], str]:
    return WRITERS[_checks.choice("format", format, WRITERS)]


def rna_writer(format: str) -> Callable[[Sequence[Rna]], str]:
    return RNA_WRITERS[_checks.choice("format", format, RNA_WRITERS)]


def several_writer(format: str) -> Callable[[list[Alignment]], str]:
    """For the formats that can hold any number of alignments."""
    _checks.choice("format for several alignments", format, ("text", "stockholm", "json"))
    if format == "json":
        return lambda found: "".join(
            _json.streamed("alignments", map(_json.alignment_entry, found))
        )
    return lambda found: ("\n" if format == "text" else "").join(map(WRITERS[format], found))


def write(rnas: Rna | Iterable[Rna | str], target: Source, format: str | None = None) -> None:
    """Write RNAs as `json`, `fasta`, `ct`, `bpseq`, `pp`, `svg` or `html`, whole or not at all.

    `target` is a path or an open file. By default its suffix names the format.
    """
    given = [rnas] if isinstance(rnas, Rna | str) else rnas
    named = [as_rna(rna, f"seq{number}") for number, rna in enumerate(given, 1)]
    write_text(target, rna_writer(format or format_of(target, known=RNA_SUFFIXES))(named))


def format_of(target: Source, default: str | None = None, known: Suffixes = SUFFIXES) -> str:
    """The format that a file's suffix names."""
    suffix = Path(Path(shown(target)).name.lower().removesuffix(".gz")).suffix
    found = next((name for name, suffixes in known.items() if suffix in suffixes), default)
    if found is None:
        listed = "" if is_open(target) else f", or use {', '.join(x[0] for x in known.values())}"
        raise OptionError(f"{shown(target)}: its suffix names no format; give one{listed}")
    return found
