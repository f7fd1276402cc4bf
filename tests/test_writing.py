"""No output costs the user an input, another output, or a traceback."""

import gzip
import os
import subprocess
import sys

import pytest

import epmtools as epm
from epmtools._base.writing import write_all
from epmtools.cli._command import COMMANDS, named

from .samples import ASP, CLOVERLEAF, PHE, ROOT

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs a shell and /dev")

STORED = ROOT / "tests/stored/443826f/inputs"
ROWS = "a GGGAAA-CCC\nb GGCAAAAGCC\n"
FILES = {
    "p.fa": f">a\n{PHE}\n>b\n{ASP}\n",
    "db.fa": f">x\n{ASP}{PHE}\n",
    "new.fa": ">c\nGGGAAAUCCC\n",
    "described.fa": f">a from yeast\n{PHE}\n>b\n{ASP}\n",
    "folded.fa": f">a\n{PHE}\n{CLOVERLEAF}\n>b\n{ASP}\n",
    "commented.fa": f"; checked by Jane\n>a\n{PHE}\n>b\n{ASP}\n",
    "energy.fa": f">a\n{PHE}\n{CLOVERLEAF} (-22.40)\n",
    "gapped.fa": ">a\nGGGAAA-CCC\n>b\nGGCAAAAGCC\n",
    "seed.sto": f"# STOCKHOLM 1.0\n#=GF ID hairpin\n{ROWS}#=GC SS_cons <<<....>>>\n//\n",
    "bare.sto": f"# STOCKHOLM 1.0\n{ROWS}//\n",
    "tree.nwk": "(a,b);",
    "anchors.bed": "a\t0\t3\tx\nb\t0\t3\tx\n",
    "hits.fa": "".join(f">r{x}\n{'GUGUAGAAAACGUAGAGAU' * x}\n" for x in range(1, 5)),
    **{x: (STORED / x).read_text() for x in ("energies.par", "ribosum.txt", "motifs.toml")},
}


@pytest.fixture(autouse=True)
def files(file):
    for name, text in FILES.items():
        file(text, name)


@pytest.fixture
def shell(tmp_path):
    """Runs a line of the shell, in which `e` is the command."""

    def run(line):
        script = f'e() {{ "$0" -B -m epmtools "$@"; }}; {line}'
        command = ["sh", "-c", script, sys.executable]
        return subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)

    return run


def contents(folder):
    return {x.name: x.read_bytes() for x in folder.iterdir() if x.is_file()}


def assert_refused(run, folder, cause, status=2):
    before, done = contents(folder), run()
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (status, "", 1), done.stderr
    assert cause in done.stderr
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("search p.fa db.fa -o db.fa -f tsv", "would replace the input db.fa"),
        ("search p.fa db.fa -o ./p.fa -f tsv", "would replace the input p.fa"),
        ("search p.fa db.fa --checkpoint db.fa", "--checkpoint db.fa would replace"),
        ("matrix p.fa -o p.fa -f tsv", "would replace the input"),
        ("tree p.fa --table p.fa", "--table p.fa would replace"),
        ("tree p.fa --picture p.fa", "--picture p.fa would replace"),
        ("epm chain p.fa -o p.fa", "would replace the input"),
        ("compare seed.sto bare.sto -o seed.sto", "would replace the input"),
        ("draw p.fa -o x.svg -o p.fa", "would replace the input"),
        ("motif search p.fa -o p.fa -f bed", "would replace the input"),
        ("motif search p.fa -m motifs.toml -o motifs.toml -f bed", "replace -m motifs.toml"),
        ("motif expand motifs.toml -o motifs.toml", "would replace the input"),
        ("align p.fa --motif motifs.toml -o motifs.toml -f fasta", "replace --motif motifs.toml"),
        ("align p.fa --tree tree.nwk -o tree.nwk", "would replace --tree tree.nwk"),
        ("align p.fa --tree tree.nwk --tree-out tree.nwk", "would replace --tree tree.nwk"),
        ("align p.fa --anchors anchors.bed -o anchors.bed -f json", "replace --anchors"),
        ("align p.fa --ribosum ribosum.txt -o ribosum.txt", "replace --ribosum"),
        ("align gapped.fa --band-around seed.sto -o seed.sto", "replace --band-around"),
        ("fold p.fa --parameters energies.par -o energies.par -f json", "replace --parameters"),
        ("align p.fa --tree-out p.fa", "--tree-out p.fa would replace"),
        ("align p.fa --score-only -o p.fa", "lose its RNAs"),
        ("align p.fa --mode local -o p.fa", "lose the bases outside"),
        ("align p.fa --best 2 -o p.fa -f json", "lose the bases outside"),
        ("align p.fa -o p.fa -f svg", "cannot be read back"),
        ("align described.fa -o described.fa -f clustal", "lose the descriptions"),
        ("align folded.fa -o folded.fa", "lose the structures"),
        ("align gapped.fa -o gapped.fa", "lose its alignment"),
        ("align seed.sto new.fa -o seed.sto", "lose its alignment"),
        ("align new.fa --add-to seed.sto -o seed.sto -f clustal", "the annotation (ID)"),
        ("align new.fa --add-to seed.sto -o seed.sto --refold", "which --refold ignores"),
        ("convert seed.sto -o seed.sto -f clustal", "the consensus structure"),
        ("convert seed.sto -o seed.sto -f text", "cannot be read back"),
        ("convert commented.fa -o commented.fa", "lose its comments"),
        ("convert energy.fa -o energy.fa", "lose its energies"),
        ("fold seed.sto -o seed.sto -f json", "lose its alignment"),
    ],
)
def test_an_input_is_not_replaced_where_something_would_be_lost(line, cause, cli, tmp_path):
    assert_refused(lambda: cli(*line.split()), tmp_path, cause)


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        ("epm cluster p.fa -o x.json", "convert x.json -o x.json", "lose its clusters"),
        ("epm chain p.fa -o x.json", "convert x.json -o x.json -f tsv", "lose its chain"),
        ("fold p.fa -o x.json", "convert x.json -o x.json -f fasta", "the pair probabilities"),
        ("fold p.fa -o x.json", "fold x.json -o x.json --temperature 9", "its pair probabilities"),
    ],
)
def test_a_saved_result_is_not_replaced_by_a_part_of_it(first, second, cause, cli, tmp_path):
    assert cli(*first.split()).returncode == 0
    assert_refused(lambda: cli(*second.split()), tmp_path, cause)


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("align new.fa --add-to seed.sto -f stockholm", "seed.sto"),
        ("align new.fa --add-to seed.sto -f json", "seed.sto"),
        ("align new.fa --add-to bare.sto --refold -f stockholm", "bare.sto"),
        ("align new.fa --add-to gapped.fa -f fasta", "gapped.fa"),
        ("align described.fa -f fasta", "described.fa"),
        ("convert p.fa -f fasta", "p.fa"),
        ("convert folded.fa -f json", "folded.fa"),
        ("convert seed.sto -f stockholm", "seed.sto"),
        ("convert bare.sto -f clustal", "bare.sto"),
        ("fold folded.fa -f fasta", "folded.fa"),
    ],
)
def test_an_input_is_replaced_by_what_holds_all_of_it(line, name, cli, tmp_path):
    expected = cli(*line.split()).stdout
    assert cli(*line.split(), "-o", name).returncode == 0
    assert (tmp_path / name).read_text() == expected != ""
    assert contents(tmp_path).keys() == FILES.keys()


def test_a_word_is_no_input_even_if_a_file_is_called_so(cli, file):
    for line in ("motif search p.fa -m c-loop -o c-loop", "align p.fa --anchors epm -o epm"):
        earlier = file("earlier", line.split()[-1])
        assert (cli(*line.split()).returncode, earlier.read_text() != "earlier") == (0, True)


@on_linux
@pytest.mark.parametrize(
    "line",
    [
        "e search p.fa db.fa -f tsv -o soft",
        "e search p.fa soft -f tsv -o db.fa",
        "e search p.fa db.fa -f tsv -o hard",
        "e search p.fa db.fa -f tsv -o here/db.fa",
        'e search p.fa db.fa -f tsv -o "$PWD/here/../${PWD##*/}/db.fa"',
        "e motif search - -f tsv -o db.fa < db.fa",
        "e motif search /dev/stdin -f tsv -o db.fa < db.fa",
        "e motif search /dev/fd/3 -f tsv -o db.fa 3< db.fa",
        "e convert - -f clustal -o seed.sto < seed.sto",
        "{ read a; read b; e convert - -o p.fa; } < p.fa",
    ],
)
def test_a_file_is_known_by_any_name(line, shell, tmp_path):
    shell("ln -s db.fa soft; ln db.fa hard; ln -s . here")
    assert_refused(lambda: shell(line), tmp_path, "would replace")


@on_linux
def test_replacing_keeps_a_link_and_the_permissions(shell, tmp_path):
    done = shell("chmod 640 p.fa; ln -s p.fa link.json; e convert - -o link.json < p.fa")
    assert (done.returncode, (tmp_path / "link.json").is_symlink()) == (0, True)
    assert (tmp_path / "p.fa").stat().st_mode & 0o777 == 0o640
    assert (tmp_path / "p.fa").read_text().startswith("{")


@pytest.mark.parametrize(
    "line",
    [
        "align p.fa -o x.nwk --tree-out ./x.nwk",
        "align p.fa -o x.sto -o x.sto",
        "align p.fa -o - -o -",
        "tree p.fa --table x --picture x",
        "tree p.fa -o x --alignments x",
        "matrix p.fa -o x.tsv --checkpoint x.tsv",
    ],
)
def test_an_output_that_two_options_share_is_refused(line, cli, tmp_path):
    assert_refused(lambda: cli(*line.split()), tmp_path, "are the same file")


@on_linux
def test_an_output_is_shared_by_a_link_or_by_the_shell(shell, tmp_path):
    shell("ln -s x.sto link.sto; : > out; mkdir d")
    for line in ("e align p.fa -o x.sto -o link.sto", "e tree p.fa --table out > out"):
        assert_refused(lambda: shell(line), tmp_path, "are the same file")  # noqa: B023
    line = "e tree p.fa --alignments d --table d/cluster1.sto"
    assert_refused(lambda: shell(line), tmp_path, "--alignments needs that name")
    assert shell("e tree p.fa -o /dev/null --table /dev/null --picture -").returncode == 0


@pytest.mark.parametrize("words", COMMANDS)
def test_every_option_that_names_a_file_is_known_to_read_or_write_it(words):
    for option in named(words).options():
        if option.positional or option.metavar in ("FILE", "DIR", "FOLDER"):
            assert option.reads != option.writes, option.name


@pytest.mark.parametrize(
    ("line", "suffixes"),
    [
        ("align p.fa db.fa", "sto aln json svg fa.gz"),
        ("align p.fa --best 2", "sto json txt"),
        ("align p.fa --score-only", "txt out"),
        ("fold p.fa", "json fa ct"),
        ("convert seed.sto", "sto json"),
        ("compare seed.sto bare.sto", "txt json"),
        ("draw seed.sto", "svg html"),
        ("epm find p.fa --min-size 3", "txt tsv json"),
        ("epm chain p.fa", "epm json"),
        ("epm cluster p.fa", "txt json"),
        ("matrix p.fa", "tsv phy npy"),
        ("tree p.fa", "nwk tsv"),
        ("search p.fa db.fa --shuffles 100", "tsv bed json"),
        ("motif expand c-loop", "txt out"),
        ("motif search hits.fa -m kink-turn-23 --no-refine", "txt bed json tsv.gz"),
    ],
)
def test_repeated_outputs_are_each_what_one_alone_would_be(line, suffixes, cli, tmp_path):
    flags = [x for suffix in suffixes.split() for x in ("-o", f"all.{suffix}")]
    assert cli(*line.split(), *flags).returncode == 0
    for suffix in suffixes.split():
        cli(*line.split(), "-o", f"one.{suffix}")
        together, alone = ((tmp_path / f"{x}.{suffix}").read_bytes() for x in ("all", "one"))
        assert together == alone != b""


def test_repeated_outputs_come_from_one_reading_of_stdin(cli, tmp_path):
    line = "motif search - -m kink-turn-23 --no-refine -f tsv -o - -o x.bed.gz"
    done = cli(*line.split(), stdin=FILES["hits.fa"])
    bed = gzip.decompress((tmp_path / "x.bed.gz").read_bytes()).splitlines()
    assert len(done.stdout.splitlines()) - 1 == len(bed) >= 10
    assert (done.stdout.startswith("name\t"), bed[0].count(b"\t")) == (True, 11)


def test_the_text_that_lags_behind_a_stream_is_written_next(tmp_path):
    positions, order = [0, 0], []

    def text(index, parts):
        for _ in range(50):
            positions[index] += 1
            order.append(abs(positions[0] - positions[1]))
            yield from "x" * parts

    write_all(
        [(str(tmp_path / x), text(at, 1 + 4 * at)) for at, x in enumerate("ab")],
        positions.__getitem__,
    )
    assert (max(order), (tmp_path / "b").read_text()) == (1, "x" * 250)


@on_linux
@pytest.mark.parametrize(
    "output", ["/dev/stdout >>", "/dev/fd/1 >>", "/dev/stderr 2>>", "/dev/fd/5 5>>", "link >>"]
)
def test_an_open_file_of_the_shell_is_added_to(output, shell, tmp_path):
    done = shell(f"ln -s /dev/stdout link; echo first > log; e convert p.fa -o {output} log")
    assert (done.returncode, (tmp_path / "log").read_text()) == (0, "first\n" + FILES["p.fa"])


@on_linux
def test_dev_stdout_keeps_its_place_among_other_output(shell, tmp_path):
    code = "import epmtools; print(1); epmtools.write(['ACGU'], '/dev/stdout', 'fasta'); print(2)"
    shell(f'{{ echo 0; "$0" -c "{code}"; echo 3; }} > log')
    assert (tmp_path / "log").read_text() == "0\n1\n>seq1\nACGU\n2\n3\n"


@on_linux
@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("e align p.fa > /dev/full", "stdout"),
        ("e --help > /dev/full", "stdout"),
        ("e align p.fa -o /dev/full", "/dev/full"),
        ("e align p.fa db.fa -o p.fa --tree-out /dev/full", "/dev/full"),
        ("e motif search hits.fa --no-refine -o x.bed -o /dev/full", "/dev/full"),
        ("ulimit -f 8; e align p.fa -o x.fa -o x.html", "x.html"),
        ("e align p.fa >&-", "stdout"),
        ("e motif list >&-", "stdout"),
        ("e align p.fa -o /dev/stdout >&-", "/dev/stdout"),
        ("e align p.fa -o /dev/fd/7", "/dev/fd/7"),
        ("e align absent.fa -o /proc/x.sto", "/proc/x.sto"),
        ("e align absent.fa -o p.fa/x.sto", "p.fa/x.sto"),
        (f"e align absent.fa -o {'x' * 300}.sto", f"{'x' * 300}.sto"),
        ("ln -s no/x.sto link; e align absent.fa -o link", "link"),
        ("ln -s loop loop; e align absent.fa -o loop", "loop"),
        ("e matrix absent.fa --checkpoint /proc/x", "/proc/x"),
        ("e tree absent.fa --alignments p.fa/clusters", "p.fa/clusters"),
        ("e align --each absent.fa --out-dir /proc/new", "/proc/new"),
    ],
)
def test_an_output_that_cannot_be_written_is_named_and_all_stays(line, name, shell, tmp_path):
    assert_refused(lambda: shell(line), tmp_path, f"error: {name}: cannot be written", 1)


@on_linux
def test_a_checkpoint_that_runs_out_of_room_is_named(shell):
    done = shell(f"ulimit -f 2; e matrix {STORED / 'many.fa'} --checkpoint saved")
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "saved: cannot be written" in done.stderr


def test_a_read_only_file_is_not_replaced(monkeypatch, tmp_path):
    from epmtools.cli import _files

    monkeypatch.setattr(os, "access", lambda *_: False)  # The superuser may write to any file.
    with pytest.raises(epm.InputError, match="it is read-only"):
        _files.destination(str(tmp_path / "p.fa"))


@on_linux
@pytest.mark.parametrize("closed", [">&-", "2>&-", "<&-", "<&- >&- 2>&-", "2> /dev/full"])
def test_a_closed_stream_that_is_not_needed_does_no_harm(closed, shell, tmp_path):
    done = shell(f"e align p.fa p.fa -v -o x.sto {closed}")  # The repeated names give warnings.
    assert (done.returncode, "Traceback" in done.stderr) == (0, False)
    assert len(epm.read_alignment(tmp_path / "x.sto")) == 4


@on_linux
def test_closed_streams_keep_the_status(shell, tmp_path):
    assert_refused(lambda: shell("e align - <&-"), tmp_path, "stdin: cannot be read", 1)
    for line, status in [("align absent.fa", 1), ("align --nonsense", 2), ("--version", 0)]:
        done = shell(f"e {line} >&- 2>&-")
        assert done.returncode == status


@on_linux
def test_files_are_finished_after_the_reader_of_stdout_has_left(tmp_path):
    command = [sys.executable, "-m", "epmtools", "fold", "p.fa", "-o", "-", "-o", "x.json"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, cwd=tmp_path) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
    assert len(epm.read(tmp_path / "x.json")) == 2


def test_each_replaces_no_file_that_an_option_names(cli, file):
    job = file(FILES["new.fa"], "seed.fa")
    done = cli("align", "--each", job, "--add-to", "seed.sto", "--out-dir", ".")
    assert (done.returncode, "would replace the input" in done.stderr) == (1, True)
    assert job.with_suffix(".sto").read_text() == FILES["seed.sto"]
