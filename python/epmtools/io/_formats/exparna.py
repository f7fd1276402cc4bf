"""ExpaRNA's listing of exact pattern matches."""

from ..._model.epm import Listing
from .._epm_view import letters
from .._format import Format
from .._names import words


def _write(listing: Listing) -> str:
    """Of clusters, only the best is written. Its E-value follows ExpaRNA's own totals."""
    epms, rnas, rating = listing.first_group, listing.rnas, listing.rating(0)
    size = sum(epm.size for epm in epms)
    lines = [""]
    for name, rna in zip(words((x.name for x in rnas), markup=()), rnas, strict=True):
        lines += [f">{name}", rna.sequence, rna.structure or ""]
    lines += ["", f"score: {rating.get('score', size):g}", f"bases: {size}", f"EPMs : {len(epms)}"]
    lines += [f"E-value: {rating['evalue']:g}", ""] if "evalue" in rating else [""]
    lines += ["<ID> <SEQ> <STRUCT> <EPM_POS_RNA1> <EPM_POS_RNA2> <SCORE_EPM>", ""]
    for number, epm in enumerate(epms, 1):
        places = (":".join(str(x + 1) for x in side) for side in zip(*epm.pairs, strict=True))
        score = f"{epm.size if epm.score is None else epm.score:g}"
        lines.append(" ".join([f"pat_{number}", *letters(epm, rnas[0], ""), *places, score]))
    return "\n".join(lines) + "\n"


FORMAT = Format("exparna", (".epm",), write=dict.fromkeys(("epms", "chain", "clusters"), _write))
