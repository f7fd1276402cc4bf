"""`epmtools search`."""

from .._batch.search import SearchOptions, search
from .._model.exportable import Results
from .._model.rna import named_apart
from ._in_blocks import InBlocks
from ._shared import file_argument, format_option


class Search(InBlocks):
    """Search a database for RNAs like a query."""

    passes = (SearchOptions,)

    query: str = file_argument("One RNA or several, in any format.")
    database: str = file_argument("FASTA of any size, or any other format. - is stdin.")
    format: str | None = format_option("search hits", default="tsv")

    def run(self) -> None:
        outputs, options = self.outputs_for("search hits", "tsv"), SearchOptions(self.keywords)
        queries = named_apart(self.read(self.query))
        with self.client() as client, self.progress(options, "searching"):
            hits = search(queries, self.database, options, self.limits, client, self.checkpoint)
        self.write(Results("search hits", hits, options.provenance()), outputs)
