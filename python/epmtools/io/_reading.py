"""Every reader behind one door: the format is found from the content."""

import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from .._alignment import Alignment
from .._errors import InputError, located
from .._files import LIFT, Source, is_open, read_parts, read_text, shown
from .._patterns import Chain
from .._rna import Rna
from . import _bed, _clustal, _epm, _fasta, _json, _pp, _stockholm, _tables, _vienna
from ._annotated import Annotated

MOST_BASES = 1_000_000
MOST_RECORDS = 200_000

_MARKS = {
    "stockholm": r"# ?STOCKHOLM",
    "clustal": _clustal.HEADER,
    "pp": r"#PP\b",
    "dot plot": r"%!PS",
    "lunp": r"#\s*(unpaired probabilities|opening energies)",
    "fasta": r">",
}
_REFUSED = {
    r"##maf|a score=": "is MAF; convert it to Stockholm, Clustal or FASTA",
    r"LOCUS {2,}\S|ID {3}\S+;": "is GenBank or EMBL; convert it to FASTA",
    r"@\S+.*\n[A-Za-z]+\n\+": "is FASTQ; convert it to FASTA",
}


def read(source: Source, *, limits: bool = True) -> list[Rna]:
    """Read the RNAs of a file in any format; those of an alignment without their gaps.

    Args:
        source: A path, `-` for stdin, or an open file. It may be gzipped.
        limits: If false, there is no limit on its size, its records or their length.
    """
    with located(shown(source)):
        return _named(_rnas(read_text(source, limits), limits), source)


def batches(source: Source, limits: bool = True) -> Iterator[list[Rna]]:
    """What `read` gives, in parts; a FASTA file of any size is read a part at a time."""
    with located(shown(source)):
        parts, lines, records = read_parts(source, limits, apiece=True), 0, 0
        if _detected(first := next(parts)) != "fasta":
            yield _named(_rnas("".join([first, *parts]), limits), source)
            return
        for part in chain([first], parts):
            yield (rnas := _fasta.read(part, lines, records))
            lines, records = lines + part.count("\n"), records + len(rnas)


def read_alignment(source: Source, *, limits: bool = True) -> Alignment:
    """Read one alignment from Stockholm, Clustal, FASTA, PP or JSON. Takes what `read` takes."""
    with located(shown(source)):
        return _alignment(read_text(source, limits))


def read_chain(source: Source) -> Chain:
    """Read a chain that was saved as JSON, or the largest of saved clusters."""
    with located(shown(source)):
        return _epm.read_chain(read_text(source))


def read_unpaired(source: Source) -> list[float]:
    """Read from RNAplfold's `_lunp` file the probability that each base is unpaired."""
    with located(shown(source)):
        return _vienna.read_unpaired(read_text(source))


def read_anchors(source: Source) -> Chain | _bed.Regions:
    with located(shown(source)):
        text = read_text(source)
        return _epm.read_chain(text) if text.lstrip().startswith("{") else _bed.read(text)


def read_result(source: Source, limits: bool = True) -> Chain | Alignment:
    with located(shown(source)):
        text = read_text(source, limits)
        return _epm.read_chain(text) if _is_chain(text) else _alignment(text)


def read_any(source: Source, limits: bool = True) -> Chain | Alignment | list[Rna]:
    """What a file is best taken for: FASTA is an alignment only if it has gaps."""
    with located(shown(source)):
        text = read_text(source, limits)
        format = _detected(text)
        if _is_chain(text):
            return _epm.read_chain(text)
        gapped = format == "fasta" and re.search(r"(?m)^[A-Za-z]*-[-A-Za-z]*$", text)
        saved = format == "json" and _json.kind_of(text) in _json.ALIGNMENTS
        if gapped or saved or format in ("stockholm", "clustal"):
            return _alignment(text)
        return _named(_rnas(text, limits), source)


def _is_chain(text: str) -> bool:
    return _detected(text) == "json" and _json.kind_of(text) in ("chain", "clusters")


def _rnas(text: str, limits: bool) -> list[Rna]:
    format = _detected(text)
    if limits and format == "fasta":
        _check_count(text.count("\n>"))
    readers = {
        "fasta": _fasta.read,
        "bare": _fasta.read_bare,
        "ct": _tables.read_ct,
        "bpseq": _tables.read_bpseq,
        "dot plot": _vienna.read_dot_plot,
    }
    if format == "lunp":
        raise InputError(
            "holds unpaired probabilities and no sequence; give it with --unpaired, or to "
            "read_unpaired"
        )
    if format in readers:
        if limits and format == "bare":
            _check_count(text.count("\n") // 6)
        rnas = readers[format](text)
    elif format == "json":
        saved = _json.read_rnas(text)
        rnas = [x for found in _json.read(text) for x in found._rnas()] if saved is None else saved
    else:
        rnas = [rna for found in _annotated(text, format) for rna in found.rnas()]
    if limits:
        _check_count(len(rnas))
        if long := next((rna for rna in rnas if len(rna) > MOST_BASES), None):
            raise InputError(
                f"record {long.name!r} has {len(long):,} bases, over the limit of "
                f"{MOST_BASES:,}; {LIFT}"
            )
    return rnas


def _check_count(records: int) -> None:
    if records > MOST_RECORDS:
        raise InputError(f"has more records than the limit of {MOST_RECORDS:,}; {LIFT}")


def _named(rnas: list[Rna], source: Source) -> list[Rna]:
    """An RNA without a name is called as its file if it is alone there, or else by number."""
    if len(rnas) == 1 and not rnas[0].name and not is_open(source) and source != "-":
        stem = Path(Path(shown(source)).name.removesuffix(".gz")).stem
        return [rnas[0]._replace(name=stem.encode(errors="replace").decode())]
    return [x if x.name else x._replace(name=f"seq{number}") for number, x in enumerate(rnas, 1)]


def _alignment(text: str) -> Alignment:
    format = _detected(text)
    if format == "fasta":
        return _fasta.read_aligned(text)
    found = (
        _json.read(text) if format == "json" else [x.alignment for x in _annotated(text, format)]
    )
    if len(found) != 1:
        raise InputError(f"holds {len(found)} alignments; give a file with one")
    return found[0]


def _annotated(text: str, format: str) -> list[Annotated]:
    if format == "stockholm":
        return list(_stockholm.read(text))
    if format not in ("clustal", "pp"):
        raise InputError("is no alignment; give Stockholm, Clustal, FASTA, PP or JSON")
    return [_clustal.read(text) if format == "clustal" else _pp.read(text)]


def _detected(text: str) -> str:
    """By the first line that belongs to a format; what stands above it is a title."""
    head = text.lstrip()[:100_000]
    if re.match(r'\{\s*("|\}|$)', head):
        return "json"
    for mark, cause in _REFUSED.items():
        if re.match(mark, head):
            raise InputError(cause)
    lines = [line.strip() for line in head.split("\n", 500)[:500]]
    for line in lines:
        for format, mark in _MARKS.items():
            if re.match(mark, line, re.IGNORECASE):
                return format
        if _tables.CT_ROW.fullmatch(content := _tables.content(line)):
            return "ct"
        if _tables.BPSEQ_ROW.fullmatch(content):
            return "bpseq"
    if re.search(r"\n[ \t]*>", text):
        return "fasta"
    if any(re.fullmatch(r"\S+\s+\d+\s+\d+\s+\S+.*", line) for line in lines[:1]):
        raise InputError("looks like BED, which holds no sequence; give it as anchors")
    if any(
        re.fullmatch(r"[-.\d\s]*[A-Za-z][-.A-Za-z]*|(?i:[-.ACGUTN\d\s]*[ACGUT]\s*\d*)", x[:200])
        for x in lines
    ):
        return "bare"
    raise InputError("holds no RNA in a known format; FASTA starts with a '>name' line")
