"""The whole command on large families: time and peak memory, on one thread and on two.

Usage: python -m benches.scaling

The tRNAs are BRAliBase's. Accuracy is that of its sets of ten, within the large
alignment, beside that of aligning each set alone. One thread and two take turns, and the medians
are given.
"""

import tempfile
from pathlib import Path
from statistics import mean, median

import epmtools as epm

from . import data, peers
from .turns import gain

TURNS = 7


def aligned(file: Path, threads: int) -> peers.Run:
    return peers.epmtools("align", file, "--format", "fasta", "--threads", str(threads))


def main() -> None:
    sets, pairs = (data.trnas(name) for name in ("bralibase21-k10", "bralibase21-k2"))
    sequences = list(dict.fromkeys(sequence for x in sets + pairs for sequence in x.sequences))
    for count in (10, 100, 1000):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "family.fa")
            peers.write_fasta(file, sequences[:count])
            turns = [(aligned(file, 1), aligned(file, 2)) for _ in range(TURNS)]
        one = turns[0][0]
        same = all(run.output == one.output for turn in turns for run in turn)
        rows = {row.replace("-", ""): row for row in one.output.split()[1::2]}
        held = [x for x in sets if rows.keys() >= set(x.sequences)]
        within = mean(epm.compare(x, [rows[y] for y in x.sequences]).compalign for x in held)
        alone = mean(epm.compare(x, epm.align(x.sequences)).compalign for x in held)
        print(
            f"{len(rows):4} tRNAs: {median(a.seconds for a, _ in turns):.2f} s, "
            f"{one.megabytes:.0f} MB; {gain(turns)}, the same output: {same}; "
            f"Compalignp {within:.3f}, alone {alone:.3f}"
        )
    run = aligned(data.path("long/bacterial-16s.fa.gz"), 2)
    print(f"{run.output.count('>')} 16S, two threads: {run.seconds:.0f} s, {run.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
