"""Accuracy and CPU time with and without EPM anchors.

Usage: python -m benches.anchors [SET ...]

Folding is timed apart, once for each RNA; chaining counts towards the anchored alignments.
"""

import sys
import time
from statistics import mean

import epmtools as epm

from . import data, peers

# The structures that are chained, and the least size of an EPM; or what `anchors="epm"` chooses.
CHAINS = [None, ("epm", 0), ("centroid", 8), ("centroid", 2), ("MFE", 8), ("MFE", 2)]


def main() -> None:
    for name in sys.argv[1:] or ["ssu-dev-k2", "bralibase21-k2-sample"]:
        references = [pair.alignment for pair in data.pairs(name)]
        start = time.process_time()
        folded = [[epm.fold(sequence) for sequence in x.sequences] for x in references]
        middle = time.process_time()
        structures = {
            "centroid": folded,
            "MFE": [[peers.vienna_mfe(sequence) for sequence in x.sequences] for x in references],
        }
        print(f"\n{name}: folding {middle - start:.2f} s, MFE {time.process_time() - middle:.2f} s")
        for method in ("posterior", "sankoff"):
            for rule in CHAINS:
                found, start = [], time.process_time()
                for index, rnas in enumerate(folded):
                    chain: epm.Chain | str | None = rule and rule[0]
                    if rule is not None and rule[1]:
                        a, b = structures[rule[0]][index]
                        chain = epm.chain_epms(a, b, min_size=rule[1])
                    found.append(epm.align(rnas, method=method, anchors=chain, threads=1))
                seconds = time.process_time() - start
                accuracy = mean(x.compalign for x in map(epm.compare, references, found))
                label = " from size ".join(map(str, filter(None, rule or ["no anchors"])))
                print(f"{method:10} {label:26} Compalignp {accuracy:.3f}  CPU {seconds:6.3f} s")


if __name__ == "__main__":
    main()
