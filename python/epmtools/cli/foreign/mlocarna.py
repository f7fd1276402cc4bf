"""`epmtools mlocarna`: a family is aligned as mlocarna's flags say, into its folder of results."""

from __future__ import annotations

import os

from ..._aligning import family, jobs, preparing
from ..._aligning.plan import Plan
from ..._base import checks
from ..._base.errors import InputError, OptionError, located, warn
from ..._base.records import replace
from ..._base.steps import step
from ..._base.wording import listed
from ..._base.writing import write_all
from ..._model.alignment import Alignment
from ..._model.annotation import is_anchor_tag
from ..._model.rna import Rna, named_apart
from ...io._reading import read_alignment, read_family
from .. import _files
from .._messages import Voice, report, report_time
from . import mlocarna_results as results
from . import scoring
from .flags import Line
from .mlocarna_flags import ONLY_UNUSED, PROGRAM, with_settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_WORDS = scoring.WORDS | {
    "tree": "--treefile",
    "anchors": "--anchor-constraints",
    "temperature": "--rnafold-temperature",
    "parameters": "--rnafold-parameter",
    "threads": "--threads",
    "orient": "epmtools align --orient",
    "pseudoknots": "epmtools align --pseudoknots",
    "max_memory": "epmtools align --max-memory",
}
_ONE_END = ("free-endgaps-5", "free-endgaps-3")
_SANKOFF_LIMITS = ("min-prob", "max-diff-am", "max-diff-at-am")
# A guide tree is not among these, so that a run can take the tree of the one before it.
_INPUT_FLAGS = ("max-diff-aln", "anchor-constraints", "rnafold-parameter", "configure")


def run(arguments: list[str]) -> int:
    line = with_settings(PROGRAM.read(arguments))
    Voice.quiet, Voice.flags = line["quiet"], lambda: _WORDS
    step.listener = report_time if line["verbose"] or line["moreverbose"] else None
    if len(line.files) != 1:
        found = f", not {listed(map(repr, line.files[:4]), 'and')}" if line.files else ""
        raise OptionError(f"mlocarna takes one file of RNAs{found}")
    (file,), width = line.files, checks.integer("--width", line["width"], 1)
    if not line["quiet"]:
        _files.check_open(None, writes=True)
    inputs = [file, *(line[name] for name in _INPUT_FLAGS if line[name])]
    path = line["tgtdir"] or results.default_folder(file, realign=line["realign"])
    folder = results.Folder(path, inputs)
    _check_unused(line, folder.path)
    rnas, aligned = _read(file, line)
    plan = _plan(line, aligned)

    alignment = _aligned(_folded_in_windows(rnas, line, plan), plan)
    for note in alignment.notes:
        warn(note)
    tree = alignment.format("newick").rstrip("\n")
    if isinstance(anchors := plan.anchors_for(rnas), list):
        alignment = results.with_anchors(alignment, rnas, anchors)
    if plan.mode == "local" and not line["global-progressive"]:
        alignment = results.without_unaligned_ends(alignment)
    folder.write(alignment, tree, width, structure=line["consensus-structure"] != "none")
    if not line["quiet"]:
        write_all([(None, folder.report(alignment, width))])
    return 0


def _scoring_flags(line: Line) -> list[str]:
    """The flags that were typed and that ask for LocARNA's scoring."""
    switches = ("struct-local", "ribofit")
    names = [x.name for x in scoring.SCORES if x.name in line.given and x.name not in switches]
    names += [name for name in switches if line[name]]
    if _free_ends(line) not in ("----", "++++"):
        names += [name for name in _ONE_END if line[name]]
    return names


def _is_sankoff(line: Line) -> bool:
    return bool(_scoring_flags(line)) and not line["probabilistic"]


def _free_ends(line: Line) -> str:
    return "".join("+" if line["free-endgaps"] or line[end] else "-" for end in _ONE_END) * 2


def _check_unused(line: Line, folder: str) -> None:
    """Refuse the flags that we lack, in those runs in which they would have an effect."""
    for name in (x for x in ONLY_UNUSED if x in line.given):
        condition, cure = ONLY_UNUSED[name]
        if name in ("skip-pp", "dp-cache"):
            folds = line["dp-cache"] if name == "dp-cache" else os.path.join(folder, "input")
            has_effect = os.path.isdir(folds) and bool(os.listdir(folds))
        else:
            has_effect = line["probabilistic"] if condition.startswith("-") else _is_sankoff(line)
        if has_effect:
            raise OptionError(f"--{name} is not supported with {condition}; {cure}")


def _read(file: str, line: Line) -> tuple[list[Rna], Alignment | None]:
    """The RNAs, and with `--realign` their alignment."""
    with step("reading"):
        aligned = read_alignment(file) if line["realign"] else None
        rnas = read_family([file]) if aligned is None else _rows_to_realign(aligned, file)
    if len(rnas) < 2:
        raise InputError(f"{file}: an alignment needs two RNAs or more, but it has {len(rnas)}")
    if line["ignore-constraints"]:
        rnas = [rna._changed(structure=None, constraint=None, anchor_labels=()) for rna in rnas]
    elif line["anchor-constraints"] is not None:
        rnas = [rna._changed(anchor_labels=()) for rna in rnas]
    return named_apart(rnas), aligned


def _rows_to_realign(alignment: Alignment, file: str) -> list[Rna]:
    """Here any mark in the line `#A1` keeps its column together, and further lines do not count."""
    from ..._model.given import rnas_of
    from ..._model.structure import positions

    lines = alignment.annotation.gc
    marked = [column for column, mark in enumerate(lines.get("cA1", "")) if mark not in ".-"]
    others = {tag: x for tag, x in lines.items() if not is_anchor_tag(tag)}
    alignment = replace(alignment, annotation=replace(alignment.annotation, gc=others))
    with located(file):
        rnas = rnas_of(alignment, with_consensus=False)
    places = map(positions, alignment.rows)
    return [
        rna._changed(anchor_labels=[(at[x], str(x)) for x in marked if x in at]) if marked else rna
        for rna, at in zip(rnas, places, strict=True)
    ]


def _plan(line: Line, aligned: Alignment | None) -> Plan:
    ends, spans = (
        _free_ends(line),
        [scoring.limit(line, x, 1) for x in ("maxBPspan", "plfold-span")],
    )
    if line["LP"] and "noLP" in line.given:
        raise OptionError("give either --LP or --noLP")
    if line["sequ-local"] and "+" in ends:
        raise OptionError("give either --sequ-local or --free-endgaps")
    keywords: dict[str, Any] = {
        "mode": "local" if line["sequ-local"] else "semiglobal" if "+" in ends else "global",
        "max_span": min(filter(None, spans), default=None),
        "temperature": line["rnafold-temperature"],
        "parameters": line["rnafold-parameter"],
        "threads": line["threads"],
        "tree": line["treefile"],
    }
    if line["anchor-constraints"] is not None and not line["ignore-constraints"]:
        keywords["anchors"] = os.path.join(".", line["anchor-constraints"])
    if (width := scoring.limit(line, "max-diff")) is not None:
        keywords |= {"band": "diagonal", "band_width": width}
        if (reference := line["max-diff-aln"]) is not None:
            keywords["band"] = read_alignment(reference) if aligned is None else aligned
    flags = _scoring_flags(line)
    if _is_sankoff(line):
        if line["ribofit"]:
            report("note", "--ribofit: epmtools' own table of scores is used in its place")
        keywords["lonely_pairs"] = line["LP"]
        return scoring.sankoff_plan(line, free_ends="----" if ends == "++++" else ends, **keywords)
    if lacking := [name for name in flags if name in ("struct-local", *_ONE_END)]:
        raise OptionError(f"--{lacking[0]} needs LocARNA's scoring; leave out --probabilistic")
    if unused := flags + [name for name in _SANKOFF_LIMITS if name in line.given]:
        names = listed([f"--{name}" for name in unused], "or")
        report("note", f"the default method has fitted scores and limits, and does not use {names}")
    keywords["lonely_pairs"] = "noLP" not in line.given
    return Plan({name: x for name, x in keywords.items() if x is not None})


def _folded_in_windows(rnas: list[Rna], line: Line, plan: Plan) -> list[Rna]:
    """The RNAs, of which those that are longer than a window of `--plfold-span` are now folded."""
    if (span := scoring.limit(line, "plfold-span", 1)) is None:
        return rnas
    plan = plan.copy()
    plan.window = scoring.limit(line, "plfold-winsize", span) or 2 * span
    long = [at for at, rna in enumerate(rnas) if len(rna) > plan.window and not rna._core.has_pairs]
    done = preparing.folded([rnas[at] for at in long], plan, in_windows=True)
    folded = dict(zip(long, done, strict=True))
    return [folded.get(at, rna) for at, rna in enumerate(rnas)]


def _aligned(rnas: list[Rna], plan: Plan) -> Alignment:
    """Its rows hold all bases, which those of a local alignment of a pair would not."""
    if len(rnas) == 2 and plan.mode != "local":
        return jobs.alignment(rnas, plan)
    return family.merged(rnas, (), plan)
