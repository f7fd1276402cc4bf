"""How the evidence for the pairs of a structure is shown: in lines under the rows, and in words."""

from .._base.text import counted
from .._model.alignment import Alignment
from .._model.covariation import SIGNIFICANT
from .._model.structure import pairs_of
from ._marks import confidence_marks


def lines(alignment: Alignment, blank: str) -> dict[str, str]:
    """By tag, the probability of each pair, and a star under those that covary significantly."""
    if alignment.pair_probabilities is None or not alignment.structure:
        return {}
    known = {(i, j): p for i, j, p in alignment.pair_probabilities}
    pairs, width = pairs_of(alignment.structure), len(alignment.structure)
    digits = [blank] * width
    for (i, j), mark in zip(pairs, confidence_marks([known.get(x, 0) for x in pairs]), strict=True):
        digits[i] = digits[j] = mark
    found = {"pair_probability": "".join(digits)} if pairs else {}
    if len(alignment.rows) < 3:
        return found
    stars = [blank] * width
    for pair in alignment.covariation:
        if pair.significant:
            stars[pair.i] = stars[pair.j] = "*"
    return found | ({"covariation": "".join(stars)} if "*" in stars else {})


def verdict(alignment: Alignment) -> str:
    """What the test of covariation found."""
    if not alignment.varies_enough:
        return "the rows vary too little to tell"
    pairs, others = alignment.covariation, len(alignment.other_covariation)
    count = sum(pair.significant for pair in pairs)
    beyond = f", and {others} outside the structure" if others else ""
    return f"{count} of {counted(len(pairs), 'pair')} at E <= {SIGNIFICANT:g}{beyond}"
