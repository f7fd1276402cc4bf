"""How well local alignment finds the ends of related RNAs planted in shuffled flanks.

Usage: python -m benches.local

A sample of `rfam-dev-k2` is planted. The peer is `locarna --sequ-local`, if it is on PATH.
"""

import random
from statistics import mean, median

import epmtools as epm

from . import data, peers, samples


def main() -> None:
    for longest, every in [(100, 3), (300, 15)]:
        rng, pairs = random.Random(1), data.pairs("rfam-dev-k2")[::every]
        print(f"flanks of 20 to {longest} bases")
        report([samples.planted(x.alignment, rng, longest) for x in pairs])


def report(plants: list[samples.Planted]) -> None:
    found = {
        method: [epm.align(x.sequences, method=method, mode="local") for x in plants]
        for method in ("posterior", "sankoff")
    }
    if peers.installed("locarna"):
        found["locarna"] = [peers.locarna(x.sequences, "--sequ-local=true")[1] for x in plants]
    else:
        print("locarna is not on PATH")
    print(f"{len(plants)} pairs  overlap  median end error  ends within 10  median length ratio")
    for name, alignments in found.items():
        spans = [(x, list(y.spans)) for x, y in zip(plants, alignments, strict=True)]
        by_rna = [pair for x, y in spans for pair in zip(x.spans, y, strict=True)]
        errors = [abs(true[end] - given[end]) for true, given in by_rna for end in (0, 1)]
        ratio = median((given[1] - given[0]) / (true[1] - true[0]) for true, given in by_rna)
        overlap, near = mean(x.overlap(y) for x, y in spans), mean(e <= 10 for e in errors)
        print(f"{name:10} {overlap:7.3f} {median(errors):17.0f} {near:15.0%} {ratio:20.2f}")


if __name__ == "__main__":
    main()
