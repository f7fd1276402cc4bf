"""The scores of each method."""

import math
from dataclasses import dataclass, fields
from functools import lru_cache

from . import _checks, _core
from ._errors import OptionError, located
from ._files import PathLike, read_text, shown

_ribosum = lru_cache(maxsize=8)(_core.Ribosum)


@dataclass(frozen=True, kw_only=True)
class SankoffScoring:
    """Whole-number scores of the `sankoff` method, on LocARNA's scale.

    Args:
        match: Two equal bases. With neither this nor `mismatch`, a RIBOSUM table scores bases and
            pairs; with `mismatch` alone, it is 50.
        mismatch: Two other bases; 0 if only `match` is given.
        ribosum: A RIBOSUM file, in place of the built-in table.
        gap_open: Once for each gap.
        gap_extend: For each base in a gap.
        structure_weight: The score of a certain pair.
        tau: The percentage of the score of bases that counts in matched pairs.
    """

    match: int | None = None
    mismatch: int | None = None
    ribosum: PathLike | None = None
    gap_open: int = -750
    gap_extend: int = -150
    structure_weight: int = 200
    tau: int = 50

    def __post_init__(self) -> None:
        values = {"structure_weight": self.structure_weight, "tau": self.tau}
        if self.match is not None or self.mismatch is not None:
            if self.ribosum is not None:
                raise OptionError("give either a RIBOSUM file, or match and mismatch scores")
            values["match"] = 50 if self.match is None else self.match
            values["mismatch"] = self.mismatch or 0
        for name, value in values.items():
            object.__setattr__(self, name, _checks.integer(name, value))
        for name in ("gap_open", "gap_extend"):
            object.__setattr__(self, name, _checks.integer(name, getattr(self, name), most=0))

    def _table(self) -> _core.Ribosum | None:
        if self.ribosum is None:
            return None
        with located(shown(self.ribosum)):
            return _ribosum(read_text(self.ribosum))


@dataclass(frozen=True, kw_only=True)
class GasspScoring:
    """Scores of the `gassp` method; the defaults are those of Dan (2019).

    Two bases that are unpaired with probabilities `u` and `v` score `match` or `mismatch`, plus
    `match * ratio * (1 - |u - v|)`. A base that faces a gap scores `gap`.
    """

    match: float = 100
    mismatch: float = 10
    gap: float = -180
    ratio: float = 0.6

    def __post_init__(self) -> None:
        _check_profile(self)


@dataclass(frozen=True, kw_only=True)
class LasspScoring:
    """Scores of the `lassp` method; the defaults are those of Dan (2019), fitted for ELAVL1.

    Two bases that are unpaired with probabilities `u` and `v` score `match` or `mismatch`, times
    `sqrt(u * v)`. A base that faces a gap scores `gap * u`. Each column costs `length_penalty`.
    """

    match: float = 40
    mismatch: float = -100
    gap: float = -60
    length_penalty: float = 3

    def __post_init__(self) -> None:
        _check_profile(self)
        _checks.number("length_penalty", self.length_penalty, least=0)


@dataclass(frozen=True, kw_only=True)
class EditScoring:
    """Costs of the `edit` method (Jiang et al. 2002); the defaults are those of Heyne (2007).

    Args:
        base_mismatch: Changing a base that is not in a matched pair.
        base_deletion: Deleting an unpaired base.
        arc_mismatch: Changing both bases of a matched pair; one costs half.
        arc_breaking: Breaking a pair, and keeping its bases.
        arc_altering: Deleting one base of a pair. It must be the mean of `arc_breaking` and
            `arc_removing`, as it is by default; otherwise the problem is NP-hard.
        arc_removing: Deleting a pair with both its bases.
    """

    base_mismatch: float = 1
    base_deletion: float = 1
    arc_mismatch: float = 1.8
    arc_breaking: float = 1.5
    arc_altering: float | None = None
    arc_removing: float = 2

    def __post_init__(self) -> None:
        for field in fields(self):
            if field.name != "arc_altering" or self.arc_altering is not None:
                _checks.number(field.name, getattr(self, field.name), 0, 1e6)
        mean = (self.arc_breaking + self.arc_removing) / 2
        if self.arc_altering is not None and not math.isclose(self.arc_altering, mean):
            raise OptionError(
                f"arc_altering must be {mean:g}, the mean of arc_breaking and arc_removing, not "
                f"{self.arc_altering:g}; no polynomial algorithm is known for other costs"
            )
        if self.arc_mismatch > (most := 2 * self.base_mismatch + 2 * self.arc_breaking):
            raise OptionError(
                f"arc_mismatch must be at most {most:g}, the cost of breaking both pairs and "
                "changing both bases"
            )


@dataclass(frozen=True, kw_only=True)
class MuloraScoring:
    """Scores of the `mulora` method, to two decimals; the defaults are those of Otto (2005).

    A pair of probability `p`, in an RNA of `n` bases, scores `ln(13 n p)`.

    Args:
        match: Two equal bases.
        mismatch: Two other bases.
        gap: A base that faces a gap.
        tau: The percentage of the score of bases that counts in matched pairs.
        min_conservation: In a family, columns of a lower conservation factor have no consensus.
            Otto has 0.8, which finds far fewer pairs in the training families.
        min_frequency: A rarer letter is not the consensus of its column.
    """

    match: float = 4
    mismatch: float = -4
    gap: float = -10
    tau: int = 25
    min_conservation: float = 0.4
    min_frequency: float = 0.5

    def __post_init__(self) -> None:
        _check_profile(self)
        object.__setattr__(self, "tau", _checks.integer("tau", self.tau))
        _checks.number("min_conservation", self.min_conservation, 0, 1)
        _checks.number("min_frequency", self.min_frequency, 0, 1)


def _check_profile(scoring: GasspScoring | LasspScoring | MuloraScoring) -> None:
    for field in fields(scoring):
        _checks.number(field.name, getattr(scoring, field.name))
    _checks.number("gap", scoring.gap, most=0)


Scoring = SankoffScoring | GasspScoring | LasspScoring | EditScoring | MuloraScoring
