"""EPMs as anchors: only probable matches are taken, and an improbable chain gets a warning."""

import warnings

import pytest

import epmtools as epm

from .samples import ASP, CLOVERLEAF, PHE, matches, random_rna

HAIRPIN, ITS_STRUCTURE = "GGCGCGAAAGCGCC", "(((((....)))))"


def misleading():
    """Two copies of one RNA, with an exact hairpin at opposite ends and no other given pair."""
    shared = random_rna(80)
    a = epm.Rna(HAIRPIN + shared, structure=ITS_STRUCTURE + "." * 80)
    return a, epm.Rna(shared + HAIRPIN, structure="." * 80 + ITS_STRUCTURE)


@pytest.mark.parametrize("method", ["posterior", "sankoff"])
def test_epm_anchors_leave_out_what_the_evidence_does_not_support(method):
    a = epm.Rna(PHE, structure=CLOVERLEAF)
    b = epm.Rna(ASP, structure="." * 40 + "((((....))))".ljust(len(ASP) - 40, "."))
    chain = set(epm.chain_epms(a, b).pairs)
    probable = {(i, k) for i, k, p in epm.match_probabilities([a, b]) if p >= 0.9}
    found = set(matches(epm.align([a, b], anchors="epm", method=method)))
    assert chain & probable <= found and len(chain - found) > 5


def test_a_chain_that_contradicts_the_evidence_is_obeyed_with_a_warning():
    a, b = misleading()
    [hairpin] = [x for x in epm.find_epms(a, b, len(HAIRPIN)) if (0, 80) in x.pairs]
    with pytest.warns(epm.InputWarning, match=r"rules out \d+ of the \d+ matches"):
        assert (0, 80) in matches(epm.align([a, b], anchors=epm.Chain((a, b), (hairpin,))))


def test_a_chain_that_agrees_gets_none():
    with warnings.catch_warnings(action="error"):
        chain = epm.chain_epms(*misleading())
        assert set(chain.pairs) <= set(matches(epm.align(misleading(), anchors=chain)))
