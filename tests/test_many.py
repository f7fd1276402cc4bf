"""The matrix, the tree and the search; here, on a cluster, and from a checkpoint."""

import io
import json
import random
import subprocess
import sys
import time
from collections import Counter
from itertools import pairwise, permutations

import numpy as np
import pytest
from Bio import Phylo
from distributed import Client

import epmtools as epm
from benches import samples
from epmtools import _core
from epmtools._batch import matrix as batch_matrix

from .samples import ASP, METHODS, PHE, ROOT, random_rna

FAMILY = ROOT / "examples/family.fa"
RNAS = epm.read(FAMILY)
MANY = [random_rna(30 + seed % 9, seed) for seed in range(150)]
REVERSED = PHE.translate(str.maketrans("ACGU", "UGCA"))[::-1]
GENOME = random_rna(3000) + RNAS[2].sequence + random_rna(3001) + REVERSED + random_rna(2000)


@pytest.mark.parametrize(("method", "mode"), [(x, y) for x in METHODS for y in METHODS[x].modes])
def test_the_matrix_holds_the_scores_of_alignments(method, mode):
    rnas = [x.sequence for x in RNAS[:3]]
    matrix = epm.score_matrix(rnas, method=method, mode=mode)
    for a, b in [(0, 0), (0, 1), (1, 2)]:
        assert (
            matrix[a, b]
            == matrix[b, a]
            == epm.align([rnas[a], rnas[b]], method=method, mode=mode).score
        )


def test_the_matrix_of_chains():
    assert (
        epm.score_matrix([PHE, ASP], method="epm", min_size=3)[0, 1]
        == epm.chain_epms(PHE, ASP, 3).size
    )


def test_blocks_and_threads_change_nothing_and_each_rna_is_folded_once(monkeypatch):
    folded, fold = [], _core.fold
    monkeypatch.setattr(_core, "fold", lambda rnas, *more: folded.extend(rnas) or fold(rnas, *more))
    matrix = epm.score_matrix(MANY[:100], threads=2)
    assert len(folded) == 100
    assert (matrix[::9, ::9] == epm.score_matrix(MANY[:100:9], threads=1)).all()


def test_the_tree_and_its_clusters():
    others = [random_rna(80), random_rna(80)[:-3] + "AAA"]
    found = epm.build_tree([*RNAS[::2], *others])
    assert (found.clusters, found.labels) == (((0, 1, 2), (3, 4)), [0, 0, 0, 1, 1])
    assert len(epm.build_tree(RNAS, clusters=4).clusters) == 4
    assert len(epm.build_tree(RNAS, threshold=0, method="edit").clusters) == len(RNAS)
    assert epm.build_tree([PHE]).newick == "seq1;"


def test_the_tree_is_that_of_average_linkage():
    found = epm.build_tree(MANY[:25], method="sankoff", mode="local")
    tree, groups = Phylo.read(io.StringIO(found.newick), "newick"), [[x] for x in range(25)]
    while len(groups) > 1:
        a, b = min(permutations(groups, 2), key=lambda x: found.distances[np.ix_(*x)].mean())
        apart = tree.distance(f"seq{a[0] + 1}", f"seq{b[0] + 1}")
        assert apart == pytest.approx(found.distances[np.ix_(a, b)].mean(), abs=2e-3)
        groups = [x for x in groups if x not in (a, b)] + [a + b]


def test_a_shuffle_keeps_the_dinucleotides_and_reaches_every_order():
    shuffles = Counter(_core.dinucleotide_shuffle("ACAGCAGA", seed) for seed in range(3000))
    alike = {
        "".join(x)
        for x in permutations("ACAGCAGA")
        if x[0] == "A" and Counter(pairwise(x)) == Counter(pairwise("ACAGCAGA"))
    }
    assert shuffles.keys() == alike
    assert max(shuffles.values()) < 1.5 * min(shuffles.values())


def test_a_long_pair_is_aligned_in_a_band_and_says_so():
    reference = samples.mutant(12_000, random.Random(2))
    found = epm.align(reference.sequences, max_memory=0.2)
    assert epm.compare(reference, found).compalign > 0.95
    assert (len(found.notes), str(found).count("Note:")) == (2, 2)
    assert not epm.align([PHE, ASP]).notes


def test_seeds_bridge_a_long_insertion_and_keep_to_anchors():
    a, extra = random_rna(6000), random_rna(1500)
    rnas = [epm.Rna(x, pair_probabilities=[]) for x in (a, a[:3000] + extra + a[3000:])]
    assert {(100, 100), (5900, 7400)} <= set(epm.align(rnas)._matches(0, 1))
    assert (100, 900) in epm.align(rnas, anchors=[(100, 900)])._matches(0, 1)


@pytest.fixture
def cluster(tmp_path):
    """The address of a scheduler on loopback, and its two worker processes."""
    dask, info = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    common = ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", info]
    commands = [[*dask, "scheduler", "--port", "0", "--dashboard-address", "127.0.0.1:0", *common]]
    commands += [
        [*dask, "worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path, *common]
    ] * 2
    processes = [subprocess.Popen(x, stderr=subprocess.DEVNULL) for x in commands]
    try:
        with Client(scheduler_file=info, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
            yield client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_local_result_though_a_worker_is_killed(cluster, cli):
    client, workers = cluster
    options = {"both_strands": True, "max_evalue": 5, "shuffles": 200}
    assert epm.search(PHE, [GENOME], client=client, **options) == epm.search(
        PHE, [GENOME], **options
    )
    assert (
        cli("matrix", FAMILY, "--scheduler", client.scheduler.address).stdout
        == cli("matrix", FAMILY).stdout
        != ""
    )
    there, here = epm.build_tree(RNAS, client=client), epm.build_tree(RNAS)
    assert (there, there.evalues) == (here, here.evalues)

    def kill(_, done, total):
        if done == 2 < total:
            workers[0].kill()

    assert (epm.score_matrix(MANY, client=client, progress=kill) == epm.score_matrix(MANY)).all()
    assert workers[0].poll() is not None


def test_a_killed_run_resumes_and_redoes_no_block(file, tmp_path, monkeypatch):
    path, saved = file("".join(f">r{n}\n{x}\n" for n, x in enumerate(MANY))), tmp_path / "saved"
    command = [sys.executable, "-m", "epmtools", "matrix", path, "--checkpoint", saved, "-t", "1"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and not (
            saved.exists() and saved.read_bytes().count(b"\n") > 2
        ):
            time.sleep(0.01)
        process.kill()
    finished = saved.read_bytes().count(b"\n") - 1
    saved.write_bytes(saved.read_bytes() + b'["cut off')
    expected, calls, scores = epm.score_matrix(MANY), [], batch_matrix._block
    monkeypatch.setattr(batch_matrix, "_block", lambda *given: calls.append(1) or scores(*given))
    for _ in range(2):
        assert (epm.score_matrix(path, checkpoint=saved) == expected).all()
        assert 0 < len(calls) == 10 - finished < 10


def test_a_checkpoint_of_something_else_is_refused_by_name(tmp_path, file):
    epm.score_matrix(RNAS, checkpoint=(saved := tmp_path / "saved"))
    before = saved.read_bytes()
    for call, cause in [
        (lambda: epm.score_matrix(RNAS[::-1], checkpoint=saved), "other input"),
        (
            lambda: epm.score_matrix(RNAS, temperature=20, checkpoint=saved),
            "temperature 37.0, not 20.0",
        ),
        (lambda: epm.search(PHE, [ASP], checkpoint=saved), "job 'matrix', not 'search'"),
        (lambda: epm.score_matrix(RNAS, checkpoint=file(">a\nACGU")), "not a checkpoint"),
    ]:
        with pytest.raises(epm.InputError, match=cause):
            call()
    assert saved.read_bytes() == before


def test_the_matrix_command(cli, tmp_path):
    expected = epm.score_matrix(RNAS)
    cli("matrix", FAMILY, "-o", "scores.npy")
    assert (np.load(tmp_path / "scores.npy") == expected).all()
    assert (
        np.loadtxt(io.StringIO(cli("matrix", FAMILY).stdout), skiprows=1, usecols=range(1, 7))
        == expected
    ).all()
    count, first, *_ = cli("matrix", FAMILY, "-f", "phylip").stdout.splitlines()
    assert (int(count), first.split()[:2]) == (6, ["yeast-Phe", "0.000000"])


def test_the_tree_command(cli, tmp_path):
    done = cli(
        "tree",
        FAMILY,
        "--clusters",
        2,
        "--table",
        "t.tsv",
        "--picture",
        "t.svg",
        "--alignments",
        "out",
    )
    assert done.stdout == epm.build_tree(RNAS).format()
    assert len((tmp_path / "t.tsv").read_text().splitlines()) == 7
    assert (tmp_path / "t.svg").read_text().startswith("<svg")
    assert len(epm.read_alignment(tmp_path / "out/cluster1.sto").rows) == 5


LABELLED = [
    epm.Rna(PHE, "a", anchor_labels=[(10, "x"), (50, "y")]),
    epm.Rna(ASP, "b", anchor_labels=[(25, "x"), (60, "z")]),
    epm.Rna(PHE[3:], "c", anchor_labels=[(30, "y"), (40, "z")]),
]


@pytest.mark.parametrize("method", METHODS)
def test_a_matrix_heeds_the_anchors_that_score_heeds(method):
    scores = epm.score_matrix(LABELLED, method=method)
    for a, b in [(0, 1), (0, 2), (1, 2)]:
        assert scores[a, b] == epm.score([LABELLED[a], LABELLED[b]], method=method)
    assert scores[0, 1] != epm.score([PHE, ASP], method=method)


def test_a_checkpoint_from_before_anchors_were_heeded_is_done_again(tmp_path):
    expected = epm.score_matrix(LABELLED, checkpoint=(path := tmp_path / "saved"))
    header = json.loads(path.read_text().splitlines()[0])
    del header["scoring_version"]
    path.write_text(f'{json.dumps(header)}\n["0 0","",[1,1,1,1,1,1]]\n')
    with pytest.warns(epm.InputWarning, match="done again"):
        assert (epm.score_matrix(LABELLED, checkpoint=path) == expected).all()
    assert (epm.score_matrix(LABELLED, checkpoint=path) == expected).all()


@pytest.mark.parametrize(
    ("flags", "made", "warned"),
    [
        ("--method sankoff --mode semiglobal", ("sankoff", "semiglobal"), False),
        ("--mode local", ("posterior", "local"), False),
        ("--method edit", ("posterior", "global"), True),
        ("--method epm", ("posterior", "global"), True),
    ],
)
def test_clusters_are_aligned_by_the_method_of_the_tree(flags, made, warned, cli, tmp_path):
    family = ROOT / "examples/family.fa"
    done = cli("tree", family, "--clusters", 1, "--alignments", "out", *flags.split())
    assert (done.returncode, "warning" in done.stderr) == (0, warned)
    expected = epm.align(family, method=made[0], mode=made[1]).format("stockholm")
    assert (tmp_path / "out/cluster1.sto").read_text() == expected
