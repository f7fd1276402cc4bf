"""The content of a file of SHAPE reactivities, and whether it fits an RNA."""

from .._base.errors import InputError, warn
from .._model.rna import Rna


class Profile:
    """The lines of one file.

    Attributes:
        values: By position, counted from 1, the reactivity or `None`.
        bases: By position, the base, where the file names one of A, C, G and U.
    """

    def __init__(self) -> None:
        self.values: dict[int, float | None] = {}
        self.bases: dict[int, str] = {}

    def add(self, position: int, base: str, value: float | None) -> None:
        if position in self.values:
            raise InputError(f"position {position} is listed twice; give each RNA its own file")
        self.values[position] = value
        if (base := base.upper().replace("T", "U")) and base in "ACGU":
            self.bases[position] = base

    def misfit(self, rna: Rna) -> str | None:
        """Why this cannot be the profile of that RNA, or `None` if it can."""
        last, length = max(self.values), len(rna)
        if last > length:
            return f"it goes up to position {last}, and the RNA has {length} bases"
        for position, base in self.bases.items():
            if (own := rna.sequence[position - 1]) != base and own in "ACGU":
                return f"it has {base} at position {position}, and the RNA has {own}"
        # Without bases, only its length shows that a profile is that of a shorter RNA.
        if last == len(self.values) < length and not self.bases:
            return (
                f"it lists positions 1 to {last}, and the RNA has {length} bases; if the rest were "
                f"not measured, add the line '{length} -999'"
            )
        return None

    def reactivities(self, rna: Rna | None, file: str) -> list[float | None]:
        """One for each base of the RNA, or without an RNA up to the last position."""
        length = last = max(self.values)
        if rna is not None:
            called, length = f"record {rna.name!r}" if rna.name else "the RNA", len(rna)
            if cause := self.misfit(rna):
                raise InputError(f"the profile does not fit {called}: {cause}")
            if 2 * last < length:
                warn(f"{file}: the profile ends at position {last} of the {length} of {called}")
        return [self.values.get(position) for position in range(1, length + 1)]
