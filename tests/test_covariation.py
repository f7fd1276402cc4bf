"""The E-values of covariation, and how they are shown."""

import json
import random
from dataclasses import replace

import pytest

import epmtools as epm
from benches.consensus import significant
from benches.evolved import evolved

from .test_consensus import CLOVERLEAF, family


@pytest.mark.parametrize(("rows", "depth"), [(6, 0.8), (15, 0.2), (40, 0.5), (120, 0.3)])
def test_columns_that_share_only_their_descent_are_seldom_significant(rows, depth):
    rng = random.Random(rows)
    made = [epm.consensus(evolved(rows, "." * 60, depth, rng)) for _ in range(30)]
    assert sum(map(significant, made)) <= 3


def test_one_old_double_change_is_no_evidence_however_many_rows_inherit_it():
    rng = random.Random(1)
    clades = [evolved(30, "." * 40, 0.1, rng) for _ in "ab"]
    rows = [f"{x}{row}{y}" for (x, y), own in zip(("GC", "AU"), clades, strict=True) for row in own]
    [pair] = epm.Alignment([""] * 60, rows, structure=f"({'.' * 40})").covariation
    assert (pair.compensatory, pair.significant) == (30, False)


def test_pairs_that_change_together_are_significant_in_the_structure_or_not():
    given = family(CLOVERLEAF, rows=80)
    inside = replace(given, structure=CLOVERLEAF).covariation
    found = [x for x in inside if x.significant]
    assert len(found) >= 15
    assert [(x, x.evalue) for x in given.other_covariation] == [(x, x.evalue) for x in found]


def test_rows_that_vary_too_little_say_so():
    for rows in (family(CLOVERLEAF, rows=2).rows, family(CLOVERLEAF, 20, 0.005).rows):
        found = epm.consensus(rows)
        assert not found.varies_enough
        assert "vary too little to tell" in found.format()
        assert "cannot tell" in found.format("tsv")
        assert all(x.evalue > 0.05 for x in found.covariation)


def test_every_output_marks_the_same_pairs():
    found = epm.consensus(family(CLOVERLEAF, rows=30)[:, 8:66])
    marked = [(x.i + 1, x.j + 1) for x in found.covariation if x.significant]
    assert 0 < len(marked) < len(found.covariation)
    stars = "".join("*" if any(x + 1 in y for y in marked) else "." for x in range(58))
    assert ["#=GC", "covariation", stars] in map(str.split, found.format("stockholm").splitlines())
    [line] = [x for x in found.format().splitlines() if x.startswith("covarying")]
    assert line.removeprefix("covarying").strip() == stars.replace(".", " ").strip()
    assert f"{len(marked)} of {len(found.covariation)} pairs at E <= 0.05" in found.format()
    entries = json.loads(found.format("json"))["covariation"]
    assert [(x["i"], x["j"]) for x in entries if x["significant"]] == marked
    header, *lines = (x.split("\t") for x in found.format("tsv").splitlines())
    table = [dict(zip(header, x, strict=True)) for x in lines]
    assert [(int(x["i"]), int(x["j"])) for x in table if x["significant"] == "yes"] == marked
    assert [float(x["evalue"]) for x in table] == [x["evalue"] for x in entries]
