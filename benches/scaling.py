"""The whole command on large families: time and peak memory, on one thread and on two.

Usage: python -m benches.scaling

The tRNAs are BRAliBase's. Accuracy is that of its sets of ten, within the large
alignment, beside that of aligning each set alone.
"""

import sys
import tempfile
from pathlib import Path
from statistics import mean

import epmtools as epm

from . import data, peers


def aligned(file: Path, threads: int) -> peers.Run:
    command = ("align", file, "--format", "fasta", "--threads", str(threads))
    return peers.run(sys.executable, "-m", "epmtools", *command)


def main() -> None:
    sets, pairs = (data.trnas(name) for name in ("bralibase21-k10", "bralibase21-k2"))
    sequences = list(dict.fromkeys(sequence for x in sets + pairs for sequence in x.sequences))
    for count in (10, 100, 1000):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "family.fa")
            file.write_text("".join(f">t{n}\n{x}\n" for n, x in enumerate(sequences[:count])))
            one, two = aligned(file, 1), aligned(file, 2)
        rows = {row.replace("-", ""): row for row in one.output.split()[1::2]}
        held = [x for x in sets if rows.keys() >= set(x.sequences)]
        within = mean(epm.compare(x, [rows[y] for y in x.sequences]).compalign for x in held)
        alone = mean(epm.compare(x, epm.align(x.sequences)).compalign for x in held)
        print(
            f"{len(rows):4} tRNAs: {one.seconds:.2f} s, {one.megabytes:.0f} MB; two threads "
            f"{one.seconds / two.seconds:.2f} times as fast, "
            f"the same output: {one.output == two.output}; Compalignp {within:.3f}, alone "
            f"{alone:.3f}"
        )
    run = aligned(data.path("long/bacterial-16s.fa.gz"), 2)
    print(f"{run.output.count('>')} 16S, two threads: {run.seconds:.0f} s, {run.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
