import contextlib
import gzip
import io
import json
import warnings

import pytest
from Bio import AlignIO
from hypothesis import given, settings
from hypothesis import strategies as st

import epmtools as epm
from epmtools._model.exportable import Results

from .samples import ASP, PHE

CLEAN = ">a first\nGGGAAACCC\n(((...)))\n>b\nGGAAAACC\n"
EXPECTED = [
    epm.Rna("GGGAAACCC", "a", structure="(((...)))", description="first"),
    epm.Rna("GGAAAACC", "b"),
]
FORMATS = ["clustal", "stockholm", "fasta", "json"]


def as_json(rnas):
    return Results("rnas", rnas).format("json")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        gzip.compress(CLEAN.encode(), mtime=0),
        "My RNAs\n\n> a first\n; note\ngggaa\naccc\n(((..\n.)))\n\n>b\n1 GGAA AA-CC",
        CLEAN.replace(")))", "))) ( -1.20)"),
        CLEAN.replace(")))", "))) #FS"),
    ],
)
def test_fasta_as_people_save_it(content, file):
    assert epm.read(file(content)) == EXPECTED


def test_a_wrapped_structure_may_start_with_an_angle_bracket(file):
    [rna] = epm.read(file(">a\nGGGAAA\nCCC\n<<<...\n>>>\n..x...... #S\n"))
    assert (rna.structure, rna.constraint) == ("<<<...>>>", "..x......")


def test_a_record_without_a_name_gets_one(file):
    with pytest.warns(epm.InputWarning, match="line 3 has no name"):
        assert [rna.name for rna in epm.read(file(">a\nACGU\n>\nACGU\n"))] == ["a", "seq2"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "the file is empty"),
        ("1 2\n", "starts with a '>name' line"),
        ("ACGU\n>a\nACGU", "line 1: a sequence before"),
        (">a\nACGU\n>b\n", "line 3: record 'b': the sequence is empty"),
        (">a\nACGU\nAC*U", "record 'a': '\\*' at position 7"),
        (">a\nACGUACGU\nAC(UACGU", "record 'a': '\\(' at position 11"),
        (">a\nACGU\n((.)", "record 'a': unbalanced structure"),
        (">a\nACGU\n(.)", "record 'a': the structure has 3 positions"),
        (">a\nACGU\n..11 #X", "line 3: record 'a': the tag #X"),
        (">a\nMKTFFLLPEQILKDE", "protein"),
        (b"\x00\x01\x02", "binary"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "damaged gzip"),
        ("# STOCKHOLM 1.0\na ACGU\n", "no closing '//'"),
        ('{"format_version": 99}', "format_version 99"),
        ('{"format_version": 1, "kind": "rnas", "rnas": [7]}', "wrong shape"),
        ('{"format_version": 1,', "line 1: not valid JSON"),
        (as_json([epm.fold(EXPECTED[0])]).replace(", 0.", ", 1."), "record 'a'.*between"),
    ],
)
def test_bad_files_name_the_place_and_the_cause(content, cause, file):
    with pytest.raises(epm.InputError, match=f"input.fa: .*{cause}"):
        epm.read(file(content))


def test_a_saved_fold_reads_back_whole(file):
    constrained = epm.Rna(ASP, "é", constraint="x" + "." * 74, unpaired_probabilities=[0.5] * 75)
    rnas = [epm.fold(rna) for rna in (EXPECTED[0], constrained, epm.Rna("AAAA", "poly-A"))]
    assert epm.read(file(as_json(rnas))) == rnas


def test_json_reads_back_whole_and_counts_from_1(file):
    found = epm.align(
        [PHE, "AAAA" + PHE[:35] + "U" * 40 + PHE[35:]], mode="local", exclusion=-100, band="none"
    )
    assert found.exclusions[1]
    assert epm.read_alignment(file(found.format("json"))) == found
    document = json.loads(found.format("json"))
    assert (document["format_version"], document["spans"]) == (1, [[1, 76], [5, 120]])


@pytest.mark.parametrize("format", FORMATS[:3])
@pytest.mark.parametrize(
    "names", [("a", "b"), ("#=GC x", "//"), ("a b", "a_b"), ("<b>\n", "=日本")]
)
def test_we_and_biopython_read_what_we_write(format, names, file):
    found = epm.align([epm.Rna(PHE, names[0], description="x\ny"), epm.Rna(ASP, names[1])])
    text = found.format(format)
    again, parsed = epm.read_alignment(file(text)), AlignIO.read(io.StringIO(text), format)
    assert again.rows == found.rows == tuple(str(record.seq) for record in parsed)
    assert len(set(again.names)) == 2
    assert [rna.sequence for rna in epm.read(file(text))] == [PHE, ASP]
    if format == "stockholm":
        assert (
            parsed.column_annotations["secondary_structure"] == again.structure == found.structure
        )


@pytest.mark.parametrize("format", FORMATS)
def test_an_empty_alignment_is_a_valid_file(format, file):
    empty = epm.align(["AAAA", "CCCC"], method="lassp")
    assert epm.read_alignment(file(empty.format(format))).sequences == ("", "")


def test_the_text_view_counts_positions_over_blocks():
    rows = ["A" * 60 + "CG", "A" * 58 + "----"]
    alignment = epm.Alignment(["a", "bb"], rows, structure="." * 62, spans=[(100, 162), (0, 58)])
    lines = str(alignment).splitlines()
    assert lines[3].split() == ["a", "101", "A" * 60, "160"]
    assert lines[4].split() == ["bb", "1", "A" * 58 + "--", "58"]
    assert [line.split() for line in lines[8:10]] == [["a", "161", "CG", "162"], ["bb", "--"]]


def test_the_suffix_names_the_format(tmp_path):
    found = epm.align([PHE, ASP])
    found.write(tmp_path / "out.ALN")
    found.write(tmp_path / "out.sto.gz")
    assert (tmp_path / "out.ALN").read_text() == found.format("clustal")
    assert gzip.decompress((tmp_path / "out.sto.gz").read_bytes()).decode() == found.format(
        "stockholm"
    )
    with pytest.raises(epm.InputError, match="names no format"):
        found.write(tmp_path / "out.docx")


def test_a_failed_write_leaves_the_earlier_file(file, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    path = file("earlier", "out.fa")
    monkeypatch.setattr("os.replace", fail)
    with pytest.raises(OSError, match=r"out\.fa"):
        epm.align([PHE, ASP]).write(path)
    assert [(x.name, x.read_text()) for x in path.parent.iterdir()] == [("out.fa", "earlier")]


SOURCES = [
    CLEAN,
    as_json([epm.fold(EXPECTED[0])]),
    *map(epm.align(EXPECTED).format, FORMATS),
]


@settings(max_examples=600)
@given(
    st.sampled_from(SOURCES),
    st.integers(0, 999),
    st.integers(0, 5),
    st.text('>#/ \n-.(){}[]",:0A9é', max_size=3),
)
def test_damaged_files_are_read_or_refused(tmp_path_factory, source, at, cut, insert):
    at %= len(source)
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_text(source[:at] + insert + source[at + cut :], encoding="utf-8")
    with warnings.catch_warnings(action="ignore"):
        with contextlib.suppress(epm.InputError):
            assert all(len(rna) > 0 for rna in epm.read(path))
        with contextlib.suppress(epm.InputError):
            assert "Identity" in epm.read_alignment(path).format("text")
