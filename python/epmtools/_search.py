"""The search of a database for RNAs like a query."""

import math
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, cycle, islice
from typing import Any, NamedTuple

from . import _blocks, _checkpoint, _checks, _core, _preparing
from ._align import Rnas, items_of
from ._errors import InputError, OptionError
from ._files import PathLike, is_open
from ._options import checked_options
from ._rna import Rna, as_rna, named_apart
from .io._reading import batches

MAX_EVALUE = 1.0
SHUFFLES = 600
LONGEST_QUERY = 3000

# The share of shuffled windows that pass the filter, and of their hits that make the tail.
_PASSING, _TAIL = 0.04, 0.15
_BLOCK_CELLS = 30_000_000
_SAMPLED_BASES = 100_000
_COMPLEMENT = str.maketrans("ACGURYKMBVDH", "UGCAYRMKVBHD")


@dataclass(frozen=True, slots=True)
class SearchHit:
    """Positions count from 0 on the forward strand, and ends are exclusive.

    Attributes:
        query: The name of the query.
        target: That of the database's record.
        start: Where the hit begins in it.
        end: Where it ends.
        strand: `+`, or `-` for the reverse complement.
        query_start: Where it begins in the query.
        query_end: Where it ends there.
        score: About the log of its odds against chance.
        evalue: The hits as good that a shuffled database of this size would have.
        sequence: Its bases, on its own strand.
    """

    query: str
    target: str
    start: int
    end: int
    strand: str
    query_start: int
    query_end: int
    score: float
    evalue: float
    sequence: str


class _Window(NamedTuple):
    record: int
    name: str
    strand: str
    start: int
    """On the forward strand."""
    bases: str


class _Null(NamedTuple):
    """What shuffles give: the filter's threshold, and an exponential tail of the scores of hits."""

    threshold: float
    onset: float
    scale: float
    rate: float
    """The hits above the onset, for each window."""

    def evalue(self, score: float, windows: int) -> float:
        return windows * self.rate * math.exp(min((self.onset - score) / self.scale, 50))


def search(
    query: Any,
    database: Rnas,
    *,
    both_strands: bool = False,
    max_evalue: float = MAX_EVALUE,
    filter: bool = True,
    shuffles: int = SHUFFLES,
    temperature: float | None = None,
    parameters: PathLike | None = None,
    max_span: int | None = None,
    lonely_pairs: bool = True,
    threads: int | None = None,
    max_memory: float = _checks.MAX_MEMORY,
    limits: bool = True,
    progress: _checks.Progress | None = None,
    client: Any = None,
    checkpoint: PathLike | None = None,
) -> list[SearchHit]:
    """Find local similarities to a query, by the `posterior` method: by query, the best first.

    Args:
        query: An `Rna` or a sequence; or a list or a file of several.
        database: A file, which is streamed, or any iterable of RNAs.
        both_strands: Search the reverse complement too.
        max_evalue: Leave out less significant hits.
        filter: If false, align every window, not only those that are alike in sequence.
        shuffles: The shuffled windows on which the filter and the significance are calibrated.
        limits: As for `read`.
        client: As for `score_matrix`, and so is `checkpoint`. The others are as for `align`.
    """
    keywords: dict[str, Any] = {
        "parameters": parameters,
        "max_span": max_span,
        "lonely_pairs": lonely_pairs,
    }
    keywords |= {"threads": threads, "max_memory": max_memory, "progress": progress}
    keywords |= {} if temperature is None else {"temperature": temperature}
    options, keywords = checked_options(**keywords), _blocks.for_workers(keywords, client)
    max_evalue = _checks.number("max_evalue", max_evalue, 0, math.inf)
    shuffles = _checks.integer("shuffles", shuffles, 100)
    is_one = (
        isinstance(query, Rna)
        or hasattr(query, "seq")
        or (isinstance(query, str) and "." not in query)
    )
    queries = named_apart([as_rna(query, "query")] if is_one else items_of(query))
    if long := next((rna for rna in queries if len(rna) > LONGEST_QUERY), None):
        raise InputError(
            f"record {long.name!r}: a query has at most {LONGEST_QUERY} bases; did you swap the "
            "files?"
        )
    records = _records(database, limits, again=len(queries) > 1)
    settings = {
        **_blocks.settings(options),
        "both_strands": bool(both_strands),
        "filter": bool(filter),
        "shuffles": shuffles,
        "max_evalue": repr(max_evalue),
        "input": _checkpoint.digest(rna._arguments() for rna in queries),
    }
    with _checkpoint.opened(checkpoint, "search", settings) as saved:
        runner, hits = _blocks.Runner(client, saved), list[SearchHit]()
        for rna in _preparing.folded(queries, options, locally=False):
            scan = _Scan(rna, runner, keywords, bool(both_strands), progress)
            hits += scan.hits(records(), bool(filter), shuffles, max_evalue)
    return hits


def _records(database: Any, limits: bool, again: bool) -> Callable[[], Iterator[Rna]]:
    if again and (is_open(database) or (isinstance(database, str) and database == "-")):
        raise OptionError("several queries read the database once each; give its path")
    if isinstance(database, str | os.PathLike) or is_open(database):
        return lambda: chain.from_iterable(batches(database, limits))
    if isinstance(database, Rna) or not isinstance(database, Iterable):
        raise InputError("give the database as a file, or as a list of RNAs")
    items = list(database) if again else database
    return lambda: (as_rna(item, f"seq{number}") for number, item in enumerate(items, 1))


@dataclass
class _Scan:
    """One query against one database."""

    query: Rna
    runner: _blocks.Runner
    keywords: dict[str, Any]
    both_strands: bool
    progress: _checks.Progress | None

    def __post_init__(self) -> None:
        # A hit as long as the query, and a few bases more, lies whole in some window.
        self.step = len(self.query) // 2 + 8
        self.width = len(self.query) + self.step + 8

    def hits(
        self, records: Iterator[Rna], filtered: bool, shuffles: int, max_evalue: float
    ) -> list[SearchHit]:
        first, bases = [], 0
        while bases < _SAMPLED_BASES and (record := next(records, None)) is not None:
            first.append(record)
            bases += len(record)
        if not first:
            return []
        null = self._calibrated(first, shuffles)
        named = ((rna.name, rna.sequence) for rna in chain(first, records))
        windows = self._windows(named, "+-" if self.both_strands else "+")
        least = null.threshold if filtered else 0.0
        floor = null.onset + null.scale * math.log(null.rate / max(max_evalue, 1e-300))
        kept, count = [], 0
        for block, found in self.runner.results(self._blocks("", windows, least, floor)):
            count += len(block)
            kept += [(block[x[0]], *x[2:]) for x in found if null.evalue(x[2], count) <= max_evalue]
            if self.progress:
                self.progress(f"searching {block[-1].name:.30}", count, 0)
        hits = (self._hit(x, null.evalue(x[1], count)) for x in _apart(kept))
        return [hit for hit in hits if hit.evalue <= max_evalue]

    def _windows(self, records: Iterable[tuple[str, str]], strands: str) -> Iterator[_Window]:
        for record, (name, sequence) in enumerate(records):
            last = max(len(sequence) - self.width, 0)
            for start in chain(range(0, last, self.step), [last]):
                bases = sequence[start : start + self.width]
                for strand in strands:
                    own = bases if strand == "+" else bases.translate(_COMPLEMENT)[::-1]
                    yield _Window(record, name, strand, start, own)

    def _blocks(
        self, kind: str, windows: Iterator[_Window], least: float, floor: float
    ) -> Iterator[_blocks.Block]:
        size = max(_BLOCK_CELLS // (len(self.query) * self.width) // (1 if least else 8), 16)
        for number, block in enumerate(iter(lambda: list(islice(windows, size)), [])):
            texts = [window.bases for window in block]
            start = partial(
                self.runner.submit,
                _scanned,
                self.query,
                "\n".join(texts),
                least,
                floor,
                self.keywords,
            )
            yield _blocks.Block(
                f"{self.query.name} {kind}{number}", _checkpoint.digest([texts]), start, block
            )

    def _calibrated(self, records: Sequence[Rna], shuffles: int) -> _Null:
        """Stretches from the start of the database are shuffled, and searched as it is."""
        size = self.width + 7 * self.step
        stretches = [
            x.sequence[at : at + size]
            for x in records
            for at in range(0, max(len(x) - size, 0) + 1, size)
        ]
        spread = cycle(stretches[:: max(8 * len(stretches) // shuffles, 1)])
        shuffled = (("", _core.dinucleotide_shuffle(x, seed)) for seed, x in enumerate(spread))
        windows = islice(self._windows(shuffled, "+-" if self.both_strands else "+"), shuffles)
        results = self.runner.results(self._blocks("shuffled ", windows, 0, -1e9))
        found = [(block[x[0]], *x[1:]) for block, all in results for x in all]
        threshold = sorted(x[1] for x in found)[-math.ceil(_PASSING * shuffles)]
        scores = [x[1] for x in _apart([(x[0], *x[2:]) for x in found])]
        tail = scores[: math.ceil(_TAIL * len(scores))] or [max(x[2] for x in found)]
        return _Null(
            threshold, tail[-1], max(sum(tail) / len(tail) - tail[-1], 0.3), len(tail) / shuffles
        )

    def _hit(self, found: Any, evalue: float) -> SearchHit:
        window, score, own, span = found
        (start, end), bases = _place(window, span), window.bases[span[0] : span[1]]
        rounded = round(score, 2), float(f"{evalue:.3g}")
        return SearchHit(
            self.query.name, window.name, start, end, window.strand, own[0], own[1], *rounded, bases
        )


def _scanned(
    query: Rna, windows: str, least: float, floor: float, keywords: dict[str, Any]
) -> list[Any]:
    """No hit below the `floor` is significant in a database of any size."""
    options = checked_options(**keywords)
    found = _core.scan_windows(
        query._core, windows.split("\n"), least, options.folding, options.resources
    )
    return [x for x in found if x[2] >= floor]


def _place(window: _Window, span: Sequence[int]) -> tuple[int, int]:
    if window.strand == "+":
        return window.start + span[0], window.start + span[1]
    return window.start + len(window.bases) - span[1], window.start + len(window.bases) - span[0]


def _apart(found: list[Any]) -> list[Any]:
    """The best first, without those that are empty, or that overlap a better one by half."""
    taken: dict[tuple[int, str], list[tuple[int, int]]] = {}
    kept = []
    for hit in sorted(found, key=lambda x: (-x[1], x[0])):
        (start, end), others = (
            _place(hit[0], hit[3]),
            taken.setdefault((hit[0].record, hit[0].strand), []),
        )
        if start < end and all(
            2 * (min(end, j) - max(start, i)) < min(end - start, j - i) for i, j in others
        ):
            others.append((start, end))
            kept.append(hit)
    return kept
