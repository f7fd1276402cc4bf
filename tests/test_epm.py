import pickle

import pytest
import RNA
from hypothesis import given, settings
from hypothesis import strategies as st

import epmtools as epm

from . import epm_oracles as oracles
from .epm_oracles import structured
from .samples import ASP, CLOVERLEAF, PHE, matches, random_rna

RULES = [{}, {"distance": "path"}, {"max_difference": 2}]


@pytest.fixture(autouse=True, scope="module")
def without_shuffles():
    """E-values take most of the time of clustering, and have their tests in test_epm_clusters."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(epm._core, "cluster_evalues", lambda _, __, scores, *___: [1.0] * len(scores))
        yield


@pytest.mark.parametrize(
    ("name", "count", "size"), [("hcv", 3292, 175), ("rnasep", 3361, 166), ("16s", 50443, 875)]
)
def test_the_published_pairs(name, count, size, reference_data):
    rnas = epm.read(reference_data / f"epm/{name}.fa")
    found, chain = epm.find_epms(*rnas), epm.chain_epms(*rnas)
    assert (len(found), chain.size) == (count, size)
    assert oracles.ordered(chain.pairs)
    assert set(chain.epms) <= set(found)


@settings(max_examples=500)
@given(structured(14, "AAAAAGN"), structured(14, "AAAAAGN"), st.integers(1, 4))
def test_epms_are_the_components_cut_where_most_stays(a, b, min_size):
    components = oracles.components(a, b, oracles.agreeing(a, b))
    found = epm.find_epms(a, b, min_size=1)
    for component, x in zip(components, found, strict=True):
        assert set(x.pairs) <= set(component)
        assert oracles.is_pattern(a, b, x.pairs, component)
        if len(component) <= 16:
            assert x.size == oracles.largest_pattern(a, b, component)
    assert list(epm.find_epms(a, b, min_size)) == [x for x in found if x.size >= min_size]


def test_a_loop_whose_two_runs_overlap_is_cut():
    a, b = epm.Rna("GAAAAC", structure="(....)"), epm.Rna("GAAAAAAC", structure="(......)")
    [whole] = epm.find_epms(a, b, min_size=6)
    assert (whole.size, whole.bounds, whole.holes) == (6, ((0, 6), (0, 8)), [])


def test_bounds_and_holes():
    a, b = epm.Rna("AGCAAAGC", structure=".((...))"), epm.Rna("GCUUUUGC", structure="((....))")
    [found] = epm.find_epms(a, b)
    assert (found.bounds, found.holes) == (((1, 8), (0, 8)), [((3, 6), (2, 6))])


@settings(max_examples=300)
@given(structured(8), structured(8), st.integers(1, 2))
def test_the_chain_equals_enumeration(a, b, min_size):
    epms = [x.pairs for x in epm.find_epms(a, b, min_size)]
    for weight, power in [("size", 1), ("squared", 2)]:
        chain = epm.chain_epms(a, b, min_size, weight=weight)
        assert oracles.ordered(chain.pairs)
        assert sum(x.size**power for x in chain.epms) == oracles.best_chain(epms, power)


@settings(max_examples=150)
@given(structured(60, "AGCU"), structured(60, "AG"), st.integers(1, 3))
def test_the_chain_equals_the_plain_recursion(a, b, min_size):
    chain, found = epm.chain_epms(a, b, min_size), epm.find_epms(a, b, min_size)
    assert oracles.ordered(chain.pairs)
    assert chain.size == oracles.plain_chain(found, len(a), len(b))


@settings(max_examples=300)
@given(
    structured(70),
    structured(70),
    st.integers(0, 12),
    st.sampled_from(RULES),
    st.sampled_from(["max-1", "max-2"]),
)
def test_clusters_meet_the_definition(a, b, limit, rule, strategy):
    clusters, found = epm.cluster_epms(a, b, limit, strategy=strategy, **rule), epm.find_epms(a, b)
    for cluster in clusters:
        oracles.check_cluster(cluster, limit, **rule)
    members, sizes = [x for y in clusters for x in y.epms], [x.size for x in clusters]
    assert len(set(members) & set(found)) == len(members)
    assert len(clusters) == 10 or len(members) == len(found)
    assert sizes == sorted(sizes, reverse=True)
    assert (
        max((x.size for x in found), default=0)
        <= max(sizes, default=0)
        <= epm.chain_epms(a, b).size
    )


@pytest.mark.parametrize(("name", "least"), [("hcv", 63), ("16s", 380)])
def test_clusters_of_the_published_pairs(name, least, reference_data):
    rnas = epm.read(reference_data / f"epm/{name}.fa")
    assert epm.cluster_epms(*rnas, max_distance=10)[0].size >= least
    for rule in RULES:
        for strategy in ("max-1", "max-2"):
            for cluster in epm.cluster_epms(*rnas, strategy=strategy, **rule):
                oracles.check_cluster(cluster, 10, **rule)


def test_a_path_steps_over_an_inserted_hairpin():
    a = epm.Rna("ACGAUCAG", structure="........")
    b = epm.Rna("ACGA" + "GGGGGGNNNNCCCCCC" + "UCAG", structure="....((((((....))))))....")
    assert epm.cluster_epms(a, b, 3, distance="path")[0].size == 8
    assert epm.cluster_epms(a, b, 2, distance="path")[0].size == 4
    assert [epm.cluster_epms(a, b, limit)[0].size for limit in (16, 17)] == [4, 8]
    assert epm.cluster_epms(a, b, 17, max_difference=15)[0].size == 4


def test_max_1_extends_a_cluster_only_once():
    # CC is first to extend ACA and GAG, which must stay a candidate for UUUU to join them.
    a, b = (epm.Rna(x, structure="." * len(x)) for x in ("ACANGAGNCCNUUUU", "ACANGAGNUUUUNCC"))
    assert [epm.cluster_epms(a, b, strategy=x)[0].size for x in ("max-1", "max-2")] == [8, 10]


def test_an_rna_without_a_structure_gets_that_of_least_energy():
    long = random_rna(450)
    assert [x.structure for x in epm.find_epms(PHE, long).rnas] == [
        RNA.fold(x)[0] for x in (PHE, long)
    ]
    assert "(" not in epm.find_epms(epm.Rna(PHE, constraint="x" * len(PHE)), ASP).rnas[0].structure
    assert epm.find_epms(PHE, ASP, temperature=95).rnas != epm.find_epms(PHE, ASP).rnas


def test_a_parameter_file_reaches_the_structure_and_no_later_call(tmp_path):
    usual = epm.find_epms(PHE, ASP).rnas
    RNA.params_load_DNA_Mathews2004()
    RNA.params_save(str(path := tmp_path / "dna.par"))
    expected = [RNA.fold(x)[0] for x in (PHE, ASP)]
    RNA.params_load_RNA_Turner2004()
    assert [x.structure for x in epm.find_epms(PHE, ASP, parameters=path).rnas] == expected
    assert epm.find_epms(PHE, ASP).rnas == usual


def test_pseudoknots_keep_their_largest_nested_part():
    knotted = epm.Rna("GGAAGGGAACCAACCC", "knot", structure="((..[[[..))..]]]")
    with pytest.warns(epm.InputWarning, match="'knot'.*pseudoknots.*without 2"):
        assert epm.find_epms(knotted, PHE).rnas[0].structure == "....(((......)))"


def test_no_epm_is_an_empty_result():
    found, chain = epm.find_epms("AAAA", "CCCC"), epm.chain_epms("AAAA", "CCCC")
    assert (list(found), chain.size, chain.epms, epm.cluster_epms("AAAA", "CCCC")) == (
        [],
        0,
        (),
        [],
    )
    assert epm.align(["AAAA", "CCCC"], anchors="epm") == epm.align(["AAAA", "CCCC"])


@pytest.mark.parametrize(
    ("sequence", "structure"),
    [
        ("A" * 3000, "." * 3000),
        ("ACG" * 1000, "." * 3000),
        ("GGGGAAAACCCC" * 250, "((((....))))" * 250),
        ("G" * 1498 + "AAAA" + "C" * 1498, "(" * 1498 + "...." + ")" * 1498),
    ],
    ids=["poly-A", "repeats", "hairpins", "one hairpin"],
)
def test_repetitive_input(sequence, structure):
    rnas = [epm.Rna(sequence, name, structure=structure) for name in "ab"]
    assert epm.chain_epms(*rnas).size == epm.cluster_epms(*rnas, count=1)[0].size == 3000
    assert epm.align(rnas, method="edit").score == 0


def test_too_many_epms_are_refused_unless_the_least_size_leaves_few():
    a, b = (epm.Rna(random_rna(4000, seed), structure="." * 4000) for seed in (1, 2))
    with pytest.raises(epm.InputError, match=r"over the limit.*greater least size"):
        epm.find_epms(a, b, max_memory=0.01)
    assert len(epm.find_epms(a, b, min_size=8, max_memory=0.01)) > 0


def test_results_are_sequences_and_picklable():
    found, chain = epm.find_epms(PHE, ASP), epm.chain_epms(PHE, ASP)
    assert pickle.loads(pickle.dumps((found, chain))) == (found, chain)
    assert (found[-1], found[1:3]) == (list(found)[-1], list(found)[1:3])
    assert found.largest(3) == sorted(found, key=lambda x: -x.size)[:3]
    assert found.coverage == len({k for x in found for _, k in x.pairs}) / len(ASP)
    with pytest.raises(IndexError):
        found[len(found)]


@pytest.mark.filterwarnings("ignore:the chain is obeyed")
@pytest.mark.parametrize("method", ["posterior", "sankoff", "edit"])
def test_anchors_complete_a_chain_or_a_cluster(method):
    a, b = epm.Rna(PHE, structure=CLOVERLEAF), epm.Rna(ASP, structure=RNA.fold(ASP)[0])
    chain, cluster = epm.chain_epms(a, b), epm.cluster_epms(a, b, 3)[1]
    for anchors, expected in [(chain, chain), (cluster, cluster), (chain.epms[0], chain.epms[0])]:
        found = epm.align([a, b], anchors=anchors, method=method)
        assert found.sequences == (PHE, ASP)
        assert set(expected.pairs) <= set(matches(found))
    assert {(k, i) for i, k in cluster.pairs} <= set(matches(epm.align([ASP, a], anchors=cluster)))


def test_of_predicted_structures_only_large_epms_are_anchors():
    assert epm.align([PHE, ASP], anchors="epm") == epm.align([PHE, ASP])
    shared = "GGGGCCGCAGUUCGCUGCGGCCCC" + "AUCAAUCAUUACAAC"
    found = epm.align([shared + "N" * 60, "A" * 60 + shared], method="gassp", anchors="epm")
    assert (12, 72) in matches(found)


def test_compare_counts_shared_exact_matches():
    a, b = epm.Rna("ACGUA", "a", structure="....."), epm.Rna("ACAUA", "b", structure=".....")
    found = epm.compare(epm.chain_epms(a, b), {"b": "AC-AUA", "a": "ACGUA-"})
    assert (found.shared, found.in_chain, found.in_alignment, found.share) == (2, 4, 2, 1)
    assert epm.compare(["ACGUA--", "--ACAUA"], epm.chain_epms(a, b)).share == 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: epm.find_epms(PHE, ASP, 0), "min_size must be at least 1"),
        (lambda: epm.find_epms(PHE, 5), "not int"),
        (lambda: epm.chain_epms(PHE, ASP, weight="cubed"), "unknown weight"),
        (lambda: epm.cluster_epms(PHE, ASP, -1), "max_distance must be at least 0"),
        (lambda: epm.cluster_epms(PHE, ASP, distance="path", max_difference=1), "no meaning"),
        (lambda: epm.find_epms(epm.Rna("AAAAAA", constraint="|....."), ASP), "no structure meets"),
        (lambda: epm.align([PHE, ASP], anchors="seeds"), "unknown anchors 'seeds'"),
        (lambda: epm.align([PHE, PHE], anchors=epm.chain_epms(PHE, ASP)), "bases differ"),
    ],
)
def test_bad_input_names_the_cause(call, cause):
    with pytest.raises(epm.InputError, match=cause):
        call()
