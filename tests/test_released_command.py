"""Command lines that were written for a release still run."""

from functools import cache

import pytest

from scripts import store_release
from scripts.store_release import run

from .released import RELEASES, among_inputs, each  # noqa: F401

commands = cache(store_release.commands)


def assert_accepts(old, new, place):
    assert new["type"] == old["type"], place
    assert new["repeats"] or not old["repeats"], place
    assert old["required"] or not new["required"], place


@each("commands")
def test_a_command_keeps_its_arguments(release, name, entry):
    old, new = entry["arguments"], commands()[name]["arguments"]
    assert len(new) >= len(old)
    for at, argument in enumerate(old):
        assert_accepts(argument, new[at], f"argument {at + 1}")
    assert not any(x["required"] for x in new[len(old) :])


@each("commands")
def test_a_command_keeps_its_flags_and_their_aliases(release, name, entry):
    flags = commands()[name]["flags"].values()
    by_name = {alias: flag for flag in flags for alias in flag["names"]}
    for flag, old in entry["flags"].items():
        assert flag in by_name
        assert_accepts(old, new := by_name[flag], flag)
        assert set(old["names"]) <= set(new["names"])
        assert set(old["negations"]) <= set(new["negations"])
    added = [x for x in flags if not entry["flags"].keys() & x["names"]]
    assert [x for x in added if x["required"]] == []


@pytest.mark.parametrize("release", RELEASES[:1], ids=lambda x: x.name)
@pytest.mark.parametrize(
    ("words", "mode"),
    [
        ("--sequ-local", "local"),
        ("--sequ-local=true", "local"),
        ("--sequ-local on", "local"),
        ("--sequ-local=0", "global"),
        ("--sequ-local false", "global"),
        ("--struct-local=off", "global"),
        ("--free-endgaps ++++", "semiglobal"),
        ("--free-endgaps ----", "global"),
    ],
)
def test_locarnas_switches_take_the_values_that_help_does_not_list(release, words, mode):
    expected = run("align", "pair.fa", "--mode", mode, "--score-only")
    assert expected[0] == 0
    assert run("align", "pair.fa", *words.split(), "--score-only") == expected
