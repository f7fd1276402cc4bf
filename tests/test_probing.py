"""SHAPE data: the energy term, the readers, `--shape`, and that the data are never lost."""

import json
import math
import os
import pickle
import random
import subprocess
import sys
from collections import Counter
from statistics import mean

import numpy as np
import pytest

import epmtools as epm
from benches import data, probing
from benches.fold import difference
from epmtools._aligning import preparing
from epmtools._aligning.plan import Plan

from .samples import ASP, CLOVERLEAF, EXAMPLE, PHE, random_rna
from .test_fold import structures

# An RNA that folds in one of two ways, and data that speak for each.
SWITCH = "GCGAGCAAAAGCUCGCAAAAGCGAGC"
LEFT, RIGHT = "((((((....))))))..........", "..........((((((....))))))"


def data_for(structure):
    return [2.0 if x == "." else 0.0 for x in structure]


def random_data(length, seed=0):
    rng = random.Random(seed)
    odd = [None, -0.2, 0.0, 12.0]
    return [rng.choice(odd) if rng.random() < 0.2 else rng.expovariate(2) for _ in range(length)]


def two_columns(values):
    return "".join(f"{at}\t{-999 if x is None else x}\n" for at, x in enumerate(values, 1))


def with_bases(sequence, values):
    rows = enumerate(zip(sequence, values, strict=True), 1)
    return "".join(f"{at} {base} {x}\n" for at, (base, x) in rows)


@pytest.mark.parametrize("seed", range(6))
def test_equals_enumeration(seed):
    """The term is added here, so this does not rest on ViennaRNA's handling of the data."""
    sequence, values = random_rna(18, seed, "GGCCAU"), random_data(18, seed)
    terms = [0 if x is None or x < 0 else round(1.8 * math.log(x + 1) - 0.6, 2) for x in values]
    compound, thermal = probing.vienna_compound(sequence, None), 0.00198717 * 310.15
    plain = epm.fold(sequence, min_probability=0)
    totals, sums = [0.0, 0.0], Counter()
    for structure in structures(sequence):
        pairs, energy = data.base_pairs(structure), compound.eval_structure(structure)
        stacked = [x for i, j in pairs if (i + 1, j - 1) in pairs for x in (i, i + 1, j - 1, j)]
        weight = math.exp(-(energy + sum(terms[x] for x in stacked)) / thermal)
        totals = [totals[0] + math.exp(-energy / thermal), totals[1] + weight]
        sums.update(dict.fromkeys(pairs, weight))
    folded = epm.fold(sequence, reactivities=values, min_probability=0)
    # The partition function smooths dangles near zero, which the energy of one structure does not.
    assert difference(folded, {pair: x / totals[1] for pair, x in sums.items()}) < 0.01
    for rna, total in zip((plain, folded), totals, strict=True):
        assert rna.ensemble_free_energy == pytest.approx(-thermal * math.log(total), abs=0.02)


@pytest.mark.parametrize("length", [1, 5, 17, 64, 65, 150])
@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({}, {}),
        ({"temperature": 60}, {"temperature": 60}),
        ({"max_span": 40}, {"max_bp_span": 40}),
        ({"lonely_pairs": False}, {"noLP": 1}),
    ],
)
def test_equals_viennarna(length, ours, theirs):
    sequence, values = random_rna(length), random_data(length, length)
    folded = epm.fold(sequence, reactivities=values, min_probability=0, **ours)
    pairs, energy = probing.vienna_ensemble(probing.vienna_compound(sequence, values, **theirs))
    assert difference(folded, pairs) < 1e-4
    assert folded.ensemble_free_energy == pytest.approx(energy, abs=1e-3)


@pytest.mark.parametrize("value", [0.0, 1e6])
def test_extreme_data_stay_in_range(value):
    sequence, values = random_rna(300, 1, "GC"), [value] * 300
    pairs, _ = probing.vienna_ensemble(probing.vienna_compound(sequence, values))
    assert difference(epm.fold(sequence, reactivities=values, min_probability=0), pairs) < 1e-4


def test_the_reference_profiles(reference_data):
    assert (reference_data / "probing").is_dir()
    rnas = probing.probed()
    folds = [epm.fold(x.sequence, reactivities=x.reactivities, min_probability=0) for x in rnas]
    assert mean(map(probing.f1, rnas, (x.structure for x in folds))) >= 0.80
    for rna in folds[::4]:
        pairs, _ = probing.vienna_ensemble(probing.vienna_compound(rna.sequence, rna.reactivities))
        assert difference(rna, pairs) < 1e-4


def test_missing_and_negative_values_change_nothing():
    folded = epm.fold(PHE, reactivities=[None, -0.3, math.nan, -999] * 19)
    assert folded.reactivities[:4] == (None, -0.3, None, None)
    assert difference(folded, {(i, j): p for i, j, p in epm.fold(PHE).pair_probabilities}) < 2e-6


def test_windows_get_their_own_part_of_the_data():
    # A window differs from a fold of its bases only in the neighbours that dangle at its ends.
    values = data_for(RIGHT)
    rna = epm.Rna(f"{'N' * 40}{SWITCH}{'N' * 40}", reactivities=[0.0] * 40 + values + [9.0] * 40)
    plan = Plan({"method": "gassp", "window": 60})
    pairs = {x[:2]: x[2] for x in preparing.prepared([rna], plan)[0].pair_probabilities}
    sums, counts = Counter(), Counter()
    for start in range(len(rna) - 59):
        part = slice(start, start + 60)
        folded = epm.fold(rna.sequence[part], reactivities=rna.reactivities[part])
        sums.update({(start + i, start + j): p for i, j, p in folded.pair_probabilities})
        counts.update(x for x in pairs if start <= x[0] and x[1] < start + 60)
    assert pairs[52, 63] > 0.9
    assert max(abs(p - sums[x] / counts[x]) for x, p in pairs.items()) < 0.02


@pytest.mark.parametrize("structure", [LEFT, RIGHT])
def test_every_way_of_folding_follows_the_data(structure):
    rna = epm.Rna(SWITCH, "a", reactivities=data_for(structure))
    pair = [rna, epm.Rna(SWITCH, "b", reactivities=data_for(structure))]
    assert epm.fold(rna).structure == structure
    for method in ("posterior", "sankoff", "edit"):
        assert epm.align(pair, method=method).structure == structure
    for ensemble in (False, True):
        assert epm.chain_epms(*pair, ensemble=ensemble).rnas[0].structure == structure
    long = epm.Rna(SWITCH + "A" * 400, reactivities=data_for(structure) + [None] * 400)
    assert epm.chain_epms(long, rna).rnas[0].structure[:26] == structure  # In a worker process.


def test_a_motif_search_folds_with_the_data():
    sequence = "GGGGUGUAGAAAACGUAGAGAUCCC"
    rna = epm.Rna(sequence, reactivities=[0.0] * len(sequence))
    options = {"motifs": "kink-turn-23", "min_probability": 1e-6}
    lazy, folded, bare = (
        [hit.score for hit in epm.find_motifs(x, **options)]
        for x in (rna, epm.fold(rna, min_probability=1e-6), sequence)
    )
    assert lazy == folded != bare


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([0.1], "1 reactivities for 3 bases"),
        ([], "0 reactivities for 3 bases"),
        ([0, math.inf, 0], "position 2 .* not finite"),
        ([0, -math.inf, 0], "position 2 .* not finite"),
        ([0, "high", 0], "a number or None"),
        ({0: 1, 1: 1, 2: 1}, "a number or None"),
        ("123", "read_reactivities"),
        (3, "a number or None"),
    ],
)
def test_bad_values_are_refused(values, message):
    with pytest.raises(epm.InputError, match=f"record 'x': .*{message}"):
        epm.Rna("ACG", "x", reactivities=values)


@pytest.mark.parametrize("folded", [False, True])
def test_json_pickles_and_equality_keep_the_data(folded, tmp_path):
    rna = epm.Rna(SWITCH, "a", reactivities=np.array([math.nan, *data_for(LEFT)[1:]]))
    rna = epm.fold(rna) if folded else rna
    epm.write(rna, tmp_path / "a.json")
    for again in (*epm.read(tmp_path / "a.json"), pickle.loads(pickle.dumps(rna))):
        assert again == rna != rna.with_reactivities(data_for(RIGHT))
        assert again.reactivities == (None, *data_for(LEFT)[1:])
        assert again.ensemble_free_energy == rna.ensemble_free_energy
        assert epm.score([again, SWITCH]) == epm.score([rna, SWITCH])  # And without a warning.
    assert (rna.ensemble_free_energy is not None) == folded
    assert rna.with_reactivities(None).ensemble_free_energy is None


def test_checkpoints_tell_different_data_apart(tmp_path):
    left, right = (epm.Rna(SWITCH, "a", reactivities=data_for(x)) for x in (LEFT, RIGHT))
    epm.score_matrix([left, PHE], checkpoint=tmp_path / "matrix")
    epm.search(left, [PHE], shuffles=100, checkpoint=tmp_path / "search")
    for other in (right, left.with_reactivities(None)):
        with pytest.raises(epm.InputError, match="other input"):
            epm.score_matrix([other, PHE], checkpoint=tmp_path / "matrix")
        with pytest.raises(epm.InputError, match="other input"):
            epm.search(other, [PHE], shuffles=100, checkpoint=tmp_path / "search")


@pytest.mark.parametrize(
    "job",
    [
        lambda rna: epm.align([rna, PHE]),
        lambda rna: epm.align([rna, PHE], anchors="epm"),
        lambda rna: epm.align([rna, PHE, ASP]),
        lambda rna: epm.align([rna, PHE], method="edit"),
        lambda rna: epm.score_matrix([rna, PHE]),
        lambda rna: epm.chain_epms(rna, PHE),
        lambda rna: epm.chain_epms(rna, PHE, ensemble=True),
        lambda rna: epm.find_motifs(rna, "kink-turn-23"),
    ],
)
@pytest.mark.parametrize("given", [epm.Rna(SWITCH, "a", structure=LEFT), epm.fold(SWITCH)])
def test_data_that_given_pairs_override_get_one_warning(job, given):
    with pytest.warns(epm.InputWarning, match="reactivities are not used") as caught:
        job(given.with_reactivities(data_for(RIGHT)))
    assert len(caught) == 1


def test_other_jobs_say_where_they_leave_the_data_out():
    rna = epm.Rna(PHE, "a", reactivities=data_for(CLOVERLEAF))
    with pytest.warns(epm.InputWarning, match="reactivities of a database"):
        epm.search(ASP, [rna], shuffles=100)
    with pytest.warns(epm.InputWarning, match="not to find it"):
        epm.discover([rna, ASP, random_rna(70)])
    given = epm.Rna(SWITCH, reactivities=data_for(LEFT), unpaired_probabilities=[0.5] * 26)
    with pytest.warns(epm.InputWarning, match="given unpaired probabilities are used"):
        epm.align([given, rna], method="gassp")


PROFILE = "Nucleotide\tSequence\tModified_rate\tReactivity_profile\tNorm_profile\tNorm_stderr\n"


@pytest.mark.parametrize(
    "text",
    [
        "1\t0.5\n2\t-999\n3\t-0.1\n4\t1.25\n",
        "1 0.5\r\n2 NA\r\n3\t-0.1\r\n\r\n4   1.25 # high\r\n",
        "# Skips a position.\n1 .5\n3 -1e-1\n4 1.25",
        "4 1.25\n3 -0.1\n2\n1 0.5\n",
        "1 G 0.5\n2 A\n3 T -0.1\n4 N 1.25\n",
        "1\t0.5\t0.1\tG\n2\t-999\t0\tA\n3\t-0.1\t0.1\tT\n4\t1.25\t0.2\tC\n",
        "1\t0.5\t0.1\tG\n2\t\t0.3\tA\n3\t-0.1\t0.1\tT\n4\t1.25\t0.2\tC\n",
        PROFILE + "1\tg\t9\t9\t0.5\t9\n2\tA\t9\t9\tnan\tnan\n3\tU\t9\t9\t-0.1\t9\n"
        "4\tC\t9\t9\t1.25\t9\n",
        '5S rRNA, 1M7\n"pos","value"\n1,0.5\n2,\n3,-0.1\n4,"1,25"\n',
        "Position;Reaktivität\n1;0,5\n2;#N/A\n3;\u22120,1\n4;1,25\n",
        "```\nreactivity,position\n(a.u.),(nt)\n0.5,1\n-0.1,3\n1.25,4\n```\n",
        "1 0,5\n2 nan\n3 -0,1\n4 1,25\n",
        ",position,error,reactivity\n0,1,9,0.5\n1,2,9,\n2,3,9,-0.1\n3,4,9,1.25\n",
        "1.0e+00 0.5\n2.0e+00 -999.0\n3.0e+00 -0.1\n4.0e+00 1.25\n",
    ],
)
def test_every_form_is_read(text, file):
    assert epm.read_reactivities(file(text), "GAUC") == [0.5, None, -0.1, 1.25]
    assert epm.read_reactivities(file(text)) == [0.5, None, -0.1, 1.25]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 0.5\n5 0.5\n", "does not fit the RNA: it goes up to position 5, .* has 4 bases"),
        ("1 0.5\n2 0.5\n3 0.5\n", "lists positions 1 to 3, .* add the line '4 -999'"),
        ("1 G 0.5\n2 C 0.5\n", "it has C at position 2, and the RNA has A"),
        ("0 0.5\n1 0.5\n", "line 1: '0' is no position"),
        ("0.5\n0.1\n0.2\n0.3\n", "line 1: '0.5' is no position"),
        ("1 0.5\n1 0.6\n", "line 2: position 1 is listed twice"),
        ("1 0.5\n2 high\n", "line 2: 'high' is no reactivity"),
        ("1 0.5\n2 1e999\n", "line 2: '1e999' is no reactivity"),
        ("l 0.5\n2 0.5\n4 0.5\n", "line 1: expected a position"),
        ("1 0.5 0.6\n", "line 1: it is unclear which column"),
        ("1 -999\n4 NA\n", "holds no reactivity"),
        (">a\nGAUC\n", "holds no reactivity"),
        (PROFILE + "1\tG\t9\t9\n", "line 2: it has 4 columns, and the header has 6"),
        ("Nucleotide\tSequence\tReactivity_profile\n1\tG\t0.01\n", "no column Norm_profile"),
    ],
)
def test_a_faulty_profile_is_refused(text, message, file):
    with pytest.raises(epm.InputError, match=f"x.shape: .*{message}"):
        epm.read_reactivities(file(text, "x.shape"), "GAUC")


def test_a_profile_that_ends_early_gets_a_warning(file):
    with pytest.warns(epm.InputWarning, match="ends at position 3 of the 76"):
        assert epm.read_reactivities(file("1 0.5\n3 1\n"), PHE)[:4] == [0.5, None, 1, None]


def test_a_profile_is_not_taken_for_rnas(file):
    with pytest.raises(epm.InputError, match="holds SHAPE reactivities"):
        epm.read(file(two_columns([0.5, 0.1])))


@pytest.mark.parametrize(
    ("argument", "name", "has_bases"),
    [
        ("tRNA-Asp=x.shape", "x.shape", False),
        ("tRNA-Asp=a=b.shape", "a=b.shape", False),
        ("tRNA-Asp.shape", "tRNA-Asp.shape", False),
        ("run_tRNA-Asp.shape", "run_tRNA-Asp.shape", False),
        ("tRNA-Asp_profile.txt", "tRNA-Asp_profile.txt", True),
        ("a=b.txt", "a=b.txt", True),
    ],
)
def test_a_file_finds_its_rna(argument, name, has_bases, cli, file):
    values = [0.5] * len(ASP)
    file(with_bases(ASP, values) if has_bases else two_columns(values), name)
    rnas = json.loads(cli("fold", EXAMPLE, "--shape", argument).stdout)["rnas"]
    assert [x.get("reactivities") for x in rnas] == [None, values]
    assert (
        rnas[1]["ensemble_free_energy"] == epm.fold(ASP, reactivities=values).ensemble_free_energy
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fold --shape x.shape", "unclear which RNA this is for; give --shape NAME=x.shape"),
        ("fold --shape Asp=x.shape", "no RNA is called 'Asp'; choose from 'tRNA-Phe', 'tRNA-Asp'"),
        ("fold --shape y.txt", "the bases that the profile lists fit none"),
        ("align --shape tRNA-Phe=x.shape", "x.shape: the profile does not fit record 'tRNA-Phe'"),
        ("align --shape tRNA-Asp=x.shape --shape tRNA-Asp=x.shape", "has x.shape already"),
        ("align --shape tRNA-Asp=absent", "absent: cannot be read"),
        ("align --shape x.shape --each --out-dir out", "cannot be used with --each"),
        ("fold --shape tRNA-Asp=x.shape -f json -o x.shape", "would replace --shape x.shape"),
    ],
)
def test_the_command_refuses(line, message, cli, file):
    file(two_columns([0.5] * len(ASP)), "x.shape")
    file(with_bases("AAAA", [0.5] * 4), "y.txt")
    done = cli(*line.split(), EXAMPLE)
    assert done.returncode and message in done.stderr and done.stderr.count("\n") == 1


def test_a_given_structure_wins_with_a_warning_unless_it_is_refolded(cli, file):
    file(f">a\n{SWITCH}\n{LEFT}\n>b\n{SWITCH}\n{LEFT}\n", "in.fa")
    file(two_columns(data_for(RIGHT)), "x.shape")
    for command in ("fold in.fa -f fasta", "align in.fa -f stockholm"):
        line = [*command.split(), "--shape", "a=x.shape", "--shape", "b=x.shape"]
        kept, refolded = cli(*line), cli(*line, "--refold")
        assert LEFT in kept.stdout and kept.stderr.count("--refold") == 2
        assert RIGHT in refolded.stdout and refolded.stderr == ""


def test_formats_without_a_place_for_the_data_say_so(cli, tmp_path):
    epm.write([epm.Rna(SWITCH, "a", reactivities=data_for(LEFT)), PHE], tmp_path / "in.json")
    for format in ("fasta", "pp"):
        assert "no place for the SHAPE" in cli("convert", "in.json", "-f", format).stderr
    assert "lose the SHAPE reactivities" in cli("align", "in.json", "-o", "in.json").stderr


def test_the_text_view(cli, file):
    file(two_columns(values := [None, 0.5, 0, 0, 2, 2, 2, 2, 0, 0, 0, 0]), "x.shape")
    done = cli("fold", "-", "--shape", "x.shape", "-f", "text", stdin=">a b\nGGGGAAAACCCC\n")
    energy = probing.vienna_ensemble(probing.vienna_compound("GGGGAAAACCCC", values))[1]
    assert done.stdout.splitlines() == [
        "Name:     a b",
        "Length:   12",
        f"Ensemble: free energy {energy:.2f} kcal/mol, with the SHAPE term",
        "SHAPE:    11 of 12 bases (. below 0.4, o below 0.85, # higher)",
        "",
        "sequence    1 GGGGAAAACCCC 12",
        "structure     ((((....))))",
        "confidence    ************",
        "reactivity     o..####....",
    ]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_only_a_terminal_gets_the_text_view_by_default(cli):
    assert json.loads(cli("fold", EXAMPLE).stdout)["kind"] == "rnas"
    ours, theirs = os.openpty()
    try:
        subprocess.run([sys.executable, "-m", "epmtools", "fold", EXAMPLE], stdout=theirs)
        assert os.read(ours, 100).startswith(b"Name:     tRNA-Phe")
    finally:
        os.close(ours)
        os.close(theirs)
