import io
import json
import os
import pickle
import random
import shutil
import subprocess
import sys
from collections import Counter
from itertools import combinations
from statistics import mean, median

import pytest
from Bio import AlignIO, Phylo
from hypothesis import given, settings
from hypothesis import strategies as st

import epmtools as epm
from benches import data, samples

from .samples import ASP, METHODS, PHE, ROOT, matches, random_rna

FAMILY = ROOT / "examples/family.fa"
RNAS = epm.read(FAMILY)
FAMILY_METHODS = [(name, mode) for name, x in METHODS.items() for mode in x.family_modes]


def mutated(sequence, rng):
    kept = (x for x in sequence if rng.random() > 0.04)
    return "".join(rng.choice("ACGUN") if rng.random() < 0.15 else x for x in kept) or "A"


def relatives(count, seed=0):
    rng = random.Random(seed)
    return [mutated(rng.choice([PHE, ASP]), rng) for _ in range(count)]


def column_of(alignment, row, position):
    return [x for x, letter in enumerate(alignment.rows[row]) if letter != "-"][position]


def without_empty_columns(rows):
    return [column for column in zip(*rows, strict=True) if set(column) != {"-"}]


# Random input, and a few reference rows, are rightly or wrongly named as misfits.
MISFITS = pytest.mark.filterwarnings("ignore:.*(seem to belong|far better as)")


@MISFITS
@pytest.mark.parametrize(
    ("name", "floor"), [("bralibase21-k10-sample", 0.922), ("rfam-dev-k10", 0.820)]
)
def test_accuracy(name, floor, reference_data):
    references = [x.alignment for x in data.alignments(name)]
    assert mean(epm.compare(x, epm.align(x.sequences)).compalign for x in references) >= floor


@MISFITS
@settings(max_examples=150)
@given(
    st.integers(0, 9999),
    st.sampled_from([3, 4, 7, 28]),
    st.sampled_from(FAMILY_METHODS),
    st.booleans(),
)
def test_any_family_gives_a_valid_alignment(seed, count, method, lonely_pairs):
    rng = random.Random(seed)
    ancestor = random_rna(rng.randint(1, 45), seed)
    rnas = [mutated(ancestor, rng) for _ in range(count - 2)]
    rnas += [
        rng.choice([rnas[0], rnas[0][: len(rnas[0]) // 2 + 1]]),
        random_rna(rng.randint(1, 30), seed + 1),
    ]
    anchor = [rng.choice([None, rng.randrange(len(x))]) for x in rnas]
    options = {
        "method": method[0],
        "mode": method[1],
        "lonely_pairs": lonely_pairs,
        "anchors": [anchor],
    }
    found = epm.align(rnas, threads=1, **options)
    assert list(found.sequences) == rnas
    assert len(without_empty_columns(found.rows)) == len(found.rows[0]) == len(found.consensus)
    assert 2 * len(data.base_pairs(found.structure)) == len(found.structure.replace(".", ""))
    assert len({column_of(found, row, at) for row, at in enumerate(anchor) if at is not None}) <= 1
    assert found == epm.align(rnas, threads=2, **options)


@pytest.mark.parametrize("method", ["sankoff", "gassp"])
def test_a_merge_of_copies_scores_as_the_pair(method):
    tree, pair = "((seq1,seq2),seq3);", epm.align([PHE, ASP], method=method)
    found = epm.align([PHE, PHE, ASP], method=method, tree=tree)
    assert found.score == pytest.approx(pair.score, rel=1e-3)
    assert found.rows[0] == found.rows[1]


def test_a_gassp_merge_scores_the_mean_over_pairs_of_rows():
    rng = random.Random(1)
    rnas = [epm.Rna(x, unpaired_probabilities=[rng.random() for _ in x]) for x in relatives(5)]
    found = epm.align(rnas, method="gassp", tree="((seq1,seq2),(seq3,seq4,seq5));")

    def score(a, b):
        u, v = (iter(rnas[x].unpaired_probabilities) for x in (a, b))
        for x, y in without_empty_columns([found.rows[a], found.rows[b]]):
            difference = (0 if x == "-" else next(u)) - (0 if y == "-" else next(v))
            yield (
                -180
                if "-" in (x, y)
                else (100 if x == y != "N" else 10) + 60 * (1 - abs(difference))
            )

    assert found.score == pytest.approx(
        mean(sum(score(a, b)) for a in (0, 1) for b in (2, 3, 4)), abs=1
    )


def test_duplicates_fragments_and_an_outlier_leave_the_family_aligned():
    plain = epm.align(RNAS)
    others = [
        epm.Rna(RNAS[0].sequence, "copy"),
        epm.Rna(RNAS[0].sequence[20:55], "part"),
        random_rna(70),
    ]
    with pytest.warns(epm.InputWarning, match="'seq9' does not seem to belong"):
        found = epm.align(RNAS + others)
    assert found.rows[0] == found.rows[-3]
    assert column_of(found, -2, 10) == column_of(found, 0, 30)
    assert epm.compare(plain, found.rows[: len(RNAS)]).compalign > 0.95


def test_an_insertion_that_two_rnas_share_is_aligned():
    longer = PHE[:35] + random_rna(25) + PHE[35:]
    found = epm.align([*relatives(8), longer, longer])
    assert found.rows[-1] == found.rows[-2]


def test_a_large_family_is_aligned_about_as_its_parts():
    rng = random.Random(1)
    rnas = [mutated(PHE, rng) for _ in range(90)]
    rows = epm.align(rnas).rows
    parts = [epm.compare(epm.align(rnas[x : x + 10]), rows[x : x + 10]) for x in range(0, 90, 10)]
    assert sum(part.compalign for part in parts) / len(parts) > 0.87


@pytest.mark.parametrize("method", ["posterior", "sankoff", "gassp", "mulora"])
@pytest.mark.parametrize("count", [3, 30])
def test_adding_keeps_the_columns(method, count):
    old = epm.align(relatives(count), method="gassp")
    found = epm.align([epm.Rna(PHE, "new"), old, epm.Rna(ASP, "newer")], method=method)
    assert found.names == ("new", *old.names, "newer")
    assert without_empty_columns(found.rows[1:-1]) == without_empty_columns(old.rows)
    assert epm.Alignment("ab", [found.rows[0], found.rows[-1]]).coverage > 0.6


def test_the_tree_goes_out_and_in():
    found = epm.align(RNAS)
    tree = Phylo.read(io.StringIO(found.format("newick")), "newick")
    assert sorted(leaf.name for leaf in tree.get_terminals()) == sorted(found.names)
    assert epm.align(RNAS, tree=found.tree).tree == found.tree


def test_polytomies_comments_and_quoted_names():
    rnas = [
        epm.Rna(x, name) for x, name in zip(relatives(4), ["it's", "a b", "(c)", "d"], strict=True)
    ]
    found = epm.align(rnas, tree="[a comment] (('it''s':1e-1, a_b)90:2, '(c)', (d));")
    assert found.tree == "((('it''s':0.1000,'a b':0.0000):2.0000,'(c)':0.0000):0.0000,d:0.0000);"


def test_upgma_and_neighbour_joining_join_the_nearest():
    for method in ("posterior", "mulora"):
        found = epm.align([PHE, ASP, PHE[:-1], ASP[1:], PHE[2:]], method=method)
        tree = Phylo.read(io.StringIO(found.tree), "newick")
        tree.root_with_outgroup("seq1")
        assert len(tree.common_ancestor("seq2", "seq4").get_terminals()) == 2


def test_epm_anchors_in_a_family():
    assert epm.compare(epm.align(RNAS), epm.align(RNAS, anchors="epm")).compalign > 0.95
    a, b = (epm.Rna(x, structure=epm.fold(x).structure) for x in (PHE, ASP))
    found = epm.align([a, a, b], anchors="epm")
    probable = {(i, k) for i, k, p in epm.match_probabilities([a, b]) if p >= 0.9}
    assert probable & set(epm.chain_epms(a, b).pairs) <= set(found._matches(0, 2))


def test_consensus_and_covariation():
    found = epm.Alignment("abcde", ["GA-C", "GC-C", "GG-U", "AUAU", "CA-A"], structure="(..)")
    assert found.consensus == "GN-N"
    assert found.covariation == (epm.Covariation(0, 3, ("GC", "AU", "GU"), 2, 1, 1, 1),)


@MISFITS
def test_confidence_is_lower_in_columns_that_are_wrong(reference_data):
    right, wrong = [], []
    for _, _, reference in data.alignments("rfam-dev-k10")[::10]:
        found = epm.align(reference.sequences)
        expected = set(samples.columns(reference))
        for column, p in zip(samples.columns(found), found.confidence, strict=True):
            (right if column in expected else wrong).append(p)
    assert mean(right) > mean(wrong) + 0.15


def test_mulora_finds_the_hammerhead(reference_data):
    found = epm.align(epm.read(reference_data / "formats/hammerhead_3.fa"), method="mulora")
    helices = Counter(i + j for i, j in data.base_pairs(found.structure))
    assert sum(length >= 3 for length in helices.values()) >= 3
    for row in (8, 9):
        assert any(start <= 45 and end >= 60 for start, end in found.exclusions[row])
    assert "gagagcaaauugc" in str(found)
    assert all(
        p >= 0.4 or x == "-" for p, x in zip(found.conservation, found.consensus, strict=True)
    )


def recovered_by_mulora(family, rng):
    five = epm.Alignment(family.names[:5], family.rows[:5])
    plant = samples.planted(five, rng)
    found = epm.align(plant.sequences, method="mulora")
    rows = []
    for row, (start, end) in enumerate(plant.spans):
        first, last = column_of(found, row, start), column_of(found, row, end - 1) + 1
        rows.append(("-" * first + found.rows[row][first:last]).ljust(len(found.rows[0]), "-"))
    return epm.compare(family, epm.Alignment(five.names, rows, structure=found.structure))


def test_mulora_recovers_planted_families(reference_data):
    rng = random.Random(1)
    scores = [
        recovered_by_mulora(x, rng)
        for _, _, x in data.alignments("train-k10")
        if len(x.rows[0]) < 90 and x.identity > 0.65 and len(x.covariation) > 15
    ]
    assert median(x.sum_of_pairs for x in scores) > 0.65
    assert median(x.s_bp for x in scores) > 0.7


@pytest.mark.parametrize("count", [2, 5])
def test_mulora_reports_a_structure_only_for_related_rnas(count):
    for seed in range(0, 50, 10):
        found = epm.align([random_rna(120, seed + x) for x in range(count)], method="mulora")
        assert "(" not in found.structure
        assert "share no structure" in found.notes[0]
    for rnas in ([PHE] * count, ["GGGGAAAACCCC"] * count, [PHE, *[ASP] * (count - 1)]):
        found = epm.align(rnas, method="mulora")
        assert found.structure.count("(") >= 4 and not found.notes


def test_the_band_of_mulora_keeps_a_clear_alignment():
    plant = samples.planted(epm.Alignment("abc", [PHE] * 3), random.Random(1), 40)
    banded, whole = (epm.align(plant.sequences, method="mulora", band=x) for x in ("auto", "none"))
    (a, _), (b, _), _ = plant.spans
    planted = {(a + x, b + x) for x in range(len(PHE))}
    assert planted <= set(banded._matches(0, 1)) & set(whole._matches(0, 1))
    pair = plant.sequences[:2]
    found = epm.align(pair, method="mulora")
    assert planted <= set(matches(found))
    assert found.score == epm.score(pair, method="mulora")
    assert found.score == epm.score_matrix(pair, method="mulora")[0, 1]
    assert found.score <= epm.score(pair, method="mulora", band="none")


def test_mulora_scores_a_pair_by_the_thesis():
    hairpin = epm.Rna("GAAAC", structure="(...)")
    longer = epm.Rna("GAAAUUUUUUC", structure="(.........)")
    free = epm.align([hairpin, longer], method="mulora", exclusion=-1)
    # Three matches, two equal ends, log10(13 * 5) and log10(13 * 11), and the exclusion.
    assert (free.score, free.exclusions) == (
        pytest.approx(12 + 2 + 1.81 + 2.16 - 1),
        ((), ((4, 10),)),
    )
    assert epm.score([hairpin, longer], method="mulora", exclusion=-1, min_exclusion=7) < free.score


@pytest.mark.parametrize("method", ["sankoff", "mulora"])
def test_the_best_few_alignments(method):
    rnas = [PHE[:40] + "AAAAA" + ASP[40:], ASP[40:] + "CCCCC" + PHE[:40]]
    first, second, *_ = epm.best_alignments(rnas, method=method)
    assert first.score >= second.score
    assert not any(i == j or k == n for i, k in matches(first) for j, n in matches(second))
    overlapping = epm.best_alignments(rnas, 4, method=method, reuse_penalty=1000)
    assert overlapping[0] == first
    assert all(x.rows != y.rows for x, y in combinations(overlapping, 2))


def test_compare_scores_structures():
    reference = epm.Alignment("abc", ["GGAACC", "GGAACC", "-GAAC-"], structure="((..))")
    shifted = epm.Alignment("cba", ["G-AAC-", "GGAACC", "GGAACC"], structure="((..))")
    assert epm.compare(reference, reference) == epm.Comparison(
        compalign=1, sum_of_pairs=1, s_col=1, s_bp=1, sensitivity=1, precision=1, mcc=1
    )
    found = epm.compare(reference, shifted)
    assert (found.sum_of_pairs, found.s_col, found.s_bp) == (12 / 14, 0, 4 / 6)
    assert (found.sensitivity, found.precision) == (4 / 5, 1)
    assert found.mcc == pytest.approx((4 * 31 - 0) / (4 * 5 * 31 * 32) ** 0.5)
    assert epm.compare(reference, shifted.rows[::-1]).mcc is None


@pytest.mark.parametrize("method", ["posterior", "mulora"])
def test_biopython_and_cmbuild_read_the_stockholm(method, tmp_path):
    found = epm.align(RNAS, method=method)
    found.write(path := tmp_path / "family.sto")
    read = AlignIO.read(path, "stockholm")
    assert [str(record.seq) for record in read] == list(found.rows)
    assert read.column_annotations["secondary_structure"] == found.structure
    if not shutil.which("cmbuild"):
        pytest.skip("cmbuild is not on PATH")
    subprocess.run(["cmbuild", tmp_path / "family.cm", path], check=True, capture_output=True)
    assert f"NSEQ     {len(RNAS)}" in (tmp_path / "family.cm").read_text()


@pytest.mark.parametrize("method", ["posterior", "mulora"])
def test_json_and_pickle_hold_everything(method, file):
    found = epm.align(RNAS, method=method)
    assert (
        epm.read_alignment(file(found.format("json"))) == found == pickle.loads(pickle.dumps(found))
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"tree": "(seq1,seq2);"}, "no leaf 'seq3'"),
        ({"tree": "(seq1,seq2,seq4);"}, "'seq4', but no RNA"),
        ({"tree": "(seq1,seq2,seq2);"}, "'seq2' more than once"),
        ({"tree": "(seq1,(seq2,seq3);"}, "not Newick"),
        ({"tree": "(seq1:x,seq2,seq3);"}, "no branch length"),
        ({"tree": "(" * 100_000}, "ends too soon"),
        ({"anchors": [(1, 2)]}, "for each of the 3 RNAs"),
        ({"anchors": [(1, 2, 99)]}, "'seq3': anchor 1 lies outside"),
        ({"anchors": [(1, 2, None), (None, 3, 3), (0, None, 4)]}, "anchors 1 and 2 and 3 cross"),
        ({"band": "gassp"}, "only for two RNAs"),
        ({"method": "sankoff", "mode": "local"}, "only for two RNAs"),
        ({"max_memory": 1e-4}, "aligning 3 RNAs of up to 76 bases needs"),
    ],
)
def test_bad_input_is_refused_before_any_work(options, cause):
    with pytest.raises(epm.InputError, match=cause):
        epm.align([PHE, ASP, PHE], **options)


def test_the_command(cli, tmp_path):
    cli("align", FAMILY, "-o", "family.sto", "--tree-out", "family.nwk")
    expected = epm.align(RNAS)
    assert (tmp_path / "family.nwk").read_text().strip() == expected.tree
    again = cli("align", FAMILY, "--tree", "family.nwk", "--anchor", "1:1::::", "-f", "json")
    assert json.loads(again.stdout)["tree"] == expected.tree
    added = cli("align", "-", "--add-to", "family.sto", "-f", "json", stdin=f">new\n{PHE}")
    assert without_empty_columns(json.loads(added.stdout)["rows"][:-1]) == without_empty_columns(
        expected.rows
    )
    best = cli(
        "align", "-", "--best", 2, "-f", "stockholm", stdin=f">a\n{PHE}{ASP}\n>b\n{ASP}AAAA{PHE}"
    )
    assert best.stdout.count("//") == 2


def test_progress_is_shown_on_a_terminal_only(file):
    path = file("".join(f">r{n}\n{random_rna(700, n)}\n" for n in range(24)))
    ours, theirs = pytest.importorskip("pty").openpty()
    command = [sys.executable, "-m", "epmtools", "align", path, "-t", "1"]
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=theirs, env={**os.environ, "TERM": "xterm"}
    ) as process:
        os.close(theirs)
        seen = b""
        while b"%" not in seen:
            seen += os.read(ours, 4096)
        process.kill()
    os.close(ours)
    assert b"folding" in seen or b"aligning pairs" in seen
