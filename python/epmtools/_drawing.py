"""The calls that draw. The pictures themselves are imported only when one is asked for."""

from ._files import Source, write_text


class Svg(str):
    """The text of a picture. A notebook shows it as one."""

    __slots__ = ()

    def write(self, target: Source) -> None:
        """Write a file, whole or not at all."""
        write_text(target, self)

    def _repr_svg_(self) -> str:
        return str(self)


def draw(subject: object, picture: str | None = None) -> Svg:
    """A picture of a result, as SVG. The first named of each is the default.

    - An `Alignment`: `alignment`, its consensus `structure`, its first two `rows` as structures,
      and for two rows the match `posteriors`.
    - A `Chain`: both `structure`s with each EPM in colour, and the `dots` of the EPMs.
    - `Epms`: `dots`, and `structure`.
    - An `RnaTree`: the `tree`, with its heat map.
    - An `Rna`, or a list of them: the `structure`, and the probabilities of `pairs`.
    """
    from . import _pictures

    return Svg(_pictures.draw(subject, picture))
