"""Exact pattern matches as results: one, all of two RNAs, and a chain."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, final, overload

from . import _checks, _core
from ._errors import InputError
from ._files import Source, write_text
from ._rna import Rna

Span = tuple[int, int]


@dataclass(frozen=True, repr=False, slots=True)
class Epm:
    """An exact pattern match. Positions count from 0, and ends are exclusive.

    Attributes:
        runs: Ascending `(i, k, length)`: that many matches from base `i` of the first RNA with base
            `k` of the second.
    """

    runs: tuple[tuple[int, int, int], ...]

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The matched positions `(i, k)`, ascending."""
        return [(i + step, k + step) for i, k, length in self.runs for step in range(length)]

    @property
    def size(self) -> int:
        """The number of matches."""
        return sum(length for _, _, length in self.runs)

    @property
    def bounds(self) -> tuple[Span, Span]:
        """In each RNA, the `(start, end)` from the first matched base to the last."""
        (i, k, _), (j, last, length) = self.runs[0], self.runs[-1]
        return (i, j + length), (k, last + length)

    @property
    def holes(self) -> list[tuple[Span, Span]]:
        """Where both RNAs have unmatched bases within the bounds: the `(start, end)` in each."""
        return [
            ((i + length, j), (k + length, later))
            for (i, k, length), (j, later, _) in pairwise(self.runs)
            if i + length < j and k + length < later
        ]

    def __len__(self) -> int:
        return self.size

    def __repr__(self) -> str:
        return "<Epm of size {}, at {} and {}>".format(self.size, *self.bounds)


class _Writable:
    __slots__ = ()

    def format(self, format: str = "text") -> str:
        """As `text`, `tsv`, `json`, `exparna`, `svg` or `html`; a chain also as `locarna`."""
        from .io import _epm

        assert isinstance(self, Epms | Chain)
        return _epm.write(self, format)

    def write(self, path: Source, format: str | None = None) -> None:
        """Write a file, whole or not at all. By default its suffix names the format."""
        from .io import _epm
        from .io._writing import format_of

        write_text(path, self.format(format or format_of(path, known=_epm.SUFFIXES)))

    def _repr_svg_(self) -> str:
        return self.format("svg")

    def __str__(self) -> str:
        return self.format()


@final
class Epms(_Writable, Sequence[Epm]):
    """All EPMs of two RNAs, by their first match. An `Epm` is made when it is asked for."""

    __slots__ = ("_core", "_min_size", "_rnas")

    def __init__(self, rnas: Sequence[Rna], min_size: int, resources: _checks.Resources) -> None:
        self._rnas, self._min_size = (rnas[0], rnas[1]), min_size
        self._core = _core.Epms([rna._core for rna in rnas], min_size, resources)

    @property
    def rnas(self) -> tuple[Rna, Rna]:
        """The two RNAs, with the structures that were compared."""
        return self._rnas

    @property
    def min_size(self) -> int:
        return self._min_size

    @property
    def coverage(self) -> float:
        """The share of the shorter RNA that lies in some EPM."""
        length, covered = min(zip(map(len, self._rnas), self._core.covered(), strict=True))
        return covered / length

    def largest(self, count: int | None = None) -> list[Epm]:
        """At most `count` EPMs, the largest first."""
        count = len(self) if count is None else _checks.integer("count", count, 0)
        return [self[index] for index in self._core.largest(count)]

    def __len__(self) -> int:
        return len(self._core)

    @overload
    def __getitem__(self, index: int) -> Epm: ...
    @overload
    def __getitem__(self, index: slice) -> list[Epm]: ...
    def __getitem__(self, index: int | slice) -> Epm | list[Epm]:
        if isinstance(index, slice):
            return [self[x] for x in range(len(self))[index]]
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there are {len(self)} EPMs, and none of index {index}")
        return Epm(tuple(self._core.runs(index % len(self))))

    def __iter__(self) -> Iterator[Epm]:
        return (Epm(tuple(self._core.runs(index))) for index in range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Epms):
            return NotImplemented
        return (self._rnas, self._min_size) == (other._rnas, other._min_size)

    def __hash__(self) -> int:
        return hash((self._rnas, self._min_size))

    def __reduce__(self) -> tuple[Any, ...]:
        # To find them again is quicker than to read them.
        return Epms, (self._rnas, self._min_size, _checks.resources(1, float("inf")))

    def __repr__(self) -> str:
        return f"<{len(self)} EPMs of {self._rnas[0].name!r} and {self._rnas[1].name!r}>"


@dataclass(frozen=True, repr=False)
class Chain(_Writable):
    """EPMs that neither cross nor overlap: the best chain of two RNAs, or a cluster.

    Attributes:
        rnas: The two RNAs, with the structures that were compared.
        epms: By their first match.
    """

    rnas: tuple[Rna, Rna]
    epms: tuple[Epm, ...]

    @property
    def size(self) -> int:
        """The number of matches."""
        return sum(epm.size for epm in self.epms)

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The matched positions `(i, k)`, ascending."""
        return sorted(pair for epm in self.epms for pair in epm.pairs)

    @property
    def coverage(self) -> float:
        """The size, as a share of the shorter RNA."""
        return self.size / min(map(len, self.rnas))

    def _pairs_in(self, sequences: Sequence[str]) -> list[tuple[int, int]]:
        """`pairs`, for the two sequences of the chain in either order."""
        own = [rna.sequence for rna in self.rnas]
        if list(sequences) not in (own, own[::-1]):
            names = " and ".join(repr(rna.name) for rna in self.rnas)
            raise InputError(f"the chain is of {names}, whose bases differ from these RNAs'")
        return self.pairs if list(sequences) == own else [(k, i) for i, k in self.pairs]

    def __repr__(self) -> str:
        names = " and ".join(repr(rna.name) for rna in self.rnas)
        return f"<Chain of {names}: {len(self.epms)} EPMs, size {self.size}>"
