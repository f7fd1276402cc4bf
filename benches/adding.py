"""How well RNAs are added to an alignment, with and without its curated structure.

Usage: python -m benches.adding SET

The last two rows of each reference are taken out and added again. The score is Compalignp, over
the pairs of one added row and one that stayed.
"""

import argparse
import dataclasses
import time
from statistics import mean

import epmtools as epm

from . import data

ADDED = 2


def accuracy(reference: epm.Alignment, found: epm.Alignment) -> float:
    kept = len(reference) - ADDED
    pairs = ([old, new] for old in range(kept) for new in range(kept, len(reference)))
    return mean(epm.compare(reference[rows], found[rows]).compalign for rows in pairs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set")
    references = [x.alignment for x in data.alignments(parser.parse_args().set)]
    for label, is_curated in (("with its structure", True), ("refolded", False)):
        scores, seconds = [], 0.0
        for reference in references:
            seed = reference[:-ADDED]
            seed = seed if is_curated else dataclasses.replace(seed, structure=None)
            new = [epm.Rna(row.sequence, row.name) for row in reference[-ADDED:]]
            start = time.process_time()
            found = epm.align([seed, *new], threads=1)
            seconds += time.process_time() - start
            scores.append(accuracy(reference, found))
        print(f"{label:20} Compalignp {mean(scores):.4f}, {seconds:.1f} s of CPU")


if __name__ == "__main__":
    main()
