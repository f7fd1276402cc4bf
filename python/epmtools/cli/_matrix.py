"""`epmtools matrix`."""

from .._base.options import option
from .._base.progress import progress_bar
from .._batch.matrix import scores
from .._folding.options import FoldOptions
from .._model.exportable import Results
from .._model.rna import named_apart
from ._in_blocks import AllAgainstAll
from ._shared import format_option


class Matrix(AllAgainstAll):
    """Score all RNAs against all."""

    passes = (FoldOptions,)

    format: str | None = format_option("matrix", default="tsv")
    distances: bool = option(
        bool, False, help="Write distances from 0 to 1 in place of scores, as PHYLIP always has."
    )

    def run(self) -> None:
        format, measure = self.format_for("matrix", "tsv"), self.measure()
        rnas = named_apart(self.read(*self.files))
        with self.client() as client, progress_bar(measure.plan, "scoring pairs", if_slow=True):
            values = scores(rnas, measure, client, self.checkpoint)
        if self.distances or format.name == "phylip":
            values = measure.distances(values, rnas)
        self.write(Results("matrix", ([rna.name for rna in rnas], values)), format)
