"""The whole command on two 16S rRNAs, from their sequences alone: time and peak memory.

Usage: python -m benches.command

Python's start-up is included. The peer is `locarna`, if it is on PATH.
"""

import tempfile
from pathlib import Path

import epmtools as epm

from . import data, peers


def main() -> None:
    sequences = [rna.sequence for rna in epm.read(data.path("epm/16s.fa"))]
    runs = {}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "pair.fa")
        file.write_text(">a\n{}\n>b\n{}\n".format(*sequences))
        for flags in ("--threads 1", "--threads 2", "--threads 1 --method sankoff"):
            runs[flags] = peers.epmtools("align", file, *flags.split())
    if peers.installed("locarna"):
        runs["locarna"] = peers.locarna(sequences)[0]
    for name, run in runs.items():
        times = f"CPU {run.cpu_seconds:6.2f} s, wall {run.seconds:6.2f} s"
        print(f"{name:30} {times}, {run.megabytes:4.0f} MB")


if __name__ == "__main__":
    main()
