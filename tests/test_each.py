"""`align --each`: many jobs in one process."""

import json

import pytest

import epmtools as epm

from .samples import ASP, PHE

PAIR = f">a\n{PHE}\n>b\n{ASP}\n"


def record(title, *rows):
    lines = [f"#=GF ID {title}"] * bool(title) + [f"r{n} {row}" for n, row in enumerate(rows)]
    return "\n".join(["# STOCKHOLM 1.0", *lines, "//", ""])


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize("threads", [1, 2, 8])
def test_each_file_gives_what_it_gives_alone(threads, cli, file, tmp_path):
    files = [file(PAIR, "one.fa"), file(PAIR + f">c\n{PHE[5:]}\n", "two.fasta")]
    done = cli("align", "--each", *files, "--out-dir", "new/out", "-t", threads, "--mode", "local")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    for path in files:
        written = (tmp_path / "new/out" / f"{path.stem}.sto").read_text()
        assert written == epm.align(path, mode="local").format("stockholm")


def test_each_record_is_named_by_its_id_and_stays_in_the_folder(cli, file, tmp_path):
    titles = ["RF1.k2", "../escape", "", "rf1.K2", "NUL"]
    path = file("".join(record(x, "GGGAAACCC-", "GGGAAAACCC") for x in titles), "seeds.sto")
    done = cli("align", "--each", path, "--out-dir", "out", "-f", "json")
    assert (done.returncode, done.stderr.count("\n"), "'rf1.K2_2'" in done.stderr) == (0, 1, True)
    expected = ["RF1.k2", "_._escape", "_NUL", "rf1.K2_2", "seeds_3"]
    assert names_in(tmp_path / "out") == [f"{name}.json" for name in expected]
    assert json.loads((tmp_path / "out/seeds_3.json").read_text())["names"] == ["r0", "r1"]


@pytest.mark.parametrize("threads", [1, 2])
def test_a_bad_job_is_named_and_the_rest_finish(threads, cli, file, tmp_path):
    good = "GGGAAACCC", "GGCAAAGCC"
    records = record("first", *good) + record("ragged", "ACGU", "AC") + record("last", *good)
    files = [file(records + "r0 ACGU\n", "seeds.sto"), file(">a\nACGU\n", "lone.fa"), "absent.fa"]
    done = cli("align", "--each", *files, file(PAIR, "ok.fa"), "--out-dir", "out", "-t", threads)
    assert done.returncode == 1
    assert names_in(tmp_path / "out") == ["first.sto", "last.sto", "ok.sto"]
    for cause in [
        "'ragged': line",
        "alignment 4: line",
        "lone.fa: an alignment needs",
        "absent.fa",
    ]:
        assert cause in done.stderr
    assert done.stderr.splitlines()[-1] == "epmtools: error: 4 of 7 jobs failed"


def test_a_warning_names_its_job(cli, file):
    files = [file(">a\nACGU\n>a\nACGU\n", "twins.fa"), file(PAIR, "fine.fa")]
    [line] = cli("align", "--each", *files, "--out-dir", "out").stderr.splitlines()
    assert "twins.fa: the name 'a' is repeated" in line


def test_an_input_is_never_replaced(cli, file):
    path = file(text := record("", "GGGAAACCC", "GGCAAAGCC"), "seed.sto")
    done = cli("align", "--each", path, "--out-dir", ".")
    assert (done.returncode, "would replace the input" in done.stderr) == (1, True)
    assert path.read_text() == text


@pytest.mark.parametrize(
    "line",
    ["--each a.fa", "a.fa --out-dir x", "--each a.fa --out-dir x -o y", "--each --out-dir x"],
)
def test_flags_that_do_not_go_together_are_refused_before_any_work(line, cli, tmp_path):
    done = cli("align", *line.split())
    assert (done.returncode, "--each" in done.stderr, names_in(tmp_path)) == (2, True, [])
