import csv
import json
import pickle
import random
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import epmtools as epm
from benches import clusters as bench

from . import ensemble_oracles as oracles
from .ensemble_oracles import uncertain
from .epm_oracles import check_cluster, ordered, partners, structured
from .samples import ASP, CLOVERLEAF, EXAMPLE, PHE, random_rna

COSTS = st.sampled_from([(0, 0), (0.05, 0.3), (0.15, 0), (0.3, 3), (0, 1)])


def check_local_clusters(a, b, min_size, costs, best):
    """Each cluster has the best score among the EPMs whose bases the earlier ones left."""
    ensemble = a.pair_probabilities is not None
    options = {"min_size": min_size, "ensemble": ensemble}
    free = [(x.pairs, oracles.points(a, b, x)) for x in epm.find_epms(a, b, **options)]
    options |= {"strategy": "local", "gap_cost": costs[0], "shift_cost": costs[1], "count": 3}
    clusters = epm.cluster_epms(a, b, **options)
    for cluster in clusters:
        assert ordered(cluster.pairs)
        assert all(x.pairs in [matches for matches, _ in free] for x in cluster.epms)
        weights = sum(x.score for x in cluster.epms)
        assert cluster.score == pytest.approx(weights - oracles.gaps(cluster.pairs, costs))
        # Weights are rounded to hundredths.
        assert cluster.score == pytest.approx(best(free, costs), abs=0.006 * cluster.size + 0.01)
        in_a, in_b = map(set, zip(*cluster.pairs, strict=True))
        free = [x for x in free if not any(i in in_a or k in in_b for i, k in x[0])]
    assert len(clusters) == 3 or best(free, costs) < 0.05


@settings(max_examples=150)
@given(structured(9), structured(9), st.integers(1, 2), COSTS)
def test_local_clusters_equal_enumeration(a, b, min_size, costs):
    check_local_clusters(a, b, min_size, costs, oracles.best_local)


@settings(max_examples=80)
@given(uncertain(7, "AGC"), uncertain(7, "AGC"), st.integers(1, 2), COSTS)
def test_local_clusters_over_ensembles_equal_enumeration(a, b, min_size, costs):
    check_local_clusters(a, b, min_size, costs, oracles.best_local)


@settings(max_examples=12)
@given(uncertain(26, "AGC"), uncertain(26, "AGC"), COSTS)
def test_the_bounds_lose_no_cluster(a, b, costs):
    check_local_clusters(a, b, 2, costs, oracles.plain_local)


@settings(max_examples=80)
@given(
    structured(30),
    structured(30),
    st.sampled_from(bench.STRATEGIES),
    st.booleans(),
    st.booleans(),
)
def test_no_strategy_depends_on_which_rna_comes_first(a, b, strategy, ensemble, closure):
    options = {"strategy": strategy, "ensemble": ensemble, "closure": closure}
    there, back = epm.cluster_epms(a, b, **options), epm.cluster_epms(b, a, **options)
    assert [(x.score, x.evalue) for x in there] == [(x.score, x.evalue) for x in back]
    assert [x.evalue for x in there] == sorted(x.evalue for x in there)
    if a != b:
        assert [x.pairs for x in there] == [[(i, k) for k, i in x.pairs] for x in back]
    matches = [match for x in there for match in x.pairs]
    assert len(set(matches)) == len(matches)
    assert all(ordered(x.pairs) for x in there)


@pytest.mark.parametrize("strategy", bench.STRATEGIES)
def test_folded_rnas_have_the_same_evalues_in_either_order_on_any_threads(strategy):
    options = {"strategy": strategy, "ensemble": True}
    there = epm.cluster_epms(PHE[:50], ASP[:50], threads=1, **options)
    back = epm.cluster_epms(ASP[:50], PHE[:50], threads=3, **options)
    assert [(x.size, x.score, x.evalue) for x in there] == [
        (x.size, x.score, x.evalue) for x in back
    ]
    if strategy != "local":
        check_cluster(there[0], 10)


@pytest.mark.parametrize("strategy", bench.STRATEGIES)
def test_the_closure_keeps_the_other_ends_of_a_helix_free(strategy):
    # GGG opens a helix in both. AGA lies before its other strand in A, and after it in B.
    a = epm.Rna("GGGNNNAGACCCNNN", structure="(((......)))...")
    b = epm.Rna("GGGNNNUUUAGANNN", structure="(((...)))......")
    options = {"strategy": strategy} | ({"shift_cost": 0} if strategy == "local" else {})
    assert epm.cluster_epms(a, b, **options)[0].size == 6
    assert [x.size for x in epm.cluster_epms(a, b, closure=True, count=2, **options)] == [3, 3]


@settings(max_examples=60)
@given(structured(30), structured(30), st.sampled_from(bench.STRATEGIES))
def test_no_epm_crosses_the_closure_of_another(a, b, strategy):
    for cluster in epm.cluster_epms(a, b, strategy=strategy, closure=True, count=2):
        for x in cluster.epms:
            ends = {(partners(a)[i], partners(b)[k]) for i, k in x.pairs if i in partners(a)}
            for end in ends - set(x.pairs):
                assert ordered([*cluster.pairs, end]) or not ordered([*x.pairs, end])


def test_local_clusters_find_two_domains_that_have_changed_places():
    other = random_rna(60, 9)
    a = random_rna(40, 1) + PHE + random_rna(40, 2) + other
    b = other + random_rna(30, 3) + PHE + random_rna(50, 4)
    first, second = epm.cluster_epms(a, b, strategy="local", ensemble=True, max_evalue=1e-3)
    assert bench.covers(first.pairs, bench.samples.Planted([a, b], [(40, 116), (90, 166)]))
    assert bench.covers(second.pairs, bench.samples.Planted([a, b], [(156, 216), (0, 60)]))


@pytest.mark.parametrize("strategy", bench.STRATEGIES)
def test_chance_gives_as_many_clusters_as_their_evalue_says(strategy):
    rng = random.Random(1)
    pairs = (bench.random_pair((30, 50), (3, 2, 2, 3), rng) for _ in range(60))
    count = sum(len(epm.cluster_epms(*x, strategy=strategy, max_evalue=0.5)) for x in pairs)
    assert 15 <= count <= 50


def test_scores_and_evalues_are_in_every_output(cli, tmp_path):
    clusters = epm.cluster_epms(*epm.read(EXAMPLE), strategy="local", ensemble=True)
    best, ratings = clusters[0], [(x.score, x.evalue) for x in clusters]
    outputs = [x for y in ("json", "tsv", "txt", "epm", "svg", "html") for x in ("-o", f"out.{y}")]
    cli("epm", "cluster", EXAMPLE, "--strategy", "local", "--ensemble", *outputs)
    saved = json.loads((tmp_path / "out.json").read_text())["clusters"]
    assert [(x["score"], x["evalue"]) for x in saved] == ratings
    rows = csv.DictReader((tmp_path / "out.tsv").read_text().splitlines(), delimiter="\t")
    assert [(float(x["score"]), float(x["evalue"])) for x in rows if x["epm"] == "1"] == ratings
    assert f"E-value: {best.evalue:g}\n" in (tmp_path / "out.epm").read_text()
    for name in ("txt", "svg", "html"):
        assert f"{best.evalue:.2g}" in (tmp_path / f"out.{name}").read_text()
    for again in (epm.read_chain(tmp_path / "out.json"), pickle.loads(pickle.dumps(best))):
        assert (again, again.score, again.evalue) == (best, best.score, best.evalue)


@pytest.mark.parametrize("format", ["text", "tsv", "json", "exparna", "locarna", "svg", "html"])
def test_no_cluster_below_the_evalue_is_a_valid_file(format, cli):
    text = f">a\n{PHE}\n{CLOVERLEAF}\n>b\n{random_rna(60)}\n"
    done = cli("epm", "cluster", "-", "--ensemble", "-E", "1e-9", "-f", format, stdin=text)
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["clusters"] == [] if format == "json" else done.stdout


@pytest.mark.parametrize(("strategy", "ensemble"), list(product(bench.STRATEGIES, (False, True))))
def test_the_shortest_rnas(strategy, ensemble):
    options = {"strategy": strategy, "ensemble": ensemble, "min_size": 1}
    assert epm.cluster_epms("A", "N", **options) == []
    assert [(x.size, x.evalue >= 0.4) for x in epm.cluster_epms("A", "A", **options)] == [(1, True)]


@pytest.mark.parametrize(("strategy", "name"), [("local", "max_distance"), ("max-2", "gap_cost")])
def test_an_option_of_another_strategy_is_pointed_out(strategy, name):
    with pytest.warns(epm.InputWarning, match=f"{name} has no effect under strategy '{strategy}'"):
        epm.cluster_epms("GGGAAACCC", "GGGAAACCC", strategy=strategy, **{name: 1})
