"""`epmtools search`."""

from .._batch.searching.job import search
from .._batch.searching.options import SearchOptions
from ._in_blocks import InBlocks
from ._shared import file_argument, format_option


class Search(InBlocks):
    """Search a genome or database for the relatives of an RNA or a family."""

    passes = (SearchOptions,)

    query: str = file_argument(
        "One RNA or several, in any format. With --family, an alignment or the RNAs of one."
    )
    database: str = file_argument("FASTA of any size, or any other format. - is stdin.")
    format: str | None = format_option("search hits", default="tsv")

    def run(self) -> None:
        outputs, options = self.outputs_for("search hits", "tsv"), SearchOptions(self.keywords)
        query = self.query if options.family else self.read(self.query)
        with self.client() as client, self.progress(options, "searching"):
            hits, damage = search(
                query, self.database, options, self.limits, client, self.checkpoint
            )
        self.write(hits, outputs)
        if damage:
            raise damage
