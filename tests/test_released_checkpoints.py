"""The checkpoints of a release still resume, and only with the options that made them."""

import json

import pytest

import epmtools as epm
from scripts.store_release import plain, resumed

from .released import among_inputs, assert_kept, each  # noqa: F401

MARK = 12345.0


def lines_of(path):
    return [json.loads(line) for line in path.read_bytes().splitlines()]


def saved(path, lines):
    path.write_bytes("".join(f"{json.dumps(line)}\n" for line in lines).encode())
    return path


@pytest.fixture
def lines(release, name):
    """The header and the blocks of the stored checkpoint."""
    return lines_of(release / "checkpoints" / f"{name}.jsonl")


@each("checkpoints")
def test_the_header_keeps_every_field(release, name, entry, lines, tmp_path):
    resumed(entry, path := tmp_path / "new.jsonl")
    assert_kept(lines[0], lines_of(path)[0], exact=True)


def is_current(entry):
    """The scores of MuLoRA, the default matrix and the search changed, so they are done again."""
    is_default_matrix = entry["call"] == "score_matrix" and list(entry["options"]) == ["rnas"]
    return not (
        is_default_matrix or entry["call"] == "search" or "MuloraScoring" in json.dumps(entry)
    )


@each("checkpoints", lambda entry: not is_current(entry))
def test_one_of_corrected_scores_is_done_again(release, name, entry, lines, tmp_path):
    new = plain(resumed(entry, tmp_path / "new.jsonl"))
    with pytest.warns(epm.InputWarning, match="its blocks are done again"):
        assert plain(resumed(entry, saved(tmp_path / "old.jsonl", lines))) == new


@each("checkpoints", is_current)
def test_it_resumes_to_the_result_of_a_new_run(release, name, entry, lines, tmp_path):
    new = plain(resumed(entry, tmp_path / "new.jsonl"))
    assert new
    assert_kept(new, plain(resumed(entry, saved(tmp_path / "old.jsonl", lines))))


@each("checkpoints", is_current)
def test_stored_blocks_are_not_done_again(release, name, entry, lines, tmp_path):
    lines[1][2][1] = MARK
    # These options do not change a result.
    found = resumed(entry, path := saved(tmp_path / "old.jsonl", lines), threads=1, max_memory=1)
    assert found[0, 1] == MARK
    assert lines_of(path)[1:] == lines[1:]


@each("checkpoints", is_current)
def test_a_missing_block_is_added(release, name, entry, lines, tmp_path):
    resumed(entry, path := saved(tmp_path / "old.jsonl", lines[:-1]))
    blocks = lines_of(path)[1:]
    assert blocks[:-1] == lines[1:-1]
    assert blocks[-1][:2] == lines[-1][:2]


@each("checkpoints")
def test_it_is_refused_once_an_option_differs(release, name, entry, lines, tmp_path):
    # One of this version too: its header may have fields that the stored one lacks.
    resumed(entry, new := tmp_path / "new.jsonl")
    for path in (saved(tmp_path / "old.jsonl", lines), new):
        before = path.read_bytes()
        for change in entry["changes"]:
            if "database" in change and path != new:
                continue  # Only its blocks know their database, and they are all done again.
            try:
                resumed(entry, path, **change)
            except epm.InputError as error:
                assert "the checkpoint is from" in str(error), change
            else:
                pytest.fail(f"{path.name} was resumed with {change}")
            assert path.read_bytes() == before


@each("checkpoints")
def test_one_that_is_made_with_another_option_is_refused(release, name, entry, tmp_path):
    for number, change in enumerate(entry["changes"]):
        resumed(entry, path := tmp_path / f"{number}.jsonl", **change)
        with pytest.raises(epm.InputError, match="the checkpoint is from"):
            resumed(entry, path)
