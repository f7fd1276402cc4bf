import json
import math
import pickle
import re
from collections import Counter

import pytest
import RNA

import epmtools as epm
from benches import data, peers
from benches.fold import LEVELS, at_level, difference, extremes
from epmtools._aligning import preparing
from epmtools._aligning.plan import Plan

from .samples import CLOVERLEAF, PHE, random_rna

PAIRS = {"AU", "UA", "GC", "CG", "GU", "UG"}


def vienna(sequence, constraint=None, **details):
    return peers.vienna_pairs(peers.vienna_fold(sequence, constraint, **details)[0])


def structures(sequence):
    if not sequence:
        yield ""
        return
    yield from ("." + rest for rest in structures(sequence[1:]))
    for j in range(4, len(sequence)):
        if sequence[0] + sequence[j] in PAIRS:
            for inner in structures(sequence[1:j]):
                yield from (f"({inner}){rest}" for rest in structures(sequence[j + 1 :]))


@pytest.fixture
def flat_parameters(tmp_path):
    """Parameters under which multiloops and interior loops matter in tiny RNAs, loaded into
    ViennaRNA too. No dangle is near zero, where the partition function rounds its corner."""
    sections = {
        "dangle5": "-20 -30 -40 -10 -60\n" * 7,
        "hairpin": "INF " * 3 + "-20 " * 28,
        "bulge": "INF " + " ".join(str(7 * size) for size in range(30)),
        "internal": "INF INF " + " ".join(str(11 * size - 150) for size in range(29)),
        "ML_params": "15 15 -200 -200 -40 -40",
    }
    path = tmp_path / "flat.par"
    RNA.params_save(str(path))
    text = path.read_text()
    for name, values in sections.items():
        text = re.sub(f"# {name}\n[^#]*", f"# {name}\n{values}\n\n", text)
    path.write_text(text)
    RNA.params_load(str(path))
    yield path
    RNA.params_load_RNA_Turner2004()


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("constraint", ["." * 19, "..<...x...|....>..."])
def test_equals_enumeration(seed, constraint, flat_parameters):
    sequence = random_rna(19, seed, "GGCCAU")
    allowed = {".": "(.)", "x": ".", "|": "()", "<": "(", ">": ")"}
    # A setting of its own makes ViennaRNA drop the tables that it keeps from earlier calls.
    compound = RNA.fold_compound(sequence, RNA.md(max_bp_span=100 + seed))
    total, sums = 0.0, Counter()
    for structure in structures(sequence):
        if all(x in allowed[demand] for x, demand in zip(structure, constraint, strict=True)):
            weight = math.exp(-compound.eval_structure(structure) / (0.00198717 * 310.15))
            total += weight
            sums.update(dict.fromkeys(data.base_pairs(structure), weight))
    options = {"parameters": flat_parameters, "constraint": constraint, "min_probability": 0}
    if total == 0:
        with pytest.raises(epm.InputError, match="no structure meets"):
            epm.fold(sequence, **options)
    else:
        expected = {pair: weight / total for pair, weight in sums.items()}
        assert difference(epm.fold(sequence, **options), expected) < 2e-5


@pytest.mark.parametrize("length", [1, 4, 5, 17, 63, 64, 65, 130])
@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({}, {}),
        ({"temperature": 4}, {"temperature": 4}),
        ({"temperature": 75}, {"temperature": 75}),
        ({"max_span": 40}, {"max_bp_span": 40}),
        ({"lonely_pairs": False}, {"noLP": 1}),
        ({"lonely_pairs": False, "max_span": 21}, {"noLP": 1, "max_bp_span": 21}),
    ],
)
def test_options_equal_vienna(length, ours, theirs):
    for letters in ("ACGU", "ACGUACGUN"):
        sequence = random_rna(length, letters=letters)
        assert difference(epm.fold(sequence, **ours), vienna(sequence, **theirs)) < 2e-4


def test_a_pair_of_the_first_and_last_base_has_no_dangles():
    sequence = "AGGGCGAAAGCCCU"
    assert difference(epm.fold(sequence), vienna(sequence)) < 2e-4


@pytest.mark.parametrize(
    "constraint",
    [
        CLOVERLEAF,
        "." * 30 + "x" * 10 + "." * 36,
        "." * 9 + "(" + "." * 14 + ")" + "." * 51,
        "." * 33 + "||" + "." * 41,
    ],
)
def test_constraints_equal_vienna(constraint):
    assert difference(epm.fold(PHE, constraint=constraint), vienna(PHE, constraint)) < 2e-4


def test_every_level_equals_vienna_on_extreme_composition():
    expected = {sequence: vienna(sequence) for sequence in extremes(260)}
    found = [result[1] for level in LEVELS if (result := at_level(level, expected))]
    assert found
    assert max(found) < 2e-4


def test_dev_sequences_equal_vienna(reference_data):
    for reference in data.alignments("rfam-dev-k2")[::12]:
        sequence = reference.alignment.sequences[0]
        assert difference(epm.fold(sequence), vienna(sequence)) < 2e-4


def test_long_input_needs_no_precision_flag():
    folded = epm.fold("G" * 700 + "AAAA" + "C" * 700 + "A" * 600)
    paired = sum(p for _, _, p in folded.pair_probabilities)
    assert 695 < paired <= 700.01


@pytest.mark.parametrize(("length", "window"), [(50, 70), (130, 70), (60, 20)])
def test_local_folding_equals_rnaplfold(length, window):
    sequence = random_rna(length)
    options = Plan({"method": "gassp", "window": window})
    [folded] = preparing.folded([epm.Rna(sequence)], options, in_windows=True)
    expected = [row[1] for row in RNA.pfl_fold_up(sequence, 1, window, window)[1:]]
    assert folded.unpaired_probabilities == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("options", [{}, {"temperature": 20, "max_span": 20}])
@pytest.mark.parametrize("method", ["gassp", "lassp"])
def test_a_saved_fold_aligns_in_windows_as_its_sequence_does(method, options, tmp_path):
    def results(rnas, **more):
        found = epm.align(rnas, method=method, window=30, **more)
        matrix = epm.score_matrix(rnas, method=method, window=30, **more)
        return found.rows, found.structure, found.score, matrix.tolist()

    sequences = [PHE, PHE[:30] + random_rna(9, 1) + PHE[35:]]
    folded = [epm.fold(epm.Rna(x, f"r{len(x)}"), **options) for x in sequences]
    epm.write(folded, path := tmp_path / "folds.json")
    expected = results(sequences, **options)
    for rnas in (folded, epm.read(path), pickle.loads(pickle.dumps(folded))):
        assert results(rnas) == results(rnas, **options) == expected
    assert results(folded, temperature=60) == results(sequences, **options | {"temperature": 60})

    # Probabilities from elsewhere, and from a release that did not mark its own, are used as given.
    saved = json.loads(path.read_text())
    for entry in saved["rnas"]:
        del entry["folded_with"]
    path.write_text(json.dumps(saved))
    given = [epm.Rna(x.sequence, pair_probabilities=x.pair_probabilities) for x in folded]
    assert results(given) == results(epm.read(path)) != expected


def test_folding_keeps_what_was_given_and_replaces_probabilities():
    given = epm.Rna(PHE, "phe", structure="." * len(PHE), description="yeast")
    folded = epm.fold(given)
    assert (folded.name, folded.description, folded.structure) == ("phe", "yeast", given.structure)
    assert folded.pair_probabilities == epm.fold(PHE).pair_probabilities
    assert epm.fold(epm.fold(PHE), temperature=90) == epm.fold(PHE, temperature=90)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"constraint": "(.......)"}, "G1 and A9, which cannot pair"),
        ({"constraint": "..(..)..."}, "fewer than 3"),
        ({"constraint": "(........"}, "never closed"),
        ({"constraint": "..."}, "3 positions"),
        ({"constraint": "....|...."}, "no structure meets"),
        ({"temperature": -300}, "temperature must be at least 0"),
        ({"max_span": 0}, "max_span must be at least 1"),
        ({"max_memory": 1e-9}, "over the limit"),
    ],
)
def test_bad_options_name_the_cause(options, cause):
    with pytest.raises(epm.InputError, match=cause):
        epm.fold("GGGAACCCA", **options)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (">a\nACGU", "first line must be"),
        ("## RNAfold parameter file v2.0\n# stack\n1 2 3", "has 3 values, but needs 49"),
        ("## RNAfold parameter file v2.0\n# NINIO\n1 two 3", "'two' is not a number"),
        ("## RNAfold parameter file v2.0\n# stak\n1", "unknown section"),
        ("## RNAfold parameter file v2.0\n# Triloops\nCAACG 1", "5 bases and two numbers"),
    ],
)
def test_bad_parameter_files_name_the_cause(text, cause, file):
    with pytest.raises(epm.InputError, match=f"bad.par: .*{cause}"):
        epm.fold(PHE, parameters=file(text, "bad.par"))
