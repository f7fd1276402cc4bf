"""One nested structure for each RNA, as exact pattern matches and the edit distance need."""

from collections.abc import Sequence

from .. import _core
from .._base.errors import InputError, warn
from .._base.resources import Resources
from .._base.steps import step
from .._base.text import counted
from .._model.rna import Rna
from .options import FoldOptions


def nested(rnas: Sequence[Rna], options: FoldOptions) -> list[Rna]:
    """Each RNA with its `structure`, less any pseudoknots, or else with that of least energy."""
    resources, rnas = options.resources, [rna._as_given(uses_structure=True) for rna in rnas]
    predicted = iter(_predicted([rna for rna in rnas if rna.structure is None], options))
    return [_with(rna, rna.structure or next(predicted), resources) for rna in rnas]


def _predicted(rnas: Sequence[Rna], options: FoldOptions) -> list[str | None]:
    if not rnas:
        return []
    from . import mfe

    longest = max(rnas, key=len)
    # ViennaRNA keeps two triangular tables of integers, a square of bytes, and smaller ones. It
    # ends the process if it cannot have them.
    task = f"record {longest.name!r}: folding {len(longest)} bases"
    _core.require_memory(7 * len(longest) ** 2, task, "give a structure", options.resources)
    parameters = options.parameters.text if options.parameters else None
    settings = options.temperature, parameters, options.max_span, options.lonely_pairs
    tasks = [mfe.Task(rna.sequence, rna.constraint, *settings, rna.reactivities) for rna in rnas]
    with step(f"folding {counted(len(rnas), 'RNA')}"):
        return mfe.structures(tasks, _core.affordable_threads(options.resources.threads))


def _with(rna: Rna, structure: str | None, resources: Resources) -> Rna:
    if structure is None:
        raise InputError(f"record {rna.name!r}: no structure meets the constraint")
    kept, dropped = _core.nested_part(structure, resources)
    if dropped:
        warn(
            f"record {rna.name!r}: the structure has pseudoknots; its largest nested part is used, "
            f"without {dropped} of its pairs"
        )
    return Rna(rna.sequence, rna.name, structure=kept, description=rna.description)
