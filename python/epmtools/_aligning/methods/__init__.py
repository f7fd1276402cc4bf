"""The methods of alignment, a module each. Nothing outside them compares a method's name."""

from collections.abc import Iterator

from ..._base.lazy import imported
from ..options import METHODS
from .method import Method


def named(name: str) -> Method:
    method: Method = imported(f"{__name__}.{name}").METHOD
    return method


def every() -> Iterator[Method]:
    return map(named, METHODS)
