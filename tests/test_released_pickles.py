"""The pickles of a release still load, as values that work."""

import pickle
import subprocess
import sys
from xml.etree import ElementTree

import pytest

import epmtools as epm
from scripts.store_release import formatted, plain

from .released import RELEASES, among_inputs, assert_kept, each, fresh, with_refitted  # noqa: F401

# Results may gain fields that an old pickle lacks, and their floats depend on the instruction set.
ALWAYS_EQUAL = ("rna", "motif", "epm", "epms", "alignment-read")


def loaded(release, name):
    return pickle.loads((release / "pickles" / f"{name}.pickle").read_bytes())


@each("pickles")
def test_a_pickle_loads_whole(release, name, entry):
    value = loaded(release, name)
    assert type(value) is type(fresh(release)[name])
    assert type(value).__name__ == entry["class"]
    # `plain` also reads the attributes that were added since.
    assert_kept(entry["attributes"], plain(value), exact=True)
    if entry["repr"] is not None:
        assert repr(value).startswith(entry["repr"][:-1])


@each("pickles", lambda entry: entry["class"] != "Svg")
def test_a_pickle_is_as_the_value_made_now(release, name, entry):
    stored, new = entry["attributes"], fresh(release)[name]
    if name == "search-hit":  # The same place has the score of a profile now.
        stored = stored | {"score": new.score, "evalue": new.evalue}
    if name == "alignment-pair":
        stored = with_refitted(stored, plain(new))
    assert_kept(stored, plain(new))
    if name in ALWAYS_EQUAL or name.endswith("-scoring"):
        assert (old := loaded(release, name)) == new
        assert hash(old) == hash(new)


@each("pickles")
def test_a_pickle_can_be_pickled_again(release, name, entry):
    value = loaded(release, name)
    again = pickle.loads(pickle.dumps(value))
    assert (type(again), plain(again)) == (type(value), plain(value))
    if not isinstance(value, Exception | epm.KmerScores):
        assert (again, hash(again)) == (value, hash(value))


@pytest.mark.filterwarnings("ignore:the format .* has no place")
@each("pickles", lambda entry: entry["formats"])
def test_a_pickle_can_be_formatted_and_drawn(release, name, entry):
    value = loaded(release, name)
    again = pickle.loads(pickle.dumps(value))
    for format in entry["formats"]:
        assert formatted(value, format) == formatted(again, format) != ""
    for picture in [None, *entry["pictures"]]:
        root = ElementTree.fromstring(epm.draw(value, picture))
        assert root.tag.endswith("svg") and len(root)


@each("pickles", lambda entry: entry["class"].endswith("Scoring"))
def test_a_pickled_scoring_still_aligns(release, name, entry):
    found = epm.align("pair.fa", scoring=loaded(release, name))
    assert found.method == name.removesuffix("-scoring")
    assert found == epm.align("pair.fa", scoring=fresh(release)[name])


@each("pickles", lambda entry: entry["class"] == "Svg")
def test_a_pickled_picture_can_be_written(release, name, entry, tmp_path):
    loaded(release, name).write(tmp_path / "old.svg")
    assert (tmp_path / "old.svg").read_text("utf-8") == entry["attributes"]


@pytest.mark.parametrize("release", RELEASES, ids=lambda x: x.name)
def test_pickles_load_in_a_process_that_has_not_imported_epmtools(release):
    paths = sorted((release / "pickles").iterdir())
    code = "import pickle, sys\nfor x in sys.argv[1:]: print(type(pickle.load(open(x, 'rb'))))"
    done = subprocess.run([sys.executable, "-c", code, *paths], capture_output=True, text=True)
    assert done.stdout.splitlines() == [str(type(fresh(release)[x.stem])) for x in paths], done
