"""The tools that epmtools is measured against, run as black boxes."""

import resource
import shutil
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import RNA


class Run(NamedTuple):
    cpu_seconds: float
    output: str


def installed(program: str) -> bool:
    return shutil.which(program) is not None


def run(*command: str | Path, folder: str | None = None) -> Run:
    """The CPU time and the output of a command."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=folder)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return Run(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stdout)


def locarna(sequences: Sequence[str], *options: str) -> tuple[Run, list[str]]:
    """LocARNA on two sequences: its run, and its rows."""
    with tempfile.TemporaryDirectory() as folder:
        for name, sequence in zip("ab", sequences, strict=True):
            Path(folder, f"{name}.fa").write_text(f">row_{name}\n{sequence}\n")
        done = run("locarna", "a.fa", "b.fa", *options, folder=folder)
    lines = [line.split() for line in done.output.splitlines()]
    return done, [
        "".join(x[1] for x in lines if x[:1] == [f"row_{name}"] and len(x) > 1) for name in "ab"
    ]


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
