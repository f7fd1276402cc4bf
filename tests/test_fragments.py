"""Fragments find their place, and insertions share columns."""

import io
import random
import shutil
import subprocess
from statistics import mean

import pytest
from Bio import Phylo
from hypothesis import given, settings
from hypothesis import strategies as st

import epmtools as epm
from benches import data, rows
from benches.rows import columns_of

from .samples import ASP, PHE, ROOT, random_rna

CASES = ROOT / "tests/cases"
WHOLE = epm.read_alignment(CASES / "whole.sto")
HALVES = epm.read(CASES / "halves.fa")
MEMBERS = dict(zip(WHOLE.names, WHOLE.sequences, strict=True))


def reference_line(alignment):
    return epm.read_alignment(io.StringIO(alignment.format("stockholm"))).annotation.gc["RF"]


def with_errors(sequence, rng, count=2):
    letters = list(sequence)
    for at in rng.sample(range(len(letters)), count):
        letters[at] = rng.choice("ACGU".replace(letters[at], ""))
    return "".join(letters)


def share_in_place(found, parts):
    """Each part is its row, the row of its member, and its start in that member."""
    return mean(
        x == columns_of(found[member])[start + at]
        for row, member, start in parts
        for at, x in enumerate(columns_of(found[row]))
    )


def test_the_halves_of_members_are_added_in_place(cli, tmp_path):
    done = cli("align", CASES / "halves.fa", "--add-to", CASES / "whole.sto", "-o", "all.sto")
    assert done.returncode == 0 and "belong" not in done.stderr
    found = epm.read_alignment(tmp_path / "all.sto")
    parts = [(x.name, x.name[:-3], MEMBERS[x.name[:-3]].index(x.sequence)) for x in HALVES]
    assert share_in_place(found, parts) == 1
    assert (found.rows[:6], found.structure) == (WHOLE.rows, WHOLE.structure)


@pytest.mark.parametrize("errors", [0, 2])
@pytest.mark.parametrize("count", [3, 200])
@pytest.mark.parametrize("is_aligned", [False, True])
def test_any_number_of_fragments_leave_the_members_as_they_were(errors, count, is_aligned):
    rng, alone = random.Random(count), epm.align(MEMBERS)
    parts = [(6 + x, rng.randrange(6), rng.choice([0, 18, 37])) for x in range(count)]
    pieces = [with_errors(WHOLE.sequences[x][at : at + 38], rng, errors) for _, x, at in parts]
    found = epm.align([*([alone] if is_aligned else WHOLE.sequences), *pieces])
    assert share_in_place(found, parts) >= (0.97 if errors else 1)
    assert epm.compare(alone, found.rows[:6]).compalign == 1
    assert found.outliers == ()
    # Missing ends count against neither the consensus nor the confidence.
    assert all("-" not in (found.consensus[x], reference_line(found)[x]) for x in (0, -1))
    assert reference_line(found).count("x") >= 75
    for ours, theirs in zip(found.row_confidence, alone.row_confidence, strict=False):
        assert [p for p in ours if p is not None] == [p for p in theirs if p is not None]
    assert mean(found.confidence) > mean(alone.confidence) - 0.1


def test_fragments_of_one_end_do_not_vote_the_other_away():
    found = epm.align([*WHOLE.sequences, *[x[:35] for x in WHOLE.sequences] * 20])
    assert found.consensus[40:] == epm.align(MEMBERS).consensus[40:]


@pytest.mark.parametrize("errors", [0, 2])
def test_one_whole_rna_is_enough(errors):
    rng = random.Random(1)
    parts = [(1 + x, 0, start) for x, start in enumerate([0, 40, 20, 0, 40])]
    found = epm.align([PHE, *(with_errors(PHE[at : at + 36], rng, errors) for *_, at in parts)])
    assert share_in_place(found, parts) > 0.97
    assert found.score > 0


@pytest.mark.parametrize(
    "long", [random_rna(90) + ASP[:-1] + "G" + random_rna(80), random_rna(300)]
)
def test_one_long_rna_makes_no_fragments_of_the_others(long):
    members = [x for x in WHOLE.sequences if x != ASP]
    found = rows.aligned([*members, long])
    assert epm.compare(epm.align(members), found.rows[:-1]).compalign > 0.97
    assert 70 < reference_line(found).count("x") < 80


def test_a_given_tree_holds_the_fragments_too():
    rnas = [*epm.read(CASES / "whole.sto"), *HALVES, with_errors(PHE[:40], random.Random(1))]
    found = epm.align(rnas)
    tree = Phylo.read(io.StringIO(found.tree), "newick")
    assert sorted(leaf.name for leaf in tree.get_terminals()) == sorted(found.names)
    assert len(tree.common_ancestor("coli-Val", "coli-Val_5p").get_terminals()) <= 3
    again = epm.align(rnas, tree=found.tree)
    assert (again.rows, again.tree) == (found.rows, found.tree)


@pytest.mark.filterwarnings("ignore:.*(seem to belong|far better as)")
@settings(max_examples=100)
@given(st.integers(0, 9999), st.sampled_from([3, 6, 30]), st.booleans(), st.booleans())
def test_any_pieces_give_a_valid_alignment(seed, count, add, orient):
    rng = random.Random(seed)
    whole = random_rna(rng.randint(4, 70), seed)
    starts = (rng.choice([0, rng.randrange(len(whole))]) for _ in range(count))
    pieces = [whole[start : start + rng.randint(1, 90)] for start in starts]
    pieces = [with_errors(x, rng, rng.randint(0, 1)) for x in pieces]
    items = [epm.align(pieces[:2]), *pieces[2:]] if add else pieces
    options = {"orient": orient, "mode": rng.choice(["global", "semiglobal", "local"])}
    found = epm.align(items, threads=1, **options)
    for name, given_, own in zip(found.names, pieces, found.sequences, strict=True):
        assert own == (rows.reverse_complement(given_) if name in found.turned else given_)
    assert all(set(column) != {"-"} for column in zip(*found.rows, strict=True))
    assert found == epm.align(items, threads=2, **options)
    assert epm.read_alignment(io.StringIO(found.format("stockholm"))).rows == found.rows


def with_insertions():
    """Forty relatives, of which six have an insertion of their own in the same loop."""
    rng = random.Random(1)
    rnas = [with_errors(PHE, rng, 4) for _ in range(40)]
    return [x[:35] + random_rna(n + 5, n) + x[35:] if n < 6 else x for n, x in enumerate(rnas)]


def test_insertions_share_columns_that_rf_marks(tmp_path):
    found = epm.align(with_insertions())
    marks = reference_line(found)
    assert marks.count("x") == len(PHE)
    assert marks.count(".") <= 14  # The insertions have 45 bases, and the longest has 10.
    if not shutil.which("cmbuild"):
        pytest.skip("cmbuild is not on PATH")
    found.write(path := tmp_path / "family.sto")
    subprocess.run(["cmbuild", "--hand", tmp_path / "x.cm", path], check=True, capture_output=True)
    assert f"CLEN     {len(PHE)}\n" in (tmp_path / "x.cm").read_text()


def test_given_columns_and_a_given_rf_are_kept():
    rnas = with_insertions()
    old = [x.rjust(86, "-") if n == 0 else x.ljust(86, "-") for n, x in enumerate(rnas[4:20])]
    marks = "Gg" * 40 + "." * 6
    seed = epm.Alignment(
        [f"r{n}" for n in range(16)], old, annotation=epm.Annotation(gc={"RF": marks})
    )
    found = rows.aligned([seed, *rnas[:4]])
    assert epm.compare(seed, found.rows[:16]).compalign == 1
    assert reference_line(found).replace(".", "") == marks.replace(".", "")


def test_a_rare_anchored_column_stays_whole():
    rnas = with_insertions()
    found = epm.align(rnas, anchors=[[35, None, None, None, None, 44, *[None] * 34]])
    assert columns_of(found[0])[35] == columns_of(found[5])[44]


def test_fragments_and_width_on_reference_families(reference_data):
    tens = [x.alignment for x in data.alignments("rfam-dev-k10")[::10]]
    assert rows.in_place(tens, add=False)[0] > 0.99
    assert rows.in_place(tens, add=True, errors=2)[0] > 0.95
    large = [x.alignment for x in data.alignments("rfam-dev-large")[::5]]
    assert rows.width_and_accuracy(large)[0] < 1.15
