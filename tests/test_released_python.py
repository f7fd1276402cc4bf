"""Code that was written for a release still runs."""

import copy
import dataclasses
import inspect
import subprocess
import sys
import typing
from functools import cache

import pytest

import epmtools as epm
from scripts import store_release
from scripts.store_release import called, parameters, plain, spoilt

from .released import RELEASES, among_inputs, each, fresh, stored  # noqa: F401

public = cache(store_release.public)
each_dataclass = each("names", lambda entry: "fields" in entry)


def instances(release, name):
    found = [x for x in fresh(release).values() if type(x) is public()[name]]
    assert found
    return found


def assert_takes(function, old):
    new = parameters(function)
    positional = [x for x in old if x[1] != "KEYWORD_ONLY"]
    assert new[: len(positional)] == positional
    assert [x for x in old if x not in new] == []
    assert [x for x in new if x not in old and x[2] is None] == [], "new ones must be optional"


def assert_hints(subject, old):
    if old is not None:
        # Keywords may be spelt out in place of `**options`.
        assert set(old) - {"options"} <= typing.get_type_hints(subject).keys()


@pytest.mark.parametrize("release", RELEASES, ids=lambda x: x.name)
def test_every_name_is_there_after_a_plain_import(release):
    names = [x for x in stored(release, "names") if "." in x]
    lines = ["import epmtools", "epmtools.io.read", *names, "from epmtools import *"]
    lines += [x.removeprefix("epmtools.") for x in names if x.count(".") == 1]
    done = subprocess.run([sys.executable, "-c", "\n".join(lines)], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert {x.split(".")[1] for x in names} <= set(dir(epm))


@each("names")
def test_a_name_keeps_its_signature_and_hints(release, name, entry):
    assert name in public()
    if "parameters" in entry:
        assert_takes(public()[name], entry["parameters"])
    assert_hints(public()[name], entry.get("hints"))


@each("names", lambda entry: "methods" in entry)
def test_a_class_keeps_its_members(release, name, entry):
    cls = public()[name]
    assert all(issubclass(cls, store_release.BASES[base]) for base in entry["bases"])
    for method, old in entry["methods"].items():
        assert_takes(getattr(cls, method), old["parameters"])
        assert_hints(getattr(cls, method), old["hints"])
    for value in instances(release, name):
        assert [x for x in entry["protocols"] if not hasattr(value, x)] == []
        assert [x for x in entry["attributes"] if inspect.isroutine(getattr(value, x))] == []


@each("keywords")
def test_a_call_takes_every_keyword_that_it_took(release, name, entry):
    for trial in entry:
        result = called(name, trial["options"])
        kind = "number" if isinstance(result, int | float) else type(result).__name__
        assert kind == trial["result"], trial
        if name == "score":
            assert result == pytest.approx(called("align", trial["options"]).score), trial


@each("keywords")
def test_a_call_does_not_pass_over_a_keyword(release, name, entry):
    for trial in entry:
        if trial["checked"]:
            with pytest.raises(epm.InputError):
                called(name, spoilt(trial["options"]))
    with pytest.raises((TypeError, epm.InputError), match="temprature"):
        called(name, {"temprature": 30})


@each_dataclass
def test_a_dataclass_keeps_its_fields_and_is_frozen(release, name, entry):
    assert dataclasses.is_dataclass(public()[name])
    for value in instances(release, name):
        assert [x.name for x in dataclasses.fields(value)][: len(entry["fields"])] == entry[
            "fields"
        ]
        assert list(dataclasses.asdict(value))[: len(entry["fields"])] == entry["fields"]
        for field in entry["fields"]:
            with pytest.raises(dataclasses.FrozenInstanceError):
                setattr(value, field, None)
            with pytest.raises(dataclasses.FrozenInstanceError):
                delattr(value, field)


@each_dataclass
def test_copies_of_a_dataclass_are_equal(release, name, entry):
    for value in instances(release, name):
        for twin in (copy.copy(value), copy.deepcopy(value), dataclasses.replace(value)):
            assert (twin, hash(twin), repr(twin)) == (value, hash(value), repr(value))
            assert plain(twin) == plain(value)


@each_dataclass
def test_replace_changes_one_field(release, name, entry):
    value = instances(release, name)[0]
    old = getattr(value, field := entry["fields"][0])
    new = old + "x" if isinstance(old, str) else old[::-1] if isinstance(old, tuple) else old + 1
    changed = dataclasses.replace(value, **{field: new})
    assert getattr(changed, field) == new and changed != value
    assert dataclasses.replace(changed, **{field: old}) == value


@each("names", lambda entry: entry.get("match"))
def test_a_dataclass_matches_by_position(release, name, entry):
    cls, value = public()[name], instances(release, name)[0]
    assert list(cls.__match_args__[: len(entry["match"])]) == entry["match"]
    match value:
        case cls(first):
            assert first == getattr(value, entry["match"][0])
        case _:
            pytest.fail("the pattern does not match")


@each_dataclass
def test_a_dataclass_can_be_extended(release, name, entry):
    @dataclasses.dataclass(frozen=True)
    class Weighted(public()[name]):
        weight: int = 1

    value = instances(release, name)[0]
    given = {x.name: getattr(value, x.name) for x in dataclasses.fields(value) if x.init}
    weighted = Weighted(**given, weight=2)
    assert plain(weighted) == plain(value) | {"weight": 2}
    assert weighted == Weighted(**given, weight=2) != Weighted(**given)
