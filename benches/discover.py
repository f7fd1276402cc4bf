"""How well `discover` finds planted families, and how honest its E-values are."""

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator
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

        rnas, plants = [], {}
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
