"""The tools that epmtools is measured against, run as black boxes."""

import compileall
import functools
import io
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import RNA

import epmtools as epm

SCRIPT = Path(sys.executable).with_name("epmtools")

# A child's peak memory starts at that of its parent, so commands start from a small one.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, used = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print("\\n", used.ru_utime + used.ru_stime, time.perf_counter() - start, used.ru_maxrss)
sys.exit(status != 0)
"""


class Run(NamedTuple):
    cpu_seconds: float
    seconds: float
    megabytes: float
    output: str

    def cost(self) -> str:
        return (
            f"CPU {self.cpu_seconds:6.2f} s, wall {self.seconds:6.2f} s, {self.megabytes:4.0f} MB"
        )


def installed(program: str) -> bool:
    return shutil.which(program) is not None


def run(*command: str | Path, folder: str | None = None) -> Run:
    """The cost and the output of a command."""
    launcher = [sys.executable, "-S", "-c", _LAUNCHER]
    output = subprocess.check_output([*launcher, *command], text=True, cwd=folder)
    output, _, cost = output.rstrip().rpartition("\n")
    cpu_seconds, seconds, peak = map(float, cost.split())
    return Run(
        cpu_seconds, seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024), output
    )


def write_fasta(file: Path, sequences: Sequence[str]) -> None:
    file.write_text("".join(f">s{n}\n{x}\n" for n, x in enumerate(sequences)))


@functools.cache
def compile_package() -> None:
    """pip compiles the package to bytecode, but not in an editable install."""
    compileall.compile_dir(Path(epm.__file__).parent, quiet=1)


def epmtools(*arguments: str | Path, folder: str | None = None) -> Run:
    """Our own command: the script that pip installed beside this Python, if there is one."""
    compile_package()
    command: list[str | Path] = [SCRIPT] if SCRIPT.exists() else [sys.executable, "-m", "epmtools"]
    return run(*command, *arguments, folder=folder)


def align_command(sequences: Sequence[str], *flags: str) -> tuple[Run, epm.Alignment]:
    """`epmtools align`, from a FASTA file to a Stockholm file."""
    with tempfile.TemporaryDirectory() as folder:
        write_fasta(Path(folder, "in.fa"), sequences)
        done = epmtools("align", "in.fa", "-o", "out.sto", *flags, folder=folder)
        return done, epm.read_alignment(Path(folder, "out.sto"))


def locarna(sequences: Sequence[str], *options: str) -> tuple[Run, epm.Alignment]:
    """LocARNA on two sequences: its run, and its alignment with the pairs that it matched."""
    with tempfile.TemporaryDirectory() as folder:
        for name, sequence in zip("ab", sequences, strict=True):
            Path(folder, f"{name}.fa").write_text(f">row_{name}\n{sequence}\n")
        done = run(
            "locarna",
            "a.fa",
            "b.fa",
            "--write-structure",
            "--width=100000",
            "--local-output",
            *options,
            folder=folder,
        )
    lines = [
        words[-1]
        for words in map(str.split, done.output.splitlines())
        if words[:1] != ["Score:"] and words
    ]
    structure, *rows, _ = lines or [""] * 4
    starts = [whole.find(row.replace("-", "")) for whole, row in zip(sequences, rows, strict=True)]
    spans = [(at, at + len(row) - row.count("-")) for at, row in zip(starts, rows, strict=True)]
    return done, epm.Alignment(["a", "b"], rows, structure=structure, spans=spans)


def mlocarna(sequences: Sequence[str]) -> tuple[Run, epm.Alignment]:
    with tempfile.TemporaryDirectory() as folder:
        write_fasta(Path(folder, "in.fa"), sequences)
        done = run("mlocarna", "in.fa", "--keep-sequence-order", "--quiet", folder=folder)
        return done, epm.read_alignment(Path(folder, "in.out/results/result.aln"))


def mafft(sequences: Sequence[str]) -> tuple[Run, epm.Alignment]:
    """`mafft --auto`, which takes one thread unless it is told otherwise."""
    with tempfile.TemporaryDirectory() as folder:
        write_fasta(Path(folder, "in.fa"), sequences)
        done = run("mafft", "--auto", "--quiet", "in.fa", folder=folder)
    return done, epm.read_alignment(io.StringIO(done.output))


ALIGNERS: dict[str, Callable[[Sequence[str]], tuple[Run, epm.Alignment]]] = {
    "locarna": locarna,
    "mlocarna": mlocarna,
    "mafft": mafft,
}


def yardstick(sequences: Sequence[str]) -> float:
    """The CPU time in which ViennaRNA folds them."""
    start = time.process_time()
    for sequence in sequences:
        vienna_fold(sequence)
    return time.process_time() - start


def vienna_fold(sequence: str, constraint: str | None = None, **details: Any) -> tuple[Any, float]:
    """ViennaRNA's fold compound with its probabilities, and the CPU time of `pf` alone."""
    compound = RNA.fold_compound(sequence, RNA.md(**details))
    if constraint is not None:
        flags = RNA.CONSTRAINT_DB_DEFAULT | RNA.CONSTRAINT_DB_ENFORCE_BP
        compound.hc_add_from_db(constraint, flags)
    compound.exp_params_rescale(compound.mfe()[1])
    start = time.process_time()
    compound.pf()
    return compound, time.process_time() - start


def vienna_pairs(compound: Any) -> dict[tuple[int, int], float]:
    return {(pair.i - 1, pair.j - 1): pair.p for pair in compound.plist_from_probs(1e-6)}


def vienna_mfe(sequence: str) -> epm.Rna:
    return epm.Rna(sequence, structure=RNA.fold(sequence)[0])
