"""The command line as typer reads it: help, completion, usage errors, and all that is not plain."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from .._base.options import Option
from .._base.text import one_line
from .._core import __version__, simd_level
from ._command import COMMANDS, FOREIGN, GROUPS, Call, Command, named


class _Read(BaseException):
    """Carries a call out of typer, so that it runs exactly as one that was read the quick way."""

    def __init__(self, call: Call) -> None:
        self.call = call


class _PlainSwitches:
    """Typer shows `<bool>` beside a switch, as if it took a value, unless its metavar is empty.

    This also reaches the switches that typer adds itself, such as `--help`.
    """

    def get_params(self, ctx: Any) -> Any:
        parameters = super().get_params(ctx)  # type: ignore[misc]
        for parameter in parameters:
            if getattr(parameter, "is_flag", False):
                parameter.metavar = ""
        return parameters


class _Command(_PlainSwitches, TyperCommand):
    pass


class _Group(_PlainSwitches, TyperGroup):
    pass


def parsed(arguments: list[str]) -> Call:
    """The call. After help or a usage error, this exits."""
    # A usage error quotes the arguments, so it is first looked for in a copy without escape codes.
    if (plain := [one_line(x) for x in arguments]) != arguments:
        parsed(plain)
    try:
        application(arguments[:1])(arguments, prog_name="epmtools")
    except _Read as read:
        return read.call
    raise SystemExit


def application(first: list[str]) -> typer.Typer:
    """The commands that begin with the `first` word, or all if that is none of them."""
    root = typer.Typer(
        cls=_Group,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    root.callback()(_root)
    groups = {"": root}
    for words in [x for x in COMMANDS if x.split()[:1] == first] or COMMANDS:
        group, _, name = words.rpartition(" ")
        if group not in groups:
            groups[group] = typer.Typer(cls=_Group, no_args_is_help=True, help=GROUPS[group])
            root.add_typer(groups[group], name=group)
        command = named(words)
        add = groups[group].command(name, cls=_Command, no_args_is_help=command.needs_arguments)
        add(_function(command))
    for name, summary in FOREIGN.items():  # Typer only lists these; they read their own flags.
        root.command(name, help=summary, rich_help_panel="In place of other programs")(_nothing)
    return root


def _nothing() -> None:
    raise typer.BadParameter("this command must be the first word after epmtools")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"epmtools {__version__} (SIMD: {simd_level()})")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_show_version,
            is_eager=True,
            help="Show the version and the instruction set in use.",
        ),
    ] = False,
) -> None:
    """Compare RNAs by sequence and structure."""


def _function(command: type[Command]) -> Callable[..., None]:
    """A function whose signature tells typer the options of a command."""
    options = {option.name: option for option in command.options()}

    def function(**values: Any) -> None:
        given: dict[str, object] = {}
        for name, value in values.items():
            if _is_one_way(options[name]):
                given |= {name: not options[name].default} if value else {}
            elif value is not None and value != []:
                given[name] = value
        raise _Read((command, given))

    parameters = [_parameter(option) for option in options.values()]
    function.__doc__ = command.__doc__
    function.__annotations__ = {x.name: x.annotation for x in parameters}
    function.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return function


def _is_one_way(option: Option) -> bool:
    """Whether it is a switch that has only one form, which turns its default around."""
    return option.kind is bool and "/" not in option.flags[0]


def _parameter(option: Option) -> inspect.Parameter:
    """Its default is `None`, so that a job can tell which options were given."""
    kind: Any = list[option.kind] if option.repeats else option.kind  # type: ignore[name-defined]
    default: object = inspect.Parameter.empty if option.required else None
    shown = option.shown or (option.default not in (None, ()) and str(option.default))
    if _is_one_way(option):
        default, shown = False, False
    elif option.kind is bool:
        shown = option.flags[0].split("/")[not option.default].lstrip("-")
    described: dict[str, Any] = {
        "help": option.help() if callable(option.help) else option.help,
        "metavar": option.metavar or "|".join(option.choices) or None,
        "show_default": shown,
        "rich_help_panel": option.panel,
    }
    info = (
        typer.Argument(**described)
        if option.positional
        else typer.Option(*option.flags, **described)
    )
    annotation = Annotated[kind | None if default is None else kind, info]  # type: ignore[valid-type]
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )
