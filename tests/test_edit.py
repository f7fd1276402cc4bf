import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import epmtools as epm

from . import epm_oracles as oracles
from .epm_oracles import structured
from .samples import ASP, PHE, matches

COSTS = st.sampled_from(
    [
        epm.EditScoring(),
        epm.EditScoring(base_mismatch=3, arc_mismatch=0.5, arc_breaking=4, arc_removing=1.25),
        epm.EditScoring(base_deletion=0, arc_breaking=0.125, arc_removing=70),
    ]
)


def distance(a, b, costs, **options):
    found = epm.align([a, b], scoring=costs, **options)
    assert found.score == pytest.approx(oracles.edit_cost(a, b, matches(found), costs))
    return found.score


@settings(max_examples=150)
@given(structured(6), structured(6), COSTS)
def test_the_distance_equals_enumeration(a, b, costs):
    every = list(oracles.all_matchings(len(a), len(b)))
    assert distance(a, b, costs) == pytest.approx(
        min(oracles.edit_cost(a, b, x, costs) for x in every)
    )
    anchor = len(a) // 2, len(b) // 3
    anchored = min(oracles.edit_cost(a, b, x, costs) for x in every if anchor in x)
    assert distance(a, b, costs, anchors=[anchor]) == pytest.approx(anchored)


@settings(max_examples=100)
@given(structured(40), structured(40), COSTS)
def test_the_distance_equals_the_plain_recursion(a, b, costs):
    assert distance(a, b, costs) == pytest.approx(oracles.plain_edit(a, b, costs))


@pytest.mark.parametrize(
    ("costs", "cause"),
    [
        ({"arc_altering": 1}, "arc_altering must be 1.75.*polynomial"),
        ({"arc_mismatch": 6}, "arc_mismatch must be at most 5"),
        ({"base_deletion": -1}, "base_deletion must be at least 0"),
        ({"base_deletion": 1 / 3}, "three decimals"),
    ],
)
def test_other_costs_are_refused_by_name(costs, cause):
    with pytest.raises(epm.InputError, match=cause):
        epm.align([PHE, ASP], scoring=epm.EditScoring(**costs))
