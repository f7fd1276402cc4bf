import math

import pytest

import epmtools as epm


def test_case_dna_and_ambiguity_codes_are_ordinary():
    assert epm.Rna("acgtTUrYkMsWbDhVn").sequence == "ACGUUURYKMSWBDHVN"


def test_pseudoknots_are_kept():
    assert epm.Rna("ACGUACGUAC", structure="([A..)]a..").structure == "([A..)]a.."


def test_probabilities_are_sorted_and_imply_a_structure():
    rna = epm.Rna("GGGAAACCC", pair_probabilities=[(2, 6, 0.2), (0, 8, 0.9), (0, 7, 0.0)])
    assert rna.pair_probabilities == ((0, 8, 0.9), (2, 6, 0.2))
    assert rna.structure == "(.......)"
    assert epm.Rna("ACGU").structure is None


@pytest.mark.parametrize(
    ("sequence", "options", "cause"),
    [
        ("", {}, "empty"),
        ("AC-U", {}, "'-' at position 3"),
        ("ACGU\r", {}, r"'\\r' at position 5"),
        ("AC\ud800", {}, "surrogates"),
        (b"ACGU", {}, "must be a str"),
        ("ACGU", {"structure": "(..."}, "position 1 is never closed"),
        ("ACGU", {"structure": "(.))"}, "position 4 closes nothing"),
        ("ACGU", {"structure": "(.)"}, "3 positions but the sequence has 4"),
        ("ACGU", {"structure": "(é.)"}, "no meaning"),
        ("ACGU", {"pair_probabilities": [(0, 3, 1.5)]}, "1.5, which is not between 0 and 1"),
        ("ACGU", {"pair_probabilities": [(0, 3, math.nan)]}, "not between"),
        ("ACGU", {"pair_probabilities": [(0, 4, 0.5)]}, "outside"),
        ("ACGU", {"pair_probabilities": [(-1, 3, 0.5)]}, "outside"),
        ("ACGU", {"pair_probabilities": [(3, 0, 0.5)]}, "smaller position first"),
        ("ACGU", {"pair_probabilities": [(0, 3, 0.5)] * 2}, "twice"),
        ("ACGU", {"pair_probabilities": [(0, 3)]}, r"must be \(i, j, p\)"),
        ("ACGU", {"unpaired_probabilities": [1, 1]}, "2 unpaired probabilities for 4 bases"),
        ("ACGU", {"unpaired_probabilities": [1, 1, 2, 1]}, "position 3"),
    ],
)
def test_bad_input_names_the_record_and_the_cause(sequence, options, cause):
    with pytest.raises(epm.InputError, match=f"^record 'x': .*{cause}"):
        epm.Rna(sequence, "x", **options)
