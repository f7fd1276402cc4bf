"""The consensus structure: its F1, its probabilities, and the E-values of covariation.

Usage: python -m benches.consensus [structures | covariation]

RNAalifold is run through ViennaRNA's wheel, with RIBOSUM scores, and its centroid is taken.
"""

import random
import sys
import warnings
from collections import defaultdict
from collections.abc import Sequence
from statistics import mean

import RNA

import epmtools as epm
from epmtools._model.structure import positions

from . import data, structures
from .evolved import evolved
from .structures import mean_f1

SETS = ("rfam-dev-k2", "rfam-dev-k10", "rfam-dev-large", "rfam-dev-knots")


def alifolded(alignment: epm.Alignment) -> epm.Alignment:
    model = RNA.md()
    model.ribo, model.cv_fact, model.nc_fact = 1, 0.6, 0.5
    compound = RNA.fold_compound(list(alignment.rows), model)
    compound.exp_params_rescale(compound.mfe()[1])
    compound.pf()
    return epm.Alignment(alignment.names, alignment.rows, structure=compound.centroid()[0])


def calibration(references: Sequence[epm.Alignment], found: Sequence[epm.Alignment]) -> None:
    """For each fifth of the probabilities, how often a row that can form such a pair has it."""
    fifths = defaultdict(list)
    for reference, alignment in zip(references, found, strict=True):
        true = structures.of_alignment(reference)
        for number, row in enumerate(alignment.rows):
            known = {(i, j): p for i, j, p in alignment.pair_probabilities or ()}
            columns = list(positions(row))
            for x, y in structures.formed(row, known):
                p = known[columns[x], columns[y]]
                fifths[min(int(5 * p), 4)].append((p, (number, (x, y)) in true))
    cells = (zip(*fifths[fifth], strict=True) for fifth in sorted(fifths))
    print(
        "    probability -> right:", ", ".join(f"{mean(p):.2f} -> {mean(x):.2f}" for p, x in cells)
    )


def of_structures() -> None:
    print(f"{'Structure F1':32} default  pseudoknots  RNAalifold")
    for name in SETS:
        references = [x.alignment for x in data.alignments(name)]
        ours = [epm.align(x.sequences) for x in references]
        given = [epm.consensus(x) for x in references] if name == "rfam-dev-k10" else []
        for label, found in [(name, ours), (f"{name}, reference rows", given)][: 1 + bool(given)]:
            knotted = [epm.consensus(x, pseudoknots=True) for x in found]
            columns = [
                mean_f1(references, x) for x in (found, knotted, list(map(alifolded, found)))
            ]
            print("{:32} {:7.4f} {:12.4f} {:11.4f}".format(label, *columns))
            plain = [x for x, y in enumerate(references) if not structures.has_knots(y)]
            if 0 < len(plain) < len(references):
                chosen = ([all[x] for x in plain] for all in (found, knotted))
                columns = [mean_f1([references[x] for x in plain], x) for x in chosen]
                print("{:32} {:7.4f} {:12.4f}".format("    without pseudoknots", *columns))
            if len(references[0]) <= 10:
                calibration(references, found)


def significant(alignment: epm.Alignment) -> int:
    return sum(x.significant for x in alignment.covariation) + len(alignment.other_covariation)


def of_covariation() -> None:
    rng = random.Random(1)
    print("Pairs at E <= 0.05 for each alignment of 100 independent columns")
    print("rows  depth 0.02  0.1  0.3  0.8")
    for rows, count in [(4, 200), (10, 200), (30, 100), (100, 40), (400, 15)]:
        cells = []
        for depth in (0.02, 0.1, 0.3, 0.8):
            made = (evolved(rows, "." * 100, depth, rng) for _ in range(count))
            cells.append(mean(significant(epm.Alignment([""] * rows, x)) for x in made))
        print("{:4} {:11.2f} {:4.2f} {:4.2f} {:4.2f}".format(rows, *cells))
    print("\nReferences: the share of their pairs at E <= 0.05, and other such pairs in each")
    for name in SETS[1:]:
        references = [x.alignment for x in data.alignments(name)]
        share = mean(mean(x.significant for x in y.covariation) for y in references)
        print(f"{name:16} {share:.3f} {mean(len(x.other_covariation) for x in references):.2f}")


def main() -> None:
    parts = {"structures": of_structures, "covariation": of_covariation}
    if not parts.keys() >= set(sys.argv[1:]):
        raise SystemExit(__doc__)
    warnings.simplefilter("ignore", epm.InputWarning)
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
