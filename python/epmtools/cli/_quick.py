"""Reads a plain command line without typer, whose import takes longer than most jobs.

It gives up on anything else, such as `--help`, a mistake, or flags that are run together. A test
holds that typer reads every line that this accepts in the same way.
"""

from __future__ import annotations

from collections.abc import Iterator

from .._base.options import Option
from ._command import COMMANDS, GROUPS, Call, named

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def parsed(arguments: list[str]) -> Call | None:
    """The call, or `None` if typer has to read this line."""
    words = 2 if arguments and arguments[0] in GROUPS else 1
    name, rest = " ".join(arguments[:words]), arguments[words:]
    if name not in COMMANDS or name.count(" ") != words - 1:
        return None
    command = named(name)
    if command.needs_arguments and not rest:
        return None
    positional = [option for option in command.declared.values() if option.positional]
    try:
        return command, _values(rest, _Flags(command.options()), positional)
    except (LookupError, ValueError):
        return None


class _Flags:
    """The flags of a command. They are looked through only as far as needed, since listing the
    last ones can mean importing their modules."""

    def __init__(self, options: Iterator[Option]) -> None:
        self._options = (option for option in options if not option.positional)
        self._known: dict[str, tuple[Option, bool]] = {}

    def __getitem__(self, flag: str) -> tuple[Option, bool]:
        """The option of a flag and, if that is a switch, the value that the flag gives it."""
        while flag not in self._known and (option := next(self._options, None)):
            for name in option.flags:
                on, _, off = name.partition("/")
                self._known[on] = option, bool(off) or not option.default
                self._known[off] = option, False
        return self._known[flag]


def _values(arguments: list[str], flags: _Flags, positional: list[Option]) -> dict[str, Any]:
    """Raises `LookupError` or `ValueError` where the line is not plain."""
    values: dict[str, Any] = {}
    waiting, bare = arguments[::-1], []
    while waiting:
        argument = waiting.pop()
        if argument == "-" or not argument.startswith("-"):
            bare.append(argument)
            continue
        flag, joined, text = argument.partition("=")
        option, switched = flags[flag]
        if joined and (option.kind is bool or not flag.startswith("--")):
            raise ValueError(argument)
        if option.kind is bool:
            values[option.name] = switched
            continue
        text = text if joined else waiting.pop()
        if option.kind is not str and not text.isascii():  # Typer decides on other digits.
            raise ValueError(text)
        if option.repeats:
            values.setdefault(option.name, []).append(option.kind(text))
        else:
            values[option.name] = option.kind(text)
    for option in positional:
        if bare and option.repeats:
            values[option.name], bare = bare, []
        elif bare or option.required:
            values[option.name] = bare.pop(0)
    if bare:
        raise ValueError(bare[0])
    return values
