"""A database is read in pieces, as the ordinary reader would read it, whatever is odd in it."""

import bz2
import gzip
import io
import lzma
import tracemalloc
import warnings
import zlib
from unittest import mock

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from hypothesis import given, settings
from hypothesis import strategies as st

import epmtools as epm
from epmtools._base import reading
from epmtools.io import _database, _streaming
from epmtools.io._reading import batches
from epmtools.io._streaming import PIECE, DamagedEnd, Piece, pieces, pieces_of

from .samples import ASP, PHE, ROOT, random_rna

CASES = ROOT / "tests" / "cases"
KINK_TURN = "GUGUAGAAAACGUAGAGAU"


def opened(content):
    return io.BytesIO(content if isinstance(content, bytes) else content.encode())


def joined(found):
    """The name and the bases of each record. Its pieces must follow one another."""
    records, last = [], -1
    for piece in found:
        if piece.record != last:
            assert piece.record > last
            records.append((piece.name, ""))
        name, bases = records[-1]
        assert (piece.name, piece.start) == (name, len(bases))
        assert 0 < len(piece.bases) <= _streaming.PIECE
        assert not piece.bases.strip("ACGURYSWKMBDHVN")
        records[-1], last = (name, bases + piece.bases), piece.record
    return records


def streamed(content):
    """The records, and the warnings."""
    with warnings.catch_warnings(record=True, action="always") as said:
        return joined(pieces(opened(content))), [str(x.message) for x in said]


def in_batches(content):
    with warnings.catch_warnings(action="ignore"):
        return [rna for rnas in batches(opened(content)) for rna in rnas]


@st.composite
def fasta_records(draw):
    length = draw(st.sampled_from([1, 5, 24, 60, 61, 150, 400]))
    letters = draw(st.sampled_from(["ACGU", "ACGT", "acgt", "ACGTacgtNn", "ACGU" * 9 + "RYX-"]))
    bases = "G" + random_rna(length - 1, draw(st.integers(0, 9)), letters)
    width = draw(st.sampled_from([30, 60, 1000]))
    name = draw(st.sampled_from(["a", "chr1 a text", " b", "é[/1]", "", "ENERGY = -1.5 c", "x>y"]))

    def wrapped(line):
        return [line[at : at + width] for at in range(0, length, width)]

    lines = wrapped(bases)
    structure = "<" * (length // 3) + "." * (length - 2 * (length // 3)) + ">" * (length // 3)
    match draw(st.integers(0, 24)):
        case 0:
            lines += wrapped(structure)
        case 1:
            lines += [">structure", structure.replace("<", "(").replace(">", ")")]
        case 2:
            lines.append("." * length + " (-1.20)")
        case 3:
            lines.insert(1, "; a comment")
        case 4:
            lines += ["", "//"]
        case 5:
            lines = [f"{at + 1:5} {x[:10]} {x[10:]}" for at, x in enumerate(lines)]
        case 6:
            lines[-1] += "*"
        case 7:
            lines.append("x" * length + " #S")
    return [" " * (draw(st.integers(0, 19)) == 0) + f">{name}", *lines]


@st.composite
def fasta_files(draw):
    lines = draw(st.sampled_from([[], [], ["My sequences"], ["# a comment", ""]])).copy()
    lines += [x for own in draw(st.lists(fasta_records(), min_size=1, max_size=12)) for x in own]
    end = draw(st.sampled_from(["\n", "\n", "\r\n", "\r", " \n"]))
    encoding = draw(st.sampled_from(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return (end.join(lines) + end * draw(st.booleans())).encode(encoding)


def small_parts(block):
    """Cut everything small, so that a short file meets every border."""
    return (
        mock.patch.object(reading, "_BLOCK", block),
        mock.patch.multiple(_streaming, PIECE=200, _LONGEST_LINE=1100),
    )


@settings(max_examples=300)
@given(fasta_files(), st.sampled_from([7, 100, 1 << 18]))
def test_what_the_ordinary_reader_takes_is_streamed_alike(data, block):
    try:
        with warnings.catch_warnings(action="ignore"):
            rnas = epm.read(opened(data))
    except epm.InputError:
        rnas = None
    blocks, sizes = small_parts(block)
    with blocks, sizes:
        records, whole = streamed(data)[0], in_batches(data)
    assert records == [(rna.name, rna.sequence) for rna in whole]
    assert rnas in (None, whole)


@settings(max_examples=300)
@given(
    st.lists(st.text("ACGT>.()<*#;/5'3-& \tEx1é", max_size=12) | st.just(ASP), max_size=8),
    st.sampled_from([7, 1 << 18]),
)
def test_no_lines_cost_the_records_around_them(lines, block):
    text = "\n".join([">first", PHE, ">odd", *lines, ">last", PHE])
    blocks, sizes = small_parts(block)
    with blocks, sizes:
        records, whole = streamed(text)[0], in_batches(text)
    assert records[0] == (whole[0].name, whole[0].sequence) == ("first", PHE)
    assert records[-1] == (whole[-1].name, whole[-1].sequence) == ("last", PHE)


def test_many_short_records_keep_their_numbers_and_lines():
    sequences = [random_rna(50, n, "ACGT" if n % 2 else "ACGU") for n in range(12_000)]
    text = "".join(f">r{n} text\n{x[:30]}\n{x[30:]}\n" for n, x in enumerate(sequences))
    with pytest.warns(epm.InputWarning, match="line 36001: record 'none' has no sequence"):
        found = list(pieces(opened(text + ">none\n")))
    assert found == [
        Piece(n, f"r{n}", 0, x.replace("T", "U"), bool(n % 2)) for n, x in enumerate(sequences)
    ]


@pytest.mark.parametrize("width", [60, 10**9])
def test_a_chromosome_is_never_held_whole(width, file):
    unit, count = random_rna(60_000, letters="ACGTacgtN"), 400
    lines = "\r\n".join(unit[at : at + width] for at in range(0, len(unit), width))
    path = file(">chr\r\n" + (lines + "\r\n" * (width == 60)) * count)
    expected, length = unit.upper().replace("T", "U") * (PIECE // len(unit) + 2), 0
    tracemalloc.start()
    try:
        for piece in pieces(path):
            assert piece.start == length and piece.is_dna
            assert expected.startswith(piece.bases, length % len(unit))
            length += len(piece.bases)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert length == count * len(unit) and peak < length * 2 // 3


def test_a_header_or_a_comment_of_any_length_is_no_sequence():
    text = f">a {'ACGU' * 200_000}\n#{'ACGU' * 200_000}\n{PHE}\n"
    assert streamed(text) == ([("a", PHE)], [])


def test_no_limit_holds_for_fasta_but_one_does_for_what_is_held_whole(monkeypatch):
    monkeypatch.setattr(_database, "MOST_BYTES", 1000)
    assert streamed(f">a\n{PHE * 99}\n") == ([("a", PHE * 99)], [])
    with pytest.raises(epm.InputError, match="more than the limit"):
        list(pieces(opened(f"a,{PHE * 99}\n")))
    assert joined(pieces(opened(f"a,{PHE * 99}\n"), limits=False)) == [("a", PHE * 99)]


@pytest.mark.parametrize(
    ("odd", "records", "warning"),
    [
        (">odd\n", [], "line 3: record 'odd' has no sequence; it is passed over"),
        (">odd\n-----\n", [], "'odd' has no sequence"),
        (">odd\nMKTFFLLPEQILKDE*\n", [], "line 3: record 'odd': this looks like a protein"),
        (">odd\n!?%$!!\n", [], "most of its symbols are no bases"),
        (f">odd\n{ASP}XXI{ASP}\n", [("odd", f"{ASP}NNN{ASP}")], "(I, X) are read as N"),
        (f">odd\n{ASP}*é&{ASP}\n", [("odd", f"{ASP}NNN{ASP}")], "('&', '*', 'é') are read as N"),
        (f">odd\n{ASP}*\n{ASP}\n", [("odd", f"{ASP}N{ASP}")], "('*') are read as N"),
        (f">\n{ASP}\n", [("seq2", ASP)], "line 3 has no name"),
        (f">a\n{ASP}\n", [("a", ASP)], "the name 'a' is repeated"),
        (f">odd\n{ASP}>next\n{ASP}\n", [("odd", ASP), ("next", ASP)], "line 4: a record begins"),
        (f">odd\n{ASP}\ntRNA\n{ASP}\n", [("odd", f"{ASP}URNA{ASP}")], "looks like a name"),
        (f">odd\n{ASP}\n((..\n{ASP}\n", [("odd", ASP * 2)], "looked like a structure"),
        (f">odd\n{ASP}\n..11 #X\n", [("odd", ASP)], "the tag #X"),
        (f"//\n{ASP}\n", [("seq2", ASP)], "read as a record 'seq2'"),
        (f"{'.' * len(PHE)}\n{ASP}\n", [("seq2", ASP)], "is the '>' before a name missing?"),
    ],
)
def test_an_odd_record_is_one_warning(odd, records, warning):
    text = f">a\n{PHE}\n{odd}>z\n{PHE}\n"
    found, [said] = streamed(text)
    assert found == [("a", PHE), *records, ("z", PHE)]
    assert warning in said
    assert [(rna.name, rna.sequence) for rna in in_batches(text)] == found


def test_bases_above_the_first_header_are_searched():
    found, [said] = streamed(f"{ASP}\n{ASP}\n>a\n{PHE}\n")
    assert found == [("seq1", ASP * 2), ("a", PHE)] and "line 1: a sequence before" in said


def test_many_odd_records_get_a_few_warnings_and_a_count():
    text = "".join(f">e{n}\n>p{n}\nMKTFFLLPEQILKDE\n>same\nX{PHE}\n" for n in range(500))
    found, said = streamed(text)
    assert (len(found), len(said)) == (500, 3 * 3 + 1 + 1)
    assert said[-1].endswith("497 empty records, 497 proteins, 496 repeated names")
    assert joined(pieces(opened(text), quiet=True)) == found


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "the file is empty"),
        (">p\nMKTFFLLPEQILKDE\n", "holds no RNA; line 1: record 'p': this looks like a protein"),
        (">a\n>b\n", "holds no RNA; line 1: record 'a' has no sequence"),
        ("Dear colleague,\n> please send the files\nof the project.\n", "holds no RNA"),
        ("@read\nACGT\n+\n>III\n", "is FASTQ"),
        (b"\x00\x01\x02", "binary"),
        (b"%PDF-1.4", "is a PDF"),
        (gzip.compress(b">a\nACGU\n", mtime=0)[:11], "damaged gzip"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*passed over")
def test_a_file_without_any_rna_is_an_error(content, cause, file):
    with pytest.raises(epm.InputError, match=f"input.fa: .*{cause}") as raised:
        list(pieces(file(content)))
    assert not isinstance(raised.value, DamagedEnd)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_a_packed_file_is_streamed(pack):
    assert streamed(pack(f">a\n{PHE}\n".encode())) == ([("a", PHE)], [])


def before_damage(data):
    found = []
    with pytest.raises(DamagedEnd, match="damaged"):
        found.extend(pieces(opened(data)))
    return joined(found)


@pytest.mark.parametrize("length", [200, 700_000])
def test_all_that_comes_before_damage_is_read(length):
    text = f">a\n{PHE}\n>b\n{(bases := random_rna(length))}".encode()
    whole, packed = [("a", PHE), ("b", bases)], gzip.compress(text, 1)
    readable = zlib.decompressobj(31).decompress(packed[:-20]).decode()
    assert before_damage(packed[:-20]) == [("a", PHE), ("b", readable.split()[-1])]
    assert before_damage(packed[:-8] + b"checksum") == whole
    assert before_damage(packed + b"more, which is not gzip") == whole
    assert before_damage(text.decode().encode("utf-16") + b"A") == whole
    assert before_damage(text + b"\n" * 300 + b"\0" * 99) == whole


@pytest.mark.parametrize("format", ["genbank", "embl"])
def test_entries_are_read_one_by_one(format):
    def entry(name, bases):
        record = SeqRecord(Seq(bases), name, name, "a text", annotations={"molecule_type": "DNA"})
        SeqIO.write(record, text := io.StringIO(), format)
        return text.getvalue()

    genome = random_rna(PIECE + 50, letters="ACGT")
    first, faulty = entry("a", genome), entry("b", "ACGT" * 9).replace("acgtac", "ac", 1)
    lines = first.count("\n")
    with pytest.warns(epm.InputWarning, match=f"line {lines + 1}: record 'b': 36 bases are"):
        found = list(pieces(opened(first + faulty + entry("c", PHE))))
    assert joined(found) == [("a", genome.replace("T", "U")), ("c", PHE)]
    assert [x.is_dna for x in found] == [True, True, False]


def test_an_odd_stockholm_record_or_row_is_passed_over():
    rows = [f"a {PHE}\nnone {'-' * len(PHE)}", "b ACGU\nc AC", f"d {ASP.replace('U', 'T')}"]
    found, said = streamed("".join(f"# STOCKHOLM 1.0\n{x}\n//\n" for x in rows))
    assert (found, len(said)) == ([("a", PHE), ("d", ASP)], 2)


def test_rnas_in_memory_are_cut_alike():
    rnas = [epm.Rna(PHE, "a"), epm.Rna("ACGU" * (PIECE // 4 + 1), "b")]
    text = "".join(f">{rna.name}\n{rna.sequence}\n" for rna in rnas)
    assert list(pieces_of(rnas)) == list(pieces(opened(text)))


def test_the_cases_of_odd_databases():
    found, [said] = streamed((CASES / "database-with-x.fa").read_bytes())
    assert [name for name, _ in found] == ["good", "masked"] and "(X) are read as N" in said
    assert found[1][1].index("N" * 10) == 40
    found, [said] = streamed((CASES / "database-empty-record.fa").read_bytes())
    assert [name for name, _ in found] == ["good"] and "'empty' has no sequence" in said


def test_a_motif_search_keeps_its_hits_beside_odd_records_and_damage(cli, file, tmp_path):
    odd = f">protein\nMKTFFLLPEQILKDE\n>unbalanced\n{KINK_TURN}\n{'(' * len(KINK_TURN)}\n"
    file(gzip.compress(f">a\n{KINK_TURN}\n{odd}>star\nA*{KINK_TURN}\n".encode())[:-4], "cut.fa.gz")
    file(f">next\n{KINK_TURN}\n", "next.fa")
    flags = "-m", "kink-turn-23", "--no-refine", "-o", "hits.bed"
    done = cli("motif", "search", "cut.fa.gz", "next.fa", *flags)
    places = [line.split()[:2] for line in (tmp_path / "hits.bed").read_text().splitlines()]
    assert places == [["a", "0"], ["unbalanced", "0"], ["star", "2"], ["next", "0"]]
    assert (done.returncode, done.stderr.count("warning")) == (1, 3)
    assert "error: cut.fa.gz: is a damaged gzip file: it is cut off" in done.stderr
