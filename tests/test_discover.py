"""`discover`: what it finds, what it does not, and how it is written."""

import io
import json
import pickle
import random

import pytest

import epmtools as epm

from .samples import PHE, random_rna

QUICK = {"shuffles": 10}
WORD = "UGCAUGCCAU"


def mutated(bases, seed):
    rng = random.Random(seed)
    return "".join(rng.choice("ACGU") if rng.random() < 0.2 else x for x in bases)


def planted(middles, seed=0):
    """RNAs by name; the plant of number `n` starts at `20 + n`."""
    return {
        f"r{n}": random_rna(20 + n, f"{seed} left") + x + random_rna(50, f"{seed} {n}")
        for n, x in enumerate(middles)
    }


RNAS = planted([*(mutated(PHE, n) for n in range(5)), *(random_rna(76, n) for n in range(5))])


@pytest.fixture(scope="module")
def found():
    return epm.discover(RNAS, **QUICK)


@pytest.fixture
def fasta(file):
    return file("".join(f">{name}\n{bases}\n" for name, bases in RNAS.items()))


def test_a_planted_family_is_found_with_its_ends(found):
    [motif] = found
    assert motif.names == ("r0", "r1", "r2", "r3", "r4") and motif.evalue < 1e-10
    for n, (row, (start, end)) in enumerate(zip(motif, motif.spans, strict=True)):
        assert abs(start - 20 - n) <= 8 and abs(end - 96 - n) <= 8
        assert row.sequence == RNAS[row.name][start:end] and motif.lengths[n] == 146 + n
    assert motif.structure.count("(") >= 5 and motif.mode == "local"
    assert pickle.loads(pickle.dumps(motif)) == motif


def test_the_result_does_not_depend_on_threads(found):
    assert epm.discover(RNAS, threads=1, **QUICK) == found


def test_a_second_motif_is_found_once_the_first_is_masked():
    middles = [mutated(PHE, n) * (n < 5) + random_rna(30, n) + WORD * (n > 2) for n in range(14)]
    first, second = epm.discover(planted(middles), max_evalue=0.01, **QUICK)
    assert first.evalue <= second.evalue
    assert (len(first), len(second)) == (5, 11) and all(WORD[1:-1] in x for x in second.sequences)
    assert len(epm.discover(planted(middles), max_motifs=1, **QUICK)) == 1


def test_random_rnas_rarely_have_a_motif():
    sets = ([random_rna(100, f"{x} {n}") for n in range(6)] for x in range(20))
    counts = [[x.evalue for x in epm.discover(rnas, max_evalue=1, **QUICK)] for rnas in sets]
    assert sum(x <= 0.01 for own in counts for x in own) <= 1 and 5 <= sum(map(len, counts)) <= 40


def test_a_motif_that_the_controls_have_too_is_not_reported():
    alike = planted([mutated(PHE, n + 50) for n in range(10)], seed=1)
    assert epm.discover(RNAS, background=alike, max_evalue=0.05, **QUICK) == []
    [motif] = epm.discover(RNAS, background=[random_rna(150, n) for n in range(40)], **QUICK)
    assert len(motif) == 5 and motif.evalue < 1e-3


def test_overlapping_rnas_are_no_motif():
    genome = random_rna(400)
    with pytest.warns(epm.InputWarning, match="counts only once"):
        windows = [genome[x : x + 150] for x in (0, 60, 60, 120, 250)]
        assert epm.discover(windows, max_evalue=0.01, **QUICK) == []


@pytest.mark.parametrize("rnas", [["A", "C"], ["N" * 90, "N" * 80 + "A"], ["ACGUA", "ACGU" * 5]])
@pytest.mark.filterwarnings("ignore::epmtools.InputWarning")
def test_tiny_and_masked_input(rnas):
    assert epm.discover(rnas, max_evalue=0.001, **QUICK) == []


def test_one_rna_is_refused():
    with pytest.raises(epm.InputError, match="two RNAs or more"):
        epm.discover([PHE])


def test_a_checkpoint_resumes(found, tmp_path):
    saved = tmp_path / "saved"
    assert epm.discover(RNAS, checkpoint=saved, **QUICK) == found
    lines = saved.read_text().splitlines(keepends=True)
    saved.write_text("".join(lines[:5]))
    assert epm.discover(RNAS, checkpoint=saved, **QUICK) == found
    assert saved.read_text() == "".join(lines)
    with pytest.raises(epm.InputError, match="checkpoint"):
        epm.discover(RNAS, background=[PHE], checkpoint=saved)


def test_a_cluster_gives_the_same(found):
    distributed = pytest.importorskip("distributed")
    with distributed.Client(processes=False, dashboard_address=None) as client:
        assert epm.discover(RNAS, client=client, **QUICK) == found


SUFFIXES = ("txt", "sto", "bed", "tsv", "json", "html")


def test_every_output(cli, fasta, found, tmp_path):
    done = cli("discover", fasta, "--shuffles", 10, *(f"--output=x.{x}" for x in SUFFIXES))
    assert (done.returncode, done.stderr) == (0, "")
    text = {x: (tmp_path / f"x.{x}").read_text() for x in SUFFIXES}
    [motif] = found
    start, end = motif.spans[0]
    assert epm.read_alignments(tmp_path / "x.json") == found
    seed = epm.read_alignment(io.StringIO(text["sto"]))
    assert (seed.rows, seed.annotation.text("ID")) == (motif.rows, "motif1")
    assert seed.descriptions[0] == f"[{start + 1}-{end}]"
    assert text["bed"].startswith(f"r0\t{start}\t{end}\tmotif1\t")
    assert text["tsv"].split("\n")[1].startswith(f"motif1\tr0\t{start + 1}\t{end}\t")
    assert all(f"{motif.evalue:g}" in text[x] for x in ("txt", "sto", "tsv", "html"))


def test_nothing_found_is_a_valid_file(cli, fasta, tmp_path):
    done = cli("discover", fasta, "-E", 0, "--shuffles", 10, *(f"-ox.{x}" for x in SUFFIXES))
    assert done.returncode == 0 and (tmp_path / "x.txt").read_text() == "Motifs: 0\n"
    assert json.loads((tmp_path / "x.json").read_text())["alignments"] == []
    assert epm.read_alignments(tmp_path / "x.json") == []
    assert (tmp_path / "x.tsv").read_text().count("\n") == 1
