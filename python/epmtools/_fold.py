"""Pair probabilities."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from . import _checks, _core
from ._errors import located
from ._files import PathLike, read_text, shown
from ._rna import Rna, as_rna

TEMPERATURE = 37.0
MIN_PROBABILITY = 1e-4


class Folding(NamedTuple):
    """Checked options, as the extension reads them."""

    model: _core.EnergyModel
    max_span: int | None
    lonely_pairs: bool
    min_probability: float
    temperature: float
    parameters: str | None
    """The text of the file that the model is from."""
    bounds_long: bool = False
    """Whether a long RNA without a constraint has a bounded span, if none is given."""


@lru_cache(maxsize=8)
def _model(parameters: str | None, temperature: float) -> _core.EnergyModel:
    return _core.EnergyModel(parameters, temperature)


def folding(
    temperature: float,
    parameters: PathLike | None,
    max_span: int | None,
    lonely_pairs: bool,
    min_probability: float,
) -> Folding:
    temperature = _checks.number("temperature", temperature, 0, 100)
    text: str | None
    if parameters is None:
        model = _model(text := None, temperature)
    else:
        with located(shown(parameters)):
            model = _model(text := read_text(parameters), temperature)
    return Folding(
        model,
        None if max_span is None else _checks.integer("max_span", max_span, 1),
        bool(lonely_pairs),
        _checks.number("min_probability", min_probability, 0, 1),
        temperature,
        text,
    )


def fold_all(rnas: Sequence[Rna], options: Folding, resources: _checks.Resources) -> list[Rna]:
    cores = _core.fold([(rna.name, rna._core) for rna in rnas], options, resources, None)
    return [rna._replace(folded=core) for rna, core in zip(rnas, cores, strict=True)]


def fold(
    rna: Rna | str,
    *,
    temperature: float = TEMPERATURE,
    parameters: PathLike | None = None,
    max_span: int | None = None,
    lonely_pairs: bool = True,
    constraint: str | None = None,
    min_probability: float = MIN_PROBABILITY,
    max_memory: float = _checks.MAX_MEMORY,
) -> Rna:
    """The RNA with the pair probabilities of its partition function, in place of any it had.

    Args:
        rna: What to fold. A given structure is kept, but does not constrain folding.
        temperature: In degrees Celsius.
        parameters: A ViennaRNA `.par` file; by default Turner 2004.
        max_span: The most bases from one end of a pair to the other, both included.
        lonely_pairs: If false, pairs that could not stack on either side are left out.
        constraint: A string of `.x|<>()`, in place of the RNA's own.
        min_probability: Less probable pairs are not reported.
        max_memory: Refuse work that is estimated to need more GB than this.

    >>> fold("GGGGAAAACCCC").structure
    '((((....))))'
    """
    options = folding(temperature, parameters, max_span, lonely_pairs, min_probability)
    rna = as_rna(rna)
    if constraint is not None:
        rna = Rna(**{**rna._arguments(), "constraint": constraint})
    return fold_all([rna], options, _checks.resources(1, max_memory))[0]
