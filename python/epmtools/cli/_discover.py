"""`epmtools discover`."""

from .._base.options import option
from .._batch.discover import DiscoverOptions, discover
from .._model.exportable import Results
from .._model.rna import named_apart
from ._in_blocks import InBlocks
from ._shared import files_argument, format_option


class Discover(InBlocks):
    """Find the local motifs that some of many unaligned RNAs share."""

    passes = (DiscoverOptions,)

    files: list[str] = files_argument()
    format: str | None = format_option("discoveries", default="text")
    background: list[str] = option(
        str,
        (),
        help="Control RNAs that stand for chance, in place of shuffles of the input. A motif must "
        "be rarer in them. It can be repeated.",
        repeats=True,
        reads=True,
        metavar="FILE",
    )

    def run(self) -> None:
        outputs, options = self.outputs_for("discoveries", "text"), DiscoverOptions(self.keywords)
        rnas = named_apart(self.read(*self.files))
        controls = self.read(*self.background) if self.background else None
        with self.client() as client, self.progress(options, "discovering"):
            found = discover(rnas, controls, options, client, self.checkpoint)
        provenance = found[0].provenance if found else options.provenance()
        self.write(Results("discoveries", found, provenance), outputs)
