"""`epmtools convert`."""

from __future__ import annotations

from .._model.exportable import Results
from ._shared import Converting, file_argument, format_option

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._losses import Replaced


class Convert(Converting):
    """Write RNAs, an alignment or a chain in another format."""

    may_replace = ("file",)

    file: str = file_argument("RNAs, an alignment or a saved chain. - is stdin.")
    format: str | None = format_option(
        "alignment", "rnas", "chain", default="text; fasta for unaligned RNAs"
    )

    def run(self) -> None:
        found = self.read_any(self.file)
        if isinstance(found, list):
            self.write(Results("rnas", found), self.outputs_for("rnas", "fasta"))
        else:
            self.write(found, self.outputs_for(found._kind, "text"))

    def loss(self, option: str, replaced: Replaced) -> list[str]:
        return replaced.if_converted()
