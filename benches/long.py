"""The whole command on long RNAs: accuracy, time and peak memory.

Usage: python -m benches.long

Each seeded random sequence is aligned with a copy that has 20% substitutions and short indels.
"""

import io
import random
import tempfile
from pathlib import Path

import epmtools as epm

from . import data, peers, samples


def aligned(sequences: tuple[str, ...]) -> tuple[epm.Alignment, str]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pair.fa").write_text(">a\n{}\n>b\n{}\n".format(*sequences))
        run = peers.epmtools("align", "pair.fa", "-f", "json", folder=folder)
    cost = f"CPU {run.cpu_seconds:.2f} s, wall {run.seconds:.2f} s, {run.megabytes:.0f} MB"
    return epm.read_alignment(io.StringIO(run.output)), cost


def main() -> None:
    for length in (6000, 30_000):
        reference = samples.mutant(length, random.Random(1))
        found, cost = aligned(reference.sequences)
        print(f"{length} bases: Compalignp {epm.compare(reference, found).compalign:.3f}; {cost}")
    found, cost = aligned(tuple(rna.sequence for rna in epm.read(data.path("long/23s.fa"))))
    print(f"23S, from sequences alone: identity {found.identity:.1%}; {cost}")


if __name__ == "__main__":
    main()
