"""Modules that are imported on first use, so that a command loads only what it runs."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Sequence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def imported(name: str) -> Any:
    """The module of that full name. This is `importlib.import_module`, without its import."""
    __import__(name)
    return sys.modules[name]


class StandIn:
    """Stands for a module, and imports it when one of its names is first used."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> object:
        if name.startswith("_"):
            raise AttributeError(name)
        setattr(self, name, value := getattr(imported(self._module), name))
        return value


class DirectFinder:
    """Finds a module of this package at its known place.

    Python would first ask its other finders, and then list the folder. Over the sixty modules of a
    plain command, that is a twentieth of its time. Whatever is not a plain file is left to Python.
    """

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: object = None) -> object:
        if not (path and name.startswith("epmtools.")) or name == "epmtools._core":
            return None
        place = f"{path[0]}{os.sep}{name.rpartition('.')[2]}"
        for file, folders in ((f"{place}.py", None), (f"{place}{os.sep}__init__.py", [place])):
            if os.access(file, os.R_OK):
                spec = type(__spec__)(name, type(__loader__)(name, file), origin=file)  # type: ignore[name-defined]
                spec.submodule_search_locations, spec.has_location = folders, True
                return spec
        return None


# These take from 3 to 100 ms to import, and a plain command does without them. In annotations, the
# stand-ins keep `typing.get_type_hints` working.
if TYPE_CHECKING:
    import re
    import typing

    import numpy as np
    import numpy.typing as npt
else:
    re, typing, np, npt = map(StandIn, ("re", "typing", "numpy", "numpy.typing"))

__all__ = ["DirectFinder", "StandIn", "imported", "loader", "np", "npt", "re", "typing"]


def loader(
    package: dict[str, Any], homes: dict[str, list[str]]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """The `__getattr__` and `__dir__` of a package whose names are loaded when first asked for.

    Args:
        package: The `globals()` of the package.
        homes: For each of its modules, the names that the package offers from there.
    """
    home_of = {name: module for module, names in homes.items() for name in names}

    def attribute(name: str) -> object:
        if name in home_of:
            package[name] = getattr(imported(f"{package['__name__']}.{home_of[name]}"), name)
        elif name in homes:
            package[name] = imported(f"{package['__name__']}.{name}")
        else:
            raise AttributeError(f"module {package['__name__']!r} has no attribute {name!r}")
        return package[name]

    return attribute, lambda: sorted({*package, *home_of})
