"""Which method the flags of `align` select where `--method` is not given, and how that is said."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .._aligning import methods
from .._aligning.methods.method import Method
from .._aligning.options import FOR_SOME_METHODS, METHODS, AlignOptions
from .._base.errors import OptionError
from .._base.wording import keyword, listed, setting

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def selecting(keywords: Mapping[str, Any]) -> list[str]:
    """The options among these that the default method lacks, and that so select another."""
    # A window does not choose a method, since any method takes one for the band `gassp`.
    usual = (*methods.named(METHODS[0]).options, "window")
    return [name for name in _particular(keywords) if name not in usual]


def _particular(keywords: Mapping[str, Any]) -> list[str]:
    """The scores among these options, and the others that only some methods take."""
    names = (x for x in keywords if x in FOR_SOME_METHODS or x not in AlignOptions.declared)
    return [x for x in names if x != "window" or keywords.get("band") != "gassp"]


def method_for(keywords: Mapping[str, Any]) -> Method:
    """The method that is named, or else the first that has all the options that select one.

    If that lacks another of the options, the error names flags, since no method was named.
    """
    chosen = AlignOptions({name: keywords.get(name) for name in ("method", "mode")})
    names, mode = _particular(keywords), chosen.given.get("mode")
    if "method" in keywords or not names:
        return methods.named(chosen.method)

    def takes(method: Method, names: Sequence[str]) -> bool:
        return all(name in method.scores or name in method.options for name in names)

    first = next((x for x in methods.every() if takes(x, selecting(keywords))), None)
    if first and takes(first, names) and mode in (None, *first.modes):
        return first
    able = [x for x in methods.every() if takes(x, names)]
    flags = list(map(keyword, names))
    if able and first and mode not in (None, *first.modes):
        able, flags = [x for x in able if mode in x.modes], [*flags, setting("mode", mode)]
    fault = (
        f"{listed(flags, 'and')} {'have no meaning together' if flags[1:] else 'has no meaning'}"
    )
    if not able:
        raise OptionError(f"{fault}, since no method takes {'them all' if flags[2:] else 'both'}")
    raise OptionError(f"{fault} without --method {listed((x.name for x in able), 'or')}")


def notice(names: Sequence[str], method: str) -> str:
    """Says that the options of these names have selected a method."""
    flags = listed(map(keyword, names), "and")
    return f"{flags} select{'s' * (len(names) == 1)} the method {method}; --method chooses another"


def untyped_methods(flags: Sequence[str]) -> dict[str, str]:
    """How messages name the method that these flags have selected."""
    words = "the default method"
    if flags:
        words = f"the method that {listed(flags, 'and')} select{'s' * (len(flags) == 1)}"
    return {f"method={name}": words for name in METHODS}
