"""`epmtools mlocarna`: mlocarna's flags, input and folder of results."""

import random
import shutil
import subprocess

import pytest
from Bio import AlignIO, Phylo

import epmtools as epm
from epmtools._model.structure import pairs_of, positions
from epmtools.cli.foreign.mlocarna import PROGRAM, _plan

from .samples import ROOT
from .test_startup import SLOW_IMPORTS, imported_by

FAMILY = ROOT / "examples/family.fa"
RNAS = epm.read(FAMILY)
NAMES = [rna.name for rna in RNAS]
RESULTS = ["result.aln", "result.pp", "result.stk", "result.tree"]
ANCHORED = """\
>a
GGGCGAAAGCCCAUACA
((((....))))..... #S
..............BBB #1
..............123 #2
>b
ACAGCGCGAAAGCGC
BBB............ #1
123............ #2
>c
CGGCGAAAGCCGACA
((((....))))... #FS
"""


@pytest.fixture
def mlocarna(cli, tmp_path):
    """Runs the command, which must succeed, and gives the alignment that it wrote."""

    def run(*flags, input=FAMILY):
        done = cli("mlocarna", input, "--tgtdir", "out", *flags)
        assert done.returncode == 0, done.stderr
        return epm.read_alignment(tmp_path / "out/results/result.stk")

    return run


def test_it_runs_the_default_method_into_a_folder_named_after_the_input(cli, tmp_path):
    shutil.copy(FAMILY, tmp_path / "family.fa")
    done, expected = cli("mlocarna", "family.fa"), epm.align(FAMILY)
    folder = tmp_path / "family.out/results"
    assert (done.returncode, done.stderr) == (0, "")
    assert sorted(x.name for x in folder.iterdir()) == RESULTS
    for name in RESULTS[:3]:
        assert epm.read_alignment(folder / name).rows == expected.rows
    assert (folder / "result.tree").read_text() == f"{expected.tree}\n"
    assert f"\nalifold            {expected.structure}\n" in done.stdout
    assert cli("mlocarna", "family.fa", "-q", "--cpus", 2).stdout == ""


@pytest.mark.parametrize(
    ("flags", "method", "lonely"),
    [
        ("", "posterior", True),
        ("--noLP", "posterior", False),
        ("--struct-local false --max-diff-am 5 -p 0.1", "posterior", True),
        ("--probabilistic --indel -100", "posterior", True),
        ("-t 100", "sankoff", False),
        ("-indel-open=-400 --LP", "sankoff", True),
        ("--free-endgaps-5", "sankoff", False),
    ],
)
def test_only_a_score_brings_the_scoring_and_the_defaults_of_locarna(flags, method, lonely):
    plan = _plan(PROGRAM.read(flags.split()), None)
    assert (plan.method, plan.lonely_pairs) == (method, lonely)
    assert plan.rules.max_span_difference == (30 if method == "sankoff" else None)


def test_flags_mean_what_they_do_in_mlocarna(mlocarna):
    scoring = epm.SankoffScoring(tau=100, gap_open=-400)
    expected = epm.align(FAMILY, scoring=scoring, mode="semiglobal", temperature=25)
    flags = "-t 100 --indel-open -400 --LP -D -1 --rnafold-temp 25 --temperature 90 --free-endgaps"
    found = mlocarna(*flags.split())
    assert (found.rows, found.structure) == (expected.rows, expected.structure)


def test_the_command_line_wins_over_a_file_of_flags(mlocarna, file, tmp_path):
    settings = file("# Mine\nwidth: 10\nconsensus-structure:  none  # why\n\nquiet\n", "my.cfg")
    assert mlocarna("--config", settings, "-w", 25).structure is None
    assert len((tmp_path / "out/results/result.aln").read_text().split("\n")[3].split()[1]) == 25


def test_a_guide_tree_is_followed_even_if_it_is_the_last_result(mlocarna, file, tmp_path):
    tree = file("(" * (len(NAMES) - 1) + NAMES[-1] + "".join(f",{x})" for x in NAMES[-2::-1]), "t")
    for given in (tree, written := tmp_path / "out/results/result.tree"):
        mlocarna("--treefile", given)
        assert [x.name for x in Phylo.read(written, "newick").get_terminals()] == NAMES[::-1]


def test_constraints_and_anchors_hold_unless_they_are_ignored(mlocarna, file, tmp_path):
    found = mlocarna(input=(path := file(ANCHORED, "in.fa")))
    column = found.annotation.gc["cA1"].index("BBB")
    assert [list(positions(row)).index(column) for row in found.rows[:2]] == [14, 0]
    assert epm.read_alignment(tmp_path / "out/results/result.aln").annotation.gc["cA2"].strip(".")
    free = mlocarna("--ignore-constraints", input=path)
    assert free.rows == epm.align({x.name: x.sequence for x in epm.read(path)}).rows != found.rows
    bed = mlocarna("--anchor-constraints", file("a 0 2 z\nc 5 7 z\n", "a.bed"), input=path)
    assert list(positions(bed.rows[2])).index(bed.annotation.gc["cA1"].index("12")) == 5


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("scoring", [[], ["--tau", "50"]])
def test_a_local_alignment_leaves_out_the_flanks(mlocarna, file, count, scoring):
    flanks = [("A" * 25, ""), ("", "C" * 25), ("", "")][:count]
    text = "".join(f">r{at}\n{x}{RNAS[0].sequence}{y}\n" for at, (x, y) in enumerate(flanks))
    flags, path = ["--sequ-local", "on", *scoring], file(text, "in.fa")
    assert set(mlocarna(*flags, input=path).rows) == {RNAS[0].sequence}
    whole = mlocarna(*flags, "--global-progressive", input=path)
    assert whole.sequences == tuple(x.sequence for x in epm.read(path))


def test_struct_local_passes_over_an_insertion(mlocarna, file):
    rna = RNAS[0].sequence
    path = file(f">a\n{rna}\n>b\n{rna[:35]}{'A' * 25}{rna[35:]}\n>c\n{rna}\n", "in.fa")
    found = mlocarna("--struct-local", "true", "--indel", -900, input=path)
    assert found.sequences == tuple(x.sequence for x in epm.read(path))
    assert found.rows[0] == found.rows[2] and found.rows[0].count("-") == 25


@pytest.mark.parametrize("window", [[], ["--plfold-winsize", 40]])
def test_folding_in_windows_bounds_the_span(mlocarna, window):
    found = mlocarna("--plfold-span", 25, *window)
    assert 0 < max(j - i for i, j in pairs_of(found[0].structure)) <= 25


@pytest.mark.parametrize("scoring", [[], ["--tau", "50"]])
def test_a_realignment_stays_near_its_reference(mlocarna, file, scoring):
    """Each copy of one RNA is shifted by 12 columns, which a free alignment would undo."""
    rna = "".join(random.Random(1).choices("ACGU", k=60))
    rows = {f"r{at}": "-" * 12 * at + rna + "-" * 12 * (2 - at) for at in range(3)}
    path = file(epm.Alignment(list(rows), list(rows.values())).format("clustal"), "in.aln")
    flags = ["--realign", "--max-diff-aln", ".", *scoring, "--max-diff"]
    assert set(mlocarna(*flags, 30, input=path).rows) == {rna}
    for width in (0, 2):
        near = mlocarna(*flags, width, input=path)
        shifts = [i - k for i, k in near._matches(0, 1) + near._matches(1, 2) if 20 < i < 50]
        assert shifts and all(abs(shift - 12) <= 2 * width for shift in shifts)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--sparse", "--sparse is not supported; leave it out"),
        ("--free-endgaps ++++", "takes one file of RNAs"),
        ("--probabilistic --temperature 9", "--temperature is not supported with --probabilistic"),
        ("--indel -9 --iterate", "--iterate is not supported with LocARNA's scoring"),
        ("--probabilistic --struct-local 1", "--struct-local needs LocARNA's scoring"),
        ("--dp-cache .", "--dp-cache is not supported with a folder of earlier folds"),
        ("--LP --noLP", "give either"),
        ("--width 0", "--width"),
        ("--treefile other.aln", "the tree"),
        ("--max-diff 3 --max-diff-aln other.aln", "the reference alignment has no row"),
    ],
)
def test_a_refusal_names_its_cause_and_leaves_nothing(cli, file, tmp_path, flags, message):
    file("CLUSTAL W\n\nx ACGU\ny ACGU\n", "other.aln")
    done = cli("mlocarna", FAMILY, "--tgtdir", "out", *flags.split())
    assert done.returncode in (1, 2) and message in done.stderr and done.stderr.count("\n") == 1
    assert not (tmp_path / "out").exists()


def test_only_its_own_results_are_replaced(mlocarna, cli, tmp_path):
    mlocarna()
    (notes := tmp_path / "out/results/notes.txt").write_text("mine")
    mlocarna("--tau", 0)
    before = (result := tmp_path / "out/results/result.aln").read_text()
    assert "would replace" in cli("mlocarna", "--realign", result, "--tgtdir", "out").stderr
    assert "is a file" in cli("mlocarna", FAMILY, "--tgtdir", notes).stderr
    assert (notes.read_text(), result.read_text()) == ("mine", before)


def test_it_imports_nothing_slow(tmp_path):
    for flags in ([], ["--indel", "-100"]):
        imported = imported_by(["mlocarna", FAMILY, "--tgtdir", "out", *flags], tmp_path)
        assert "epmtools._core" in imported and not imported & SLOW_IMPORTS


@pytest.fixture(params=[None, ANCHORED], ids=["plain", "anchored"])
def written(request, mlocarna, file, tmp_path):
    """An alignment, and the folder that it was written to."""
    path = file(request.param, "in.fa") if request.param else FAMILY
    return mlocarna("--width", 60, input=path), tmp_path / "out/results"


def test_biopython_reads_the_results(written):
    alignment, folder = written
    rows = AlignIO.read(folder / "result.stk", "stockholm")
    assert tuple(str(x.seq) for x in rows) == alignment.rows
    # Clustal itself has no place for LocARNA's lines of anchors.
    lines = (folder / "result.aln").read_text().splitlines(keepends=True)
    (folder / "strict").write_text("".join(x for x in lines if not x.startswith("#")))
    assert tuple(str(x.seq) for x in AlignIO.read(folder / "strict", "clustal")) == alignment.rows


@pytest.mark.parametrize(
    "line",
    [
        "cmbuild model.cm result.stk",
        "RNAalifold --noPS result.aln",
        "RNAalifold --noPS result.stk",
        "locarna result.pp result.pp",
        "locarna result.aln result.stk",
    ],
)
def test_other_programs_read_the_results(written, line):
    if not shutil.which(line.split()[0]):
        pytest.skip("the program is not installed")
    done = subprocess.run(line.split(), cwd=written[1], capture_output=True, text=True)
    assert done.returncode == 0 and done.stdout, done.stderr
