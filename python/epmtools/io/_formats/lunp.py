"""RNAplfold's `_lunp` files, which give the probability that a stretch of bases is unpaired."""

import re

from ..._base.errors import InputError
from ..._base.wording import either
from .._format import Format


def _read(text: str) -> list[float]:
    """Only the column for stretches of one base is read."""
    values: list[float] = []
    for number, line in enumerate(text.split("\n"), 1):
        if "opening energies" in line:
            raise InputError("holds opening energies; run RNAplfold without -O")
        if words := line.partition("#")[0].split():
            try:
                position, p = int(words[0]), float(words[1])
            except (ValueError, IndexError):
                position, p = 0, 0
            if position != len(values) + 1 or not 0 <= p <= 1.0001:
                raise InputError(
                    f"line {number}: expected position {len(values) + 1}, then a probability"
                )
            values.append(min(p, 1))
    return values


def _refuse_as_rnas(text: str) -> None:
    cure = either("read it with read_unpaired", "give it with --unpaired")
    raise InputError(f"holds unpaired probabilities and no sequence; {cure}")


FORMAT = Format(
    "lunp",
    sniff=lambda line: re.match(r"(?i)#\s*(unpaired probabilities|opening energies)", line),
    read={"rnas": _refuse_as_rnas, "unpaired": _read},
)
