"""What is said of single rows: the confidence of their bases, outliers, and strands."""

import io
import json
import pickle
import random
from statistics import mean

import pytest

import epmtools as epm
from benches import data, rows, samples
from benches.rows import columns_of, reverse_complement
from epmtools._aligning import orienting

from .samples import ASP, CLOVERLEAF, METHODS, PHE, ROOT, random_rna

REVERSED = ROOT / "tests/cases/one-reversed.fa"
TRNAS = list(epm.read_alignment(ROOT / "tests/cases/whole.sto").sequences)
STRANGER = samples.shuffled(PHE, random.Random(1))


def read(text):
    return epm.read_alignment(io.StringIO(text))


def known(confidence):
    return [p for p in confidence if p is not None]


def with_reversed(rnas, chosen):
    return [reverse_complement(x) if n in chosen else x for n, x in enumerate(rnas)]


@pytest.fixture(scope="module")
def judged():
    with pytest.warns(epm.InputWarning, match="'seq7' does not seem to belong") as said:
        found = epm.align([*with_reversed(TRNAS, [1]), STRANGER], orient=True)
    assert len(said) == 1
    return found


def test_each_base_has_its_own_confidence(judged):
    for row, own in zip(judged.rows, judged.row_confidence, strict=True):
        assert [p is None for p in own] == [x == "-" for x in row]
    *members, stranger = (mean(known(own)) for own in judged.row_confidence)
    assert stranger < min(members) - 0.2
    columns = [mean(known(column)) for column in zip(*judged.row_confidence, strict=True)]
    assert judged.confidence == pytest.approx(columns, abs=1e-4)


def test_confidence_is_the_mean_over_the_match_probabilities_with_each_other_row():
    # With given structures, two RNAs alone are weighed as they are in a family, but for the least
    # probable matches, which a family leaves out.
    rnas = [epm.Rna(x, structure=epm.fold(x).structure) for x in TRNAS[:4]]
    found = epm.align(rnas)
    positions = found.to_numpy()
    for row in range(4):
        expected = [0.0] * len(TRNAS[row])
        for other in set(range(4)) - {row}:
            pair = epm.match_probabilities([rnas[min(row, other)], rnas[max(row, other)]])
            p = {(i, k) if row < other else (k, i): p for i, k, p in pair if p >= 0.01}
            for i, k in enumerate(positions[other, positions[row] >= 0]):
                none = 1 - sum(x for (own, _), x in p.items() if own == i)
                expected[i] += (none if k < 0 else p.get((i, k), 0)) / 3
        errors = [
            abs(x - y) for x, y in zip(known(found.row_confidence[row]), expected, strict=True)
        ]
        assert max(errors) < 0.1 and sum(errors) < 0.03 * len(errors)


@pytest.mark.parametrize("mode", ["global", "local"])
def test_a_pair_has_the_confidence_of_its_columns(mode):
    found = epm.align([PHE, ASP], mode=mode)
    for row, own in zip(found.rows, found.row_confidence, strict=True):
        assert known(own) == [found.confidence[x] for x in columns_of(row)]
    assert epm.align([PHE, ASP], method="sankoff").row_confidence is None


def test_verdicts_are_kept_in_json_pickles_and_slices(judged):
    assert (judged.outliers, judged.turned) == (("seq7",), ("seq2",))
    for copy in (read(judged.format("json")), pickle.loads(pickle.dumps(judged))):
        assert (copy, copy.row_confidence) == (judged, judged.row_confidence)
    part = judged[[6, 0], 5:20]
    assert part.row_confidence == (judged.row_confidence[6][5:20], judged.row_confidence[0][5:20])
    assert (part.outliers, part.turned) == (("seq7",), ())


def test_verdicts_are_written(judged):
    text = judged.format("stockholm")
    for lines, own in zip(read(text).annotation.gr, judged.row_confidence, strict=True):
        for mark, p in zip(lines["PP"], own, strict=True):
            assert mark == "." if p is None else abs("0123456789*".index(mark) / 10 - p) <= 0.0501
    assert "do not seem to belong: seq7" in text and "Outliers: seq7" in str(judged)
    assert "reverse complement: seq2" in text and "reverse complement: seq2" in str(judged)
    assert ">seq2 (reverse complement)\n" in judged.format("fasta")


def test_old_rows_keep_their_verdicts_when_more_are_added(judged):
    new = epm.Rna("GG" + TRNAS[2][2:], "new")
    grown = epm.align([new, judged])
    assert (grown.outliers, grown.turned) == (judged.outliers, judged.turned)
    assert list(map(known, grown.row_confidence[1:])) == list(map(known, judged.row_confidence))
    grown = epm.align([read(judged.format("stockholm")), new])
    for ours, theirs in zip(grown.row_confidence, judged.row_confidence, strict=False):
        assert known(ours) == pytest.approx(known(theirs), abs=0.0501)
    curated = epm.align([epm.Alignment(judged.names[:6], judged.rows[:6]), new])
    assert set(known(curated.row_confidence[0])) == {1} != set(known(curated.row_confidence[6]))


@pytest.mark.parametrize(
    "fields",
    [
        {"row_confidence": [[1, 1]]},
        {"row_confidence": [[1, 1], [1]]},
        {"row_confidence": [[1, 1], [1, 2]]},
        {"row_confidence": [[1, 1], [float("nan"), None]]},
        {"outliers": "a"},
        {"turned": [0]},
    ],
)
def test_faulty_verdicts_are_refused(fields):
    with pytest.raises(epm.InputError, match=next(iter(fields))):
        epm.Alignment("ab", ["AC", "A-"], **fields)


@pytest.mark.parametrize("copies", [1, 6])
@pytest.mark.parametrize("is_aligned", [False, True])
def test_strangers_are_named_in_one_warning(copies, is_aligned):
    members = [x[n:] for x in TRNAS for n in range(copies)]
    strangers = [epm.Rna(STRANGER, "one"), epm.Rna(random_rna(80), "two")]
    with pytest.warns(epm.InputWarning, match="^'one' and 'two' do not seem") as said:
        found = epm.align([*([epm.align(members)] if is_aligned else members), *strangers])
    assert (len(said), found.outliers) == (1, ("one", "two"))


def test_neither_masking_nor_a_lack_of_any_family_makes_outliers():
    assert epm.align([*TRNAS, PHE[:20] + "N" * 40 + PHE[60:]]).outliers == ()
    assert epm.align([random_rna(120, seed) for seed in range(6)]).outliers == ()


def test_the_command_names_a_reversed_row_and_turns_it(cli, tmp_path):
    plain = cli("align", REVERSED, "-f", "json")
    assert plain.stderr == (
        "epmtools: warning: 'coli-fMet_minus' fits far better as its reverse complement; "
        "--orient turns it\n"
    )
    assert json.loads(plain.stdout)["outliers"] == ["coli-fMet_minus"]
    done = cli("align", "--each", REVERSED, "--out-dir", ".", "--orient")
    assert (done.returncode, done.stderr) == (0, "")
    found = epm.read_alignment(tmp_path / "one-reversed.sto")
    assert found.rows == epm.align(TRNAS).rows
    assert found.descriptions[3] == "(reverse complement)"
    assert "coli-fMet_minus" in cli("align", REVERSED, "--orient", "-f", "clustal").stderr


@pytest.mark.parametrize(
    ("chosen", "turned"),
    [
        ([], []),
        ([0, 4], [0, 4]),
        ([1, 2, 3, 5], [0, 4]),
        ([1, 3, 4], [1, 3, 4]),
        ([0, 1, 2], [3, 4, 5]),
    ],
)
def test_the_majority_keeps_its_strand_and_in_a_tie_the_first(chosen, turned):
    given = with_reversed(TRNAS, chosen)
    found = epm.align(given, orient=True)
    assert list(found.sequences) == with_reversed(given, turned)
    assert found.turned == tuple(found.names[row] for row in turned)
    assert rows.aligned(given).outliers == found.turned


@pytest.mark.parametrize("method", METHODS)
def test_the_second_of_two_is_turned(method):
    given = [TRNAS[0], reverse_complement(TRNAS[2])]
    with pytest.warns(epm.InputWarning, match="'seq2' fits far better.*orient=True"):
        epm.align(given, method=method)
    found = epm.align(given, method=method, orient=True)
    expected = epm.align([TRNAS[0], TRNAS[2]], method=method)
    assert (found.rows, found.turned) == (expected.rows, ("seq2",))
    assert epm.score(given, method=method, orient=True) == expected.score


def test_the_best_alignments_are_turned_too():
    found = epm.best_alignments([PHE, reverse_complement(PHE)], orient=True)
    assert (found[0].sequences, found[0].turned) == ((PHE, PHE), ("seq2",))
    with pytest.raises(epm.OptionError, match="orient"):
        epm.match_probabilities([PHE, ASP], orient=True)


def test_a_large_family_with_fragments_is_oriented():
    rng = random.Random(1)
    rnas = [x[n : len(x) - m] for x in TRNAS for n, m in [(0, 0), (1, 1), (2, 0), (0, 2), (3, 3)]]
    rnas += [x[start : start + 35] for x in TRNAS for start in (0, 20, 40)]
    chosen = sorted(rng.sample(range(len(rnas)), 18))
    assert list(epm.align(with_reversed(rnas, chosen), orient=True).sequences) == rnas
    with pytest.warns(epm.InputWarning, match="and 8 more fit far better"):
        found = epm.align(with_reversed(rnas, chosen))
    assert found.outliers == tuple(found.names[row] for row in chosen)


def test_the_arm_of_a_hairpin_is_not_turned_into_the_other():
    arms = [random_rna(20, seed) + random_rna(20) for seed in range(6)]
    hairpins = [x + "GAAA" + reverse_complement(arms[0]) for x in arms]
    rnas = [*hairpins, *(x[:41] for x in hairpins), *(x[43:] for x in hairpins)]
    assert epm.align(rnas, orient=True).turned == epm.align(rnas).outliers == ()


def test_an_alignment_that_is_added_to_sets_the_strand():
    seed = epm.align(dict(zip("ab", TRNAS, strict=False)))
    found = epm.align([seed, *map(reverse_complement, TRNAS[2:])], orient=True)
    assert (list(found.sequences), len(found.turned)) == (TRNAS, 4)


def test_an_rna_is_turned_with_all_that_it_carries():
    rna = epm.Rna(
        "GGGAAAUCCRA",
        "x",
        description="Mine",
        structure="(((...)))..",
        constraint="(((x..)))>.",
        pair_probabilities=[(0, 8, 0.5)],
        unpaired_probabilities=[0.5, *[1] * 10],
        anchor_labels=[(1, "A")],
    )
    turned = orienting.reverse_complement(rna)
    assert turned == epm.Rna(
        "UYGGAUUUCCC",
        "x",
        description="Mine (reverse complement)",
        structure="..(((...)))",
        constraint=".<((...x.))",
        pair_probabilities=[(2, 10, 0.5)],
        unpaired_probabilities=[*[1] * 10, 0.5],
        anchor_labels=[(9, "A")],
    )
    assert orienting.reverse_complement(turned) == rna._changed(constraint="((.x...))>.")
    assert orienting.reverse_complement(epm.fold(PHE)).pair_probabilities is None


def test_a_forced_pair_that_the_turn_breaks_is_reported():
    forced = "...(" + "." * 64 + ")" + "." * 7
    assert PHE[3] + PHE[68] == "GU"
    others = map(reverse_complement, TRNAS[1:])
    with pytest.warns(epm.InputWarning, match="1 of the pairs that its constraint forces"):
        epm.align([epm.Rna(PHE, structure=CLOVERLEAF, constraint=forced), *others], orient=True)


def test_anchors_count_in_the_rnas_as_they_were_given():
    given = with_reversed(TRNAS[:3], [2])
    found = epm.align(given, orient=True, anchors=[(10, None, len(given[2]) - 1 - 13)])
    assert columns_of(found[0])[10] == columns_of(found[2])[13]
    assert found.provenance["options"]["anchors"] == "11::63"
    band = rows.aligned(given[::2])
    with pytest.raises(epm.OptionError, match="would turn 'seq2'"):
        epm.align(given[::2], orient=True, band=band)


def test_rows_of_reference_families(reference_data):
    tens = [x.alignment for x in data.alignments("rfam-dev-k10")[1::6]]
    tenths = rows.calibration(tens)
    assert sum(n * abs(p - right) for n, p, right in tenths) < 0.05 * sum(x[0] for x in tenths)
    named, members = rows.outlier_rates(tens)
    assert named >= 0.9 and members <= 0.02
    assert rows.strand_rates(tens[::2], 2)[0] >= 0.97
