"""`epmtools fold`."""

from __future__ import annotations

from .._folding.partition import PartitionOptions, fold_all
from .._model.exportable import Results
from ._shared import Converting, files_argument, format_option

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._losses import Replaced


class Fold(Converting):
    """Compute pair probabilities and a structure, which align reads without folding again."""

    passes = (PartitionOptions,)
    may_replace = ("files",)

    files: list[str] = files_argument()
    format: str | None = format_option(
        "rnas", default="json", remark="JSON and PP hold the probabilities."
    )

    def run(self) -> None:
        outputs, options = self.outputs_for("rnas", "json"), PartitionOptions(self.keywords)
        with self.progress(options, "folding"):
            folded = fold_all(self.read(*self.files), options)
        self.write(Results("rnas", folded, options.provenance()), outputs)

    def loss(self, option: str, replaced: Replaced) -> list[str]:
        return replaced.if_folded()
