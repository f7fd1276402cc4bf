"""Checks of options, so that the extension only sees values of the right type and range."""

import math
import operator
import os
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from ._errors import OptionError

MAX_MEMORY = 8.0
"""The default limit, in GB, on the estimated memory of one step."""

LARGEST_INTEGER = 2**31 - 1


def integer(
    name: str, value: Any, least: int = -LARGEST_INTEGER, most: int = LARGEST_INTEGER
) -> int:
    try:
        whole = int(value) if isinstance(value, float) and value.is_integer() else value
        result = operator.index(whole)
    except TypeError:
        raise OptionError(f"{name} must be a whole number, not {value!r}") from None
    _check_range(name, result, least, most)
    return result


def number(name: str, value: Any, least: float = -1e12, most: float = 1e12) -> float:
    try:
        result = math.nan if isinstance(value, str) else float(value)
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if math.isnan(result):
        raise OptionError(f"{name} must be a number, not {value!r}")
    _check_range(name, result, least, most)
    return result


def _check_range(name: str, value: float, least: float, most: float) -> None:
    if value < least:
        raise OptionError(f"{name} must be at least {least:g}, not {value}")
    if value > most:
        raise OptionError(f"{name} must be at most {most:g}, not {value}")


def choice(name: str, value: Any, known: Collection[str]) -> str:
    if not isinstance(value, str) or value not in known:
        raise OptionError(f"unknown {name} {value!r}; choose from {', '.join(known)}")
    return value


Progress = Callable[[str, int, int], object]


class Resources(NamedTuple):
    threads: int
    max_bytes: int
    progress: Progress | None


def resources(
    threads: int | None, max_memory: float, progress: Progress | None = None
) -> Resources:
    if threads is None:
        allowed = getattr(os, "sched_getaffinity", None)
        threads = len(allowed(0)) if allowed else os.cpu_count() or 1
    if progress is not None and not callable(progress):
        raise OptionError("progress must be a function of a stage, the steps done and their number")
    gigabytes = min(number("max_memory", max_memory, 0, math.inf), 1e9)
    return Resources(integer("threads", threads, 1), int(gigabytes * 1e9), progress)
