"""Kink-turn 23 in 16S rRNAs: the known variants, the search, and motif-aware alignment.

Usage: python -m benches.motifs

`cargo bench -p epmtools-core -- bitap` sets bitap beside a search variant by variant.
"""

import csv
import time
from collections.abc import Sequence
from itertools import product
from statistics import mean
from typing import Any

import epmtools as epm

from . import data

MOTIF = "kink-turn-23"


def errors_of(strands: Sequence[str], **tolerance: Any) -> int | None:
    """The errors of the hit that is just these two strands."""
    text = "CCCC".join(strands)
    whole = [(0, len(strands[0])), (len(text) - len(strands[1]), len(text))]
    hits = epm.find_motifs(text, MOTIF, refine=False, **tolerance)
    return next((hit.errors for hit in hits if hit.strands == whole), None)


def misleading_pair() -> list[epm.Rna]:
    """Two kink-turns that share few bases, of which the second lies in a shorter stem."""
    return [
        epm.Rna(
            "GGCACCGUGUAGGGAAACCCGUAGAGAUGGUGCC",
            "a",
            structure="((((((((...(((...)))......))))))))",
        ),
        epm.Rna(
            "GGCACAAACCGGGAAACCCACCUCUUCGUGCC",
            "b",
            structure="(((((((...(((...)))......)))))))",
        ),
    ]


def main() -> None:
    with data.path("motifs/kink-turn-23-variants.tsv").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            ours = errors_of(row["strands"].split(), substitutions=1, insertions=1, deletions=0)
            print(f"{row['strands']:18} thesis {row['errors']:9} epmtools {ours}")

    folded = [epm.fold(rna) for rna in epm.read(data.path("long/bacterial-16s.fa.gz"))]
    for errors in (0, 1, 2):
        start = time.process_time()
        hits = [epm.find_motifs(rna, MOTIF, errors) for rna in folded]
        print(
            f"{errors} errors: {mean(map(bool, hits)):.1%} of {len(hits)} RNAs have a hit, "
            f"{mean(map(len, hits)):.1f} each; CPU {time.process_time() - start:.2f} s, folded"
        )

    references = [pair.alignment for pair in data.pairs("ssu-dev-k2")]
    for method, errors in product(("posterior", "sankoff"), (0, 1)):
        plain_options: dict[str, Any] = {"method": method}
        turns = [plain_options, plain_options | {"motifs": MOTIF, "motif_errors": errors}]
        seconds, found = [0.0, 0.0], [list[epm.Alignment](), list[epm.Alignment]()]
        for reference in references * 3:
            for turn, options in enumerate(turns):
                start = time.process_time()
                found[turn].append(epm.align(reference.sequences, threads=1, **options))
                seconds[turn] += time.process_time() - start
        plain, aware = (mean(x.compalign for x in map(epm.compare, references, y)) for y in found)
        matched = sum(bool(x.motifs) for x in found[1][: len(references)])
        print(
            f"{method}, {errors} errors: matched in {matched} of {len(references)} pairs; "
            f"Compalignp {plain:.4f} without, {aware:.4f} with; "
            f"CPU time {seconds[1] / seconds[0] - 1:+.1%}"
        )


if __name__ == "__main__":
    main()
