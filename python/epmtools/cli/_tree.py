"""`epmtools tree`."""

from pathlib import Path

from .._aligning import family, jobs
from .._aligning.plan import Plan
from .._base.errors import OptionError, warn
from .._base.options import option
from .._base.progress import progress_bar
from .._batch.matrix import CHAIN, Measure
from .._batch.tree import CutOptions, build
from .._folding.options import FoldOptions
from .._model.rna import named_apart
from .._model.tree import RnaTree
from ._in_blocks import AllAgainstAll
from ._shared import emit, format_option, output_option


class Tree(AllAgainstAll):
    """Cluster RNAs into a tree, and into flat clusters."""

    passes = (CutOptions, FoldOptions)

    format: str | None = format_option("tree", default="newick")
    table: str | None = output_option("Also write the cluster of each RNA, as TSV.")
    picture: str | None = output_option("Also draw the tree with its heat map, as SVG.")
    alignments: str | None = option(
        str,
        help="Also align each cluster by the same method and mode, into cluster1.sto and so on in "
        "this folder.",
        metavar="FOLDER",
    )

    def run(self) -> None:
        format, measure = self.format_for("tree", "newick"), self.measure()
        cut = CutOptions({name: self.keywords.get(name) for name in CutOptions.declared})
        folder = None if self.alignments is None else Path(self.alignments)
        if folder and (folder.is_file() or any(folder.glob("cluster*.sto"))):
            raise OptionError(f"{folder}: give a new folder, or one without clusters in it")
        rnas = named_apart(self.read(*self.files))
        with self.client() as client, progress_bar(measure.plan, "scoring pairs", if_slow=True):
            tree = build(rnas, measure, cut, client, self.checkpoint)
            if folder:
                _align_clusters(tree, measure, folder)
        self.write(tree, format)
        for name, further in [("table", "tsv"), ("picture", "svg")]:
            if name in self.given:
                emit(tree.format(further), getattr(self, name))


def _align_clusters(tree: RnaTree, measure: Measure, folder: Path) -> None:
    """A cluster that the chosen method cannot align is aligned by the default one."""
    usual, warned = Plan.taking(measure.plan), False
    for number, cluster in enumerate(tree.clusters, 1):
        if len(cluster) < 2:
            continue
        cause = None
        if measure.is_chain:
            cause = f"method {CHAIN!r} makes no alignments"
        elif len(cluster) > 2 and (refused := family.refusal(measure.plan)):
            cause = f"{refused} is only for two RNAs"
        plan = measure.plan
        if cause:
            plan = usual.in_mode(plan.given.get("mode", usual.mode))
            if not warned:
                warn(f"{cause}, so such clusters are aligned by method {plan.method!r}")
            warned = True
        folder.mkdir(parents=True, exist_ok=True)
        jobs.alignment([tree.rnas[x] for x in cluster], plan).write(folder / f"cluster{number}.sto")
