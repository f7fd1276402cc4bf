"""`--shape`: which RNA each file of reactivities belongs to."""

from collections.abc import Sequence

from .._base.errors import InputError, OptionError, located, warn
from .._base.files import shown, stem_and_suffix
from .._base.steps import step
from .._model.rna import Rna
from ..io._reading import read_profile
from ..io._shape_profile import Profile
from ._files import name_and_path
from ._messages import report

_NAMES_SHOWN = 5


def with_reactivities(rnas: Sequence[Rna], arguments: Sequence[str]) -> list[Rna]:
    """The RNAs, each with the data of its file, if it has one."""
    result, taken = list(rnas), dict[int, str]()
    for name, path in map(name_and_path, arguments):
        with step(f"reading {(file := shown(path))}"):
            profile = read_profile(path)
        with located(file):
            index = _owner(rnas, file, profile) if name is None else _called(rnas, name)
            rna = rnas[index]
            if index in taken:
                raise OptionError(f"record {rna.name!r} has {taken[index]} already; give it one")
            taken[index] = file
            result[index] = rna.with_reactivities(profile.reactivities(rna, file))
        if rna.reactivities not in (None, result[index].reactivities):
            warn(f"record {rna.name!r}: its own reactivities are replaced by those of {file}")
    return result


def _called(rnas: Sequence[Rna], name: str) -> int:
    found = [index for index, rna in enumerate(rnas) if rna.name == name]
    if len(found) > 1:
        raise InputError(f"{len(found)} RNAs are called {name!r}; give each its own name")
    if not found:
        raise OptionError(f"no RNA is called {name!r}; {_choice(rnas)}")
    return found[0]


def _owner(rnas: Sequence[Rna], file: str, profile: Profile) -> int:
    """The RNA of a file that was given without a name."""
    stem = stem_and_suffix(file)[0]
    for name in (stem, stem := stem.removesuffix("_profile")):
        if any(rna.name == name for rna in rnas):
            return _called(rnas, name)
    if len(rnas) == 1:
        return 0
    # ShapeMapper calls its files RUN_RNA. Where bases are listed, they must agree too.
    found = [index for index, rna in enumerate(rnas) if stem.endswith(f"_{rna.name}")]
    if profile.bases:
        fitting = [index for index, rna in enumerate(rnas) if not profile.misfit(rna)]
        found = [index for index in found if index in fitting] or fitting or found
        if not found:
            raise InputError("the bases that the profile lists fit none of the RNAs")
    if len(found) != 1:
        raise OptionError(
            f"it is unclear which RNA this is for; give --shape NAME={file}, and {_choice(rnas)}"
        )
    if not profile.bases:
        report("note", f"{file} is taken for record {rnas[found[0]].name!r}, as its name ends so")
    return found[0]


def _choice(rnas: Sequence[Rna]) -> str:
    names = ", ".join(repr(rna.name) for rna in rnas[:_NAMES_SHOWN])
    return f"choose from {names}{', ...' * (len(rnas) > _NAMES_SHOWN)}"
