"""The modules that older pickles name, kept importable. Their names must never be used again."""

from __future__ import annotations

import sys

from ._base.lazy import imported

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from types import ModuleType

# For each former module, the modules that its classes live in now.
_MOVED = {
    "epmtools._alignment": ["_model.alignment"],
    "epmtools._checks": ["_base.resources"],
    "epmtools._compare": ["_evaluation.compare"],
    "epmtools._covariation": ["_model.covariation"],
    "epmtools._drawing": ["_export.drawing"],
    "epmtools._errors": ["_base.errors"],
    "epmtools._motif": ["_model.motif", "_model.hit"],
    "epmtools._patterns": ["_model.epm"],
    "epmtools._rna": ["_model.rna"],
    "epmtools._rnacompete": ["_evaluation.rnacompete"],
    "epmtools._scoring": ["_aligning.api"],
    "epmtools._search": ["_model.hit"],
    "epmtools._tree": ["_model.tree"],
    "epmtools.io._newick": ["_model.tree"],
}


class _Finder:
    """Python asks this for a module only after it has found no file of that name."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name not in _MOVED:
            return None
        from importlib.machinery import ModuleSpec

        return ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for home in _MOVED[module.__name__]:
            offered = vars(imported(f"epmtools.{home}"))
            vars(module).update({k: x for k, x in offered.items() if not k.startswith("_")})


def install() -> None:
    sys.meta_path.append(_Finder())
