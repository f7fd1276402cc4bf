"""`epmtools epm cluster`."""

from .._matching import clusters, epms
from ._epm import Matching
from ._shared import format_option


class Cluster(Matching):
    """Find local sets of EPMs that lie near one another, the best first, with E-values."""

    passes = (clusters.ClusterOptions,)

    format: str | None = format_option("clusters", default="text")

    def run(self) -> None:
        outputs = self.outputs_for("clusters", "text")
        options = clusters.ClusterOptions(self.keywords)
        self.write(clusters.listing(epms.prepared(*self.pair(), options), options), outputs)
