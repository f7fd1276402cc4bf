"""The hits of a search in each format."""

import csv
import io
import json
import re
import shutil
import subprocess
from urllib.parse import unquote

import pytest

import epmtools as epm
from epmtools._model.found import Found

from .test_hit_rows import FAMILY, hit

HAIRPIN = epm.Rna("GGGGGAAACCCCC", "hairpin", structure="(((((...)))))")
WHOLE = hit("GGACAuu.ACCAA-GU", 10, flanks=("AA", "CCC"))
CUT = hit("AGCAAUGU", 500, "-", 6, evalue=0.02, truncated="5'", flanks=("", "GG"), round=2)
CHANGED = hit("GAGANAAACCUUC", query="hairpin")
FOUND = Found(
    [WHOLE, CUT, CHANGED],
    {"knot": FAMILY, "hairpin": HAIRPIN},
    {"version": "1.0", "options": {"flank": 3}},
)
ODD = "#a b;c=d,e&f%41\t>é\n//\x1b[2J"
FORMATS = ("tsv", "bed", "json", "gff", "fasta", "stockholm", "text")


def odd_names():
    return Found([hit("GGGAAACCC", first=2, target=ODD, query=ODD)], {ODD: HAIRPIN})


def features(text):
    """The columns of each line of GFF3, with its attributes by name."""
    rows = [line.split("\t") for line in text.splitlines() if not line.startswith("#")]
    return [(*row[:8], dict(x.split("=") for x in row[8].split(";"))) for row in rows]


def test_the_new_columns_follow_the_old():
    header, _, cut, _ = csv.reader(io.StringIO(FOUND.format("tsv")), delimiter="\t")
    assert " ".join(header[9:]) == "sequence truncated aligned flank_before flank_after round"
    assert cut[1:5] + cut[10:] == ["chr", "501", "508", "-", "5'", "AGCAAUGU", "", "GG", "2"]
    entry = json.loads(FOUND.format("json"))["hits"][1]
    assert (entry["truncated"], entry["flanks"], entry["round"]) == ("5'", ["", "GG"], 2)


def test_gff():
    text = FOUND.format("gff3")
    assert text == FOUND.format("gff")
    assert text.startswith("##gff-version 3\n# epmtools version=1.0 flank=3\n")
    whole, cut, _ = features(text)
    assert whole[:8] == ("chr", "epmtools", "nucleotide_match", "11", "24", "1e-05", "+", ".")
    assert whole[8] == {
        "ID": "hit1",
        "Name": "knot",
        "Target": "knot 1 14 +",
        "evalue": "1e-05",
        "score": "20.5",
    }
    # On the minus strand, the 5' end is the higher position.
    marks = {"truncated": "5'", "partial": "true", "end_range": "508,.", "round": "2"}
    assert cut[8].items() >= marks.items() and "start_range" not in cut[8]
    [both] = features(Found([hit("ACGU", truncated="5'&3'")]).format("gff"))
    assert [both[8][x] for x in ("truncated", "start_range")] == ["5'%263'", ".,1"]


def test_gff_escapes_names_so_that_they_read_back():
    [(seqid, *_, attributes)] = features(odd_names().format("gff"))
    assert re.fullmatch(r"[a-zA-Z0-9.:^*$@!+_?|%-]+", seqid)
    target, *place = attributes["Target"].split(" ")
    assert unquote(seqid) == unquote(attributes["Name"]) == unquote(target) == ODD
    assert place == ["3", "11", "+"] and not set(attributes["Name"]) & set(",&\x1b")


@pytest.mark.skipif(not shutil.which("gt"), reason="needs GenomeTools")
@pytest.mark.parametrize("found", [FOUND, odd_names(), Found()])
def test_genometools_finds_the_gff_valid(found, tmp_path):
    found.write(path := tmp_path / "hits.gff3")
    subprocess.run(["gt", "gff3validator", "-typecheck", "so", path], check=True)


def test_fasta_names_the_place_of_the_hit_with_its_flanks():
    text = FOUND.format("fasta")
    assert text.splitlines()[:4] == [
        ">chr/9-27 query=knot evalue=1e-05 score=20.5 hit=11-24",
        "aaGGACAUUACCAAGUccc",
        ">chr/508-499 query=knot evalue=0.02 score=20.5 hit=508-501 truncated=5' round=2",
        "AGCAAUGUgg",
    ]
    assert epm.align(io.StringIO(text)).names == ("chr/9-27", "chr/508-499", "chr/1-13")


def test_fasta_keeps_hits_of_the_same_place_apart():
    rnas = epm.read(io.StringIO(Found([WHOLE, WHOLE]).format("fasta")))
    assert [rna.name for rna in rnas] == ["chr/9-27", "chr/9-27_2"]


def test_stockholm_has_a_record_for_each_query():
    knot, hairpin = epm.read_alignments(io.StringIO(FOUND.format("stockholm")))
    assert knot == FAMILY.with_hits([WHOLE, CUT])
    assert dict(knot.annotation.gs[3]) == {"WT": "1.0", "evalue": "0.02", "truncated": "5'"}
    assert [x.annotation.text("ID") for x in (knot, hairpin)] == ["knot", "hairpin"]
    assert (hairpin.rows[1], hairpin.structure) == (CHANGED.sequence, HAIRPIN.structure)
    assert hairpin.annotation.gc["RF"] == "x" * 13 and hairpin.provenance == FOUND.provenance


@pytest.mark.skipif(not shutil.which("cmbuild"), reason="needs Infernal")
@pytest.mark.parametrize("found", [FOUND, odd_names(), Found([], FOUND.queries)])
def test_cmbuild_takes_the_stockholm(found, tmp_path):
    found.write(path := tmp_path / "hits.sto")
    subprocess.run(["cmbuild", "--hand", "--p7ml", tmp_path / "hits.cm", path], check=True)
    assert (tmp_path / "hits.cm").read_text().count("INFERNAL1") == len(found.queries)


def test_the_text_view():
    assert FOUND.format("text").startswith("""\
Query: knot, a family of 2 rows and 14 columns; 2 hits

1. chr/11-24  E-value 1e-05  score 20.5
   strand +; query columns 1-14 of 14; 4 of 4 pairs can form

   structure    <<AA....>>...aa
   knot       1 GGACA--ACCAAUGU 14
                |||||  ||||| ||
   chr       11 GGACAuuACCAA-GU 24
   pairs

2. chr/508-501  E-value 0.02  score 20.5
   strand -; query columns 7-14 of 14; cut off at 5'; found in round 2

   structure     .>>...aa
   knot        7 ACCAAUGU 14
                 | ||||||
   chr       508 AGCAAUGU 501
   pairs          ??   ??

Query: hairpin, 13 bases; 1 hit

1. chr/1-13  E-value 1e-05  score 20.5
   strand +; query bases 1-13 of 13; 3 of 5 pairs can form

   structure    (((((...)))))
   hairpin    1 GGGGGAAACCCCC 13
                | |  |||||  |
   chr        1 GAGANAAACCUUC 13
   pairs         *+x?   ?x+*

Hits: 3
""")


def test_the_text_view_counts_positions_over_blocks():
    found = Found([hit("A" * 58 + "cc--" + "A" * 10, 99, "-")], {"knot": epm.Rna("A" * 70)})
    rows = [line.split() for line in found.format("text").splitlines()]
    ends = [(x[0], x[1], x[3]) for x in rows if len(x) == 4 and x[0] in ("knot", "chr")]
    assert ends[:2] == [("knot", "1", "58"), ("chr", "169", "110")]
    assert ends[2:] == [("knot", "59", "70"), ("chr", "109", "100")]


@pytest.mark.parametrize("format", FORMATS)
def test_names_add_no_lines_and_no_codes(format):
    plain = Found([hit("GGGAAACCC", first=2)], {"knot": HAIRPIN}).format(format)
    text = odd_names().format(format)
    assert [text.count(x) for x in "\n\t\x1b"] == [plain.count(x) for x in "\n\t\x1b"]
    if format in ("fasta", "stockholm"):
        assert epm.read(io.StringIO(text))[-1].sequence == "GGGAAACCC"


def test_no_hits_give_a_valid_file():
    texts = {format: Found([], {"knot": FAMILY}).format(format) for format in FORMATS}
    assert (texts["bed"], texts["fasta"], texts["gff"]) == ("", "", "##gff-version 3\n")
    assert texts["tsv"].count("\n") == 1 and json.loads(texts["json"])["hits"] == []
    assert epm.read_alignment(io.StringIO(texts["stockholm"])) == FAMILY
    assert texts["text"].endswith("0 hits\n\nHits: 0\n")


@pytest.mark.parametrize(
    ("suffix", "format"),
    [("txt", "tsv"), ("gff", "gff"), ("gff3", "gff"), ("fa", "fasta"), ("sto", "stockholm")],
)
def test_the_suffix_names_the_format(suffix, format, tmp_path):
    FOUND.write(path := tmp_path / f"hits.{suffix}")
    assert path.read_text() == FOUND.format(format)
