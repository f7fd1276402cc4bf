"""The calls that draw.

A picture is made from a result alone. Whatever it needs beyond that, such as the fold of a bare
sequence, is computed here first.
"""

from collections.abc import Sequence
from typing import Literal

from .. import _pictures
from .._aligning.api import match_probabilities
from .._base.errors import InputError
from .._base.files import Source
from .._base.records import replace
from .._base.writing import write_text
from .._folding.partition import fold
from .._matching.api import find_epms
from .._model.alignment import Alignment
from .._model.epm import Chain, Epms, Listing
from .._model.exportable import Results
from .._model.rna import RnaLike, as_rna
from .._model.tree import RnaTree

MOST_RNAS = 12
# The dot plot of a chain shows, in grey, the other EPMs from this size on.
_BACKGROUND_SIZE = 4

Drawable = Alignment | Chain | Epms | RnaTree | RnaLike | Sequence[RnaLike]
PictureName = Literal["alignment", "structure", "rows", "posteriors", "dots", "tree", "pairs"]


class Svg(str):
    """The text of a picture. A notebook shows it as one."""

    __slots__ = ()

    def write(self, target: Source) -> None:
        """Write a file, whole or not at all."""
        write_text(target, self)

    def _repr_svg_(self) -> str:
        return str(self)


def draw(subject: Drawable, picture: PictureName | None = None) -> Svg:
    """A picture of a result, as SVG. The first named of each is the default.

    - An `Alignment`: `alignment`, its consensus `structure`, its first two `rows` as structures,
      and for two rows the match `posteriors`.
    - A `Chain`: both `structure`s with each EPM in colour, and the `dots` of the EPMs.
    - `Epms`: `dots`, and `structure`.
    - An `RnaTree`: the `tree`, with its heat map.
    - An `Rna`, or a list of them: the `structure`, and the probabilities of `pairs`.
    """
    return Svg(picture_of(subject, picture))


def picture_of(subject: object, picture: str | None) -> str:
    prepared = _prepared(subject)
    if isinstance(prepared, Listing) and picture == "dots":
        prepared = _with_background(prepared)
    elif isinstance(prepared, Alignment) and picture == "posteriors":
        lacks_matches = len(prepared) == 2 and prepared.match_probabilities is None
        if lacks_matches:
            return _pictures.recomputed_matches(prepared, _bare_matches(prepared))
    return _pictures.draw(prepared, picture)


def report_of(subject: object) -> str:
    if isinstance(subject, Results) and subject._kind == "discoveries":
        return _pictures.discovery_report(subject)
    prepared = _prepared(subject)
    return _pictures.report(
        _with_background(prepared) if isinstance(prepared, Listing) else prepared
    )


def _prepared(subject: object) -> _pictures.Subject:
    if isinstance(subject, Alignment | Listing | RnaTree):
        return subject
    if isinstance(subject, Chain | Epms):
        return subject._for_writing("svg")
    if not isinstance(subject, Results):
        is_list = isinstance(subject, Sequence) and not isinstance(subject, str)
        subject = Results("rnas", subject if is_list else [subject])
    if not 1 <= len(subject.items) <= MOST_RNAS:
        raise InputError(f"a picture takes 1 to {MOST_RNAS} RNAs, not {len(subject.items)}")
    rnas = [as_rna(rna, f"seq{number}") for number, rna in enumerate(subject.items, 1)]
    return Results("rnas", [x if x._core.has_pairs else fold(x) for x in rnas], subject.provenance)


def _with_background(listing: Listing) -> Listing:
    if listing.found is not None:
        return listing
    a, b = listing.rnas
    return replace(listing, found=find_epms(a, b, _BACKGROUND_SIZE, ensemble=listing.ensemble))


def _bare_matches(alignment: Alignment) -> list[tuple[int, int, float]]:
    """The match probabilities of the sequences of two rows, at their places in the whole RNAs."""
    (a, _), (b, _) = alignment.spans
    return [(a + i, b + k, p) for i, k, p in match_probabilities(alignment.sequences)]
