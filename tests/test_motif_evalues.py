"""The scores and E-values of motif hits, and their weight in an alignment."""

import json
import math
import random
from functools import cache
from statistics import mean

import pytest

import epmtools as epm

from .samples import random_rna

KT = "kink-turn-23"
TURN, STRUCTURE = "CCGUGUAGGGAAACCCGUAGAGAUGG", "((((...(((...)))......))))"
HAIRPIN = epm.Motif("gnra", ["CGAAAG"], [(0, 5, "cWW"), (1, 4, "tSH")])
JUNCTION = epm.Motif("cross", ["GAC"] * 4, [(0, 11, "cWW"), (2, 3, "cWW"), (1, 7, "tWH")])


@cache
def folded_by_chance():
    return [epm.fold(random_rna(80, seed)) for seed in range(300)]


@pytest.mark.parametrize(
    ("motifs", "errors"),
    [([HAIRPIN], 0), (["tandem-sheared"], 1), ([KT], 2), ([JUNCTION], 0), ([KT, "c-loop"], 1)],
)
def test_chance_gives_as_many_hits_as_the_evalue_says(motifs, errors):
    found = [epm.find_motifs(x, motifs, errors, max_evalue=1) for x in folded_by_chance()]
    assert 0.5 < mean(map(len, found)) < 2


@pytest.mark.parametrize(
    "options", [{"errors": 0}, {"errors": 1}, {"errors": 2}, {"errors": 2, "deletions": 0}]
)
def test_without_refinement_the_worst_evalue_is_the_number_of_hits(options):
    rng, counts, evalues = random.Random(1), [], []
    for _ in range(60):
        text = "".join(rng.sample("ACGU" * 50, 200))
        hits = epm.find_motifs(text, "kink-turn-23", refine=False, max_span=120, **options)
        counts.append(len(hits))
        evalues += [x.evalue for x in hits if x.errors == options["errors"]][:1]
    assert 0.5 < mean(evalues) / mean(counts) < 2


def turn(probability, text=TURN):
    pairs = [(2, 23, probability), (7, 15, 0.5), (1, 24, 0.5)]
    return epm.Rna(text, pair_probabilities=pairs)


def test_the_score_follows_the_closing_pairs_and_the_errors():
    changed = TURN.replace("GUAGAGAU", "GUAGGGAU")
    [sure], [unsure], [faulty] = (
        epm.find_motifs(x, KT, 1) for x in (turn(0.5), turn(0.005), turn(0.5, changed))
    )
    assert sure.score - unsure.score == pytest.approx(math.log(100), abs=0.1)
    assert (faulty.errors, faulty.score < sure.score - 2) == (1, True)
    assert sure.evalue < faulty.evalue


def test_one_search_is_one_rna_with_all_its_motifs(cli, file):
    rnas = folded_by_chance()[:2]
    hits = epm.find_motifs(rnas[0], ["c-loop", "tandem-sheared"], 1)
    ranked = sorted(hits, key=lambda x: -x.score)
    assert [x.evalue for x in ranked] == sorted(x.evalue for x in hits)
    alone = epm.find_motifs(rnas[0], "c-loop", 1)
    assert all(
        x.score == y.score and x.evalue <= y.evalue for x, y in zip(alone, hits, strict=False)
    )
    assert alone[0].evalue < hits[0].evalue

    cut = ranked[3].evalue
    path = file("".join(f">r{n}\n{x.sequence}\n" for n, x in enumerate(rnas)))
    flags = ("-m", "c-loop", "-m", "tandem-sheared", "--errors", 1, "-E", cut, "-f", "json")
    listed = json.loads(cli("motif", "search", path, *flags).stdout)["hits"]
    assert [x["evalue"] for x in listed if x["name"] == "r0"] == [
        x.evalue for x in hits if x.evalue <= cut
    ]


def test_the_bonus_shrinks_with_the_evalue():
    # Many sequences fit this motif, so among four loops of its size a hit is no surprise.
    rna = epm.Rna("GGCGAAAGCC" + "GGCUUUUGCC" * 3, structure="(((....)))" * 4)
    [hit] = epm.find_motifs(rna, HAIRPIN)
    options = {"method": "sankoff", "motifs": [HAIRPIN]}
    more, less = (epm.score([rna, rna], motif_score=c, **options) for c in (20000, 10000))
    assert hit.evalue > 0.6
    assert more - less == pytest.approx(10000 * (0.3 / hit.evalue) ** 2, abs=1)


def test_an_alignment_keeps_the_evidence_and_opens_without_it(file):
    found = epm.align([epm.Rna(TURN, x, structure=STRUCTURE) for x in "ab"], motifs=KT)
    hit, saved = found.motifs[0].hits[0], json.loads(found.format("json"))
    again = epm.read_alignment(file(json.dumps(saved))).motifs[0].hits[0]
    assert (again.score, again.evalue) == (hit.score, hit.evalue)
    assert f"E {hit.evalue:g}" in str(found) and f">{hit.evalue:g}<" in found.format("html")
    for entry in saved["motifs"][0]["hits"]:
        del entry["score"], entry["evalue"]
    old = epm.read_alignment(file(json.dumps(saved)))
    assert (old.motifs[0].hits[0].evalue, "(score" in str(old)) == (None, False)
