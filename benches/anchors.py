"""Accuracy and CPU time with and without EPM anchors.

Usage: python -m benches.anchors [SET ...]

The structures are predicted by the aligner, or given: those of minimum free energy, or what each
row has of the reference's. The whole chain is that of EPMs from size 2, passed as anchors.
"""

import sys
import time
import warnings
from statistics import mean

import epmtools as epm

from . import data, peers


def main() -> None:
    warnings.simplefilter("ignore", epm.InputWarning)
    for name in sys.argv[1:] or ["rfam-dev-k2"]:
        references = [pair.alignment for pair in data.pairs(name)]
        structures = {
            "predicted": [[epm.fold(bases) for bases in x.sequences] for x in references],
            "MFE": [[peers.vienna_mfe(bases) for bases in x.sequences] for x in references],
            "curated": [
                [epm.Rna(y.sequence, structure=y.structure) for y in x] for x in references
            ],
        }
        for label, pairs in structures.items():
            for method in ("posterior", "sankoff"):
                print(f"{name}, {label:9} {method:9}", end="")
                for rule in ("none", "epm", "whole chain"):
                    found, start = [], time.process_time()
                    for a, b in pairs:
                        chain = epm.chain_epms(a, b) if rule == "whole chain" else None
                        anchors = "epm" if rule == "epm" else chain
                        found.append(epm.align([a, b], method=method, anchors=anchors, threads=1))
                    seconds = time.process_time() - start
                    accuracy = mean(x.compalign for x in map(epm.compare, references, found))
                    print(f"  {rule}: {accuracy:.4f}, {seconds:.2f} s", end="")
                print()


if __name__ == "__main__":
    main()
