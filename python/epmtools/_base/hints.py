"""Modules for type annotations, which are imported only if something evaluates an annotation.

Importing numpy or `typing` would slow every command down. With these stand-ins,
`typing.get_type_hints` still works on every public function and class.
"""

from .lazy import imported

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing as typing

    import numpy as np
    import numpy.typing as npt
else:

    class _StandIn:
        def __init__(self, module: str) -> None:
            self._module = module

        def __getattr__(self, name: str) -> object:
            if name.startswith("_"):
                raise AttributeError(name)
            return getattr(imported(self._module), name)

    typing, np, npt = _StandIn("typing"), _StandIn("numpy"), _StandIn("numpy.typing")

__all__ = ["np", "npt", "typing"]
