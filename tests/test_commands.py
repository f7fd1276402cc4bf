"""What must hold for every command and method alike."""

import subprocess
import sys
from pathlib import Path

import pytest

import epmtools as epm

from .samples import ASP, EXAMPLE, METHODS, PHE, ROOT

COMMANDS = [
    "align",
    "fold",
    "epm chain",
    "matrix",
    "tree",
    "motif search -m c-loop --errors 2",
    "search query.fa --shuffles 100",
]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_the_same_readers_and_folding_options(command, cli, file, tmp_path):
    file(f">query\n{PHE[:40]}", "query.fa")
    rnas = [epm.Rna(PHE, "a"), epm.Rna(ASP, "b")]
    epm.write(rnas, tmp_path / "plain.fa")
    epm.align(rnas).write(tmp_path / "rows.aln.gz")
    plain, rows, hot = (
        cli(*command.split(), *x.split())
        for x in ("plain.fa", "rows.aln.gz", "plain.fa --temperature 90")
    )
    assert (plain.returncode, plain.stderr, hot.returncode) == (0, "", 0)
    assert rows.stdout == plain.stdout != hot.stdout


@pytest.mark.parametrize("method", METHODS)
def test_every_method_has_a_consensus_structure_and_readable_scores(method):
    found = epm.align([PHE, PHE[:-5]], method=method)
    assert "#=GC SS_cons" in found.format("stockholm")
    assert all(0 < x <= 1 for x in (found.identity, found.coverage, found.normalized_score))


def test_names_never_become_paths(cli, tmp_path):
    cli("tree", "-", "--alignments", "out", stdin=f">../a\n{PHE}\n>/b\n{PHE}\n")
    assert sorted(x.name for x in tmp_path.rglob("*")) == ["cluster1.sto", "out"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the size of files")
def test_a_write_that_runs_out_of_room_leaves_the_earlier_file(file, tmp_path):
    earlier = file("earlier", "report.html")
    capped = 'ulimit -f 8; exec "$0" -B -m epmtools align "$1" -o "$2"'
    done = subprocess.run(
        ["sh", "-c", capped, sys.executable, EXAMPLE, earlier], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr.count("\n"), "report.html" in done.stderr) == (1, 1, True)
    assert (earlier.read_text(), list(tmp_path.iterdir())) == ("earlier", [earlier])


def test_stored_files_of_format_version_1_open(tmp_path, monkeypatch):
    stored = ROOT / "tests/stored"
    a, b = epm.read(stored / "folds-1.json")
    assert (a.constraint, a.anchor_labels, b.structure) == (
        "(...xx...)",
        ((4, "x"),),
        "(((.....)))",
    )
    assert max(p for _, _, p in a.pair_probabilities) == 1
    found = epm.read_alignment(stored / "alignment-1.json")
    assert (found.names, found.motifs[0].columns, len(found.confidence)) == (
        ("a", "b", "c"),
        ((2, 9),),
        11,
    )
    assert epm.read_chain(stored / "chain-1.json").size == 10
    saved = Path(tmp_path / "saved")
    saved.write_bytes((stored / "checkpoint-1.jsonl").read_bytes())
    monkeypatch.delattr("epmtools._core.chain_sizes")
    assert epm.score_matrix(
        ["GGGAAACCC", "GGGAUACCC"], method="epm", checkpoint=saved
    ).tolist() == [[9, 8], [8, 9]]
