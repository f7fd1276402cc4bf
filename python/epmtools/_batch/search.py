"""The search of a database for RNAs like a query."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, cycle, islice
from typing import Any, NamedTuple

from .. import _core
from .._aligning import preparing
from .._aligning.plan import Plan
from .._base.errors import InputError, OptionError, warn
from .._base.files import PathLike, is_open
from .._base.options import option
from .._base.steps import step
from .._base.text import Span, digest
from .._folding.options import FoldOptions
from .._model.alignment import Alignment
from .._model.hit import SearchHit
from .._model.rna import Rna, as_rna
from ..io._inputs import is_file, with_names
from ..io._reading import batches
from . import checkpoint as checkpoints
from .runner import Block, Runner, for_blocks

MAX_EVALUE = 1.0
SHUFFLES = 600
LONGEST_QUERY = 3000

# The filter is set so that this share of shuffled windows passes it.
_PASSING = 0.04
# The best of the hits in shuffled windows, by this share, are those that the tail is fitted on.
_TAIL = 0.15
_LEAST_SCALE = 0.3
_BLOCK_CELLS = 30_000_000
_SAMPLED_BASES = 100_000
_COMPLEMENT = str.maketrans("ACGURYKMBVDH", "UGCAYRMKVBHD")


class _Window(NamedTuple):
    record: int
    name: str
    strand: str
    start: int
    """On the forward strand."""
    bases: str


class _Found(NamedTuple):
    """The local alignment of the query with one window."""

    window: _Window
    score: float
    in_query: Span
    in_window: Span

    @property
    def place(self) -> Span:
        """Where it lies on the forward strand of its record."""
        (start, end), window = self.in_window, self.window
        if window.strand == "+":
            return window.start + start, window.start + end
        return window.start + len(window.bases) - end, window.start + len(window.bases) - start


class SearchOptions(FoldOptions):
    both_strands: bool = option(bool, False, help="Search the reverse complement too.")
    max_evalue: float = option(
        float,
        MAX_EVALUE,
        least=0,
        most=math.inf,
        help="Leave out hits of a higher E-value: the number of hits as good that chance gives.",
        flags=("--max-evalue", "-E"),
    )
    filter: bool = option(
        bool,
        True,
        help="Align only the windows that are like the query in sequence, which is much faster.",
        flags=("--filter/--no-filter",),
    )
    shuffles: int = option(
        int, SHUFFLES, least=100, help="How many shuffled windows the E-values are fitted on."
    )


def search(
    queries: Sequence[Rna],
    database: object,
    options: SearchOptions,
    limits: bool,
    client: object,
    checkpoint: PathLike | None,
) -> list[SearchHit]:
    if long := next((rna for rna in queries if len(rna) > LONGEST_QUERY), None):
        raise InputError(
            f"record {long.name!r}: a query has at most {LONGEST_QUERY} bases; did you swap the "
            "files?"
        )
    records = _with_warning(_records(database, limits, again=len(queries) > 1))
    plan = Plan.taking(options)
    own = SearchOptions.declared.keys() - FoldOptions.declared.keys()
    settings = plan.settings() | {name: getattr(options, name) for name in sorted(own)}
    settings["max_evalue"] = repr(options.max_evalue)  # JSON has no infinity.
    settings["input"] = digest(rna._arguments() for rna in queries)
    with checkpoints.opened(checkpoint, "search", settings) as saved:
        runner, hits = Runner(client, saved), list[SearchHit]()
        for rna in preparing.prepared(queries, plan):
            hits += _Scan(rna, runner, for_blocks(plan, client), options).hits(records())
    return hits


def _records(database: Any, limits: bool, again: bool) -> Callable[[], Iterator[Rna]]:
    if again and (is_open(database) or (isinstance(database, str) and database == "-")):
        raise OptionError("several queries read the database once each; give its path")
    if isinstance(database, str) or is_file(database):
        return lambda: chain.from_iterable(batches(database, limits))
    if isinstance(database, Rna | Alignment) or not isinstance(database, Iterable):
        raise InputError("give the database as a file, or as a list of RNAs")
    items = list(with_names(database)) if again else with_names(database)
    return lambda: (as_rna(item, f"seq{number}") for number, item in enumerate(items, 1))


def _with_warning(records: Callable[[], Iterator[Rna]]) -> Callable[[], Iterator[Rna]]:
    """The same records. The first that has reactivities gets a warning, once for all queries."""
    is_said = False

    def watched() -> Iterator[Rna]:
        nonlocal is_said
        for rna in records():
            if rna.reactivities is not None and not is_said:
                is_said = True
                warn(
                    f"record {rna.name!r}: the reactivities of a database are not used, since the "
                    "shuffles behind the E-values have none; those of a query are"
                )
            yield rna

    return watched


@dataclass
class _Scan:
    """One query against one database."""

    query: Rna
    runner: Runner
    plan: Plan
    options: SearchOptions

    def __post_init__(self) -> None:
        # A hit as long as the query, and a few bases more, lies whole in some window.
        self.step = len(self.query) // 2 + 8
        self.width = len(self.query) + self.step + 8

    def hits(self, records: Iterator[Rna]) -> list[SearchHit]:
        first, bases = [], 0
        while bases < _SAMPLED_BASES and (record := next(records, None)) is not None:
            first.append(record)
            bases += len(record)
        if not first:
            return []
        with step(f"calibrating the E-values of {self.query.name}"):
            threshold, null = self._calibrated(first)
        least = threshold if self.options.filter else 0.0
        with step(f"searching for {self.query.name}"):
            return self._significant(chain(first, records), least, null)

    def _significant(
        self, records: Iterator[Rna], least: float, null: _core.Tail
    ) -> list[SearchHit]:
        max_evalue = self.options.max_evalue
        windows = self._windows((rna.name, rna.sequence) for rna in records)
        kept, count = [], 0
        blocks = self._blocks("", windows, least, null.score_at(max_evalue))
        for block, results in self.runner.results(blocks):
            count += len(block)
            found = (_Found(block[index], *rest) for index, _, *rest in results)
            kept += [x for x in found if null.evalue(x.score, count) <= max_evalue]
            if progress := self.options.resources.progress:
                progress(f"searching {block[-1].name:.30}", count, 0)
        hits = (self._hit(x, null.evalue(x.score, count)) for x in _apart(kept))
        return [hit for hit in hits if hit.evalue <= max_evalue]

    def _windows(self, records: Iterable[tuple[str, str]]) -> Iterator[_Window]:
        for record, (name, sequence) in enumerate(records):
            last = max(len(sequence) - self.width, 0)
            for start in chain(range(0, last, self.step), [last]):
                bases = sequence[start : start + self.width]
                yield _Window(record, name, "+", start, bases)
                if self.options.both_strands:
                    yield _Window(record, name, "-", start, bases.translate(_COMPLEMENT)[::-1])

    def _blocks(
        self, kind: str, windows: Iterator[_Window], least: float, floor: float
    ) -> Iterator[Block]:
        size = max(_BLOCK_CELLS // (len(self.query) * self.width) // (1 if least else 8), 16)
        for number, block in enumerate(iter(lambda: list(islice(windows, size)), [])):
            texts = [window.bases for window in block]
            arguments = self.query, "\n".join(texts), least, floor, self.plan
            start = partial(self.runner.submit, _scanned, *arguments)
            yield Block(f"{self.query.name} {kind}{number}", digest([texts]), start, block)

    def _calibrated(self, records: Sequence[Rna]) -> tuple[float, _core.Tail]:
        """The filter's threshold, and the tail of the scores of chance hits.

        Stretches from the start of the database are shuffled, and searched as the database is.
        """
        size, shuffles = self.width + 7 * self.step, self.options.shuffles
        stretches = [
            x.sequence[at : at + size]
            for x in records
            for at in range(0, max(len(x) - size, 0) + 1, size)
        ]
        spread = cycle(stretches[:: max(8 * len(stretches) // shuffles, 1)])
        shuffled = (("", _core.dinucleotide_shuffle(x, seed)) for seed, x in enumerate(spread))
        windows, filter_scores, found = islice(self._windows(shuffled), shuffles), [], []
        for block, results in self.runner.results(self._blocks("shuffled ", windows, 0, -1e9)):
            for index, filter_score, *rest in results:
                filter_scores.append(filter_score)
                found.append(_Found(block[index], *rest))
        threshold = sorted(filter_scores)[-math.ceil(_PASSING * shuffles)]
        scores = [x.score for x in _apart(found)]
        tail = scores[: math.ceil(_TAIL * len(scores))] or [max(x.score for x in found)]
        return threshold, _core.Tail(tail, shuffles, _LEAST_SCALE)

    def _hit(self, found: _Found, evalue: float) -> SearchHit:
        return SearchHit(
            self.query.name,
            found.window.name,
            *found.place,
            found.window.strand,
            *found.in_query,
            round(found.score, 2),
            float(f"{evalue:.3g}"),
            found.window.bases[slice(*found.in_window)],
        )


def _scanned(query: Rna, windows: str, least: float, floor: float, plan: Plan) -> list[Any]:
    """One block: for each window that passes the filter and reaches the `floor`, its index, its
    filter score, its score, and the spans of the alignment in the query and in the window."""
    texts = windows.split("\n")
    found = _core.scan_windows(query._core, texts, least, plan.folding, plan.resources)
    return [x for x in found if x[2] >= floor]


def _apart(found: list[_Found]) -> list[_Found]:
    """The best first, without those that are empty, or that overlap a better one by half."""
    taken: dict[tuple[int, str], list[Span]] = {}
    kept = []
    for hit in sorted(found, key=lambda x: (-x.score, x.window)):
        (start, end), window = hit.place, hit.window
        others = taken.setdefault((window.record, window.strand), [])
        if start < end and all(
            2 * (min(end, j) - max(start, i)) < min(end - start, j - i) for i, j in others
        ):
            others.append((start, end))
            kept.append(hit)
    return kept
