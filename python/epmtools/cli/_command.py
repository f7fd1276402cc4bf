"""What a command is, and the list of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from .._base.lazy import imported
from .._base.options import Option, OptionSet

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, ClassVar

# For the words that call a command, its module and its class there.
COMMANDS = {
    "align": "_align.Align",
    "fold": "_fold.Fold",
    "compare": "_compare.Compare",
    "matrix": "_matrix.Matrix",
    "tree": "_tree.Tree",
    "search": "_search.Search",
    "convert": "_convert.Convert",
    "draw": "_draw.Draw",
    "epm find": "_epm.Find",
    "epm chain": "_epm.Chain",
    "epm cluster": "_epm.Cluster",
    "motif list": "_motif.List",
    "motif expand": "_motif.Expand",
    "motif search": "_motif.Search",
}
GROUPS = {
    "epm": "Exact pattern matches (EPMs): where two RNAs agree in bases and structure.",
    "motif": "3D motifs, such as kink-turns.",
}


class Command(OptionSet):
    """A subcommand. Its docstring is its help, and it declares its own arguments and flags.

    Attributes:
        passes: The options of the job that it runs. Each that has help becomes a flag.
        needs_arguments: Whether it shows its help when it is called without any.
        keywords: What the user gave for the options in `passes`, not yet checked.
    """

    passes: ClassVar[tuple[type[OptionSet], ...]] = ()
    needs_arguments: ClassVar[bool] = True

    def __init__(self, values: Mapping[str, Any]) -> None:
        super().__init__({name: x for name, x in values.items() if name in self.declared})
        self.keywords = {name: x for name, x in values.items() if name not in self.declared}

    @classmethod
    def options(cls) -> Iterator[Option]:
        """Its arguments and flags. Both readers of the command line work from these alone."""
        yield from cls.declared.values()
        for options in cls.passes:
            yield from (option for option in options.declared.values() if option.help)

    def run(self) -> int | None:
        """Do the work. An exit status can be returned, if it is not 0."""
        raise NotImplementedError


Call = tuple[type[Command], dict[str, object]]
"""A command line once it is read: its command, and the values that it gives, by name."""


def named(words: str) -> type[Command]:
    module, _, name = COMMANDS[words].partition(".")
    command: type[Command] = getattr(imported(f"{__package__}.{module}"), name)
    return command
