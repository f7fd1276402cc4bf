"""One nested structure for each RNA, as exact pattern matches and the edit distance need."""

from collections.abc import Sequence

from . import _checks, _core, _fold, _mfe
from ._errors import InputError, warn
from ._rna import Rna


def nested(rnas: Sequence[Rna], folding: _fold.Folding, resources: _checks.Resources) -> list[Rna]:
    """Each RNA with its `structure`, less any pseudoknots, or else with that of least energy."""
    unfolded = [rna for rna in rnas if rna.structure is None]
    for rna in unfolded:
        # Two triangular tables of integers, a square of bytes, and smaller ones.
        if (needed := 7 * len(rna) ** 2) > resources.max_bytes:
            raise InputError(
                f"record {rna.name!r}: folding {len(rna)} bases needs about {needed / 1e9:.2f} GB, "
                "over the limit; give a structure, or raise the memory limit"
            )
    settings = folding.temperature, folding.parameters, folding.max_span, folding.lonely_pairs
    tasks = [_mfe.Task(rna.sequence, rna.constraint, *settings) for rna in unfolded]
    predicted = iter(_mfe.structures(tasks, resources.threads))
    return [_with(rna, rna.structure or next(predicted), resources) for rna in rnas]


def _with(rna: Rna, structure: str | None, resources: _checks.Resources) -> Rna:
    if structure is None:
        raise InputError(f"record {rna.name!r}: no structure meets the constraint")
    kept, dropped = _core.nested_part(structure, resources)
    if dropped:
        warn(
            f"record {rna.name!r}: the structure has pseudoknots; its largest nested part is used, "
            f"without {dropped} of its pairs"
        )
    return Rna(rna.sequence, rna.name, structure=kept, description=rna.description)
