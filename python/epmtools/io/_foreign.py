"""Text in formats that are not read. They are known, so that a refusal can name them."""

import re

from .._base.errors import InputError

_TO_FASTA = "convert it to FASTA"
_TO_ALIGNMENT = "convert it to Stockholm, Clustal or FASTA"
_NO_RNA = "and holds no RNA; give the sequences as FASTA"
_NUMBER = r"[-+]?\d++\.\d++(?:[eE][-+]?\d++)?"

# Each pattern is looked for at the start of every line.
_KINDS = {
    r"version https://git-lfs": "is a Git LFS pointer, not the file itself; run 'git lfs pull'",
    r"(?i:<!doctype html|<html)": "is an HTML page; download the file itself, as plain text",
    r"(?i:<rnaml|<!doctype rnaml)": "is RNAML; convert it to CT, BPSEQ or FASTA",
    r"<svg\b": f"is an SVG picture, {_NO_RNA}",
    r"<\?xml|\A\s*+<(\w++)[^<>\n]*+>(?:<\w|\n)(?s:.*)</\1>": f"is XML; {_TO_FASTA}",
    r"\{\\rtf": "is RTF; save it as plain text",
    r"##maf|a score=|s \S++ ++\d++ ++\d++ [-+] ++\d++ ": f"is MAF; {_TO_ALIGNMENT}",
    r"@(?:HD|SQ|RG|PG)\t[A-Z]{2}:|\S++\t\d++\t\S++\t\d++\t\d++\t(?:\*|(?:\d++[MIDNSHP=X])++)\t": (
        f"is SAM; {_TO_FASTA}, as with 'samtools fasta'"
    ),
    r"@.*+\n(?:[A-Za-z.]++\n)++\+": f"is FASTQ; {_TO_FASTA}, as with 'seqtk seq -a'",
    r"##fileformat=VCF|#CHROM\tPOS": f"is VCF, a list of variants, {_NO_RNA}",
    r"##gff-version|(?:[^\t\n]++\t){3}\d++\t\d++\t\S++\t[-+.?]\t[012.]\t": (
        f"is GFF or GTF, a list of features, {_NO_RNA}"
    ),
    r"(?i:#nexus)": f"is NEXUS; {_TO_ALIGNMENT}",
    r"(?i:#mega)\b": f"is MEGA's format; {_TO_ALIGNMENT}",
    r"!![AN]A_MULTIPLE|PileUp$|.*\bMSF: *+\d": f"is MSF; {_TO_ALIGNMENT}",
    r"!![AN]A_SEQUENCE|.*\bCheck: *+\d++ ++\.\.$": f"is GCG's format; {_TO_FASTA}",
    r"data_\S*+\n(?:#.*+\n|\n)*+(?:_\w|loop_)|_atom_site\.": (
        "is mmCIF, a 3D structure; give its sequence and pairs as FASTA, CT or BPSEQ"
    ),
    r"HEADER {4}.{40}\d\d-[A-Z]{3}-\d\d|(?:ATOM  |HETATM)[ \d]{4}\d .*\d\.\d{3}|SEQRES ++\d": (
        "is PDB, a 3D structure; give its sequence and pairs as FASTA, CT or BPSEQ"
    ),
    r"INFERNAL-?1(?:/| \[)": "is an Infernal covariance model; give its seed alignment",
    r"HMMER[23][./]\w ": "is a HMMER profile; give the alignment that it was built from",
    r"T?BLAST[NPX] \d": "is a BLAST report; download its hits as FASTA",
    r"# (?:cm|n?hmm|nhmmer)\w*+ ::": "is a report of Infernal or HMMER; save its hits with -A",
    r"# Align_format:": f"is an EMBOSS report; {_TO_ALIGNMENT}",
    r"Method: ++\w++, \w++\nScore:": "is a report for people; save it as Stockholm or JSON",
    r"## RNAfold parameter file": "holds energy parameters and no RNA; give it with --parameters",
    r"\ARIBOSUM\S*+$": "holds RIBOSUM scores and no RNA; give it with --ribosum",
    r"Seq-entry ::=| *+(?:iupacna|ncbi[24]na) [\"']": f"is NCBI's ASN.1; {_TO_FASTA} or GenBank",
    rf"\A\s*+\d++\n\S.*(?:\n\S.*)?[ \t]{_NUMBER}$|\A\s*+\d++\n\S++\n\S++ ++{_NUMBER}\n": (
        f"is a matrix of distances, {_NO_RNA}"
    ),
    rf"\A(?:name)?(?:\t[^\t\n]++)++\n[^\t\n]++\t0(?:\.0++)?(?:\t(?:{_NUMBER}|\d++))++$": (
        f"is a table of distances, {_NO_RNA}"
    ),
    r"\A\s*+\([(\s]*+['\w][^\n]*?(?:[,:]|\);)(?s:.*)(?:;\s*+\Z|:\d)": (
        "is a Newick tree, and holds no RNA; a guide tree is given with --tree"
    ),
    r"\A(?:(?:track |browser |#).*+\n)*+\S++[ \t]++\d++[ \t]++\d++(?:$|[ \t]++(?![ACGUT]{8})\S)": (
        "looks like BED, which holds no sequence; give it as anchors"
    ),
}
# Kinds that are told by the shape of their lines, which a title may have by chance.
_BY_SHAPE = "\\A"


def refuse_foreign(head: str, is_title: bool) -> None:
    """Refuse a file that starts like this, if its format is known.

    Args:
        head: The first lines of the file.
        is_title: Whether a format that is read begins below these lines.
    """
    if is_title and "##FASTA" in head:
        return  # GFF may end with its sequences.
    start = "\n".join(line[:200].rstrip() for line in head.lstrip("\n").split("\n")[:60]) + "\n"
    for pattern, cause in _KINDS.items():
        if not (is_title and pattern.startswith(_BY_SHAPE)) and re.search(
            f"(?m)^(?:{pattern})", start
        ):
            raise InputError(cause)
