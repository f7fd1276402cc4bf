"""`epmtools locarna`: two RNAs or alignments, under the method `sankoff`."""

from __future__ import annotations

from ..._aligning import jobs, structure
from ..._aligning.plan import Plan
from ..._base import checks
from ..._base.errors import InputError, OptionError, located, warn
from ..._base.files import shown
from ..._base.records import replace
from ..._base.steps import step
from ..._base.writing import write_all
from ..._model.alignment import Alignment
from ..._model.annotation import is_locarna_tag
from ..._model.rna import Rna
from ...io._reading import read_alignment, read_any
from .. import _files
from .._messages import Voice, report_time
from . import scoring
from .flags import Line
from .locarna_flags import PROGRAM
from .locarna_output import Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FORMATS = ("clustal", "stockholm", "pp")
_WORDS = {"temperature": "--rnafold-temperature", "orient": "epmtools align --orient"}


def run(arguments: list[str]) -> int:
    line = PROGRAM.read(arguments)
    Voice.quiet, Voice.flags = line["quiet"], lambda: scoring.WORDS | _WORDS
    step.listener = report_time if line["verbose"] or line["stopwatch"] else None
    if len(line.files) != 2:
        raise OptionError(
            f"locarna needs two input files, but got {len(line.files)}; for the RNAs of one file, "
            "use epmtools mlocarna"
        )
    width, paths = checks.integer("--width", line["width"], 1), _destinations(line)
    inputs = [_input(file, line["ignore-constraints"]) for file in line.files]
    plan = _plan(line, inputs)
    result = jobs.alignment(inputs, plan)
    for note in result.notes:
        warn(note)
    label = line["consensus-structure"]
    predicted = None if label == "none" else _predicted(result, inputs, plan)
    output = Output(result, inputs, predicted, line["free-endgaps"])
    if line["write-structure"]:
        output.show_matched_pairs()
    in_files = output.aligned_part() if line["local-file-output"] else output
    texts = [(path, in_files.text(format, width)) for format, path in paths.items()]
    if not line["quiet"]:
        texts.append((None, output.report(width, label, line["local-output"], line["pos-output"])))
    write_all(texts)
    return 0


def _destinations(line: Line) -> dict[str, str | None]:
    """The file of each format that is asked for. None may replace an input or another output."""
    inputs = [*line.files, *filter(None, (line["ribosum-file"], line["max-diff-aln"]))]
    taken = {_files.identity(path): f"the input {path}" for path in inputs if path != "-"}
    paths = {name: _files.destination(line[name]) for name in _FORMATS if name in line.given}
    for name, path in paths.items():
        if path is not None and (identity := _files.identity(path)) is not None:
            if identity in taken:
                raise OptionError(
                    f"--{name} {path} would replace {taken[identity]}; write to another file"
                )
            taken[identity] = f"--{name} {path}"
    if not line["quiet"] or None in paths.values():
        _files.check_open(None, writes=True)
    return paths


def _input(file: str, ignores_constraints: bool) -> Rna | Alignment:
    """As in LocARNA, the RNAs of a file that has several are taken to be aligned."""
    with step(f"reading {shown(file)}"):
        found = read_any(file)
    with located(shown(file)):
        if isinstance(found, Alignment):
            return _of_alignment(_unconstrained(found) if ignores_constraints else found)
        if not isinstance(found, list):
            raise InputError("holds neither an RNA nor an alignment")
        rnas: list[Rna] = found
        if len(set(map(len, rnas))) > 1:
            raise InputError(
                f"holds {len(rnas)} RNAs that are not aligned; give each input one RNA or one "
                "alignment, or use epmtools mlocarna"
            )
    if len(rnas) > 1:
        aligned = read_alignment(file)
        return _unconstrained(aligned) if ignores_constraints else aligned
    if ignores_constraints:
        return rnas[0]._changed(structure=None, constraint=None, anchor_labels=())
    return rnas[0]


def _of_alignment(alignment: Alignment) -> Rna | Alignment:
    if len(alignment) > 1:
        return alignment
    from ..._model.given import rnas_of

    return rnas_of(alignment)[0]


def _unconstrained(alignment: Alignment) -> Alignment:
    def kept(lines: Any) -> dict[str, str]:
        return {tag: x for tag, x in lines.items() if tag != "SS" and not is_locarna_tag(tag)}

    old = alignment.annotation
    annotation = replace(old, gc=kept(old.gc), gr=list(map(kept, old.gr)))
    return replace(alignment, structure=None, annotation=annotation)


def _plan(line: Line, inputs: list[Rna | Alignment]) -> Plan:
    keywords: dict[str, Any] = {}
    if "rnafold-temperature" in line.given:
        keywords["temperature"] = line["rnafold-temperature"]
    if line["sequ-local"]:
        if "+" in line["free-endgaps"]:
            raise OptionError("give either --sequ-local or --free-endgaps")
        keywords["mode"] = "local"
    if line["ribofit"]:
        warn("--ribofit: there is no table fitted to the identity of the RNAs; RIBOSUM is used")
    # Without a distance, LocARNA's reference alignment limits nothing.
    has_width = line["max-diff"] != -1
    references = [x for x in ("max-diff-aln", "max-diff-pw-aln") if line[x] and has_width]
    if len(references) > 1:
        raise OptionError("give either --max-diff-aln or --max-diff-pw-aln")
    if any(isinstance(x, Alignment) for x in inputs):
        for name in filter(line.get, ("sequ-local", "struct-local", *references)):
            cure = "--max-diff alone" if name in references else "--free-endgaps ++++"
            raise OptionError(f"--{name} needs one RNA in each input; for alignments, use {cure}")
        if not has_width:
            keywords["band"] = "auto"
    elif references:
        keywords["band"] = _reference(line, [x.name for x in inputs if isinstance(x, Rna)])
    return scoring.sankoff_plan(line, free_ends=line["free-endgaps"], **keywords)


def _reference(line: Line, names: list[str]) -> Alignment:
    if line["max-diff-aln"]:
        return read_alignment(line["max-diff-aln"])
    if len(rows := line["max-diff-pw-aln"].split("&")) != 2:
        raise OptionError("--max-diff-pw-aln needs two rows, with & between them")
    with located("--max-diff-pw-aln"):
        return Alignment(names, rows)


def _predicted(result: Alignment, inputs: list[Rna | Alignment], plan: Plan) -> str:
    """The structure that the rows support, whichever pairs were matched to align them."""
    rnas = [
        rna for x in inputs for rna in ([x] if isinstance(x, Rna) else (Rna(y.sequence) for y in x))
    ]
    rows = [(x, y._core, z[0]) for x, y, z in zip(result.rows, rnas, result.spans, strict=True)]
    found: str = structure.predicted(rows, None, False, plan.folding, plan.resources)["structure"]
    return found
