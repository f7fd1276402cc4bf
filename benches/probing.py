"""Folding with and without SHAPE data, beside ViennaRNA: F1 against the accepted structures.

Usage: python -m benches.probing

F1 is taken for each RNA over its base pairs, pseudoknots included, and then averaged.
"""

from collections import defaultdict
from collections.abc import Sequence
from statistics import mean
from typing import Any

import RNA

import epmtools as epm

from . import data, peers
from .fold import difference


def probed() -> list[epm.Rna]:
    """The RNAs of `probing/`, each with its accepted structure and its reactivities."""
    return [
        rna.with_reactivities(epm.read_reactivities(data.path(f"probing/{rna.name}.shape"), rna))
        for rna in epm.read(data.path("probing/structures.dbn"))
    ]


def vienna_compound(sequence: str, values: Sequence[float | None] | None, **details: Any) -> Any:
    """ViennaRNA's fold compound, with Deigan's term for any reactivities."""
    compound = RNA.fold_compound(sequence, RNA.md(**details))
    if values is not None:
        compound.sc_add_SHAPE_deigan([-999 if x is None else x for x in (0, *values)], 1.8, -0.6)
    return compound


def vienna_ensemble(compound: Any) -> tuple[dict[tuple[int, int], float], float]:
    """The pair probabilities and the free energy."""
    compound.exp_params_rescale(compound.mfe()[1])
    energy = compound.pf()[1]
    return peers.vienna_pairs(compound), energy


def f1(accepted: epm.Rna, structure: str | None) -> float:
    true, found = (set(data.base_pairs(x or "")) for x in (accepted.structure, structure))
    return 2 * len(true & found) / (len(true) + len(found))


def main() -> None:
    rnas = probed()
    for label, with_data in ("without the data", False), ("with the data", True):
        scores, largest, energy_gap = defaultdict(list), 0.0, 0.0
        for rna in rnas:
            bare = epm.Rna(rna.sequence, reactivities=rna.reactivities if with_data else None)
            ours = epm.fold(bare, min_probability=1e-6)
            compound = vienna_compound(bare.sequence, bare.reactivities)
            pairs, energy = vienna_ensemble(compound)
            largest = max(largest, difference(ours, pairs))
            energy_gap = max(energy_gap, abs((ours.ensemble_free_energy or 0) - energy))
            scores["epmtools, centroid"].append(f1(rna, ours.structure))
            scores["ViennaRNA, centroid"].append(f1(rna, compound.centroid()[0]))
            scores["ViennaRNA, minimum free energy"].append(f1(rna, compound.mfe()[0]))
        print(f"{len(rnas)} RNAs, {label}")
        for name, values in scores.items():
            print(f"  {name:31} F1 {mean(values):.4f}")
        print(f"  largest difference: {largest:.6f} in a probability, {energy_gap:.4f} kcal/mol")


if __name__ == "__main__":
    main()
