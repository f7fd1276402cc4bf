"""Alignments that evolve on a random tree, with columns that are independent or paired."""

import math
import random
from collections.abc import Sequence

from epmtools._model.structure import pairs_of

_TRANSITIONS = dict(zip("ACGU", "GUAC", strict=True))
_PAIRS = ("GC", "CG", "AU", "UA")


def evolved(rows: int, structure: str, depth: float, rng: random.Random) -> list[str]:
    """Rows without gaps, about `depth` substitutions a column from their root.

    Unpaired columns have their own rates and favourite bases, transitions are commoner than other
    changes, and some branches are much longer than others. The columns of a pair change together.
    """
    rates = [rng.gammavariate(1.5, 1 / 1.5) if x == "." else 1 for x in structure]
    shares = [[rng.gammavariate(2, 1) for _ in "ACGU"] for _ in structure]
    partners = dict(pairs_of(structure))
    closing = set(partners.values())

    def changed(bases: Sequence[str], length: float) -> list[str]:
        bases = list(bases)
        for at in (x for x in range(len(bases)) if x not in closing):
            if rng.random() < math.exp(-rates[at] * length * 4 / 3):
                continue
            if at in partners:
                bases[at], bases[partners[at]] = tuple(rng.choice(_PAIRS))
            elif bases[at] and rng.random() < 0.3:
                bases[at] = _TRANSITIONS[bases[at]]
            else:
                bases[at] = rng.choices("ACGU", shares[at])[0]
        return bases

    def leaves(bases: Sequence[str], count: int, left: float) -> list[str]:
        length = left * (rng.uniform(0.3, 1.5) if count == 1 else rng.random() ** 1.5 * 0.7)
        bases = changed(bases, length)
        if count == 1:
            return ["".join(bases)]
        some = rng.randint(1, count - 1)
        return leaves(bases, some, left - length) + leaves(bases, count - some, left - length)

    return leaves(changed([""] * len(structure), math.inf), rows, depth)
