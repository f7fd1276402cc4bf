"""The reference data, read in place from $EPMTOOLS_DATA."""

import os
import random
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import epmtools as epm

ROOT = Path(os.environ.get("EPMTOOLS_DATA", Path(__file__).parents[2] / "shared" / "data"))
MISSING = f"no reference data in {ROOT}; set EPMTOOLS_DATA"
TRAINING = "rfam-train-families"
TRAINING_SETS = (TRAINING, "rfam15-train-families")


class Reference(NamedTuple):
    name: str
    family: str
    alignment: epm.Alignment


def path(name: str) -> Path:
    if not ROOT.is_dir():
        raise SystemExit(f"skipped: {MISSING}")
    if not (ROOT / Path(name).parts[0]).exists():
        raise SystemExit(f"skipped: the reference data in {ROOT} has no {name}")
    return ROOT / name


def sequences(name: str) -> list[str]:
    """The sequences of a file, without any structures that it has."""
    return [rna.sequence for rna in epm.read(path(name))]


def alignments(name: str) -> list[Reference]:
    if name == "train-k10":
        return training_tens()
    file = path(f"alignments/{name}.sto.gz")
    if not file.exists():
        known = sorted(x.name.removesuffix(".sto.gz") for x in file.parent.glob("*.sto.gz"))
        raise SystemExit(f"unknown set {name!r}; choose from {', '.join(known)}")
    return [
        Reference(found.annotation.text("ID"), found.annotation.text("AC"), found)
        for found in epm.read_alignments(file)
    ]


def projected(reference: Reference, *rows: int) -> Reference:
    """Some rows of a reference."""
    whole = reference.alignment
    names, letters = [whole.names[x] for x in rows], [whole.rows[x] for x in rows]
    return reference._replace(alignment=epm.Alignment(names, letters, structure=whole.structure))


def pairs(name: str) -> list[Reference]:
    """Every two rows of every alignment of a set."""
    return [
        projected(reference, a, b)
        for reference in alignments(name)
        for a, b in combinations(range(len(reference.alignment.rows)), 2)
    ]


def training_pairs(per_family: int, most_identity: float, seed: int) -> Iterator[Reference]:
    """A seeded sample of pairs from each training family, none too alike."""
    rng = random.Random(seed)
    for family in alignments(TRAINING):
        candidates = list(combinations(range(len(family.alignment.rows)), 2))
        drawn = rng.sample(candidates, min(len(candidates), 20 * per_family))
        sampled = (projected(family, a, b) for a, b in drawn)
        unlike = (pair for pair in sampled if pair.alignment.identity <= most_identity)
        yield from (pair for _, pair in zip(range(per_family), unlike, strict=False))


def trnas(name: str) -> list[epm.Alignment]:
    return [x.alignment for x in alignments(name) if "tRNA" in x.name]


def training_tens() -> list[Reference]:
    """Ten seeded rows of each training family in which they are short and unlike enough."""
    rng = random.Random(1)
    large = (x for x in alignments(TRAINING) if len(x.alignment.rows) >= 10)
    tens = (projected(x, *rng.sample(range(len(x.alignment.rows)), 10)) for x in large)
    return [
        x
        for x in tens
        if x.alignment.identity <= 0.7 and max(map(len, x.alignment.sequences)) <= 300
    ]


def base_pairs(structure: str) -> list[tuple[int, int]]:
    """The pairs of a dot-bracket string, without those written as letters."""
    closers = {")": "(", ">": "<", "]": "[", "}": "{"}
    open_at: dict[str, list[int]] = {opener: [] for opener in closers.values()}
    found = []
    for position, symbol in enumerate(structure):
        if symbol in open_at:
            open_at[symbol].append(position)
        elif symbol in closers:
            found.append((open_at[closers[symbol]].pop(), position))
    return sorted(found)
