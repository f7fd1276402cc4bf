"""`epmtools locarna` has LocARNA's flags, scores and outputs."""

import json
import math
import shutil
import subprocess
from pathlib import Path

import pytest
from Bio import AlignIO

import epmtools as epm
from epmtools._base.errors import OptionError
from epmtools.cli._messages import Voice
from epmtools.cli.foreign import locarna
from epmtools.cli.foreign.locarna_flags import PROGRAM

from .samples import ASP, PHE
from .test_startup import SLOW_IMPORTS, imported_by

HERE = Path(__file__).parent
# LocARNA 2.0.1's scores, recorded by benches/locarna_scores.py with a table that it makes up.
RECORDED = json.loads((HERE / "locarna_scores.json").read_text())
TABLE = RECORDED["ribosum"]
CORE = "GGGCUAUUAGCUCAGUUGGUUAGAGCGCACC"
# What Galaxy's wrapper passes by default.
GALAXY = (
    "--indel -350 --indel-opening -500 --struct-weight 200 --tau 50 --ribofit true "
    "--consensus-structure none -p 0.0005 --max-diff 60 --max-diff-am 30 --noLP"
)


@pytest.fixture
def run(tmp_path, monkeypatch, capfd, file):
    """Runs the command in this process, and gives what it prints."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Voice, "quiet", False)
    monkeypatch.setattr(Voice, "flags", dict)
    for name, bases in {"a": PHE, "b": ASP, "c": f"AAAA{CORE}", "d": f"CC{CORE}UUU"}.items():
        file(f">{name}\n{bases}\n", f"{name}.fa")
    file(epm.align([epm.Rna(PHE, name="x"), epm.Rna(ASP, name="y")]).format("clustal"), "xy.aln")

    def printed(line):
        assert locarna.run(line.split()) == 0
        return capfd.readouterr().out

    return printed


def rows_in(text):
    return [line.split()[1] for line in text.splitlines()[2:4]]


@pytest.mark.parametrize("case", RECORDED["cases"], ids=lambda case: " ".join(case["flags"][6:]))
def test_the_score_is_locarnas(case, run, file):
    for name, text in (case["files"] | {"ribosum": TABLE}).items():
        file(text, name)
    printed = run(" ".join([*case["flags"], "-w999", "--stockholm=out.stk"]))
    assert printed.splitlines()[0] == case["first_line"]
    assert [x.replace("-", "") for x in rows_in(printed)] == [
        case["files"][name].split()[3] for name in ("a.pp", "b.pp")
    ]
    assert list(epm.read_alignment("out.stk").rows) == rows_in(printed)


def test_a_local_alignment_is_shown_with_its_flanks_unless_asked(run):
    line = "c.fa d.fa --sequ-local on --use-ribosum off -m 100 -M -500 -s 0 -t 100"
    rows = f"c{'':18}AAAA--{CORE}---\nd{'':18}----CC{CORE}UUU\n"
    assert run(f"{line} --clustal whole.aln") == f"Score: 3100\n\n{rows}\n"
    assert Path("whole.aln").read_text().endswith(f" --- Score: 3100\n\n{rows}")
    assert rows_in(run(f"{line} -L")) == [CORE, CORE]
    assert run(f"{line} -P") == "Score: 3100\n\nHIT 3100 5 3 35 33 \n\n\n"
    assert run(f"{line} -q --local-file-output --pp part.pp") == ""
    assert epm.read_alignment("part.pp").rows == (CORE, CORE)


def test_structures_are_shown_when_asked_for(run):
    text = run("a.fa b.fa --write-structure --consensus-structure alifold --stockholm out")
    above, a, b, below, consensus = (line[19:] for line in text.split("\n")[2:7])
    assert above.startswith("((((") and above.replace("-", ".") == below.replace("-", ".")
    assert [x == "-" for x in above + below] == [x == "-" for x in a + b]
    assert "((((" in consensus == epm.read_alignment("out").structure


@pytest.mark.parametrize("inputs", ["a.fa b.fa", "c.fa d.fa --sequ-local 1", "xy.aln a.fa"])
@pytest.mark.parametrize("reader", ["Biopython", "cmbuild", "locarna"])
def test_other_programs_read_the_files(inputs, reader, run):
    if reader != "Biopython" and not shutil.which(reader):
        pytest.skip(f"{reader} is not on PATH")
    run(f"{inputs} -w 30 --clustal out.aln --stockholm out.stk --pp out.pp")
    rows = epm.read_alignment("out.pp").rows
    if reader == "Biopython":
        for name, format in ("out.aln", "clustal"), ("out.stk", "stockholm"):
            assert tuple(str(x.seq) for x in AlignIO.read(name, format)) == rows
    elif reader == "cmbuild":
        subprocess.run(["cmbuild", "out.cm", "out.stk"], check=True, capture_output=True)
        assert f"NSEQ     {len(rows)}\n" in Path("out.cm").read_text()
    for name in ("out.aln", "out.stk", "out.pp") if reader == "locarna" else ():
        printed = subprocess.check_output(["locarna", name, "b.fa", "-w999"], text=True)
        assert [x.replace("-", "") for x in rows_in(printed)] == [
            x.replace("-", "") for x in rows[:2]
        ]


@pytest.mark.parametrize("inputs", ["a.fa b.fa", "xy.aln a.fa"])
def test_galaxys_command_line_runs(inputs, run, cli):
    done = cli("locarna", *f"{inputs} {GALAXY} --clustal out --quiet".split())
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert PHE in [row.sequence for row in epm.read_alignment("out")]
    assert "--ribofit" in cli("locarna", *f"{inputs} {GALAXY}".split()).stderr


def test_anchors_are_obeyed_and_written_unless_ignored(run, file):
    file(f">e\n{CORE}\n{'A':.<31} #1\n", "e.fa")
    file(f">f\n{CORE}\n{'..A':.<31} #1\n", "f.fa")
    text = run("e.fa f.fa")
    assert rows_in(text)[0].startswith("--G") and f"\n{'#A1':19}..A." in text
    free = run("e.fa f.fa --ignore-constraints")
    assert rows_in(free) == [CORE, CORE] and "#A1" not in free


def test_the_limit_on_spans_reaches_alignments(run, file):
    """One hairpin has a longer loop, so that its pairs can be matched only without the limit."""
    file("CLUSTAL W\n\nx GGGAAAACCC\ny GGGAAAACCC\n#FS (((....)))\n", "short.aln")
    file(">z\nGGGAAAAAAACCC\n(((.......))) #FS\n", "long.fa")
    line = "short.aln long.fa --use-ribosum false -t 100 -D"
    limited, free = (int(run(f"{line} {most}").split()[1]) for most in (2, 3))
    assert free - limited == 3 * 2 * 200


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("a.fa", "needs two input files, but got 1"),
        ("a.fa b.fa --stacking", "--stacking is not supported; --noLP"),
        ("a.fa b.fa -w 0", "--width"),
        ("a.fa b.fa -i 5", "--indel"),
        ("a.fa b.fa -d -2", "--max-diff"),
        ("a.fa b.fa -e 1", "--exp-prob"),
        ("a.fa b.fa -p nan", "--min-prob"),
        ("a.fa b.fa --free-endgaps ++", "expected four"),
        ("a.fa b.fa --free-endgaps +--- --sequ-local 1", "either"),
        ("a.fa b.fa -d 1 --max-diff-pw-aln ACGU", "two rows"),
        ("a.fa b.fa --pp a.fa", "would replace the input a.fa"),
        ("a.fa b.fa --pp x --clustal ./x", "would replace --clustal"),
        ("xy.aln b.fa --sequ-local 1", "--sequ-local needs one RNA in each input"),
    ],
)
def test_a_mistake_is_named(line, message, run):
    with pytest.raises(OptionError, match=message):
        run(line)


def test_unaligned_rnas_in_one_input_are_refused(run, file):
    file(f">x\n{PHE}\n>y\n{CORE}\n", "two.fa")
    with pytest.raises(epm.InputError, match=r"two\.fa: holds 2 RNAs that are not aligned"):
        run("two.fa a.fa")


def test_an_alignment_without_gaps_can_come_through_a_pipe(run, cli):
    done = cli("locarna", "-", "c.fa", stdin=f">x\n{CORE}\n>y\n{CORE}\n")
    assert rows_in(done.stdout) == [f"----{CORE}"] * 2
    assert "error: stdin: " in cli("locarna", "-", "c.fa", stdin=">x\nAC%GU\n").stderr


def test_it_imports_nothing_slow(run, tmp_path):
    line = "locarna a.fa b.fa -t 100 --clustal out.aln --stockholm out.stk"
    assert not imported_by(line.split(), tmp_path) & (SLOW_IMPORTS | {"re"})


def test_the_manual_has_every_flag():
    page = (HERE.parent / "docs/locarna.md").read_text("utf-8")
    assert [str(x) for x in PROGRAM.flags.values() if f"`{x}`" not in page] == []


def frequencies(heading):
    return [float(x) for x in TABLE.split(f"\n{heading} FREQUENCIES\n")[1].split("\n")[0].split()]


def test_align_too_derives_a_table_from_its_frequencies(file):
    each, matches = frequencies("BASE NONSTRUCTURAL"), frequencies("BASE MATCH")
    scoring = epm.SankoffScoring(ribosum=file(TABLE))
    for x, y in (0, 0), (1, 2), (3, 1):
        expected = round(100 * math.log2(matches[4 * x + y] / each[x] / each[y]))
        assert epm.score(["ACGU"[x], "ACGU"[y]], scoring=scoring) == expected


def test_an_older_table_without_the_background_keeps_its_printed_scores(file):
    texts = TABLE.replace("NONSTRUCTURAL ", ""), TABLE.partition("BASE NONSTRUCTURAL")[0], TABLE
    older, printed, derived = (
        epm.score([PHE, ASP], scoring=epm.SankoffScoring(ribosum=file(text, f"table{number}")))
        for number, text in enumerate(texts)
    )
    assert older == printed != derived


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TABLE[:-30], "expected 256 BASE PAIR MATCH FREQUENCIES"),
        (TABLE.partition("BASE MATCH")[0], "has no BASE MATCH FREQUENCIES"),
        (TABLE.replace("MATCH FREQUENCIES\n", "MATCH FREQUENCIES\n-"), "is not a frequency"),
    ],
    ids=["short", "cut", "negative"],
)
def test_faulty_frequencies_are_refused(text, message, file):
    with pytest.raises(epm.InputError, match=message):
        epm.score([PHE, ASP], scoring=epm.SankoffScoring(ribosum=file(text)))


def test_a_checkpoint_from_before_tables_were_derived_is_done_again(file, tmp_path):
    path, scoring = tmp_path / "saved", epm.SankoffScoring(ribosum=file(TABLE))
    expected = epm.score_matrix([PHE, ASP], scoring=scoring, checkpoint=path)
    header = json.loads(path.read_text().splitlines()[0]) | {"scoring_version": 4}
    path.write_text(f'{json.dumps(header)}\n["0 0","",[1,1,1]]\n')
    with pytest.warns(epm.InputWarning, match="done again"):
        assert (epm.score_matrix([PHE, ASP], scoring=scoring, checkpoint=path) == expected).all()
