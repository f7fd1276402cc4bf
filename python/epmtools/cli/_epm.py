"""`epmtools epm find` and `chain`."""

from .._base.errors import InputError
from .._base.options import option
from .._matching import epms
from .._model.epm import TOP
from .._model.rna import Rna
from ._shared import Converting, emit, files_argument, format_option, rendered


class Matching(Converting):
    """What the commands for exact pattern matches share."""

    files: list[str] = files_argument()

    def pair(self) -> tuple[Rna, Rna]:
        if len(rnas := self.read(*self.files)) != 2:
            raise InputError(f"exact pattern matches need two RNAs, but got {len(rnas)}")
        return rnas[0], rnas[1]


class Find(Matching):
    """List all EPMs. Without --ensemble, a bare sequence gets its minimum free energy structure."""

    passes = (epms.EpmOptions,)

    format: str | None = format_option("epms", default="text")
    top: int | None = option(
        int, least=0, help="List only the N largest.", metavar="N", shown=f"all; {TOP} as text"
    )

    def run(self) -> None:
        outputs, options = self.outputs_for("epms", "text"), epms.EpmOptions(self.keywords)
        found = epms.find(*self.pair(), options)
        emit([(path, rendered(found._for_writing(x.name, self.top), x)) for path, x in outputs])


class Chain(Matching):
    """Find the best set of EPMs that neither cross nor overlap, as ExpaRNA does."""

    passes = (epms.ChainOptions,)

    format: str | None = format_option("chain", default="text")

    def run(self) -> None:
        outputs, options = self.outputs_for("chain", "text"), epms.ChainOptions(self.keywords)
        self.write(epms.best_chain(epms.find(*self.pair(), options), options.weight), outputs)
