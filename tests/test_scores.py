"""Compalignp and the RNAcompete score."""

import pickle
from functools import cache
from itertools import product

import pytest

import epmtools as epm

from .samples import random_rna


def test_compalign_counts_residues_with_the_same_partner():
    assert epm.compare(["ACGU", "AC-U"], ["ACGU", "AC-U"]).compalign == 1
    assert epm.compare(["ACGU", "AC-U"], ["ACGU", "A-CU"]).compalign == pytest.approx(4 / 7)
    assert epm.compare(["AC--", "--GU"], ["-A-C", "G-U-"]).compalign == 1


def test_compalign_is_the_mean_over_pairs_of_rows_matched_by_name():
    reference = {"a": "ACGU", "b": "AC-U", "c": "acgt", "unused": "AAAA"}
    found = {"c": "ACGU", "b": "A.CU", "a": "ACGU"}
    assert epm.compare(reference, found).compalign == pytest.approx((1 + 4 / 7 + 4 / 7) / 3)


def test_what_a_local_alignment_leaves_out_faces_gaps():
    local = epm.Alignment(["a", "b"], ["AA", "AA"], mode="local", spans=[(2, 4), (1, 3)])
    assert epm.compare({"a": "AAAA", "b": "-AAA"}, local).compalign == pytest.approx(5 / 7)


@pytest.mark.parametrize(
    ("found", "cause"),
    [
        ({"a": "ACGU", "b": "AG-U"}, "record 'b': its bases differ"),
        ({"a": "ACGU", "b": "AC-U", "c": "ACGU"}, "has no row 'c'"),
        ({"a": "ACGU", "b": "ACU"}, "not aligned"),
        ({"a": "ACGU"}, "only one row"),
    ],
)
def test_alignments_of_other_rnas_are_refused(found, cause):
    with pytest.raises(epm.InputError, match=cause):
        epm.compare({"a": "ACGU", "b": "AC-U"}, found)


def test_rnacompete_equals_the_recursive_definition():
    words = ["".join(word) for word in product("ACGU", repeat=7)]
    scores = {word: (index * 7919 % 1000 - 700) / 50 for index, word in enumerate(words)}
    table = pickle.loads(pickle.dumps(epm.KmerScores(scores)))

    @cache
    def expected(s):
        if len(s) == 7:
            return scores[s] / 14
        if len(s) > 7:
            return sum(expected(s[i : i + 7]) for i in range(len(s) - 6)) / (len(s) - 6)
        return sum(expected(s + c) + expected(c + s) for c in "ACGU") / 8

    for sequence in map(random_rna, range(1, 15)):
        assert table.score(sequence) == pytest.approx(expected(sequence))
    alignment = epm.Alignment(["a", "b"], ["ACG-U", "AC-AU"])
    assert table.score(alignment) == pytest.approx(expected("ACGU") + expected("ACAU"))


@pytest.mark.parametrize(
    "text", ["7mer\tz\nUUUAUUU\t4\nTTATTTT\t-8\n", "# z\nab,1,UUUAUUU,4.0\nab,2,UUAUUUU,-8e0"]
)
def test_a_table_of_7_mers_is_read(text, file):
    assert epm.KmerScores.read(file(text)).score("UUUAUUU") == 0.5


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("UUUAUUU 4\nUUUAU 3", "line 2"),
        ("UUUAUUU\t4,5", "line 1"),
        ("UUUAUUU 4\nUUUAUUU 3", "twice"),
        ("kmer z", "no 7-mer"),
    ],
)
def test_a_bad_table_of_7_mers_is_refused(text, cause, file):
    with pytest.raises(epm.InputError, match=cause):
        epm.KmerScores.read(file(text))
