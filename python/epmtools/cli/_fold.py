"""`epmtools fold`."""

from .._base.progress import progress_bar
from .._folding.partition import PartitionOptions, fold_all
from .._model.exportable import Results
from ._shared import Converting, files_argument, format_option


class Fold(Converting):
    """Compute pair probabilities and a structure, which align reads without folding again."""

    passes = (PartitionOptions,)

    files: list[str] = files_argument()
    format: str | None = format_option(
        "rnas", default="json", remark="JSON and PP hold the probabilities."
    )

    def run(self) -> None:
        format, options = self.format_for("rnas", "json"), PartitionOptions(self.keywords)
        with progress_bar(options, "folding", if_slow=True):
            folded = fold_all(self.read(*self.files), options)
        self.write(Results("rnas", folded, options.provenance()), format)
