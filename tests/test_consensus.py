"""The consensus structure, its probabilities, pseudoknots, and the command `consensus`."""

import json
import pickle
import random
from collections import Counter
from dataclasses import replace
from pathlib import Path
from statistics import mean

import pytest

import epmtools as epm
from benches import data, structures
from benches.evolved import evolved
from benches.structures import mean_f1
from epmtools._model.structure import pairs_of

from .samples import ASP, PHE

CASES = Path(__file__).parent / "cases"
FAMILY = Path(__file__).parents[1] / "examples" / "family.fa"
CLOVERLEAF = "(((((((..((((........)))).(((((.......))))).....(((((.......))))))))))))...."
KNOT = "....((((((((...[[[[[[...)))))))).......]]]]]]....(((((((.....)))))))...."


def family(structure, rows=40, depth=0.9, seed=1):
    made = evolved(rows, structure, depth, random.Random(seed))
    return epm.Alignment([f"r{x}" for x in range(rows)], made)


def pairs(structure):
    return set(pairs_of(structure))


def is_found(structure, planted):
    """Chance can lengthen each helix by a pair or two."""
    return pairs(planted) <= pairs(structure) and len(pairs(structure) - pairs(planted)) <= 5


def test_weak_cloverleaves_get_all_four_arms():
    found = epm.align(CASES / "weak-cloverleaves.fa")
    assert len(found.covariation) == 21
    assert found.structure.replace(".", "").count("()") == 3


def test_an_alignment_gets_the_same_structure_from_align_and_from_consensus():
    for found in (epm.align(FAMILY), epm.align([PHE, ASP])):
        again = epm.consensus(epm.Alignment(found.names, found.rows))
        assert (again.rows, again.structure) == (found.rows, found.structure)
        assert again.pair_probabilities == found.pair_probabilities


def test_the_probabilities_of_a_column_add_up_to_one_at_most():
    for found in (epm.align(FAMILY), epm.consensus(family(KNOT), pseudoknots=True)):
        sums = Counter()
        for i, j, p in found.pair_probabilities:
            sums.update({i: p, j: p})
        assert 0.9 < max(sums.values()) < 1.001
        assert all(x.probability > 0.1 for x in found.covariation)


def test_the_order_of_rows_and_copies_of_one_change_nothing():
    given = family(CLOVERLEAF, rows=8, depth=0.3)
    expected = epm.consensus(given)
    found = epm.consensus([*given.rows[::-1], *[given.rows[0]] * 200])
    assert found.pair_probabilities == expected.pair_probabilities
    assert [x.evalue for x in found.covariation] == [x.evalue for x in expected.covariation]


def test_thousands_of_rows_give_their_structure():
    assert is_found(epm.consensus(family(CLOVERLEAF, rows=2000)).structure, CLOVERLEAF)


@pytest.mark.parametrize("filler", "-N")
def test_missing_ends_do_not_count_against_a_pair(filler):
    rows = family(CLOVERLEAF, rows=46).rows
    halves = [x[:38] + filler * 38 for x in rows[6:26]] + [filler * 38 + x[38:] for x in rows[26:]]
    assert is_found(epm.consensus([*rows[:6], *halves]).structure, CLOVERLEAF)


def test_given_structures_and_constraints_outweigh_the_model():
    odd = "..((((....))))" + "." * (len(PHE) - 14)
    assert epm.align([epm.Rna(PHE, structure=odd)] * 3).structure == odd
    barred = "x" * 7 + "." * (len(PHE) - 7)
    assert epm.align([epm.Rna(PHE, constraint=barred)] * 3).structure.startswith("." * 7)
    knotted = [epm.Rna(row, structure=KNOT) for row in family(KNOT, rows=3, depth=0.05).rows]
    assert pairs(epm.align(knotted, pseudoknots=True).structure) == pairs(KNOT)


def test_the_options_of_folding_hold_for_the_consensus():
    given = family(CLOVERLEAF)
    assert 0 < max(j - i for i, j in pairs(epm.consensus(given, max_span=30).structure)) < 30
    lonely = family("((((((....(.....)....))))))", rows=60)
    found = pairs(epm.consensus(lonely, lonely_pairs=False, pseudoknots=True).structure)
    assert found and all({(i - 1, j + 1), (i + 1, j - 1)} & found for i, j in found)


@pytest.mark.parametrize("seed", range(4))
def test_a_pseudoknot_is_noted_without_the_flag_and_found_with_it(seed):
    given = family(KNOT, seed=seed)
    nested, knotted = epm.consensus(given), epm.consensus(given, pseudoknots=True)
    assert set(nested.structure) == set("(.)")
    assert ["crosses" in x and "pseudoknots=True" in x for x in nested.notes] == [True]
    assert (is_found(knotted.structure, KNOT), knotted.notes) == (True, ())
    assert epm.consensus(nested, pseudoknots=True).notes == ()


def test_a_family_without_pseudoknots_gets_none():
    found = epm.align(FAMILY, pseudoknots=True)
    assert (found.structure, found.notes) == (epm.align(FAMILY).structure, ())


def test_pseudoknots_are_letters_in_stockholm(cli, file):
    path = file(family(KNOT, rows=24).format("fasta"))
    assert "--pseudoknots" in cli("align", path).stdout
    assert "--pseudoknots" in cli("consensus", path, "-f", "clustal").stderr
    for command in ("align", "consensus"):
        lines = cli(command, path, "--pseudoknots", "-f", "stockholm").stdout.splitlines()
        [line] = [x.split()[2] for x in lines if x.startswith("#=GC SS_cons")]
        assert set(line) == set("(.)Aa")


def test_a_kept_structure_is_judged_by_the_bases_alone():
    given = family(KNOT)
    wrong = KNOT[:49] + ".((((((.....))))))....."
    judged = epm.consensus(replace(given, structure=wrong), keep_structure=True)
    assert judged.structure == wrong
    for pair in judged.covariation:
        assert (pair.probability > 0.5) == ((pair.i, pair.j) in pairs(KNOT))
    assert {(x.i, x.j) for x in judged.other_covariation} <= pairs(KNOT) - pairs(wrong)
    assert judged.other_covariation
    bare = replace(given, structure=KNOT.replace("[", ".").replace("]", "."))
    assert is_found(epm.consensus(bare, keep_structure=True, pseudoknots=True).structure, KNOT)
    with pytest.raises(epm.InputError, match="no structure to keep"):
        epm.consensus(given, keep_structure=True)


def test_consensus_keeps_all_that_the_alignment_came_with():
    seed = epm.read_alignment(CASES / "seed.sto")
    seed = replace(seed, structure="(...)".ljust(len(seed.rows[0]), "."))
    found = epm.consensus(seed)
    assert found.rows == seed.rows
    assert dict(found.annotation.gc) == {**seed.annotation.gc, "SS_given": seed.structure}
    assert (found.annotation.gf, found.annotation.gr) == (seed.annotation.gf, seed.annotation.gr)


def test_probabilities_are_written_read_and_sliced(tmp_path):
    found = epm.align(FAMILY)
    found.write(tmp_path / "x.json")
    found.write(tmp_path / "x.pp")
    saved = epm.read_alignment(tmp_path / "x.json"), pickle.loads(pickle.dumps(found))
    assert [x.pair_probabilities for x in saved] == [found.pair_probabilities] * 2
    read = epm.read_alignment(tmp_path / "x.pp")
    assert read.annotation.pair_probabilities == found.pair_probabilities
    inside = [(i - 8, j - 8, p) for i, j, p in found.pair_probabilities if i >= 8 and j < 30]
    assert list(found[:, 8:30].pair_probabilities) == inside != []
    with pytest.raises(epm.InputError, match="ascending columns"):
        replace(found, pair_probabilities=[(3, 9999, 0.5)])


def test_the_command_takes_each_record_of_a_file(cli, file):
    path = file(family(CLOVERLEAF).format("stockholm") + family(KNOT).format("stockholm"), "x.sto")
    run = cli("consensus", path, "-f", "json")
    assert [len(x["structure"]) for x in json.loads(run.stdout)["alignments"]] == [76, 72]
    run = cli("consensus", path, "--keep-structure")
    assert (run.returncode, run.stdout) == (1, "")
    assert (
        "alignment 1: the alignment has no structure to keep; drop --keep-structure" in run.stderr
    )


@pytest.mark.parametrize(
    "rows", [["A"], ["NNNN", "NNNN"], ["GC--", "--GC"], ["GGGAAACCC", "-" * 9]]
)
def test_rows_that_say_little_are_no_error(rows):
    found = epm.consensus(rows, pseudoknots=True)
    assert (len(found.structure), found.varies_enough) == (len(rows[0]), False)


def test_the_structures_of_reference_families(reference_data):
    references = [x.alignment for x in data.alignments("rfam-dev-k10")]
    found = [epm.consensus(x) for x in references]
    assert mean_f1(references, found) > 0.86
    stated, right = [], []
    for reference, alignment in zip(references, found, strict=True):
        stated += [x.probability for x in alignment.covariation]
        right += [(x.i, x.j) in pairs(reference.structure) for x in alignment.covariation]
    assert abs(mean(stated) - mean(right)) < 0.1
    knots = [x.alignment for x in data.alignments("rfam-dev-knots")]
    assert all(map(structures.has_knots, knots))
    f1 = [mean_f1(knots, [epm.consensus(x, pseudoknots=y) for x in knots]) for y in (False, True)]
    assert f1[1] > f1[0] + 0.03
