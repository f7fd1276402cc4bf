"""The JSON and motif files of a release still open, and its JSON keys are still written."""

import json

import pytest

import epmtools as epm
from scripts.store_release import plain, run, store

from .released import RELEASES, among_inputs, assert_kept, each, stored, with_refitted  # noqa: F401


def each_of(*kinds):
    paths = [
        (release, release / "json" / f"{name}.json")
        for release in RELEASES
        for name in stored(release, "json")
    ]
    cases = [
        pytest.param(release, path, old, id=f"{release.name}-{path.stem}")
        for release, path in paths
        if (old := json.loads(path.read_bytes()))["kind"] in kinds
    ]
    return pytest.mark.parametrize(("release", "path", "old"), cases)


@each("json")
def test_the_same_command_writes_every_old_key(release, name, entry):
    status, out, err = run(*entry)
    assert status == 0, err
    old, new = json.loads((release / "json" / f"{name}.json").read_bytes()), json.loads(out)
    if old.get("method") == "mulora":  # Its logarithm was corrected to base 10.
        assert new["score"] < old["score"]
        old["score"] = new["score"]
    if name == "search-hits":  # The same places have the scores of a profile now.
        for was, hit in zip(old["hits"], new["hits"], strict=True):
            was.update(score=hit["score"], evalue=hit["evalue"])
    if name == "alignment-pair":
        old = with_refitted(old, new)
    assert_kept(old, new)


@each_of("rnas", "epms", "chain", "clusters")
def test_saved_rnas_open_whole(release, path, old, tmp_path):
    epm.write(epm.read(path), again := tmp_path / "again.json")
    assert_kept(old["rnas"], json.loads(again.read_bytes())["rnas"], exact=True)


@each_of("alignment")
def test_a_saved_alignment_opens_whole(release, path, old):
    assert_kept(old, json.loads(epm.read_alignment(path).format("json")), exact=True)


@each_of("alignments")
def test_saved_alignments_open_as_their_rnas(release, path, old):
    rows = [x for y in old["alignments"] for x in zip(y["names"], y["rows"], strict=True)]
    assert [(x.name, x.sequence) for x in epm.read(path)] == [
        (name, row.replace("-", "")) for name, row in rows
    ]


@each_of("chain", "clusters")
def test_a_saved_chain_or_the_largest_cluster_opens_whole(release, path, old):
    chain = old if old["kind"] == "chain" else old["clusters"][0]
    assert_kept(chain, json.loads(epm.read_chain(path).format("json")), exact=True)


@each("motifs")
def test_a_motif_file_opens_whole(release, name, entry):
    assert_kept(entry, plain(epm.read_motifs(name)), exact=True)


@pytest.mark.parametrize("release", RELEASES[-1:], ids=lambda x: x.name)
def test_this_version_can_be_stored_as_the_next_release(release, tmp_path):
    def files(folder):
        return {x.relative_to(folder) for x in folder.rglob("*.*") if not x.name.startswith(".")}

    store(tmp_path)
    assert files(release) <= files(tmp_path)
