"""The options of an alignment: their defaults by method, and which go together."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from . import _checks, _fold
from ._alignment import Alignment, AlignmentLike, as_alignment
from ._errors import OptionError
from ._files import PathLike
from ._patterns import Chain, Epm
from ._scoring import EditScoring, GasspScoring, LasspScoring, SankoffScoring, Scoring

MODES = ("global", "semiglobal", "local")
BANDS = ("auto", "none", "diagonal", "gassp")
BAND_WIDTH = 20
WINDOW = 70
MIN_PROBABILITY = 0.001

Anchors = Iterable[tuple[int, int]] | Chain | Epm | str


class Method(NamedTuple):
    scoring: Scoring | None
    modes: tuple[str, ...]
    """The first is the default."""
    options: frozenset[str]
    """Those of its options that not every method has."""


METHODS = {
    "posterior": Method(None, MODES, frozenset()),
    "sankoff": Method(SankoffScoring(), MODES, frozenset({"exclusion", "min_probability"})),
    "gassp": Method(GasspScoring(), ("global", "semiglobal"), frozenset({"window"})),
    "lassp": Method(LasspScoring(), ("local",), frozenset({"window"})),
    "edit": Method(EditScoring(), ("global",), frozenset()),
}


@dataclass(frozen=True)
class Options:
    """Checked options, with every default filled in."""

    method: str
    mode: str
    scoring: Scoring | None
    band: str | Alignment
    band_width: int
    anchors: list[tuple[int, int]] | Chain | str
    exclusion: int | None
    min_probability: float
    window: int
    folding: _fold.Folding
    resources: _checks.Resources


def checked_options(
    *,
    method: str | None = None,
    mode: str | None = None,
    scoring: Scoring | None = None,
    band: str | AlignmentLike = "auto",
    band_width: int | None = None,
    anchors: Anchors | None = None,
    lonely_pairs: bool = True,
    exclusion: int | None = None,
    min_probability: float | None = None,
    temperature: float = _fold.TEMPERATURE,
    parameters: PathLike | None = None,
    max_span: int | None = None,
    window: int | None = None,
    threads: int | None = None,
    max_memory: float = _checks.MAX_MEMORY,
) -> Options:
    """Check the keywords of `align`."""
    particular = {"exclusion": exclusion, "min_probability": min_probability, "window": window}
    if method is None and scoring is None:
        method = "posterior" if exclusion is None and min_probability is None else "sankoff"
    if scoring is not None:
        owners = [name for name, known in METHODS.items() if type(known.scoring) is type(scoring)]
        if not owners or method not in (None, *owners):
            of = "any method" if not owners else f"method {method!r}"
            raise OptionError(f"a {type(scoring).__name__} is not the scoring of {of}")
        method = owners[0]
    method = _checks.choice("method", method, METHODS)
    known = METHODS[method]
    mode = known.modes[0] if mode is None else _checks.choice("mode", mode, MODES)
    if mode not in known.modes:
        raise OptionError(f"method {method!r} has no mode {mode!r}, only {', '.join(known.modes)}")

    guide = _checks.choice("band", band, BANDS) if isinstance(band, str) else as_alignment(band)
    if band_width is not None and guide in ("auto", "none"):
        raise OptionError(f"band {guide!r} has no width; choose diagonal, gassp or an alignment")
    allowed = known.options | ({"window"} if guide == "gassp" else set())
    for name, value in particular.items():
        if value is not None and name not in allowed:
            raise OptionError(f"{name} has no meaning for method {method!r}")

    cut_off = MIN_PROBABILITY if min_probability is None else min_probability
    cut_off = _checks.number("min_probability", cut_off, 0, 1)
    reported = min(cut_off, _fold.MIN_PROBABILITY)
    return Options(
        method=method,
        mode=mode,
        scoring=scoring or known.scoring,
        band=guide,
        band_width=BAND_WIDTH
        if band_width is None
        else _checks.integer("band_width", band_width, 0),
        anchors=[] if anchors is None else _anchors(anchors),
        exclusion=None if exclusion is None else _checks.integer("exclusion", exclusion, most=0),
        min_probability=cut_off,
        window=WINDOW if window is None else _checks.integer("window", window, 1),
        folding=_fold.folding(temperature, parameters, max_span, lonely_pairs, reported),
        resources=_checks.resources(threads, max_memory),
    )


def _anchors(given: Any) -> list[tuple[int, int]] | Chain | str:
    if isinstance(given, Chain | Epm):
        return given if isinstance(given, Chain) else given.pairs
    if isinstance(given, str):
        return _checks.choice("anchors", given, ["epm"])
    try:
        pairs = [(i, k) for i, k in given]
    except (TypeError, ValueError):
        raise OptionError("anchors must be pairs of positions, such as [(0, 2), (1, 3)]") from None
    position = "the position of an anchor"
    return [(_checks.integer(position, i, 0), _checks.integer(position, k, 0)) for i, k in pairs]
