"""What the methods that hand scores for base pairs to the Sankoff engine have in common."""

from ... import _core
from ..._base import checks
from ..options import AlignOptions

ENGINE_OPTIONS = (
    *("motifs", "best", "reuse_penalty", "exclusion", "min_exclusion", "min_probability"),
)


class EngineScores:
    """Scores and options as the extension reads them: whole numbers, in the engine's unit.

    Args:
        options: The options, and the scoring with its `tau`.
        unit: The score in the engine that stands for a score of 1 in the other arguments.
        identity: The scores of equal and of different bases. Without them, a table is used.
        table: A RIBOSUM table, in place of the built-in one.
        gaps: The scores for opening a gap and for each base in it.
        structure_weight: The factor in the score of a base pair.
    """

    def __init__(
        self,
        options: AlignOptions,
        unit: int,
        *,
        identity: tuple[float, float] | None,
        table: _core.Ribosum | None,
        gaps: tuple[float, float],
        structure_weight: float,
    ) -> None:
        def whole(name: str, value: float) -> int:
            most = checks.LARGEST_INTEGER // unit
            return round(checks.number(name, value, -most, most) * unit)

        self.identity = identity and (whole("match", identity[0]), whole("mismatch", identity[1]))
        self.table, self.structure_weight = table, whole("structure_weight", structure_weight)
        self.gap_open, self.gap_extend = (whole("gap", x) for x in gaps)
        self.tau: int = options.scoring.tau
        self.rules = options.rules
        self.min_probability, self.lonely_pairs = options.min_probability, options.lonely_pairs
        self.exclusion = (
            None if options.exclusion is None else whole("exclusion", options.exclusion)
        )
        self.min_exclusion, self.best = options.min_exclusion, options.best
        self.reuse_penalty = (
            None if options.reuse_penalty is None else whole("reuse_penalty", options.reuse_penalty)
        )
