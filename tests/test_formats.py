"""The files of other tools, in and out."""

import gzip
import io
import json
import shutil
import subprocess
import sys
import warnings

import numpy as np
import pytest
from Bio import AlignIO, SeqIO

import epmtools as epm
from benches import fuzz
from epmtools._model.structure import pairs_of

from .samples import ASP, CLOVERLEAF, EXAMPLE, PHE, matches

KNOT = epm.Rna("GGAAGGGAACCAACCC", "knot", structure="[[..(((..]]..)))", description="a b")
CT = "4 dG = -1.0 [Initially -1.1] x\n1 G 0 2 4 1\n2 a 1 3 0 2\n3 t 2 4 0 3\n4 C 3 0 1 4\n"
FILES = {
    "ct": CT,
    "ct, from 11": "4 x\n11 G 10 12 14 11\n12 A 11 13 0 12\n13 U 12 14 0 13\n14 C 13 0 11 14\n",
    "bpseq": "Filename: x.bpseq\nOrganism: y\n1 G 4\n2 A 0\n3 U 0\n4 C 1\n",
    "dbn": "#Name: x\n#Length: 4\nGAUC\n(..)\n",
    "rnafold": ">x\nGAUC\n(..) ( -1.00)\n{,,} [ -1.20]\n.... {  0.00 d=0.50}\n frequency of mfe "
    "structure 0.5\n",
    "gapped": ">x\nG-A.UC\n(....)\n",
    "stockholm": "# STOCKHOLM 1.0\nx G-A\n#=GC SS_cons <<_\n\nx U-C\n#=GC SS_cons _>>\n//\n",
    "old stockholm": "# STOCKHOLM 1.0\nx GAUC\n#=GR x SS >..<\n#=GC SS_cons ....\n//\n",
    "clustal": "CLUSTAL W\n\nx GA-UC\n#FS (...)\n",
}
SAVED = {
    "plain": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "cr": lambda text: text.replace("\n", "\r").rstrip().encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16, no mark": lambda text: text.encode("utf-16-le"),
    "titled": lambda text: f"My fine RNA, café\n\n{text}\n; the end\n".encode("latin-1"),
    "gzip": lambda text: gzip.compress(text[:9].encode()) + gzip.compress(text[9:].encode()),
}


def read(text):
    return epm.read(io.StringIO(text))


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("format", FILES)
def test_every_format_however_it_is_saved(format, saved, file):
    assert epm.read(file(SAVED[saved](FILES[format]), "any.txt")) == [
        epm.Rna("GAUC", "x", structure="(..)")
    ]


@pytest.mark.parametrize(
    ("name", "count", "length", "pairs"),
    [
        ("1ymo.bpseq", 1, 47, 15),
        ("PK-HAV.sto", 2, 55, 17),
        ("RNAfold.ct", 1, 180, 59),
        ("archaea.aln", 6, 48, 0),
        ("bpRNA_PDB_10.dbn", 1, 29, 9),
        ("crw_pseudoknots.fasta", 1, 1542, 478),
        ("d.5.b.E.coli.bpseq", 1, 120, 40),
        ("example-realign.aln", 3, 32, 0),
        ("example.pp", 2, 14, 1),
        ("haca.snoRNA-c.aln", 4, 135, 0),
        ("mfold_comments.ct", 1, 30, 6),
        ("mfold_multiple-structures.ct", 3, 65, 22),
        ("mfold_positive-numbering-offset.ct", 1, 542, 192),
        ("rnafold.fasta.mfe.gold", 3, 100, 26),
        ("rnafold.seq.mfe.gold", 3, 100, 26),
        ("rnafold.small.pf.gold", 50, 100, 26),
        ("rnafold_pf_test_0001_dp.ps", 1, 100, 26),
        ("srp-euk.sto", 37, 309, 78),
    ],
)
def test_the_peers_files(name, count, length, pairs, reference_data):
    rnas = epm.read(reference_data / "formats" / name)
    assert (len(rnas), len(rnas[0])) == (count, length)
    assert name == "example.pp" or len(pairs_of(rnas[0].structure or "")) == pairs


def test_every_sample_is_read_or_refused_with_its_cause(reference_data):
    causes = {
        "RIBOSUM85_60": "RIBOSUM scores",
        "dna_mathews2004.par": "energy parameters",
        "empties.fa": "'empty1': the sequence is empty",
        "haca.snoRNA-wrong.fa": "'ACA5' has 2 lines of anchors, but 'ACA59' has 1",
        "haca.snoRNA_anchor.bed": "BED",
        "intarna_30nt_lunp": "unpaired probabilities",
    }
    for path in (reference_data / "formats").iterdir():
        if path.name in causes:
            with pytest.raises(epm.InputError, match=causes[path.name]):
                epm.read(path)
        else:
            with warnings.catch_warnings(action="ignore"):
                assert epm.read(path)
    assert epm.read_unpaired(reference_data / "formats/intarna_30nt_lunp")[::29] == [
        0.9949492,
        0.9980056,
    ]


def test_a_dot_plot_holds_the_roots_of_the_probabilities(reference_data):
    [rna] = epm.read(reference_data / "formats/rnafold_pf_test_0001_dp.ps")
    ours = {(i, j): p for i, j, p in epm.fold(rna.sequence).pair_probabilities}
    assert all(abs(p - ours.get((i, j), 0)) < 0.01 for i, j, p in rna.pair_probabilities)


def test_anchors_by_label_and_in_bed_agree(reference_data):
    rnas = epm.read(reference_data / "formats/haca.snoRNA.fa")
    by_label = epm.align(rnas)
    assert by_label == epm.align(rnas, anchors=reference_data / "formats/haca.snoRNA_anchor.bed")
    assert by_label != epm.align(rnas, anchors=[])
    assert (61, 59) in by_label._matches(0, 1)


def test_exported_anchors_read_back_with_or_without_tags():
    chain = epm.chain_epms(PHE, ASP)
    text = chain.format("locarna")
    for form in (text, text.replace(" #1", "").replace(" #2", "")):
        assert set(chain.pairs) <= set(matches(epm.align(read(form))))


def test_bare_sequences(file):
    assert [
        (x.name, x.sequence) for x in epm.read(file("  1 acgu acgu\n  9 gg\n", "mine.txt"))
    ] == [("mine", "ACGUACGUGG")]
    assert [(x.name, x.sequence) for x in read(f"{PHE}\n{ASP}\n")] == [("seq1", PHE), ("seq2", ASP)]
    with pytest.warns(epm.InputWarning, match="read as one RNA;"):
        assert [x.sequence for x in read(f"{PHE[:60]}\n{PHE[60:]}\n")] == [PHE]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CT.replace("4 C 3 0 1", "4 C 3 0 2"), "line 2: base 1 pairs with 4, but not that with it"),
        (CT.replace("4 dG", "5 dG"), "5 bases are announced, but 4 follow"),
        (CT.replace("4 dG", "3 dG"), "line 2: base 1 pairs with 4"),
        (CT.replace("3 t 2", "3 t 0"), "line 4: a second strand"),
        ("1 G 0\n3 A 0\n", "line 2: base 3 follows base 1"),
        ("1 G 0\n2 A\n3 A 0\n", "line 2: expected a number"),
        ("#PP 2.0\na ACGU\n#END\n#SECTION BASEPAIRS\n1 9 0.5\n#END\n", "line 5: needs ascending"),
        ("#PP 2.0\na ACGU\n#END\n#SECTION BASEPAIRS\n1 4 0.5\n", "cut off"),
        ("%!PS\nshowpage\n", "not a dot plot"),
        ("MKTFFLLPEQILKDE\n", "protein"),
        ("@read\nACGU\n+\nIIII\n", "FASTQ"),
        (">a\nACGU\n..11 #2\n", "line 1 is missing"),
    ],
)
def test_faulty_files_name_the_cause(text, cause):
    with pytest.raises(epm.InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a 1 3 x\nb 1 4 x\n", "line 2: the anchor 'x' has another length"),
        ("a 1 3\n", "line 1: expected BED"),
        ("a 70 99 x\nb 1 30 x\n", "'a': the anchor 'x' ends beyond"),
        ("c 1 3 x\n", "none of the RNAs"),
    ],
)
def test_faulty_anchors_name_the_cause(text, cause, file):
    with pytest.raises(epm.InputError, match=cause):
        epm.align([epm.Rna(PHE, "a"), epm.Rna(ASP, "b")], anchors=file(text, "anchors.bed"))


@pytest.mark.parametrize("format", ["ct", "bpseq", "fasta", "json"])
def test_what_we_write_reads_back_equal(format):
    rnas = [KNOT, epm.Rna(PHE, "#7", structure=CLOVERLEAF)]
    if format in ("fasta", "json"):
        rnas.append(
            epm.Rna("GGGAAACCC", "c", constraint="(..xx...)", anchor_labels=[(3, "A1"), (4, "B2")])
        )
    epm.write(rnas, text := io.StringIO(), format)
    assert read(text.getvalue()) == rnas


def test_pp_reads_back_equal(tmp_path):
    epm.write(folded := epm.fold(epm.Rna(PHE, "phe")), tmp_path / "phe.pp")
    assert epm.read(tmp_path / "phe.pp") == [folded]
    found = epm.align([PHE, ASP])
    assert epm.read_alignment(io.StringIO(found.format("pp"))).rows == found.rows
    structures = [[x.structure for x in read(found.format(y))] for y in ("pp", "ct", "stockholm")]
    assert structures[1] == structures[2]
    # PP has the probabilities, of which an RNA's structure takes those above one half.
    for probable, whole in zip(*structures[:2], strict=True):
        assert "(" in probable and all(x in (".", y) for x, y in zip(probable, whole, strict=True))


@pytest.mark.parametrize(
    "command",
    [
        "locarna a.pp b.pp",
        "locarna both.pp a.pp",
        "locarna both.aln a.pp",
        "mlocarna --realign both.aln",
        "mlocarna both.fa",
        "RNAalifold --noPS both.aln",
        "RNAalifold --noPS -f S both.sto",
    ],
)
def test_the_peers_accept_what_we_write(command, tmp_path):
    if not shutil.which(command.split()[0]):
        pytest.skip(f"{command.split()[0]} is not on PATH")
    found = epm.align([PHE, ASP])
    for suffix in ("pp", "aln", "fa", "sto"):
        found.write(tmp_path / f"both.{suffix}")
    for name, sequence in zip("ab", (PHE, ASP), strict=True):
        epm.write(epm.fold(epm.Rna(sequence, name)), tmp_path / f"{name}.pp")
    done = subprocess.run(command.split(), cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "ERROR" in done.stderr) == (0, False)
    assert "(((" in done.stdout or "UUCG" in done.stdout


def test_mutated_files_are_read_or_refused():
    assert 0 < fuzz.fuzz(15_000, seed=1)[0] < 15_000


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: gzip.compress(b">a\n") + gzip.compress(b"A" * 10**7) * 500, "limit of 250 MB"),
        (lambda: b">a\nA\n" * 300_000, "more records than the limit of 200,000"),
        (lambda: b">a\nA\n>b\n" + b"A" * 1_000_001, "over the limit of 1,000,000"),
        (lambda: b">a\n" + b"A" * 900_000 + b"\n>b\n" + b"C" * 900_000, "memory limit"),
    ],
    ids=["size", "records", "length", "memory"],
)
def test_each_limit_refuses_under_a_cap_on_memory_and_time(content, cause, file):
    capped = 'ulimit -v 1500000; ulimit -t 30; exec "$0" -m epmtools align "$1" -t 1'
    done = subprocess.run(
        ["sh", "-c", capped, sys.executable, file(content())], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert cause in done.stderr
    assert "memory" in cause or "--no-limits" in done.stderr


def test_the_limits_can_be_lifted(file):
    assert len(epm.read(file(">a\n" + "A" * 1_000_001), limits=False)[0]) == 1_000_001


def test_deep_nesting_needs_no_stack():
    deep = epm.Rna(
        "G" * 50_000 + "AAA" + "C" * 50_000, "deep", structure="(" * 50_000 + "..." + ")" * 50_000
    )
    epm.write(deep, text := io.StringIO(), "ct")
    assert read(text.getvalue()) == [deep]
    with pytest.raises(epm.InputError, match="wrong shape"):
        read('{"a": ' + "[" * 100_000)


def test_biopython_in_and_out():
    found = epm.align(SeqIO.parse(EXAMPLE, "fasta"))
    assert found == epm.align(EXAMPLE) == epm.align([EXAMPLE]) == epm.align(str(EXAMPLE))
    converted = found.to_biopython()
    assert epm.compare(converted, found).s_col == 1
    assert (
        AlignIO.read(io.StringIO(format(converted, "stockholm")), "stockholm")[0].seq
        == found.rows[0]
    )
    assert epm.align(converted).rows == found.rows


def test_numpy_in_and_out():
    folded = epm.fold(PHE)
    matrix = folded.pair_matrix()
    for given in (matrix, np.triu(matrix), np.array(folded.pair_probabilities)):
        assert epm.Rna(PHE, pair_probabilities=given) == folded
    with pytest.raises(epm.InputError, match="symmetric"):
        epm.Rna(PHE, pair_probabilities=np.tril(matrix))
    assert (30, 10) in matches(epm.align(np.array([PHE, ASP]), anchors=np.array([[30, 10]])))
    assert epm.Alignment("ab", ["A-C", "AGC"], spans=[(5, 7), (0, 3)]).to_numpy().tolist() == [
        [5, -1, 6],
        [0, 1, 2],
    ]


def test_open_files():
    with EXAMPLE.open("rb") as file:
        found = epm.align(file)
    for target in (io.StringIO(), io.BytesIO()):
        found.write(target, "json")
        target.seek(0)
        assert epm.read_alignment(target) == found


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        (
            "--struct-weight 150 --indel=-300 --indel-opening=-500 --tau 0",
            {
                "scoring": epm.SankoffScoring(
                    structure_weight=150, gap_extend=-300, gap_open=-500, tau=0
                )
            },
        ),
        ("--min-prob 0.1 --noLP", {"min_probability": 0.1, "lonely_pairs": False}),
        (
            "--max-diff 3 --free-endgaps=++++",
            {"band": "diagonal", "band_width": 3, "mode": "semiglobal"},
        ),
        ("--sequ-local=true --struct-local true", {"mode": "local", "exclusion": 0}),
        ("--sequ-local=false --max-diff=-1", {}),
    ],
)
def test_locarnas_options(flags, options, cli):
    done = cli("align", *flags.split(), EXAMPLE, "-f", "json")
    assert epm.read_alignment(io.StringIO(done.stdout)) == epm.align(EXAMPLE, **options)


@pytest.mark.parametrize(
    "flags", ["--free-endgaps ++--", "--method posterior --tau 3", "--sequ-local --mode global"]
)
def test_what_cannot_be_done_is_not_ignored(flags, cli):
    assert cli("align", EXAMPLE, *flags.split()).returncode == 2


def test_a_family_with_locarnas_files(cli, file):
    bed, tree = file("a 30 31 x\nb 10 11 x\n", "x.bed"), file("(a,b,c);", "x.nwk")
    flags = ("--anchor-constraints", bed, "--treefile", tree, "--max-diff", 30, "-f", "json")
    done = cli("align", "-", *flags, stdin=f">a\n{PHE}\n>b\n{ASP}\n>c\n{PHE}")
    assert (30, 10) in epm.read_alignment(io.StringIO(done.stdout))._matches(0, 1)


def test_profiles_refolding_and_unpaired_files(cli, file):
    one, two = (
        file(">a\nGGG-AAACCC\n>b\nGGGAAAACCC\n", "1.fa"),
        file(">c\nGGGAAA-CCC\n>d\nGGGAAAACCC\n", "2.fa"),
    )
    assert cli("align", "--profile", one, "--profile", two, "-f", "fasta").stdout.count(">") == 4
    text = ">a\nGGGGAAAACCCC\n............\n>b\nGGGGAAAACCCC\n............\n"
    assert [
        "(" in cli("align", "-", *x, stdin=text).stdout.split("structure")[1]
        for x in ([], ["--refold"])
    ] == [False, True]
    lunp = file("#unpaired probabilities\n1\t1\n2\t0.25\n", "a_lunp")
    done = cli(
        "align",
        "-",
        "--method",
        "lassp",
        "--unpaired",
        lunp,
        "--unpaired",
        lunp,
        "--score-only",
        stdin=">a\nAC\n>b\nAC",
    )
    assert float(done.stdout) == 40 + 10 - 6


def test_convert(cli):
    assert cli("convert", "-", stdin=CT).stdout == ">x\nGAUC\n(..)\n"
    assert json.loads(cli("convert", "-", "-f", "json", stdin=FILES["clustal"]).stdout)["rows"] == [
        "GA-UC"
    ]
