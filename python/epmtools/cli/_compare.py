"""`epmtools compare`."""

from __future__ import annotations

from .. import _export
from .._base.files import stem_and_suffix
from .._base.records import as_dict
from .._evaluation.compare import compare
from .._model.exportable import Results
from ..io._reading import read_any
from ._shared import Converting, file_argument, format_option

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Compare(Converting):
    """Score an alignment against a reference, or count what it shares with a chain."""

    reference: str = file_argument("An alignment in any format, or a saved chain.")
    alignment: str = file_argument("The same kinds of file. - is stdin.")
    format: str | None = format_option(
        "comparison", default="text", remark="Text has one score on each line."
    )

    def run(self) -> None:
        # Any suffix will do for text, which is a plain table.
        is_json = self.output and stem_and_suffix(self.output)[1].lower() == ".json"
        format = _export.named("comparison", self.format or ("json" if is_json else "text"))
        files = self.reference, self.alignment
        given: list[Any] = [read_any(file, self.limits, aligned=True) for file in files]
        scores = {name: x for name, x in as_dict(compare(*given)).items() if x is not None}
        self.write(Results("comparison", scores), format)
