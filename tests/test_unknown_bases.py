"""An ambiguous base is unknown: it is no mismatch, and a run of them opens no gaps."""

import random
from statistics import mean

import pytest

import epmtools as epm
from benches import data, samples

from .samples import ASP, MODES, PHE, ROOT, matches, random_rna


def masked(sequence, start, end):
    return sequence[:start] + "N" * (end - start) + sequence[end:]


def substituted(sequence, share, letters, seed=0):
    rng = random.Random(seed)
    return "".join(rng.choice(letters) if rng.random() < share else x for x in sequence)


RNA = random_rna(200)
COPIES = {
    "within": (RNA, masked(RNA, 50, 110)),
    "most of it": (RNA, masked(RNA, 27, 173)),
    "at the start": (RNA, masked(RNA, 0, 100)),
    "at the end": (RNA, masked(RNA, 50, 200)),
    "two runs": (RNA, masked(masked(RNA, 25, 55), 100, 150)),
    "overlapping runs": (masked(RNA, 50, 100), masked(RNA, 75, 150)),
    "the same run": (masked(RNA, 50, 150), masked(RNA, 50, 150)),
    "opposite ends": (masked(RNA, 0, 50), masked(RNA, 150, 200)),
    "scattered": (RNA, substituted(RNA, 0.3, "N")),
    "R and Y": (RNA, RNA[:50] + RNA[50:150].translate(str.maketrans("ACGU", "RYRY")) + RNA[150:]),
}
SETTINGS = [(method, mode) for method in ("posterior", "sankoff") for mode in MODES]
SETTINGS += [("gassp", "global"), ("gassp", "semiglobal"), ("mulora", "local")]


def assert_in_place(found, a, b):
    """There is no gap, and nearly all bases that both know are matched."""
    assert all(i == k for i, k in samples.columns(found))
    known = {(i, i) for i in range(len(a)) if a[i] == b[i] != "N"}
    assert len(known.intersection(matches(found))) >= 0.9 * len(known)


def test_a_masked_copy_takes_no_further_column():
    assert len(epm.align(epm.read(ROOT / "tests/cases/n-run.fa")).rows[0]) == 400


@pytest.mark.parametrize(("method", "mode"), SETTINGS)
@pytest.mark.parametrize("kind", COPIES)
def test_a_masked_copy_stays_in_place(kind, method, mode):
    a, b = COPIES[kind]
    assert_in_place(epm.align([a, b], method=method, mode=mode), a, b)


@pytest.mark.parametrize(("start", "end"), [(1000, 4000), (0, 2500), (3000, 5600)])
def test_a_run_in_a_long_rna_lies_within_the_band_of_seeds(start, end):
    rna = random_rna(5600)
    copy = masked(rna, start, end)
    assert_in_place(epm.align([rna, copy], max_span=50), rna, copy)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("length", [10, 59, 61, 400])
def test_a_run_of_the_wrong_length_costs_one_gap(length, mode):
    found = epm.align([RNA, RNA[:70] + "N" * length + RNA[130:]], mode=mode)
    flanks = {(i, i) for i in range(5, 65)} | {(i, i + length - 60) for i in range(135, 195)}
    assert flanks <= set(matches(found))
    assert sum(row.count("-") for row in found.rows) == abs(length - 60)
    assert sum(len(row.replace("-", " ").split()) for row in found.rows) == 3


def test_an_anchor_within_a_run_is_obeyed():
    assert (80, 70) in matches(epm.align(COPIES["within"], anchors=[(80, 70)]))


def test_the_order_of_the_rnas_does_not_matter():
    a, b = masked(PHE, 20, 35), masked(ASP, 30, 50)
    forward = {(i, k): p for i, k, p in epm.match_probabilities([a, b]) if p > 0.01}
    backward = {(i, k): p for k, i, p in epm.match_probabilities([b, a]) if p > 0.01}
    assert forward == pytest.approx(backward, abs=1e-3)


def test_a_partly_known_base_prefers_what_it_may_be():
    found = epm.align(
        [RNA[:40] + "C" * 6 + "A" * 12 + RNA[40:80], RNA[:40] + "R" * 12 + RNA[40:80]]
    )
    assert {(46 + x, 40 + x) for x in range(12)} <= set(matches(found))


def test_a_run_is_no_local_alignment():
    found = epm.align([PHE, "N" * 300 + ASP], mode="local")
    assert found.spans[1][0] >= 300
    assert len(matches(found)) > 50


@pytest.mark.parametrize("method", ["posterior", "sankoff", "gassp"])
def test_runs_do_not_widen_a_family(method):
    runs = [(0, 0), (50, 150), (0, 90), (100, 200), (80, 120)]
    rnas = [masked(substituted(RNA, 0.1, "ACGU", seed), *run) for seed, run in enumerate(runs)]
    assert list(epm.align(rnas, method=method).rows) == rnas


def test_distant_relatives_align_around_a_run(reference_data):
    widths, right = [], []
    for _, _, pair in data.pairs("rfam-dev-k2")[::6]:
        a, b = pair.sequences
        start, end = len(b) // 3, 2 * len(b) // 3
        found = epm.align([a, masked(b, start, end)])
        outside = {(i, k) for i, k in matches(pair) if not start <= k < end}
        widths.append(len(found.rows[0]) / len(pair.rows[0]))
        right.append(len(outside.intersection(matches(found))) / len(outside))
    assert mean(widths) < 1.02
    assert mean(right) > 0.8
