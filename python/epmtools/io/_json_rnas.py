"""RNAs as JSON values. Positions count from 1."""

from __future__ import annotations

from .._base import checks
from .._base.errors import InputError
from .._model.rna import Rna

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_OF_A_FOLD = ("centroid", "folded_with", "folded_with_reactivities", "ensemble_free_energy")


def rna_entry(rna: Rna) -> dict[str, Any]:
    fields = rna._arguments()
    if (pairs := fields.pop("pair_probabilities")) is not None:
        fields["centroid"] = rna._core.centroid()
        fields["pair_probabilities"] = [(i + 1, j + 1, p) for i, j, p in pairs]
    fields["anchor_labels"] = [(at + 1, label) for at, label in rna.anchor_labels] or None
    fields["folded_with"] = rna._folded_with
    fields["folded_with_reactivities"] = rna._folded_with_data or None
    fields["ensemble_free_energy"] = rna.ensemble_free_energy
    return {key: value for key, value in fields.items() if value is not None}


def rna_of(entry: dict[str, Any]) -> Rna:
    fields = {key: value for key, value in entry.items() if key not in _OF_A_FOLD}
    if (pairs := fields.get("pair_probabilities")) is not None:
        if any(i < 1 or j < 1 for i, j, _ in pairs):
            raise InputError(f"record {entry.get('name', '')!r}: positions must count from 1")
        fields["pair_probabilities"] = [(i - 1, j - 1, p) for i, j, p in pairs]
    fields["anchor_labels"] = [(at - 1, label) for at, label in fields.get("anchor_labels", ())]
    rna = Rna(**fields)
    if pairs is not None and isinstance(settings := entry.get("folded_with"), dict):
        rna._folded_with = settings
    if pairs is not None:
        has_data = rna.reactivities is not None
        rna._folded_with_data = has_data and entry.get("folded_with_reactivities") is True
        if (energy := entry.get("ensemble_free_energy")) is not None:
            if isinstance(energy, bool) or not abs(energy) < checks.INFINITY:
                raise InputError(f"record {rna.name!r}: ensemble_free_energy must be a number")
            rna._free_energy = float(energy)
    return rna
