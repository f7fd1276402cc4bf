"""LocARNA's flags for scores and for the search space, and the plan that they stand for."""

from __future__ import annotations

from ..._aligning.methods.sankoff import SankoffScoring
from ..._aligning.options import Rules
from ..._aligning.plan import Plan
from ..._base import checks
from ..._base.errors import OptionError
from .flags import Flag, Line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

BUILT_IN_TABLE = "RIBOSUM85_60"
"""The word with which LocARNA asks for the table that is built in."""

SCORES = (
    Flag("indel i", int, -150, "The score of each base in a gap."),
    Flag("indel-opening", int, -750, "The score that each gap gets once."),
    Flag(
        "ribosum-file",
        str,
        help="A RIBOSUM file. Without one, epmtools' own table is used, not RIBOSUM85_60.",
        metavar="FILE",
    ),
    Flag("use-ribosum", bool, True, "Whether a RIBOSUM table scores bases and base pairs."),
    Flag("match m", int, 50, "The score of two equal bases, with --use-ribosum false."),
    Flag("mismatch M", int, 0, "The score of two different bases, with --use-ribosum false."),
    Flag("struct-weight s", int, 200, "The score of a base pair that has probability 1."),
    Flag("exp-prob e", float, help="The probability at which a base pair scores 0."),
    Flag("tau t", int, 50, "The percentage of the score of bases that counts in base pairs."),
    Flag("exclusion E", int, 0, "The score of each stretch that --struct-local leaves out."),
    Flag("struct-local", bool, False, "Let each RNA leave out one stretch in each loop."),
)
"""The flags that only LocARNA's way of scoring has."""

LIMITS = (
    Flag("min-prob p", float, 0.001, "Base pairs that are less probable are not matched."),
    Flag("max-diff-am D", int, -1, "The most by which two matched base pairs differ in span."),
    Flag("max-diff d", int, -1, "How far the alignment may stray from the diagonal."),
    Flag(
        "max-diff-at-am",
        int,
        -1,
        "The most by which the positions of the ends of two matched base pairs differ.",
    ),
    Flag(
        "min-trace-probability",
        float,
        1e-4,
        "0 searches everywhere. Any other value searches where epmtools' own first pass finds "
        "plausible matches.",
    ),
    Flag("noLP", help="Allow no base pair without a neighbour, in folding and in the alignment."),
    Flag("maxBPspan", int, -1, "The longest span of a base pair, also of one that is given."),
)
"""The flags that limit the search. -1 stands for no limit."""

WORDS = {
    "gap_extend": "--indel",
    "gap_open": "--indel-opening",
    "structure_weight": "--struct-weight",
    "min_probability": "--min-prob",
    "max_span": "--maxBPspan",
    "band": "--max-diff",
    "band_width": "--max-diff",
    "exclusion": "--struct-local",
    "mode=local": "--sequ-local",
    "mode=semiglobal": "--free-endgaps",
    "method=sankoff": "LocARNA's scoring",
}
"""How messages name our options, for `Voice.flags`."""


def limit(line: Line, name: str, least: int = 0) -> int | None:
    """The value of a flag for which -1 means no limit."""
    value = line.get(name)
    return None if value in (None, -1) else checks.integer(f"--{name}", value, least)


def sankoff_plan(line: Line, *, free_ends: str = "----", **keywords: Any) -> Plan:
    """The plan for the flags of `SCORES` and `LIMITS`, with the defaults of the program's table.

    Args:
        line: Its table may give those flags other defaults, and may lack `exp-prob`,
            `max-diff-at-am` and `min-trace-probability`.
        free_ends: As LocARNA's `--free-endgaps`. For a family, give `mode` instead.
        keywords: Further keywords of `align`. They win over those that the flags make.
    """
    if len(free_ends) != 4 or free_ends.strip("+-"):
        raise OptionError(f"--free-endgaps {free_ends}: expected four of + and -, such as ++--")
    own: dict[str, Any] = {
        "scoring": _scoring(line),
        "min_probability": checks.number("--min-prob", line["min-prob"], 0, 1),
        "lonely_pairs": not line["noLP"],
        "max_span": limit(line, "maxBPspan", 1),
    }
    if line["struct-local"]:
        own["exclusion"] = checks.integer("--exclusion", line["exclusion"], most=0)
    if "+" in free_ends:
        own["mode"] = "semiglobal"
    if (width := limit(line, "max-diff")) is not None:
        own |= {"band": "diagonal", "band_width": width}
    least = checks.number("--min-trace-probability", line.get("min-trace-probability", 1), 0, 1)
    if (expected := line.get("exp-prob")) is not None and not 0 < expected < 1:
        raise OptionError(f"--exp-prob must lie between 0 and 1, not {expected}")
    if least == 0 and width is None:
        own["band"] = "none"
    plan = Plan({name: x for name, x in (own | keywords).items() if x is not None})
    plan.rules = Rules(
        as_locarna=True,
        # The first pass knows nothing of exclusions, and only of all ends free or none.
        narrowed=least > 0 and not line["struct-local"] and len(set(free_ends)) == 1,
        free_ends=[x == "+" for x in free_ends] if "+" in free_ends else None,
        max_span_difference=limit(line, "max-diff-am"),
        max_end_shift=limit(line, "max-diff-at-am"),
        expected_probability=expected,
        code_scores=_identity(line),
    )
    return plan


def _identity(line: Line) -> tuple[int, int]:
    return checks.integer("--match", line["match"]), checks.integer("--mismatch", line["mismatch"])


def _scoring(line: Line) -> SankoffScoring:
    table = line["ribosum-file"]
    bases: dict[str, Any] = {"ribosum": None if table == BUILT_IN_TABLE else table}
    if not line["use-ribosum"]:
        bases = dict(zip(("match", "mismatch"), _identity(line), strict=True))
    return SankoffScoring(
        gap_open=checks.integer("--indel-opening", line["indel-opening"], most=0),
        gap_extend=checks.integer("--indel", line["indel"], most=0),
        structure_weight=checks.integer("--struct-weight", line["struct-weight"]),
        tau=checks.integer("--tau", line["tau"]),
        **bases,
    )
