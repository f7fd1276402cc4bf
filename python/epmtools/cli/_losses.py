"""What would be lost if a result were written over the input that it was made from."""

from __future__ import annotations

import json
import re
import warnings

from .. import _export
from .._base.errors import located
from .._base.reading import read_text
from .._base.writing import encoded
from .._export.losses import contents, lost
from .._model.alignment import Alignment
from .._model.epm import Chain
from .._model.exportable import Exportable, Results
from .._model.rna import Rna
from ..io._detection import detected
from ..io._format import Format
from ..io._reading import read_any
from ._files import Named

# The formats whose readers keep all that a file says, but for what `_ASIDES` finds. Of any other,
# such as GenBank, only a part is read.
_READ_WHOLE = ("fasta", "stockholm", "json", "clustal", "pp", "ct", "bpseq", "phylip", "bare")
_JSON_READ_WHOLE = ("rnas", "alignment", "alignments", "chain")
_MARKUP = r"=G[FSCR]\s| ?STOCKHOLM|PP |SECTION|END|A\d|F?S\s|BPCUT"
_ASIDES = {
    "comments": rf"(?m)^[ \t]*(?:;|#(?!{_MARKUP}))(.*\w)",
    "energies": r"(?m)(?:[.()][ \t]+[(\[{][ \t]*|(?:ENERGY|dG) *= *)(-?\d*\.?\d*[1-9])",
}


class Replaced:
    """An input that an output in some format would replace.

    Each method gives what would be lost if the result were made in a certain way, in plain words.
    """

    def __init__(self, given: Named, output: Named, format: Format, limits: bool) -> None:
        # It is read by the output's name, since stdin can be read only once.
        assert output.path is not None
        self._given, self._format = given, format
        with warnings.catch_warnings(action="ignore"):  # The command will read it again.
            found = read_any(output.path, limits, several=True)
        with located(output.path):
            self._text = read_text(output.path, limits)
        self._held: Exportable = Results("rnas", found) if isinstance(found, list) else found

    def if_converted(self) -> list[str]:
        """The result is all that was read."""
        return self._lost_as(self._held)

    def if_folded(self) -> list[str]:
        """The result is its RNAs, with new probabilities."""
        if not (rnas := self._rnas()):
            return self._all_but_rnas()
        if any(rna._has_probabilities for rna in rnas):
            return ["its pair probabilities"]
        return self.if_converted()

    def if_aligned(self) -> list[str]:
        """The result has the names, descriptions and bases of its RNAs, in new columns."""
        if not (rnas := self._rnas()):
            return self._all_but_rnas()
        width = max(map(len, rnas))
        rows = Alignment(
            [rna.name for rna in rnas],
            [rna.sequence.ljust(width, "-") for rna in rnas],
            descriptions=[rna.description for rna in rnas],
        )
        return self._beyond(rows) or self._lost_as(rows)

    def if_added_to(self, keeps_annotation: bool) -> list[str]:
        """The result has its rows and columns, and perhaps all else."""
        if isinstance(held := self._held, Alignment) and not keeps_annotation:
            bare = Alignment(held.names, held.rows, descriptions=held.descriptions)
            return self._beyond(bare) or self.if_converted()
        if self._rnas():  # Rows without gaps were taken for unaligned RNAs.
            return self.if_aligned()
        return self.if_converted()

    @property
    def has_structure(self) -> bool:
        held = self._held
        if isinstance(held, Alignment) and any("SS" in x for x in held.annotation.gr):
            return True
        return bool({"consensus", "structures", "probabilities"} & contents(held).keys())

    def _rnas(self) -> list[Rna]:
        held = self._held
        return list(held.items) if isinstance(held, Results) and held._kind == "rnas" else []

    def _all_but_rnas(self) -> list[str]:
        return ["its chain" if isinstance(self._held, Chain) else "its alignment"]

    def _beyond(self, kept: Alignment) -> list[str]:
        """Scores are left out, since the result has its own."""
        own = {"scores", *contents(kept)}
        return [words for key, words in contents(self._held).items() if key not in own]

    def _lost_as(self, result: Exportable) -> list[str]:
        source, format = detected(self._text), self._format
        if self._given.is_begun:
            return ["its start, which another program has read"]
        if source.name not in _READ_WHOLE:
            return [f"all in that {source.name} file that is not read"]
        if (
            source.name == "json"
            and (kind := json.loads(self._text)["kind"]) not in _JSON_READ_WHOLE
        ):
            return [f"its {kind}"]
        if isinstance(result, Chain):
            return [] if format.name == "json" else self._all_but_rnas()
        if not format.read or result._kind not in format.write:
            return [f"its RNAs, which cannot be read back from {format.name}"]
        if missing := lost(result, format):
            return missing
        written = b"".join(encoded(_export.written(result, format))).decode()
        return [
            f"its {name}"
            for name, pattern in _ASIDES.items()
            if source.name != "json"
            and any(x.strip() not in written for x in set(re.findall(pattern, self._text)))
        ]
