"""Accuracy on BRAliBase 2.1's pairs of under 40% identity, and on its whole sample.

Usage: python -m benches.distant
"""

import re
from statistics import mean

import epmtools as epm

from . import data

SAMPLE = "bralibase21-k2-sample"


def percent_identity(name: str) -> int:
    """BRAliBase gives it in each alignment's name."""
    return int(re.findall(r"apsi-(\d+)", name)[0])


def pairs(name: str) -> list[data.Reference]:
    return [x for x in data.pairs(name) if percent_identity(x.name) < 40]


def accuracy(reference: data.Reference) -> float:
    return epm.compare(reference.alignment, epm.align(reference.alignment.sequences)).compalign


def main() -> None:
    distant = pairs("bralibase21-k2")
    print(f"{'':28} pairs  Compalignp")
    for label, references in [
        ("sample", data.pairs(SAMPLE)),
        ("sample, under 40%", pairs(SAMPLE)),
        ("all, under 40%", distant),
        ("  of those, tRNAs", [x for x in distant if "tRNA" in x.name]),
        ("  of those, other families", [x for x in distant if "tRNA" not in x.name]),
    ]:
        print(f"{label:28} {len(references):5} {mean(map(accuracy, references)):11.4f}")


if __name__ == "__main__":
    main()
