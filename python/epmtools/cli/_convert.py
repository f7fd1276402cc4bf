"""`epmtools convert`."""

from .._model.exportable import Results
from ..io._reading import read_any
from ._shared import Converting, file_argument, format_option


class Convert(Converting):
    """Write RNAs, an alignment or a chain in another format."""

    file: str = file_argument("RNAs, an alignment or a saved chain. - is stdin.")
    format: str | None = format_option(
        "alignment", "rnas", "chain", default="text; fasta for unaligned RNAs"
    )

    def run(self) -> None:
        found = read_any(self.file, self.limits)
        if isinstance(found, list):
            self.write(Results("rnas", found), self.format_for("rnas", "fasta"))
        else:
            self.write(found, self.format_for(found._kind, "text"))
