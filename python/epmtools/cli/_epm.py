"""`epmtools epm find`, `chain` and `cluster`."""

from .._base.errors import InputError
from .._base.options import option
from .._matching import epms
from .._model.epm import TOP, Epms, Listing
from ._shared import Converting, emit, files_argument, format_option, rendered


class _Matching(Converting):
    files: list[str] = files_argument()

    def found(self, options: epms.EpmOptions) -> Epms:
        if len(rnas := self.read(*self.files)) != 2:
            raise InputError(f"exact pattern matches need two RNAs, but got {len(rnas)}")
        return epms.find(rnas[0], rnas[1], options)


class Find(_Matching):
    """List all EPMs. An RNA without a structure gets the one of minimum free energy."""

    passes = (epms.EpmOptions,)

    format: str | None = format_option("epms", default="text")
    top: int | None = option(
        int, least=0, help="List only the N largest.", metavar="N", shown=f"all; {TOP} as text"
    )

    def run(self) -> None:
        outputs, options = self.outputs_for("epms", "text"), epms.EpmOptions(self.keywords)
        found = self.found(options)
        emit([(path, rendered(found._for_writing(x.name, self.top), x)) for path, x in outputs])


class Chain(_Matching):
    """Find the best set of EPMs that neither cross nor overlap, as ExpaRNA does."""

    passes = (epms.ChainOptions,)

    format: str | None = format_option("chain", default="text")

    def run(self) -> None:
        outputs, options = self.outputs_for("chain", "text"), epms.ChainOptions(self.keywords)
        self.write(epms.best_chain(self.found(options), options.weight), outputs)


class Cluster(_Matching):
    """Find local sets of EPMs that lie near one another, the largest first."""

    passes = (epms.ClusterOptions,)

    format: str | None = format_option("clusters", default="text")

    def run(self) -> None:
        outputs, options = self.outputs_for("clusters", "text"), epms.ClusterOptions(self.keywords)
        found = self.found(options)
        groups = [cluster.epms for cluster in epms.best_clusters(found, options)]
        self.write(Listing("clusters", found.rnas, groups, found.provenance), outputs)
