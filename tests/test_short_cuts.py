"""The short cuts of the default method: which runs take them, and what must survive them."""

import random

import pytest

import epmtools as epm
from benches import samples
from epmtools._model.structure import pairs_of

from .samples import ASP, PHE

STEM = "GGCAUCGGACUGCGAGC", "GCUCGCAGUCCGAUGCC"


def as_from_saved_folds(folding, **options):
    saved = [epm.fold(x, **folding) for x in (PHE, ASP)]
    found = [epm.align(x, **folding, **options) for x in ([PHE, ASP], saved)]
    return found[0].normalized_score == found[1].normalized_score


@pytest.mark.parametrize(
    ("folding", "options"),
    [
        ({"temperature": 30}, {}),
        ({"max_span": 100}, {}),
        ({"lonely_pairs": False}, {}),
        ({}, {"method": "sankoff"}),
        ({}, {"method": "mulora"}),
        ({}, {"motifs": ["kink-turn-23"]}),
    ],
)
def test_any_option_of_folding_and_every_other_method_folds_exactly(folding, options):
    assert as_from_saved_folds(folding, **options)


def test_the_default_differs_only_slightly_from_a_saved_exact_fold():
    assert not as_from_saved_folds({})
    quick, exact = epm.align([PHE, ASP]), epm.align([epm.fold(PHE), epm.fold(ASP)])
    assert epm.compare(exact, quick).compalign > 0.95
    assert quick.normalized_score == pytest.approx(exact.normalized_score, abs=0.03)


@pytest.mark.parametrize(("between", "rows"), [(500, 2), (1200, 2), (1200, 3), (7000, 2)])
def test_a_helix_between_the_ends_reaches_the_consensus(between, rows):
    middles = samples.mutant(between, random.Random(1)).sequences
    found = epm.align(
        [f"AA{STEM[0]}AAA{middles[x % 2]}{'A' * (3 + x)}{STEM[1]}AA" for x in range(rows)]
    )
    far = [(i, j) for i, j in pairs_of(found.structure) if i < 19 and j - i > between]
    assert len(far) >= 15


def test_a_fragment_finds_its_best_copy_and_not_its_first():
    rng = random.Random(1)
    flanks = ["".join(rng.choices("ACGU", k=300)) for _ in range(3)]
    genome = flanks[0] + PHE[:55] + flanks[1] + PHE + flanks[2]
    for order in (1, -1):
        found = epm.align([PHE, genome][::order], mode="semiglobal")
        assert found.rows[::order][0].index(PHE) == genome.index(PHE)


@pytest.mark.parametrize("length", [100, 200, 300, 600])
@pytest.mark.parametrize("case", ["insertions", "overlap", "simple flanks"])
def test_the_narrow_pass_loses_nothing_beyond_long_unrelated_stretches(case, length):
    rng = random.Random(length)
    x, y = ("".join(rng.choices("AU" if "simple" in case else "ACGU", k=length)) for _ in "xy")
    a, b = zip(*(samples.mutant(200, rng).sequences for _ in range(3)), strict=True)
    rnas = [x + a[0] + a[1], b[0] + b[1] + y]
    if case == "insertions":
        rnas = [a[0] + x + a[1] + a[2], b[0] + b[1] + y + b[2]]
    assert epm.compare(epm.align(rnas, band="none"), epm.align(rnas)).compalign > 0.99
