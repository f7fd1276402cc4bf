"""How well `discover` finds planted families, and how honest its E-values are.

Usage: python -m benches.discover PART...

The parts are `planted`, `training`, `chance`, `clip` and `scaling`. Times are CPU time.
"""

import argparse
import random
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from statistics import mean
from typing import NamedTuple

import epmtools as epm
from epmtools import _core

from . import data

Span = tuple[int, int]


class Planted(NamedTuple):
    """Some RNAs, and by name the stretch of those that have the motif."""

    name: str
    rnas: list[epm.Rna]
    plants: dict[str, Span]


def development_sets() -> list[Planted]:
    sets = defaultdict(list)
    for rna in epm.read(data.path("discovery/rfam-dev-planted.fa.gz")):
        sets[rna.name.partition(".")[0]].append(rna)

    def plants(rnas: Iterable[epm.Rna]) -> dict[str, Span]:
        ends = {x.name: x.description.split("-") for x in rnas if x.description != "none"}
        return {name: (int(start) - 1, int(end)) for name, (start, end) in ends.items()}

    return [Planted(name, rnas, plants(rnas)) for name, rnas in sets.items()]


def training_sets(decoys: int = 10) -> Iterator[Planted]:
    """Like the development sets: ten relatives in shuffled flanks, among decoys."""
    rng = random.Random(1)
    for family in data.training_tens():
        members = family.alignment.sequences
        pool = "".join(members) * 4

        def noise(length: int, pool: str = pool) -> str:
            shuffled = _core.dinucleotide_shuffle(pool, rng.randrange(2**32))
            return shuffled[(start := rng.randrange(len(pool) - length)) : start + length]

        rnas, plants = [], dict[str, Span]()
        for number, bases in enumerate([*members, *[""] * decoys]):
            before = noise(rng.randint(20, 150))
            middle = bases or noise(len(rng.choice(members)))
            rnas.append(epm.Rna(before + middle + noise(rng.randint(20, 150)), f"r{number}"))
            plants |= {f"r{number}": (len(before), len(before + bases))} if bases else {}
        rng.shuffle(rnas)
        yield Planted(family.name, rnas, plants)


def f1(plants: dict[str, Span], found: dict[str, Span]) -> float:
    true, said = ({(x, k) for x in of for k in range(*of[x])} for of in (plants, found))
    return 2 * len(true & said) / (len(true) + len(said))


def accuracy(sets: Iterable[Planted]) -> None:
    scores, start = [], time.process_time()
    for planted in sets:
        found = epm.discover(planted.rnas, max_motifs=1, threads=1)
        spans = dict(zip(found[0].names, found[0].spans, strict=True)) if found else {}
        scores.append(f1(planted.plants, spans))
    seconds = (time.process_time() - start) / len(scores)
    print(
        f"{len(scores)} sets: F1 {mean(scores):.3f}, least {min(scores):.2f}, {seconds:.1f} s each"
    )


def chance(count: int) -> None:
    """Motifs in sets of shuffles, and of real RNAs that are each of another family."""
    rng, sets = random.Random(1), development_sets()
    by_family = {x.family: x.alignment.sequences for x in data.alignments("rfam-dev-k2")}

    def shuffled(number: int) -> list[str]:
        rnas = sets[number % len(sets)].rnas[: rng.choice([8, 20])]
        return [_core.dinucleotide_shuffle(x.sequence, rng.randrange(2**32)) for x in rnas]

    def unrelated(number: int) -> list[str]:
        return [rng.choice(rows) for rows in rng.sample(list(by_family.values()), 12)]

    for make in (shuffled, unrelated):
        found = [len(epm.discover(make(number), threads=1)) for number in range(count)]
        print(f"{make.__name__}: {mean(found):.3f} motifs at E <= 0.1 in each of {count} sets")


def clip() -> None:
    for motif in epm.discover(data.path("clip/elavl1-bound.fa")):
        print(f"{len(motif):4} RNAs, E-value {motif.evalue:8g}: {motif.consensus}")


def scaling() -> None:
    """One RNA in ten has a tRNA; the others are shuffles."""
    rng = random.Random(1)
    trnas = sorted({row for x in data.trnas("bralibase21-k10") for row in x.sequences})

    def noise(length: int) -> str:
        return "".join(rng.choices("ACGU", k=length))

    for count in (200, 2000):
        middles = rng.sample(trnas, count // 10) + [noise(75) for _ in range(count - count // 10)]
        start = time.process_time()
        found = epm.discover([noise(60) + x + noise(60) for x in middles], threads=1)
        seconds, true = time.process_time() - start, {f"seq{x + 1}" for x in range(count // 10)}
        members = [f"{len(true & set(x.names))} true of {len(x)}" for x in found]
        print(f"{count} RNAs: {seconds:.1f} s; members of each motif: {', '.join(members)}")


def main() -> None:
    parts: dict[str, Callable[[], None]] = {
        "planted": lambda: accuracy(development_sets()),
        "training": lambda: accuracy(list(training_sets())[::6]),
        "chance": lambda: chance(100),
        "clip": clip,
        "scaling": scaling,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=parts)
    warnings.simplefilter("ignore", epm.InputWarning)
    for name in parser.parse_args().parts:
        parts[name]()


if __name__ == "__main__":
    main()
