"""`epmtools align`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from .. import _export
from .._aligning import jobs
from .._aligning.options import FAMILIES, SEARCH, AlignOptions
from .._aligning.plan import Plan
from .._base.errors import OptionError, warn
from .._base.options import Option, option
from .._base.progress import progress_bar
from .._folding.options import PANEL as FOLDING
from .._model.exportable import Results
from .._model.rna import Rna
from ..io._format import Format
from ..io._reading import read_alignment, read_unpaired
from . import _align_flags
from ._locarna import LocarnaFlags
from ._shared import Converting, emit, files_argument, format_option, output_option

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MANY = "Many jobs"


class Align(Converting, LocarnaFlags):
    """Align two or more RNAs by sequence and structure."""

    passes = (AlignOptions,)

    files: list[str] = files_argument(required=False)
    format: str | None = format_option("alignment", default="text; stockholm with --each")
    score_only: bool = option(
        bool, False, help="Print only the score. Under gassp and lassp, that takes little memory."
    )
    each: bool = option(
        bool,
        False,
        help="Make one alignment of each file, or of each record of a Stockholm file. The jobs "
        "share all cores, and a faulty one does not stop the rest.",
        panel=_MANY,
    )
    out_dir: str | None = option(
        str,
        help="The folder for the results of --each. Each is named after its file, or after the ID "
        "of its record.",
        metavar="DIR",
        panel=_MANY,
    )
    add_to: list[str] = option(
        str,
        (),
        help="Add the RNAs to this alignment, and keep its columns. It can be repeated.",
        flags=("--add-to", "--profile"),
        repeats=True,
        metavar="FILE",
        panel=FAMILIES,
    )
    tree_out: str | None = output_option("Save the guide tree, as Newick.", panel=FAMILIES)
    band_around: str | None = option(
        str, help="Look only near this alignment of the same RNAs.", metavar="FILE", panel=SEARCH
    )
    anchor: list[str] = option(
        str,
        (),
        help="Bases that must be aligned: 12:15, or 12-20:15-23, or 12::9 to leave the second of "
        "three RNAs free. It can be repeated.",
        repeats=True,
        metavar="A:B",
        panel=SEARCH,
    )
    refold: bool = option(
        bool, False, help="Ignore the structures and probabilities in the input.", panel=FOLDING
    )
    unpaired: list[str] = option(
        str,
        (),
        help="Take unpaired probabilities from this _lunp file of RNAplfold. Give it once for each "
        "RNA (gassp, lassp).",
        repeats=True,
        metavar="FILE",
        panel=FOLDING,
    )

    @classmethod
    def options(cls) -> Iterator[Option]:
        yield from super().options()
        yield from _align_flags.score_options()

    def run(self) -> int | None:
        self._check_flags()
        plan = self._plan()
        if self.score_only:
            format = _export.named("alignment", "text")
        else:
            format = self.format_for("alignment", "stockholm" if self.each else "text")
        self._profiles = [read_alignment(file, limits=self.limits) for file in self.add_to]
        if self.out_dir is not None:
            from ._each import run_each

            text_of = partial(self._text, format=format)
            return run_each(self.files, self.out_dir, self.limits, plan, format, text_of)
        rnas = self.read(*self.files)
        with progress_bar(plan, "aligning", if_slow=True):
            text = self._text(rnas, plan, format)
        emit(text, self.output)
        if "tree_out" in self.given:
            emit(self._last.format("newick"), self.tree_out)
        return None

    def _check_flags(self) -> None:
        if self.score_only and self.format is not None:
            raise OptionError("--score-only prints a number, and has no --format")
        if "band" in self.keywords and self.band_around is not None:
            raise OptionError("give either --band or --band-around")
        if self.anchor and "anchors" in self.keywords:
            raise OptionError("give either --anchor or --anchors")
        if self.each != (self.out_dir is not None):
            raise OptionError("--each and --out-dir go together; give both")
        for name in ("output", "tree_out", "unpaired") if self.each else ():
            if name in self.given:
                flag = self.declared[name].flags[0]
                raise OptionError(f"{flag} names one file, so it cannot be used with --each")
        if self.each and not self.files:
            raise OptionError("--each needs files to align")

    def _plan(self) -> Plan:
        keywords = _align_flags.with_scoring(self.keywords)
        if self.band_around is not None:
            from pathlib import Path

            keywords["band"] = Path(self.band_around)
        if self.anchor:
            keywords["anchors"] = [x for text in self.anchor for x in _align_flags.anchors(text)]
        plan = Plan(self.translated(keywords))
        if self.unpaired and plan.algorithm.folding != "windows":
            raise OptionError("--unpaired needs --method gassp or lassp")
        return plan

    def _text(self, rnas: list[Rna], plan: Plan, format: Format) -> str:
        """The output of one job."""
        items = [*self._profiles, *self._adjusted(rnas)]
        ranked = "best" in plan.given and len(items) == 2 and not self.add_to
        if sum([self.score_only, ranked, "tree_out" in self.given]) > 1:
            raise OptionError("give only one of --score-only, --tree-out and, for a pair, --best")
        if self.score_only:
            return f"{jobs.score(items, plan):.10g}\n"
        if ranked:
            plan = plan if "mode" in plan.given else plan.in_mode("local")
            several = _export.named("alignments", format.name)
            found = Results("alignments", jobs.best_alignments(items, plan), plan.provenance())
            return found.format(several.name)
        self._last = alignment = jobs.alignment(items, plan)
        for note in () if format.keeps_notes else alignment.notes:
            warn(note)
        return alignment.format(format.name)

    def _adjusted(self, rnas: list[Rna]) -> list[Rna]:
        """The RNAs as `--refold` and `--unpaired` change them."""
        if self.unpaired and len(self.unpaired) != len(rnas):
            raise OptionError(f"give --unpaired once for each of the {len(rnas)} RNAs")
        changes: list[dict[str, Any]] = [
            {"structure": None, "pair_probabilities": None} if self.refold else {} for _ in rnas
        ]
        for change, file in zip(changes, self.unpaired, strict=False):
            change["unpaired_probabilities"] = read_unpaired(file)
        return [Rna(**x._arguments() | y) if y else x for x, y in zip(rnas, changes, strict=True)]
