"""What is kept between calls, left unchecked or put off for speed must make no difference."""

import copy
import dataclasses
import pickle

import pytest

import epmtools as epm
from epmtools._aligning.plan import Plan

from .samples import ASP, METHODS, PHE, ROOT

FAMILY = epm.read(ROOT / "examples/family.fa")
T_LOOP = ROOT / "examples/t-loop.toml"
JOBS = [
    *(([PHE, ASP], {"method": x.name, "mode": mode}) for x in METHODS.values() for mode in x.modes),
    *((FAMILY, {"method": x.name, "mode": y}) for x in METHODS.values() for y in x.family_modes),
    (["AAAA", "CCCC"], {"mode": "local"}),
    ([PHE, ASP], {"motifs": T_LOOP, "pseudoknots": True}),
    (FAMILY, {"motifs": T_LOOP, "pseudoknots": True}),
]


@pytest.mark.parametrize("job", range(len(JOBS)))
def test_a_result_is_just_what_the_checking_constructor_makes_of_it(job):
    rnas, options = JOBS[job]
    found = epm.align(rnas, **options)
    checked = dataclasses.replace(found)
    assert list(vars(found)) == list(vars(checked))
    for name, value in vars(checked).items():
        assert repr(getattr(found, name)) == repr(value), name
    assert hash(found) == hash(checked)


@pytest.mark.parametrize(
    "read",
    [
        lambda x: x.match_probabilities,
        lambda x: vars(x)["match_probabilities"],
        lambda x: dataclasses.asdict(x)["match_probabilities"],
        lambda x: dataclasses.replace(x, score=1).match_probabilities,
        lambda x: copy.copy(x).match_probabilities,
        lambda x: copy.deepcopy(x).match_probabilities,
        lambda x: pickle.loads(pickle.dumps(x)).match_probabilities,
    ],
)
def test_match_probabilities_are_plain_tuples_however_they_are_first_read(read):
    matches = read(epm.align([PHE, ASP]))
    assert type(matches) is tuple
    assert {tuple(map(type, match)) for match in matches} == {(int, int, float)}
    exact = [(i, k) for i, k, p in epm.match_probabilities([PHE, ASP]) if p >= 0.01]
    assert [match[:2] for match in matches] == exact


def test_match_probabilities_cannot_be_replaced():
    with pytest.raises(dataclasses.FrozenInstanceError):
        epm.align([PHE, ASP]).match_probabilities = ()
    assert epm.Alignment.match_probabilities is None


def test_a_call_does_not_inherit_the_options_of_the_one_before():
    plain = epm.align([PHE, ASP])
    assert epm.align([PHE, ASP], temperature=60).provenance["options"]["temperature"] == 60
    again = epm.align([PHE, ASP])
    assert (again, again.provenance) == (plain, plain.provenance)


def test_a_file_that_an_option_names_is_read_at_every_call(tmp_path):
    (tree := tmp_path / "tree.nwk").write_text("(seq1,seq2);")
    name = str(tree)
    epm.align([PHE, ASP], tree=name)
    tree.write_text("(seq1,other);")
    with pytest.raises(epm.InputError, match="other"):
        epm.align([PHE, ASP], tree=name)


def test_a_copy_of_a_plan_forgets_what_was_derived_from_it():
    plan = Plan({})
    assert (plan.own_provenance["options"]["mode"], plan.folding.lonely_pairs) == ("global", True)
    other = plan.in_mode("local")
    other.lonely_pairs = False
    assert (other.own_provenance["options"]["mode"], other.folding.lonely_pairs) == ("local", False)
