"""ExpaRNA's listing of exact pattern matches."""

from ..._model.epm import Listing
from .._epm_view import letters
from .._format import Format
from .._names import words


def _write(listing: Listing) -> str:
    """Of clusters, only the largest is written."""
    epms, rnas = listing.first_group, listing.rnas
    size = sum(epm.size for epm in epms)
    lines = [""]
    for name, rna in zip(words((x.name for x in rnas), markup=()), rnas, strict=True):
        lines += [f">{name}", rna.sequence, rna.structure or ""]
    lines += ["", f"score: {size}", f"bases: {size}", f"EPMs : {len(epms)}", ""]
    lines += ["<ID> <SEQ> <STRUCT> <EPM_POS_RNA1> <EPM_POS_RNA2> <SCORE_EPM>", ""]
    for number, epm in enumerate(epms, 1):
        places = (":".join(str(x + 1) for x in side) for side in zip(*epm.pairs, strict=True))
        lines.append(
            " ".join([f"pat_{number}", *letters(epm, rnas[0], ""), *places, str(epm.size)])
        )
    return "\n".join(lines) + "\n"


FORMAT = Format("exparna", (".epm",), write=dict.fromkeys(("epms", "chain", "clusters"), _write))
