"""Made-up genomes that hold no relative of anything, for counting the false hits of a search."""

import random

import numpy as np


def noise(length: int, gc: float, seed: int) -> str:
    shares = np.array([1 - gc, gc, gc, 1 - gc]) / 2
    letters = np.random.default_rng(seed).choice(list(b"ACGU"), length, p=shares)
    return letters.astype("u1").tobytes().decode()


def repeat(rng: random.Random) -> str:
    """A tandem repeat in which one base in twenty has changed, or a stretch of two bases."""
    length = rng.randint(15, 200)
    if rng.random() < 0.25:
        return "".join(rng.choices(rng.sample("ACGU", 2), k=length))
    unit = "".join(rng.choices("ACGU", k=rng.choice([1, 1, 2, 2, 3, 4, 5, 6, 9, 14, 30])))
    bases = (unit * length)[:length]
    return "".join(rng.choice("ACGU") if rng.random() < 0.05 else base for base in bases)


def unrelated(length: int, seed: int = 0) -> dict[str, list[str]]:
    """The records of some databases of about this many bases, by what is special about them."""
    rng = random.Random(seed)

    def stretch(size: int, gc: float = 0.5) -> str:
        return noise(size, gc, rng.randrange(1 << 30))

    def patches(size: int) -> str:
        return "".join(stretch(size, rng.uniform(0.2, 0.8)) for _ in range(length // size))

    thousands = range(length // 1000)
    return {
        "even": [stretch(length)],
        "25% GC": [stretch(length, 0.25)],
        "72% GC": [stretch(length, 0.72)],
        "30%, then 70% GC": [stretch(length // 2, 0.3) + stretch(length // 2, 0.7)],
        "patches of 300 bases": [patches(300)],
        "a repeat in each kb": ["".join(stretch(900) + repeat(rng) for _ in thousands)],
        "runs of N": [
            "".join(stretch(1000) + "N" * rng.choice([1, 8, 19, 300]) for _ in thousands)
        ],
        "records of 100 bases": [stretch(100) for _ in range(length // 100)],
    }
