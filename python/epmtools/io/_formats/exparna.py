"""ExpaRNA's files: its listing of exact pattern matches, and its other views of them."""

from collections.abc import Iterable, Iterator, Sequence

from ..._model.epm import Epm, Listing
from ..._model.rna import Rna
from .._epm_view import letters
from .._format import Format
from .._names import words

_COLUMNS = "<ID> <SEQ> <STRUCT> <EPM_POS_RNA1> <EPM_POS_RNA2>"


def records(rnas: Sequence[Rna]) -> str:
    """The RNAs with the structures that were compared, as each listing begins."""
    names = words((rna.name for rna in rnas), markup=())
    return "".join(
        f">{name}\n{rna.sequence}\n{rna.structure or ''}\n"
        for name, rna in zip(names, rnas, strict=True)
    )


def weights(listing: Listing) -> list[float]:
    """What each EPM adds to the score: its own score, or else its size, squared if it was so
    chained."""
    options = listing.provenance.get("options", {}) if listing.provenance else {}
    power = 2 if listing.kind == "chain" and options.get("weight") == "squared" else 1
    return [x.size**power if x.score is None else x.score for x in listing.first_group]


def scored(listing: Listing, numbers: Iterable[int] | None = None) -> str:
    """Of clusters, only the best is written. Its E-value follows ExpaRNA's own totals."""
    epms, rating, scores = listing.first_group, listing.rating(0), weights(listing)
    lines = [records(listing.rnas), f"score: {_number(rating.get('score', sum(scores)))}"]
    lines += [f"bases: {sum(epm.size for epm in epms)}", f"EPMs : {len(epms)}"]
    lines += [f"E-value: {rating['evalue']:g}", ""] if "evalue" in rating else [""]
    lines += [f"{_COLUMNS} <SCORE_EPM>", ""]
    numbers = range(1, len(epms) + 1) if numbers is None else numbers
    for number, epm, score in zip(numbers, epms, scores, strict=True):
        lines.append(f"{_row(number, epm, listing.rnas[0])} {_number(score)}")
    return "\n".join(lines) + "\n"


def unscored(rnas: Sequence[Rna], numbered: Iterable[tuple[int, Epm]]) -> Iterator[str]:
    """The form that ExpaRNA gives to EPMs that are not chained."""
    yield f"{records(rnas)}\n{_COLUMNS}\n\n"
    for number, epm in numbered:
        yield f"{_row(number, epm, rnas[0])}\n"


def aligned(rnas: Sequence[Rna], matches: Sequence[tuple[int, int]]) -> str:
    """Clustal in one block, where only the matches share a column."""
    (a, b), i, k = (rna.sequence for rna in rnas), 0, 0
    rows: tuple[list[str], list[str]] = [], []
    for j, last in [*matches, (len(a), len(b))]:
        rows[0].append(a[i:j] + "-" * (last - k) + a[j : j + 1])
        rows[1].append("-" * (j - i) + b[k:last] + b[last : last + 1])
        i, k = j + 1, last + 1
    names = words(rna.name for rna in rnas)
    width = max(map(len, names)) + 6
    lines = (f"{name:{width}}{''.join(row)}\n" for name, row in zip(names, rows, strict=True))
    return f"CLUSTAL W --- epmtools exparna --- Score: {len(matches)}\n\n{''.join(lines)}\n"


def _row(number: int, epm: Epm, first: Rna) -> str:
    places = (":".join(str(x + 1) for x in side) for side in zip(*epm.pairs, strict=True))
    return " ".join([f"pat_{number}", *letters(epm, first, ""), *places])


def _number(score: float) -> str:
    """A squared size can pass a million, and must keep all its digits."""
    return str(score) if isinstance(score, int) else f"{score:g}"


FORMAT = Format("exparna", (".epm",), write=dict.fromkeys(("epms", "chain", "clusters"), scored))
