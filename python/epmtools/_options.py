"""The options of an alignment: their defaults by method, and which go together."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from . import _checks, _fold, _motif_search
from ._alignment import Alignment, AlignmentLike, as_alignment
from ._errors import OptionError, located
from ._files import PathLike, read_text, shown
from ._patterns import Chain, Epm
from ._rna import Rna
from ._scoring import (
    EditScoring,
    GasspScoring,
    LasspScoring,
    MuloraScoring,
    SankoffScoring,
    Scoring,
)
from .io._bed import Regions
from .io._motifs import Motifs
from .io._reading import read_anchors

MODES = ("global", "semiglobal", "local")
BANDS = ("auto", "none", "diagonal", "gassp")
BAND_WIDTH = 20
WINDOW = 70
MIN_PROBABILITY = 0.001
MOTIF_SCORE = 3000
MOTIF_DECAY = 0.5

Anchor = Sequence[int | None]
Anchors = Iterable[Anchor] | Chain | Epm | PathLike


class Method(NamedTuple):
    scoring: Scoring | None
    modes: tuple[str, ...]
    """The first is the default."""
    family_modes: tuple[str, ...]
    options: dict[str, float | None]
    """Those of its options that not every method has, with their defaults."""


_ENGINE = {"motifs": None, "best": 1, "reuse_penalty": None}
_SANKOFF = {**_ENGINE, "exclusion": None, "min_exclusion": 1, "min_probability": MIN_PROBABILITY}
_MULORA = {**_ENGINE, "exclusion": -10, "min_exclusion": 6, "min_probability": 0.05}
METHODS = {
    "posterior": Method(None, MODES, MODES, {"motifs": None}),
    "sankoff": Method(SankoffScoring(), MODES, MODES[:2], _SANKOFF),
    "gassp": Method(GasspScoring(), MODES[:2], MODES[:2], {"window": WINDOW}),
    "lassp": Method(LasspScoring(), ("local",), (), {"window": WINDOW}),
    "edit": Method(EditScoring(), ("global",), (), {}),
    "mulora": Method(MuloraScoring(), ("local",), ("local",), _MULORA),
}


@dataclass(frozen=True)
class Options:
    """Checked options, with every default filled in."""

    method: str
    mode: str
    scoring: Scoring | None
    band: str | Alignment
    band_width: int
    anchors: list[Anchor] | Chain | str | Regions | None
    """Until `for_rnas`, also regions by name, or `None` for the labels of the RNAs."""
    motifs: _motif_search.Searching | None
    motif_score: float
    motif_decay: float
    tree: str | None
    exclusion: float | None
    min_exclusion: int
    best: int
    reuse_penalty: float | None
    min_probability: float
    window: int
    folding: _fold.Folding
    resources: _checks.Resources

    def for_rnas(self, rnas: Sequence[Rna]) -> "Options":
        if isinstance(self.anchors, Regions):
            return replace(self, anchors=self.anchors.anchors(rnas))
        if self.anchors is not None:
            return self
        labelled: dict[str, list[int | None]] = defaultdict(lambda: [None] * len(rnas))
        for row, rna in enumerate(rnas):
            for position, label in rna.anchor_labels:
                labelled[label][row] = position
        return replace(self, anchors=list(labelled.values()))


def checked_options(
    *,
    method: str | None = None,
    mode: str | None = None,
    scoring: Scoring | None = None,
    band: str | AlignmentLike = "auto",
    band_width: int | None = None,
    anchors: Anchors | None = None,
    motifs: Motifs | None = None,
    motif_errors: int | None = None,
    motif_score: float | None = None,
    motif_decay: float | None = None,
    tree: PathLike | None = None,
    lonely_pairs: bool = True,
    exclusion: float | None = None,
    min_exclusion: int | None = None,
    best: int | None = None,
    reuse_penalty: float | None = None,
    min_probability: float | None = None,
    temperature: float = _fold.TEMPERATURE,
    parameters: PathLike | None = None,
    max_span: int | None = None,
    window: int | None = None,
    threads: int | None = None,
    max_memory: float = _checks.MAX_MEMORY,
    progress: _checks.Progress | None = None,
) -> Options:
    """Check the keywords of `align`."""
    particular: dict[str, Any] = {
        "motifs": motifs or None,
        "exclusion": exclusion,
        "min_exclusion": min_exclusion,
        "best": best,
        "reuse_penalty": reuse_penalty,
        "min_probability": min_probability,
        "window": window,
    }
    particular = {name: value for name, value in particular.items() if value is not None}
    if method is None and scoring is None:
        method = "sankoff" if particular.keys() - {"motifs", "window"} else "posterior"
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
    for name in particular:
        if name not in known.options and (name, guide) != ("window", "gassp"):
            raise OptionError(f"{name} has no meaning for method {method!r}")
    values = {**_SANKOFF, "window": WINDOW, **known.options, **particular}
    if min_exclusion is not None and values["exclusion"] is None:
        raise OptionError("min_exclusion has no meaning without exclusion")
    if motifs is None and (motif_errors, motif_score, motif_decay) != (None, None, None):
        raise OptionError("the options of motifs have no meaning without a motif")

    def checked_score(name: str, least: float, most: float) -> float | None:
        check = _checks.number if method == "mulora" else _checks.integer
        return None if values[name] is None else check(name, values[name], int(least), int(most))

    cut_off = _checks.number("min_probability", values["min_probability"], 0, 1)
    rule = (
        _motif_search.searching(motifs, motif_errors, [None] * 3, True, min_probability)
        if motifs
        else None
    )
    return Options(
        method=method,
        mode=mode,
        scoring=scoring or known.scoring,
        band=guide,
        band_width=_checks.integer("band_width", _given(band_width, BAND_WIDTH), 0),
        anchors=None if anchors is None else _anchors(anchors),
        motifs=rule and rule._replace(every_rotation=True),
        motif_score=_checks.number("motif_score", _given(motif_score, MOTIF_SCORE), 0, 1e5),
        motif_decay=_checks.number("motif_decay", _given(motif_decay, MOTIF_DECAY), 0, 1),
        tree=None if tree is None else _tree_text(tree),
        exclusion=checked_score("exclusion", -_checks.LARGEST_INTEGER, 0),
        min_exclusion=_checks.integer("min_exclusion", values["min_exclusion"], 1),
        best=_checks.integer("best", values["best"], 1, 1000),
        reuse_penalty=checked_score("reuse_penalty", 0, 1e6),
        min_probability=cut_off,
        window=_checks.integer("window", values["window"], 1),
        folding=_fold.folding(
            temperature, parameters, max_span, lonely_pairs, min(cut_off, _fold.MIN_PROBABILITY)
        )._replace(bounds_long=True),
        resources=_checks.resources(threads, max_memory, progress),
    )


def _given(value: float | None, default: float) -> float:
    return default if value is None else value


def _tree_text(tree: PathLike) -> str:
    if isinstance(tree, str) and tree.lstrip().startswith(("(", "[")):
        return tree
    with located(shown(tree)):
        return read_text(tree)


def _anchors(given: Any) -> list[Anchor] | Chain | str | Regions:
    if isinstance(given, Regions):
        return given
    if isinstance(given, Chain | Epm):
        return given if isinstance(given, Chain) else list(given.pairs)
    if isinstance(given, str) and (
        given == "epm" or not ("." in given or given == "-" or os.access(given, os.F_OK))
    ):
        return _checks.choice("anchors", given, ["epm"])
    if isinstance(given, str | os.PathLike):
        return read_anchors(given)
    try:
        anchors = dict.fromkeys(map(tuple, given))
    except TypeError:
        raise OptionError("anchors must be pairs of positions, such as [(0, 2), (1, 3)]") from None
    name = "the position of an anchor"
    return [[None if x is None else _checks.integer(name, x, 0) for x in row] for row in anchors]
