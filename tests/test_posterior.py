import json
import random
from collections import Counter
from statistics import mean

import numpy as np
import pytest

import epmtools as epm
from benches import data, distant, quality, samples
from epmtools import _core
from scripts import fit_posterior as fitting

from .samples import ASP, CLOVERLEAF, MODES, PHE, ROOT, matches, random_rna


@pytest.mark.parametrize(
    ("name", "floor"),
    [("bralibase21-k2-sample", 0.900), ("rfam-dev-k2", 0.809), ("ssu-dev-k2", 0.936)],
)
def test_accuracy(name, floor, reference_data):
    references = [pair.alignment for pair in data.pairs(name)]
    assert mean(epm.compare(x, epm.align(x.sequences)).compalign for x in references) >= floor


def test_accuracy_on_distant_pairs(reference_data):
    assert mean(map(distant.accuracy, distant.pairs("bralibase21-k2-sample"))) >= 0.735


def test_a_remote_relative_is_aligned_by_its_helices():
    shortened = [PHE[:15] + "---" + PHE[18:], PHE[:44] + "--" + PHE[46:]]
    reference, rng = epm.Alignment(["a", "b"], shortened, structure=CLOVERLEAF), random.Random(1)
    pairs = [samples.remote(reference, rng) for _ in range(60)]
    text = (ROOT / "crates/core/data/posterior.txt").read_text(encoding="utf-8")
    folds = fitting.folded([sequence for pair in pairs for sequence in pair.sequences])

    def accuracy(weights):
        found = (fitting.aligned([folds[s] for s in x.sequences], "global", weights) for x in pairs)
        return mean(epm.compare(x, y["rows"]).compalign for x, y in zip(pairs, found, strict=True))

    without = text.partition("[distant ")[0]
    assert accuracy(_core.Weights(text)) > accuracy(_core.Weights(without)) + 0.01


def test_confidence_is_calibrated(reference_data):
    references = [pair.alignment for pair in data.pairs("rfam-dev-k2")]
    for tenth in quality.calibration(references, [epm.align(x.sequences) for x in references]):
        assert abs(tenth.confidence - tenth.right) <= 0.1


def test_it_is_the_default_unless_an_option_asks_for_sankoff():
    assert epm.align([PHE, ASP]).method == "posterior"
    assert epm.align([PHE, ASP], exclusion=-100).method == "sankoff"
    with pytest.raises(epm.InputError, match="no meaning for method 'posterior'"):
        epm.align([PHE, ASP], method="posterior", exclusion=-100)


@pytest.mark.parametrize("mode", MODES)
def test_confidence_is_the_probability_of_the_column(mode):
    table = {(i, k): p for i, k, p in epm.match_probabilities([PHE, ASP], mode=mode)}
    matched = Counter(), Counter()
    for (i, k), p in table.items():
        matched[0][i] += p
        matched[1][k] += p
    assert max(*matched[0].values(), *matched[1].values()) < 1.001
    found = epm.align([PHE, ASP], mode=mode)
    (i, _), (k, _) = found.spans
    for x, y, confidence in zip(*found.rows, found.confidence, strict=True):
        expected = 1 - matched[1][k] if x == "-" else 1 - matched[0][i] if y == "-" else table[i, k]
        assert confidence == pytest.approx(expected, abs=1e-3)
        i, k = i + (x != "-"), k + (y != "-")


@pytest.mark.parametrize("mode", MODES)
def test_the_order_of_the_rnas_does_not_matter(mode):
    forward = {(i, k): p for i, k, p in epm.match_probabilities([PHE, ASP], mode=mode) if p > 0.01}
    backward = {(i, k): p for k, i, p in epm.match_probabilities([ASP, PHE], mode=mode) if p > 0.01}
    assert forward == pytest.approx(backward, abs=1e-3)


def test_confidence_is_in_every_format_that_can_hold_it():
    found = epm.align([PHE, ASP])
    assert json.loads(found.format("json"))["confidence"] == list(found.confidence)
    marks = {
        x.split()[-2]: x.split()[-1]
        for x in found.format("stockholm").splitlines()[1:]
        if "PP" in x
    }
    assert marks.keys() == {"PP", "PP_cons"}
    assert [mark == "." for mark in marks["PP"]] == [base == "-" for base in found.rows[1]]
    assert "\nconfidence " in str(found)


def test_an_anchor_is_certain():
    found = epm.match_probabilities([PHE, ASP], anchors=[(30, 10)])
    assert [(i, k, round(p, 3)) for i, k, p in found if i == 30 or k == 10] == [(30, 10, 1)]


def test_given_structures_align_unrelated_sequences():
    a = epm.Rna(PHE, structure=CLOVERLEAF)
    swapped = PHE.translate(str.maketrans("ACGU", "UGCA"))
    b = epm.Rna(
        swapped[:15] + "AA" + swapped[15:], structure=CLOVERLEAF[:15] + ".." + CLOVERLEAF[15:]
    )
    assert epm.align([a, b]).structure.count("(") == CLOVERLEAF.count("(")


def test_a_constraint_shapes_the_consensus():
    assert "(" not in epm.align([epm.Rna(x, constraint="x" * len(x)) for x in (PHE, ASP)]).structure


@pytest.mark.parametrize("mode", MODES)
def test_a_fragment_finds_its_place(mode, reference_data):
    whole, other = (pair := data.pairs("ssu-dev-k2")[0].alignment).sequences
    expected = {(i, k - 500) for i, k in matches(pair) if 500 <= k < 650}
    found = epm.align([whole, other[500:650]], mode=mode)
    assert len(expected.intersection(matches(found))) >= 0.85 * len(expected)


@pytest.mark.parametrize(("longest", "count"), [(100, 20), (600, 8)])
def test_a_local_alignment_leaves_out_the_flanks(longest, count):
    pair, rng = epm.align(epm.read(ROOT / "examples/family.fa")[:3:2]), random.Random(1)
    plants = [samples.planted(pair, rng, longest) for _ in range(count)]
    assert mean(x.overlap(epm.align(x.sequences, mode="local").spans) for x in plants) > 0.8


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("length", [20, 76, 300, 1500])
def test_a_near_copy_aligns_from_end_to_end(mode, length):
    own = epm.Alignment(["a", "b"], [random_rna(length, length)] * 2)
    for pair in (own, *(samples.copied(own, random.Random(seed)) for seed in range(3))):
        found = matches(epm.align(pair.sequences, mode=mode))
        assert sum(i == k for i, k in found) >= 0.9 * length


def test_unrelated_rnas_have_little_to_align_locally():
    pairs = [[random_rna(300, 2 * seed + x) for x in (0, 1)] for seed in range(20)]
    assert mean(len(matches(epm.align(pair, mode="local"))) for pair in pairs) < 60


def test_the_normalized_score_ranks_pairs_of_any_length():
    def normalized(*rnas):
        return epm.align(rnas).normalized_score

    unrelated = [normalized(random_rna(n, 1), random_rna(n, 2)) for n in (100, 500)]
    same = [normalized(random_rna(n), random_rna(n)) for n in (100, 500)]
    assert max(unrelated) < normalized(PHE, ASP) < 0.95 < min(same) <= max(same) <= 1


@pytest.mark.parametrize(
    "rnas",
    [
        ["A" * 600, "A" * 450],
        ["A" * 500, "C" * 500],
        ["N" * 300, PHE],
        ["GC" * 200, "GC" * 170],
        ["G", random_rna(900)],
        [random_rna(500, 1) + random_rna(500, 2), random_rna(500, 2) + random_rna(500, 1)],
    ],
    ids=["poly-A", "nothing alike", "unknown", "repeats", "one base", "swapped"],
)
@pytest.mark.parametrize("mode", MODES)
def test_extreme_input_stays_in_range(rnas, mode):
    found = epm.align(rnas, mode=mode)
    assert mode == "local" or list(found.sequences) == rnas
    assert 0 <= found.normalized_score <= 1


@pytest.mark.parametrize("mode", ["global", "local"])
@pytest.mark.parametrize("earlier", [0, 1, 2])
def test_the_gradient_equals_finite_differences(earlier, mode):
    shapes = fitting.ROUNDS[: earlier + 1]
    rounds = [fitting.initial_layers(number, shape) for number, shape in enumerate(shapes, 1)]
    if earlier == 2:
        rounds.append(fitting.distant_layers("".join(map(str, rounds[1]))))
    texts = ["".join(map(str, layers)) for layers in rounds]
    reference = epm.align([PHE[:40], ASP[3:36]], method="gassp")
    given = [([epm.fold(x)._core for x in reference.sequences], reference.rows)]
    examples = _core.Examples(given, mode, _core.Weights("".join(texts[:-1])), fitting.RESOURCES)
    template = _core.Weights("".join(texts))

    def loss(values):
        return examples.loss(template.with_last_round(values.tolist()), [0], fitting.RESOURCES)

    values = np.concatenate([layer.weights.ravel() for layer in rounds[-1]])
    gradient, start, rng = np.array(loss(values)[1]), 0, np.random.default_rng(1)
    for layer in rounds[-1]:
        own = slice(start, start := start + layer.weights.size)
        for direction in (gradient[own], *rng.normal(size=(3, layer.weights.size))):
            step = np.zeros_like(values)
            step[own] = 0.003 * direction / np.linalg.norm(direction)
            difference = (loss(values + step)[0] - loss(values - step)[0]) / 2
            assert difference == pytest.approx(gradient @ step, rel=0.02, abs=2e-6)


def test_fitting_is_seeded_and_learns():
    reference = epm.align([PHE, ASP])
    rnas = [epm.fold(x)._core for x in reference.sequences]
    given = [(rnas, reference.rows)] * fitting.BATCH
    first, again = (fitting.fit_round("", 1, fitting.ROUNDS[0], given, "global", 90) for _ in "12")
    assert first == again
    found = fitting.aligned(rnas, "global", _core.Weights(first))
    assert epm.compare(reference, found["rows"]).compalign > 0.9
