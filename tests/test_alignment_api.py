"""An alignment as a container, and what `align` takes for RNAs."""

import io
import pickle
import subprocess
import sys
from collections import Counter

import pytest
from Bio import SeqIO
from hypothesis import given
from hypothesis import strategies as st

import epmtools as epm
from epmtools._model.structure import pairs_of

from .samples import ASP, CLOVERLEAF, EXAMPLE, PHE, ROOT, matches, random_rna

KNOT = epm.Alignment(
    ["a", "b", "c"],
    ["GGAACC-GG", "GC-AGCUGG", "GGAACCUGG"],
    structure="((A.))..a",
    descriptions=["first", "", ""],
)
FAMILY = epm.align(ROOT / "examples/family.fa", motifs=ROOT / "examples/t-loop.toml")
LOCAL = epm.align(["AAAAAAAA" + PHE, PHE[:30] + "GGGGAAAACCCC" + PHE[30:]], method="mulora")


def test_an_alignment_has_a_length_and_iterates_over_its_rows():
    assert (len(KNOT), tuple(KNOT)) == (3, KNOT.rows)
    row = KNOT["b"]
    assert (row, row.name, row.sequence, row.structure) == (KNOT[-2], "b", "GCAGCUGG", "((.))...")
    assert (KNOT[0].description, KNOT[:, 1], KNOT[1, 2], KNOT["a", :3]) == (
        "first",
        "GCG",
        "-",
        "GGA",
    )
    assert pickle.loads(pickle.dumps(row)).name == "b"


def test_a_slice_keeps_the_pairs_that_lie_within_it():
    part = KNOT[["c", "a"], 1:]
    assert (part.names, part.rows) == (("c", "a"), ("GAACCUGG", "GAACC-GG"))
    assert (part.structure, part.spans, part.lengths) == ("(A.)...a", ((1, 9), (1, 8)), (9, 8))
    assert (KNOT[:], KNOT[1:].structure, KNOT[:, 4:4].rows) == (KNOT, KNOT.structure, ("",) * 3)


@given(
    st.sampled_from([KNOT, FAMILY, LOCAL]), st.slices(6), st.integers(-90, 90), st.integers(-90, 90)
)
def test_every_base_of_a_slice_keeps_its_position_and_its_partner(whole, rows, start, end):
    if not whole.rows[rows]:
        with pytest.raises(IndexError, match="needs a row"):
            whole[rows, start:end]
        return
    part, kept = whole[rows, start:end], range(len(whole.rows[0]))[start:end]
    assert part.rows == tuple(row[start:end] for row in whole.rows[rows])
    assert not kept or (part.to_numpy() == whole.to_numpy()[rows, start:end]).all()
    within = [(i, j) for i, j in pairs_of(whole.structure) if i in kept and j in kept]
    assert [(kept[i], kept[j]) for i, j in pairs_of(part.structure)] == within
    assert part.score is None or part.rows == whole.rows
    assert epm.read_alignment(io.StringIO(part.format("json"))) == part
    assert part.format("text") and part.format("stockholm")


def test_a_motif_moves_with_its_columns():
    [(start, end)] = FAMILY.motifs[0].columns
    assert FAMILY[:, start:end].motifs[0].columns == ((0, end - start),)
    assert FAMILY[:, start + 1 : end].motifs == ()


@pytest.mark.parametrize(
    ("index", "error"),
    [
        (3, IndexError),
        ("d", KeyError),
        (1.5, TypeError),
        ([True, False, True], TypeError),
        ((0, 0, 0), TypeError),
        ((slice(None), slice(None, None, 2)), epm.InputError),
    ],
)
def test_a_bad_index_is_refused(index, error):
    with pytest.raises(error):
        KNOT[index]


def test_a_mapping_names_its_sequences():
    expected = epm.align([epm.Rna(PHE, "a"), epm.Rna(ASP, "b")])
    assert epm.align({"a": PHE, "b": ASP}) == expected
    assert epm.align({"a": epm.Rna(PHE, "other"), "b": ASP.lower()}) == expected
    assert epm.align(SeqIO.to_dict(SeqIO.parse(EXAMPLE, "fasta"))) == epm.align(EXAMPLE)
    assert epm.build_tree({"a": PHE, "b": ASP}).newick.startswith("(a:")
    assert epm.search(PHE, {"target": PHE}, shuffles=100)[0].target == "target"
    with pytest.raises(epm.InputError, match="record 'b'"):
        epm.align({"a": PHE, "b": ASP + "!"})


@pytest.mark.parametrize(
    "values", [(3, 1), (None, None), ("a", "b"), ("yeast Phe", "yeast Asp"), (CLOVERLEAF, "...")]
)
def test_a_mapping_of_sequences_to_anything_else_gives_its_keys(values):
    assert epm.align(dict(zip([PHE, ASP], values, strict=True))) == epm.align([PHE, ASP])


def test_a_counter_of_rnas_gives_its_keys():
    assert epm.align(Counter(epm.read(EXAMPLE))) == epm.align(EXAMPLE)


def test_one_rule_tells_a_path_from_a_sequence(file, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    file(f">x\n{PHE}\n", "first"), file(f">y\n{ASP}\n", "second.fa"), file(">z\nGG\n", "ACGU")
    assert epm.align(["first", "second.fa", "ACGU"]).names == ("x", "y", "seq3")
    assert epm.search("first", "first", shuffles=100)[0].query == "x"


def test_an_alignment_alone_is_not_taken_for_a_list_of_rnas():
    for call in (epm.align, epm.score_matrix, lambda x: epm.search(PHE, x)):
        with pytest.raises(epm.InputError):
            call(KNOT)


@pytest.mark.parametrize("options", [{}, {"mode": "local"}, {"anchors": [(10, 20)]}])
def test_pictures_are_the_same_after_saving_and_reading(options):
    rnas = [epm.Rna(PHE, "a", structure=CLOVERLEAF), ASP]
    found = epm.align(rnas, **options)
    exact = {(i, k): p for i, k, p in epm.match_probabilities(rnas, **options) if p >= 0.01}
    assert {(i, k): p for i, k, p in found.match_probabilities} == pytest.approx(exact, abs=1e-4)
    assert set(matches(found)) & exact.keys()
    for again in (
        pickle.loads(pickle.dumps(found)),
        epm.read_alignment(io.StringIO(found.format("json"))),
    ):
        assert epm.draw(again, "posteriors") == epm.draw(found, "posteriors")
        assert again.format("html") == found.format("html")


def test_a_picture_says_when_its_probabilities_are_not_the_alignments_own():
    assert "of the bare rows" in epm.draw(epm.align([PHE, ASP], method="sankoff"), "posteriors")


def test_progress_true_shows_a_bar(capsys):
    assert epm.align([PHE, ASP], progress=False) == epm.align([PHE, ASP], progress=True)
    shown = capsys.readouterr()
    assert (shown.out, shown.err.count("aligning"), "100%" in shown.err) == ("", 1, True)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_progress_function_can_compute_with_tiny_numbers(threads):
    smallest, halves = sys.float_info.min, []
    rnas = [random_rna(2500, seed) for seed in (1, 2)]
    epm.align(rnas, threads=threads, progress=lambda *_: halves.append(smallest / 2))
    assert min(halves) > 0


def test_no_more_folding_processes_start_than_there_are_threads(monkeypatch):
    started, popen = [], subprocess.Popen

    def counted(*arguments, **keywords):
        started.append(arguments)
        return popen(*arguments, **keywords)

    monkeypatch.setattr(subprocess, "Popen", counted)
    rnas = [random_rna(length, seed) for seed, length in enumerate([400, 410, 420, 30, 40, 50])]
    scores = epm.score_matrix(rnas, method="epm", threads=2)
    assert len(started) == 2
    started.clear()
    assert (epm.chain_epms(rnas[0], rnas[3], threads=8).size, len(started)) == (scores[0, 3], 1)
