"""Running out of memory is an exception in Python and one line from the command, never an abort."""

import re
import subprocess
import sys

import pytest

import epmtools as epm
from epmtools import _core
from epmtools._base.memory import refusal, size

from .samples import ASP, PHE, random_rna

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these caps")
NO_CAP = 2**64 - 1


def fasta(count, length, structure=False):
    dots = f"\n{'.' * length}" * structure
    return "".join(f">r{x}\n{random_rna(length, x)}{dots}\n" for x in range(count))


@pytest.fixture
def capped(tmp_path):
    """Runs Python under the limits of `ulimit`."""

    def run(limits, *arguments):
        script = "".join(f"ulimit {x}; " for x in limits.split(",")) + 'exec "$@"'
        command = ["sh", "-c", script, "sh", sys.executable, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)

    return run


@on_linux
@pytest.mark.parametrize("limit", ["-v 600000", "-d 300000"])
@pytest.mark.parametrize(
    ("line", "shape"),
    [
        ("fold", (1, 30_000)),
        ("fold --max-memory 1000", (2, 30_000)),
        ("draw", (1, 30_000)),
        ("align --band none", (2, 20_000)),
        ("align --band none --method sankoff", (2, 20_000)),
        ("align --band none --method mulora", (2, 20_000)),
        ("align --band none --method edit", (2, 12_000, True)),
        ("align --band none --method gassp", (2, 30_000, True)),
        ("align --method lassp --window 30000", (2, 30_000)),
        ("align", (3, 30_000)),
        ("align", (10_000, 30)),
        ("epm chain", (2, 20_000)),
        ("epm find", (2, 30_000, True)),
        ("matrix", (10_000, 10)),
        ("tree --max-span 30000", (2, 30_000)),
        ("motif search --errors 2 --max-span 30000", (1, 30_000)),
    ],
)
def test_every_engine_is_refused_in_one_line(line, shape, limit, capped, file):
    done = capped(limit, "-m", "epmtools", *line.split(), file(fasta(*shape)))
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1), done.stderr
    assert re.search(r"out of memory: .* [\d.]+ [MG]B, over the limit of [\d.]+ MB", done.stderr)


@on_linux
def test_python_gets_a_memory_error_and_can_go_on(capped):
    code = f"""
import resource, epmtools as epm
epm.fold("{PHE}")
resource.setrlimit(resource.RLIMIT_AS, (500_000_000, -1))
try:
    epm.fold("GACU" * 7500)
except MemoryError as error:
    print(isinstance(error, epm.InputError), epm.align(["{PHE}", "{ASP}"]).score)
"""
    assert capped("-c 0", "-c", code).stdout == f"True {epm.align([PHE, ASP]).score}\n"


@on_linux
def test_many_small_allocations_end_in_a_memory_error(capped):
    code = """
import epmtools as epm
kept = []
try:
    while True:
        kept.append(epm.Rna("GGGAAACCC" * 50, structure="(((...)))" * 50))
except MemoryError:
    print(len(kept) > 1000)
"""
    assert capped("-v 150000", "-c", code).stdout == "True\n"


@on_linux
def test_more_than_any_machine_has_is_refused_without_a_cap():
    with pytest.raises(MemoryError, match=r"needs about [\d.]+ PB, more than this machine"):
        epm.fold("GACU" * 5_000_000, max_memory=float("inf"))


@on_linux
@pytest.mark.parametrize(
    "line", ["align", "fold", "matrix --method edit", "align --each x.fa --out-dir out"]
)
def test_work_is_done_where_no_thread_can_be_started(line, capped, cli, file, monkeypatch):
    arguments = [*line.split(), file(fasta(3, 400), "y.fa"), "-t", 8]
    file(fasta(2, 50), "x.fa")
    expected = cli(*arguments).stdout
    # No stack of that size fits.
    monkeypatch.setenv("RUST_MIN_STACK", str(4 << 30))
    done = capped("-v 2000000,-s 4000000", "-m", "epmtools", *arguments)
    assert (done.returncode, done.stdout, done.stderr) == (0, expected, "")


@on_linux
@pytest.mark.parametrize("megabytes", [100, 140, 180])
def test_copies_of_a_problem_are_counted(megabytes, capped, file):
    hairpins = "((((....))))" * 250
    path = file("".join(f">r{x}\n{random_rna(3000, x)}\n{hairpins}\n" for x in range(2)))
    done = capped(f"-v {megabytes << 10}", "-m", "epmtools", "align", path, "--best", 3, "-q")
    assert (done.returncode, done.stderr.count("\n"), "out of memory" in done.stderr) == (
        1,
        1,
        True,
    )


@pytest.mark.parametrize(
    ("group", "caps", "cap"),
    [
        ("0::/", {"memory.max": "500000000"}, 500_000_000),
        (
            "0::/job/step",
            {"job/memory.max": "300000000", "job/step/memory.max": "max"},
            300_000_000,
        ),
        ("0::/job", {"job/memory.max": "max"}, None),
        ("4:memory:/a:b\n0::/", {"memory/a:b/memory.limit_in_bytes": "200000000"}, 200_000_000),
        ("4:memory:/docker/f00", {"memory/memory.limit_in_bytes": "100000000"}, 100_000_000),
        ("4:memory:/", {"memory/memory.limit_in_bytes": "9223372036854771712"}, None),
        ("4:cpu:/", {"memory.max": "1"}, None),
    ],
)
@on_linux
def test_the_cap_of_a_container_is_found(group, caps, cap, tmp_path):
    files = {f"sys/fs/cgroup/{name}": text for name, text in caps.items()}
    files |= {"proc/self/cgroup": group, "proc/self/status": "VmSize: 9 kB\nVmRSS:\t 1000 kB"}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert _core.memory_room(str(tmp_path)) == (NO_CAP, cap - 1_024_000 if cap else NO_CAP)


def test_sizes_are_readable():
    sizes = [size(x) for x in (0, 1, 999, 4_321, 999_999, 600_000_000, 5_430_000_000, 2**64)]
    assert sizes == [
        "0 bytes",
        "1 byte",
        "999 bytes",
        "4.3 kB",
        "1 MB",
        "600 MB",
        "5.4 GB",
        "18 EB",
    ]
    assert "about 8.02 GB, over the limit of 8 GB" in str(
        refusal("x", 8_020_000_000, 8 * 10**9, "chosen", "")
    )
    for call in (epm.align, epm.score_matrix, lambda x, **more: epm.find_epms(*x, **more)):
        with pytest.raises(epm.InputError, match=r"about [\d.]+ kB, over the limit of 1 kB"):
            call([PHE, ASP], max_memory=1e-6)
