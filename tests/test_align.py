import gzip
import json
import math
import pickle
from statistics import mean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import epmtools as epm
from benches import data

from .samples import ASP, CLOVERLEAF, METHODS, MODES, PHE, ROOT, matches, random_rna

RECORDED = epm.SankoffScoring(match=120, mismatch=-100, gap_open=-750, gap_extend=-150)


@pytest.mark.parametrize(
    ("key", "options"),
    [
        ("global", {}),
        ("local", {"mode": "local"}),
        ("free_ends", {"mode": "semiglobal"}),
        ("no_lonely_pairs", {"lonely_pairs": False}),
        ("exclusions", {"exclusion": -500}),
    ],
)
def test_scores_equal_locarnas(key, options, reference_data):
    cases = json.loads(gzip.decompress((reference_data / "sankoff-scores.json.gz").read_bytes()))
    assert len(cases) == 143
    for case in cases:
        rnas = [
            epm.Rna(x["sequence"], pair_probabilities=[(i - 1, j - 1, p) for i, j, p in x["pairs"]])
            for x in case["rnas"]
        ]
        found = epm.align(rnas, method="sankoff", band="none", scoring=RECORDED, **options)
        assert found.score == case["scores"][key], case["name"]


def accuracy(references, **options):
    alignments = (reference.alignment for reference in references)
    return mean(epm.compare(x, epm.align(x.sequences, **options)).compalign for x in alignments)


def test_sankoff_accuracy(reference_data):
    assert accuracy(data.pairs("bralibase21-k2-sample"), method="sankoff") >= 0.875


def test_gassp_accuracy(reference_data):
    assert accuracy(data.pairs("bralibase2-set1")[::13], method="gassp") >= 0.79


def rescore(alignment, rnas, exclusion):
    """LocARNA's score of an alignment, from nothing but the public result."""
    probabilities = [{(i, j): p for i, j, p in rna.pair_probabilities} for rna in rnas]
    at, columns = [start for start, _ in alignment.spans], []
    for letters in zip(*alignment.rows, strict=True):
        columns.append([None if x == "-" else at[side] for side, x in enumerate(letters)])
        at = [position + (x != "-") for position, x in zip(at, letters, strict=True)]

    def sigma(column):
        x, y = (row[column] for row in alignment.rows)
        return 0 if "N" in (x, y) else 120 if x == y else -100

    def kind(column):
        if None not in column:
            return "match"
        side = 1 - column.index(None)
        excluded = any(start <= column[side] < end for start, end in alignment.exclusions[side])
        return "excluded" if excluded else side

    pairs = data.base_pairs(alignment.structure)
    score = sum(map(len, alignment.exclusions)) * (exclusion or 0)
    for left, right in pairs:
        score += math.trunc((sigma(left) + sigma(right)) / 2)
        for side, rna in enumerate(rnas):
            p = probabilities[side][columns[left][side], columns[right][side]]
            weight = 200 * (1 - math.log(p) / math.log(0.5 / len(rna)))
            score += int(math.copysign(math.floor(abs(weight) + 0.5), weight))
    kinds = list(map(kind, columns))
    for column, this in enumerate(kinds):
        if this == "match":
            score += 0 if any(column in pair for pair in pairs) else sigma(column)
        elif this != "excluded":
            at_end = len(set(kinds[: column + 1])) == 1 or len(set(kinds[column:])) == 1
            if not (at_end and alignment.mode == "semiglobal"):
                score += -150 + (-750 if column == 0 or kinds[column - 1] != this else 0)
    return score


@st.composite
def jobs(draw):
    sequences = [
        random_rna(draw(st.integers(1, 60)), draw(st.integers(0, 99)), "GGCCAAUUN") for _ in "ab"
    ]
    count = draw(st.integers(0, min(2, *map(len, sequences))))
    positions = [
        st.sets(st.integers(0, len(s) - 1), min_size=count, max_size=count) for s in sequences
    ]
    options = {
        "anchors": list(zip(*(sorted(draw(side)) for side in positions), strict=True)),
        "band": draw(st.sampled_from(["auto", "none", "diagonal", "gassp", "rows"])),
        "lonely_pairs": draw(st.booleans()),
    }
    if options["band"] not in ("auto", "none"):
        options["band_width"] = draw(st.integers(0, 9))
    if options["band"] == "rows":
        a, b = sequences
        options["band"] = [a + "-" * len(b), "-" * len(a) + b]
    return sequences, options


def check_shape(alignment, sequences, anchors):
    for sequence, bases, (start, end) in zip(
        sequences, alignment.sequences, alignment.spans, strict=True
    ):
        assert bases == sequence[start:end]
        assert bases == sequence or alignment.mode == "local"
    assert ("-", "-") not in zip(*alignment.rows, strict=True)
    assert set(anchors) <= set(matches(alignment))
    for column in (x for pair in data.base_pairs(alignment.structure) for x in pair):
        for row in alignment.rows:  # Only a row that does not reach a pair may lack its bases.
            assert row[column] != "-" or not (row[:column].strip("-") and row[column:].strip("-"))


@settings(max_examples=400)
@given(jobs(), st.sampled_from(MODES), st.sampled_from([None, -200]))
def test_sankoff_rescores_over_all_options(job, mode, exclusion):
    sequences, options = job
    rnas = [epm.fold(sequence) for sequence in sequences]
    found = epm.align(rnas, mode=mode, exclusion=exclusion, scoring=RECORDED, **options)
    check_shape(found, sequences, options["anchors"])
    # A band can make a gap that touches the end start off the border, where it is not free.
    if mode != "semiglobal" or options["band"] == "none":
        assert rescore(found, rnas, exclusion) == found.score


@settings(max_examples=200)
@given(jobs(), st.sampled_from([(m, x) for m in METHODS for x in METHODS[m].modes]))
def test_every_method_gives_a_valid_alignment(job, method):
    sequences, options = job
    options |= {"method": method[0], "mode": method[1]}
    found = epm.align(sequences, **options)
    check_shape(found, sequences, options["anchors"])
    assert epm.score(sequences, **options) == found.score


def test_a_given_structure_counts_as_certain_pairs():
    certain = [(i, j, 1.0) for i, j in data.base_pairs(CLOVERLEAF)]
    by_structure = epm.align([epm.Rna(PHE, structure=CLOVERLEAF), PHE])
    assert by_structure == epm.align([epm.Rna(PHE, pair_probabilities=certain), PHE])
    assert epm.align([epm.Rna(PHE, n, structure=CLOVERLEAF) for n in "ab"]).structure == CLOVERLEAF


def test_an_exclusion_skips_an_insertion():
    host = epm.Rna("GGGGGAAACCCCC", structure="(((((...)))))")
    guest = epm.Rna("GGGGGAAA" + "U" * 30 + "CCCCC", structure="(((((" + "." * 33 + ")))))")
    found = epm.align([host, guest], band="none", exclusion=-100)
    assert found.exclusions == ((), ((8, 38),))
    assert "u" * 30 in found.format("text")


def test_the_cut_off_drops_pairs():
    rnas = [epm.Rna("GGGAAACCC", pair_probabilities=[(0, 8, 0.9), (1, 7, 0.4)])] * 2
    assert epm.align(rnas, min_probability=0.4).structure == "((.....))"
    assert epm.align(rnas, min_probability=0.5).structure == "(.......)"


def test_folding_options_reach_align():
    for options in ({"temperature": 70}, {"max_span": 20}):
        folded = [epm.fold(sequence, **options) for sequence in (PHE, ASP)]
        assert epm.align([PHE, ASP], **options) == epm.align(folded) != epm.align([PHE, ASP])


def test_a_ribosum_file_is_used(file):
    text = (ROOT / "crates/core/data/ribosum.txt").read_text()
    built_in = epm.align([PHE, ASP], method="sankoff")
    assert epm.align([PHE, ASP], scoring=epm.SankoffScoring(ribosum=file(text))) == built_in
    row = next(line for line in text.splitlines() if line.startswith("A "))
    changed = epm.SankoffScoring(ribosum=file(text.replace(row, "A 9.00")))
    assert epm.align(["AAAA", "AAAA"], scoring=changed).score == 3600
    with pytest.raises(epm.InputError, match=r"line \d+: 'x' is not a score"):
        epm.align([PHE, ASP], scoring=epm.SankoffScoring(ribosum=file(text.replace(row, "A x"))))


def test_profile_methods_use_given_unpaired_probabilities():
    a = epm.Rna("ACGU", unpaired_probabilities=[1, 1, 0.5, 0])
    b = epm.Rna("ACGA", unpaired_probabilities=[1, 0.25, 0.5, 1])
    assert epm.align([a, b], method="gassp").score == pytest.approx(310 + 60 * 2.25)
    found = epm.align([a, b], method="lassp")
    assert (found.rows, found.score) == (("ACG", "ACG"), pytest.approx(40 + 20 + 20 - 9))


def test_gassp_has_a_consensus_structure():
    assert epm.align([PHE, ASP], method="gassp").structure.count("(") >= 5


def test_a_score_alone_needs_no_table():
    rnas = [epm.Rna(random_rna(3000, seed), pair_probabilities=[]) for seed in (1, 2)]
    options = {"method": "gassp", "max_memory": 0.001}
    assert epm.score(rnas, **options) == epm.align(rnas, method="gassp").score
    with pytest.raises(epm.InputError, match="over the limit"):
        epm.align(rnas, **options)


def test_nothing_in_common_is_an_empty_local_alignment():
    found = epm.align(["AAAA", "CCCC"], method="sankoff", mode="local")
    assert (found.rows, found.structure, found.score) == (("", ""), "", 0)


def test_threads_do_not_change_the_result():
    rnas = [random_rna(400, 1), random_rna(380, 2)]
    assert epm.align(rnas, threads=1) == epm.align(rnas, threads=2)


def test_results_are_immutable_and_picklable():
    found, folded = epm.align([PHE, ASP], mode="local"), epm.fold(epm.Rna(PHE, "phe"))
    assert pickle.loads(pickle.dumps((found, folded))) == (found, folded)
    assert "seq1" in repr(found)
    assert "phe" in repr(folded)
    for value, field in ((found, "score"), (folded, "name")):
        with pytest.raises(AttributeError):
            setattr(value, field, 1)


def test_repeated_names_are_kept_apart():
    with pytest.warns(epm.InputWarning, match="repeated"):
        assert epm.align([epm.Rna(PHE, "x"), epm.Rna(ASP, "x")]).names == ("x", "x_2")


@pytest.mark.parametrize(
    ("rnas", "options", "cause"),
    [
        ([PHE], {}, "needs two RNAs"),
        ([PHE] * 3, {"method": "edit"}, "only for two RNAs"),
        (PHE, {}, "give a list"),
        ([PHE, 7], {}, "not int"),
        ([PHE, "ACXU"], {}, "record 'seq2': 'X' at position 3 is not a base"),
        ([PHE, ASP], {"anchors": [(1, 5), (2, 4)]}, "'seq1' and 'seq2'.*2:6 and 3:5.*cross"),
        ([PHE, ASP], {"anchors": [(1, 5), (1, 6)]}, "share a position"),
        ([PHE, ASP], {"anchors": [(1, 500)]}, "outside"),
        ([PHE, ASP], {"anchors": [(-1, 5)]}, "at least 0"),
        ([PHE, ASP], {"anchors": [1, 5]}, "pairs of positions"),
        ([PHE, ASP], {"method": "magic"}, "unknown method 'magic'"),
        ([PHE, ASP], {"method": "gassp", "mode": "local"}, "no mode 'local'"),
        ([PHE, ASP], {"method": "lassp", "exclusion": -5}, "exclusion has no meaning"),
        ([PHE, ASP], {"method": "gassp", "scoring": RECORDED}, "is not the scoring of"),
        ([PHE, ASP], {"band": "none", "band_width": 3}, "has no width"),
        ([PHE, ASP], {"band": ["ACGU", "ACGU"]}, "bases differ"),
        ([PHE, ASP], {"exclusion": 5}, "at most 0"),
        ([PHE, ASP], {"threads": 0}, "at least 1"),
        ([PHE, ASP], {"scoring": epm.SankoffScoring(match=2**31 - 1)}, "too large"),
        ([PHE, ASP], {"scoring": epm.SankoffScoring(structure_weight=-(2**31) + 1)}, "too large"),
    ],
)
def test_bad_input_names_the_cause(rnas, options, cause):
    with pytest.raises(epm.InputError, match=cause):
        epm.align(rnas, **options)
