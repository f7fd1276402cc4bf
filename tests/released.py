"""What `scripts/store_release.py` stored of each release, for `test_released_*.py`."""

import json
import re
from contextlib import chdir
from functools import cache
from pathlib import Path

import pytest

from scripts import store_release

RELEASES = sorted(x.parent for x in (Path(__file__).parent / "stored").glob("*/names.json"))
assert RELEASES, "tests/stored holds no release"

_DECIMAL = re.compile(r"(\d+\.\d+(?:e-?\d+)?)")


@cache
def stored(release, index):
    return json.loads((release / f"{index}.json").read_bytes())


def each(index, where=lambda entry: True):
    """Runs a test with the `release`, `name` and `entry` of each entry of an index."""
    cases = [
        pytest.param(release, name, entry, id=f"{release.name}-{name}")
        for release in RELEASES
        for name, entry in stored(release, index).items()
        if where(entry)
    ]
    return pytest.mark.parametrize(("release", "name", "entry"), cases)


@pytest.fixture(autouse=True)
def among_inputs(request, monkeypatch):
    """A test of a release runs in the folder of its inputs."""
    monkeypatch.chdir(request.getfixturevalue("release") / "inputs")


@cache
def fresh(release):
    """The values of the pickles, as this version makes them."""
    with chdir(release / "inputs"):
        return store_release.values()


def assert_kept(old, new, place="", exact=False):
    """`new` has every key of `old`, with the same value. Unless `exact`, floats may differ as much
    as they do between instruction sets, once they are rounded."""
    if isinstance(old, dict):
        assert isinstance(new, dict), place
        for key, value in old.items():
            assert key in new, f"{place}/{key} is missing"
            assert_kept(value, new[key], f"{place}/{key}", exact)
    elif isinstance(old, list):
        assert isinstance(new, list) and len(new) == len(old), place
        for at, value in enumerate(old):
            assert_kept(value, new[at], f"{place}/{at}", exact)
    elif exact:
        assert new == old, place
    elif isinstance(old, float):
        margin = {"rel": 0.1, "abs": 0} if place.endswith("evalue") else {"rel": 2e-3, "abs": 2e-3}
        assert new == pytest.approx(old, **margin), place
    elif isinstance(old, str) and isinstance(new, str) and _DECIMAL.search(old):
        assert_kept(_parts(old), _parts(new), place)
    else:
        assert new == old, place


def with_refitted(old, new):
    """The `old` alignment with the `new` numbers of the `posterior` method, whose weights have been
    fitted again. They must still be near the old ones."""
    names = ("score", "normalized_score", "confidence")
    for name in names:
        assert new[name] == pytest.approx(old[name], rel=0.02, abs=0.1 * (name == "confidence"))
    return old | {name: new[name] for name in names}


def _parts(text):
    """Such as those of Newick, which holds lengths."""
    return [float(x) if at % 2 else x for at, x in enumerate(_DECIMAL.split(text))]
