"""A chain of exact pattern matches as FASTA with LocARNA's lines of anchors."""

from ..._model.epm import Listing
from .._format import Format
from .._names import words


def anchored(listing: Listing, least_digits: int = 0) -> str:
    """Each match is an anchor, whose number is read downward. Of clusters, the best is taken."""
    pairs = sorted(pair for epm in listing.first_group for pair in epm.pairs)
    digits = max(len(str(len(pairs))) if pairs else 0, least_digits)
    names, lines = words((rna.name for rna in listing.rnas), markup=()), []
    for side, rna in enumerate(listing.rnas):
        columns = ["." * digits] * len(rna)
        for number, pair in enumerate(pairs, 1):
            columns[pair[side]] = f"{number:0{digits}}"
        lines += [f">{names[side]}", rna.sequence]
        lines += [f"{''.join(x)} #{tag}" for tag, x in enumerate(zip(*columns, strict=True), 1)]
    return "\n".join(lines) + "\n"


FORMAT = Format("locarna", (".fa", ".fasta"), write={"chain": anchored, "clusters": anchored})
