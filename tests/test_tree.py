"""The cut of a tree by significance, and the E-values of its clusters."""

import json
import pickle
import random
from itertools import combinations

import numpy as np
import pytest

import epmtools as epm
from epmtools._batch import matrix, unrelated

from .samples import METHODS, PHE, ROOT

CASES = ROOT / "tests" / "cases"
FAMILIES = CASES / "three-families-40mers.fa"
EVEN, AU_RICH, GC_RICH, A_RICH = (1, 1, 1, 1), (4, 1, 1, 4), (1, 4, 4, 1), (7, 1, 1, 1)
EVERY_MEASURE = [{"method": x, "mode": y} for x in METHODS for y in METHODS[x].modes]
EVERY_MEASURE += [{"method": "epm"}]


def drawn(rng, length, weights=EVEN):
    return "".join(rng.choices("ACGU", weights, k=length))


def family(rng, length, count, weights=EVEN):
    """Copies of one RNA, each with one base in fifteen drawn anew."""
    ancestor, copies = drawn(rng, length, weights), []
    for _ in range(count):
        changed = rng.sample(range(length), length // 15)
        copies.append(
            "".join(drawn(rng, 1, weights) if i in changed else x for i, x in enumerate(ancestor))
        )
    return copies


def named(tree):
    """The E-value of each cluster, by the sequences in it."""
    clusters = (frozenset(tree.rnas[x].sequence for x in cluster) for cluster in tree.clusters)
    return dict(zip(clusters, tree.evalues, strict=True))


def table(done):
    header, *rows = (line.split("\t") for line in done.stdout.splitlines())
    assert header == ["name", "cluster", "evalue"]
    return rows


def test_unrelated_22mers_stay_apart(cli):
    rows = table(cli("tree", CASES / "unrelated-22mers.fa", "-f", "tsv"))
    assert rows == [[f"r{x}", str(x + 1), ""] for x in range(8)]


def test_three_families_of_40mers_are_three_clusters(cli):
    rows = table(cli("tree", FAMILIES, "-f", "tsv"))
    assert [row[1] for row in rows] == list("111222333")
    assert all(float(row[2]) < 0.01 for row in rows)


def test_a_threshold_keeps_its_meaning_and_its_cluster_is_rated():
    fixed, found = epm.build_tree(FAMILIES, threshold=0.75), epm.build_tree(FAMILIES)
    assert fixed.clusters == (tuple(range(9)),)
    assert fixed.evalues[0] > 1
    assert fixed.newick == found.newick
    assert (fixed.distances == found.distances).all()
    assert named(epm.build_tree(FAMILIES, clusters=3)) == named(found)
    assert named(epm.build_tree(FAMILIES, threshold=0.4)) == named(found)


@pytest.mark.parametrize(
    "kinds",
    [
        [(22, EVEN)] * 4,
        [(60, AU_RICH)] * 4,
        [(45, GC_RICH)] * 4,
        [(24, EVEN), (50, A_RICH), (50, A_RICH), (90, GC_RICH), (200, EVEN)],
    ],
    ids=["short", "AU", "GC", "mixed"],
)
def test_families_are_told_from_strangers_of_their_length_and_composition(kinds):
    rng = random.Random(1)
    groups = [family(rng, length, 3, weights) for length, weights in kinds]
    groups += [[drawn(rng, *kind)] for kind in kinds]
    found = epm.build_tree([rna for group in groups for rna in group])
    assert named(found).keys() == set(map(frozenset, groups))


@pytest.mark.parametrize("options", EVERY_MEASURE, ids=lambda x: "-".join(x.values()))
def test_every_measure_joins_close_relatives_and_few_strangers(options):
    rng = random.Random(2)
    strangers = [drawn(rng, rng.randint(20, 45), x) for x in [EVEN, AU_RICH, GC_RICH] * 4]
    found = epm.build_tree([PHE, PHE[:-2] + "AA", *strangers], **options)
    assert found.evalues[found.clusters.index((0, 1))] < 0.01
    assert len(found.clusters) >= 12


@pytest.mark.parametrize("method", ["posterior", "gassp", "edit"])
@pytest.mark.parametrize("structured", [False, True])
def test_unrelated_pairs_get_their_true_chance(method, structured):
    rng = random.Random(3)
    rnas = [epm.Rna(drawn(rng, rng.randint(20, 50), x)) for x in [EVEN, AU_RICH, GC_RICH] * 20]
    if structured:
        rnas = [epm.Rna(x.sequence, structure=epm.fold(x).structure) for x in rnas]
    measure = matrix.Measure({"method": method})
    null = unrelated.Unrelated(rnas, matrix.scores(rnas, measure, None, None), measure, None)
    excesses = null.excesses(*np.array(list(combinations(range(len(rnas)), 2))).T)
    chances = np.array([null.evalue(x, 1) for x in excesses])
    for level in (0.1, 0.01):
        assert level / 4 < (chances <= level).mean() < 3 * level


def test_two_rnas():
    rng = random.Random(4)
    assert epm.build_tree(family(rng, 22, 2)).clusters == ((0, 1),)
    apart = epm.build_tree([drawn(rng, 22), drawn(rng, 22)])
    assert (apart.clusters, apart.evalues) == (((0,), (1,)), (None, None))
    assert epm.build_tree([PHE]).evalues == (None,)


def test_rnas_longer_than_their_shuffles():
    rng = random.Random(5)
    rnas = [*family(rng, 700, 2), drawn(rng, 700), drawn(rng, 650), drawn(rng, 30)]
    assert epm.build_tree(rnas, method="gassp").clusters == ((0, 1), (2,), (3,), (4,))


@pytest.mark.parametrize("method", [*METHODS, "epm"])
def test_rnas_that_cannot_be_shuffled(method):
    assert epm.build_tree(["A" * 30] * 2, method=method).clusters == ((0, 1),)
    assert len(epm.build_tree(["A", "C"], method=method).clusters) == 2
    assert epm.build_tree(["N" * 30, "N" * 20], method=method, clusters=1).evalues[0] > 0.01


def test_plain_repeats_do_not_hide_the_families():
    found = epm.build_tree([*epm.read(FAMILIES), "A" * 40, "CA" * 20, "U" * 30, "N" * 30, "G"])
    assert found.clusters[:4] == ((0, 1, 2), (3, 4, 5), (6, 7, 8), (9,))


def test_order_threads_and_a_checkpoint_change_nothing(tmp_path):
    rnas, saved = epm.read(FAMILIES), tmp_path / "saved"
    expected = named(epm.build_tree(rnas, threads=1))
    assert named(epm.build_tree(rnas[::-1], threads=2)) == pytest.approx(expected, rel=0.02)
    epm.score_matrix(rnas, checkpoint=saved)
    before = saved.read_bytes()
    assert named(epm.build_tree(rnas, checkpoint=saved, threads=2)) == expected
    assert saved.read_bytes() == before


def test_the_shuffles_are_a_small_part_of_a_large_matrix():
    rng = random.Random(6)
    for count in (100, 3000):
        rnas = [epm.Rna(drawn(rng, 30)) for _ in range(count)]
        shuffles, a, b = unrelated._sample(rnas, matrix.Measure({}))
        assert len(set(zip(a, b, strict=True))) == len(a)
        assert len(shuffles) + len(a) < min(count**2 / 12, 2500)


def test_the_outputs_have_the_evalues(cli):
    found = epm.build_tree([*epm.read(FAMILIES), PHE])
    assert json.loads(found.format("json"))["evalues"] == [*found.evalues[:3], None]
    assert f"in cluster 2 (E-value {found.evalues[1]:.2g})" in found.format("svg")
    assert pickle.loads(pickle.dumps(found)).evalues == found.evalues
    assert cli("tree", FAMILIES).stdout == epm.build_tree(FAMILIES).format()


def test_an_old_pickle_has_no_evalues():
    old = pickle.loads((ROOT / "tests/stored/443826f/pickles/tree.pickle").read_bytes())
    assert old.evalues is None
    assert "evalues" not in json.loads(old.format("json"))
    assert old.format("tsv").splitlines()[1] == "a\t1\t"
