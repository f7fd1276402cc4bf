"""`epmtools motif list`, `expand` and `search`."""

from collections.abc import Iterator
from itertools import chain, islice

from .._base.errors import marked
from .._base.options import option
from .._base.steps import step
from .._base.text import one_line
from .._matching.motifs import MotifFinder, MotifOptions
from .._model.exportable import Results
from .._model.rna import Rna
from ..io._database import DamagedEnd
from ..io._motifs import read_motifs, resolved
from ..io._reading import batches
from ._command import Command
from ._files import check_open
from ._shared import Converting, Writing, emit, file_argument, files_argument, format_option

_MOTIF = "The name of a built-in motif, or a TOML file."


class List(Command):
    """List motifs, with their strands and their numbers of variants."""

    needs_arguments = False

    motifs: list[str] = option(
        str, (), positional=True, repeats=True, help=_MOTIF, shown="all built in"
    )

    def run(self) -> None:
        rows = [["name", "strands", "variants", "description"]]
        for motif in resolved(self.motifs) if self.motifs else read_motifs():
            name, description = map(one_line, (motif.name, motif.description))
            rows.append([name, "&".join(motif.strands), str(motif.count), description])
        a, b, c = (max(len(row[column]) for row in rows) for column in range(3))
        lines = (f"{x:{a}}  {y:{b}}  {z:>{c}}  {text}".rstrip() for x, y, z, text in rows)
        check_open(None, writes=True)
        emit([(None, "".join(f"{line}\n" for line in lines))])


class Expand(Writing):
    """Print every isosteric variant, one on each line. N is any base, and & ends a strand."""

    motif: str = file_argument(_MOTIF)
    count: bool = option(bool, False, help="Print only their number.")

    def run(self) -> None:
        motifs = resolved(self.motif)
        if self.count:
            lines = [str(motif.count) for motif in motifs]
        else:
            lines = ["&".join(strands) for motif in motifs for strands in motif.variants()]
        text = "".join(f"{line}\n" for line in lines)
        emit([(path, text) for path in self.output])


class Search(Converting):
    """Find motifs in any number of RNAs."""

    passes = (MotifOptions,)

    files: list[str] = files_argument()
    motif: list[str] = option(
        str,
        (),
        help=f"{_MOTIF} It can be repeated.",
        flags=("--motif", "-m"),
        reads=True,
        repeats=True,
        shown="all built in",
    )
    format: str | None = format_option("motif hits", default="text")

    def run(self) -> None:
        outputs, options = self.outputs_for("motif hits", "text"), MotifOptions(self.keywords)
        with step("preparing the motifs"):
            finder = MotifFinder(self.motif or read_motifs(), options)
        damage: list[DamagedEnd] = []
        hits = (
            (rna, hit)
            for rnas in self._batches(damage)
            for rna, found in zip(rnas, finder.hits(rnas), strict=True)
            for hit in found
        )
        provenance = options.provenance(motifs=[motif.name for motif in finder.search.motifs])
        with step("searching, and writing the hits"):
            # The first hit is found before any writing, so that an early error comes alone.
            started = chain(list(islice(hits, 1)), hits)
            self.write(Results("motif hits", started, provenance), outputs)
        if damage:
            raise DamagedEnd("; ".join(map(marked, damage)))

    def _batches(self, damage: list[DamagedEnd]) -> Iterator[list[Rna]]:
        """The RNAs of all files. Damage is kept until the hits have been written."""
        for file in self.files:
            try:
                yield from batches(file, self.limits)
            except DamagedEnd as error:
                damage.append(error)
