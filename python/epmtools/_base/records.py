"""Immutable records that cost next to nothing to define.

Importing `dataclasses`, and compiling the methods of each class, would take a third of the time of
a short `epmtools align`. The `dataclass` here makes frozen classes from shared methods instead. It
builds the standard library's description of the fields only when something asks for it, so
`dataclasses.replace`, `asdict` and `fields` work on these classes as on any others. Type checkers
see the standard decorator.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, NoReturn, TypeVar

    T = TypeVar("T")


class FrozenDict(dict[str, "Any"]):
    """A `dict` that cannot be changed, and so can be a part of an immutable result."""

    __slots__ = ()

    def _refuse(self, *arguments: object, **keywords: object) -> NoReturn:
        raise TypeError("this mapping is read-only; change a copy, made with dict()")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


def frozen(mapping: Mapping[str, Any]) -> FrozenDict:
    """A read-only copy of a mapping, and of the mappings in it."""
    if isinstance(mapping, FrozenDict):
        return mapping
    return FrozenDict({k: frozen(x) if isinstance(x, Mapping) else x for k, x in mapping.items()})


def as_dict(record: Any) -> dict[str, Any]:
    """The fields of a record by name, in their order."""
    return {name: getattr(record, name) for name in record._layout.names}


def replace(record: T, **changes: object) -> T:
    """A copy of a record with some fields changed."""
    return type(record)(**as_dict(record) | changes)


class _Field:
    """What `field` returns."""

    def __init__(self, *, compare: bool, **default: object) -> None:
        self.compare, self.default = compare, default


class _Layout:
    """The fields of one class, read from its annotations."""

    def __init__(self, cls: type, keyword_only: bool) -> None:
        self.cls = cls
        self.names: list[str] = []
        self.positional: list[str] = []
        self.compared: list[str] = []
        self.defaults: dict[str, object] = {}
        for name in cls.__annotations__:
            if name == "_":  # The marker `_: KW_ONLY`.
                keyword_only = True
                continue
            given = vars(cls).get(name, _Field(compare=True))
            given = given if isinstance(given, _Field) else _Field(compare=True, default=given)
            self.names.append(name)
            self.positional += [name] * (not keyword_only)
            self.compared += [name] * given.compare
            if given.default:
                self.defaults[name] = given.default["default"]
        self.name_set = frozenset(self.names)


@cache
def _standard(layout: _Layout) -> type:
    """A standard dataclass with the same fields."""
    import dataclasses

    def described(name: str) -> Any:
        return dataclasses.field(
            default=layout.defaults.get(name, dataclasses.MISSING),
            compare=name in layout.compared,
            kw_only=name not in layout.positional,
        )

    fields = [(name, layout.cls.__annotations__[name], described(name)) for name in layout.names]
    return dataclasses.make_dataclass(layout.cls.__name__, fields, frozen=True)


class _Borrowed:
    """A class attribute that is taken from the standard dataclass when it is asked for."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: Any) -> object:
        if self._name != "__signature__":
            return getattr(_standard(owner._layout), self._name)
        if owner.__init__ is not _Methods.__init__:  # A user's subclass, with its own signature.
            raise AttributeError(self._name)
        import inspect

        return inspect.signature(_standard(owner._layout))


class _Methods:
    """The methods that every record gets, unless it defines them itself."""

    _layout: _Layout

    def __init__(self, /, *arguments: object, **keywords: object) -> None:
        layout = self._layout
        given = dict(zip(layout.positional, arguments, strict=False), **keywords)
        values = layout.defaults | given
        if len(given) != len(arguments) + len(keywords) or values.keys() != layout.name_set:
            _standard(layout)(*arguments, **keywords)  # This raises the usual TypeError.
        for name, value in values.items():
            object.__setattr__(self, name, value)
        if check := getattr(self, "__post_init__", None):
            check()

    def __setattr__(self, name: str, value: object) -> None:
        _check_writable(self, name, "assign to")
        object.__setattr__(self, name, value)

    def __delattr__(self, name: str) -> None:
        _check_writable(self, name, "delete")
        object.__delattr__(self, name)

    def __eq__(self, other: object) -> bool:
        return _compared(self) == _compared(other) if type(other) is type(self) else NotImplemented

    def __hash__(self) -> int:
        return hash(_compared(self))

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in as_dict(self).items())
        return f"{type(self).__qualname__}({fields})"

    def __replace__(self, /, **changes: object) -> object:
        return replace(self, **changes)

    def __getstate__(self) -> dict[str, Any]:
        return as_dict(self) | getattr(self, "__dict__", {})

    def __setstate__(self, state: dict[str, Any] | list[Any]) -> None:
        """An older pickle lacks the fields that were added since, and may list the rest unnamed."""
        if not isinstance(state, dict):
            state = dict(zip(self._layout.names, state, strict=False))
        for name, value in (self._layout.defaults | state).items():
            object.__setattr__(self, name, value)


def _compared(record: Any) -> tuple[object, ...]:
    return tuple([getattr(record, name) for name in record._layout.compared])


def _check_writable(record: Any, name: str, action: str) -> None:
    if type(record) is record._layout.cls or name in record._layout.name_set:
        from dataclasses import FrozenInstanceError

        raise FrozenInstanceError(f"cannot {action} field {name!r}")


_SHARED = {name: x for name, x in vars(_Methods).items() if callable(x)} | {
    name: _Borrowed(name)
    for name in ("__dataclass_fields__", "__dataclass_params__", "__signature__")
}


def _dataclass(
    *, frozen: bool, kw_only: bool = False, slots: bool = False
) -> Callable[[type], type]:
    assert frozen, "records are immutable"

    def made(cls: type) -> type:
        layout = _Layout(cls, kw_only)
        own = {k: x for k, x in vars(cls).items() if k not in (*layout.names, "__dict__")}
        own.pop("__weakref__", None)
        own |= {"__slots__": tuple(layout.names)} if slots else layout.defaults
        own |= {"_layout": layout, "__match_args__": tuple(layout.positional)}
        own |= {"__annotations__": {name: cls.__annotations__[name] for name in layout.names}}
        layout.cls = type(cls)(cls.__name__, cls.__bases__, _SHARED | own)
        return layout.cls

    return made


if TYPE_CHECKING:
    from dataclasses import KW_ONLY as KW_ONLY
    from dataclasses import dataclass as dataclass
    from dataclasses import field as field
else:
    KW_ONLY, dataclass, field = None, _dataclass, _Field
