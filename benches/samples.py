"""Harder and stranger inputs, made from reference alignments of two rows."""

import random
from collections.abc import Sequence
from typing import NamedTuple

import epmtools as epm
from epmtools import _core

from . import data

PAIRS = ("GC", "CG", "AU", "UA", "GU", "UG")


def columns(alignment: epm.Alignment) -> list[tuple[int | None, ...]]:
    """The position of each row's base in each column."""
    positions = [iter(range(start, end)) for start, end in alignment.spans]
    return [
        tuple(None if x == "-" else next(row) for x, row in zip(column, positions, strict=True))
        for column in zip(*alignment.rows, strict=True)
    ]


def cropped(pair: epm.Alignment, rng: random.Random) -> epm.Alignment:
    """The pair with the second RNA cut down to a fragment: 30% to 80% of its bases."""
    columns = [column for column, letter in enumerate(pair.rows[1]) if letter != "-"]
    length = max(round(len(columns) * rng.uniform(0.3, 0.8)), 1)
    first = rng.randrange(len(columns) - length + 1)
    start, end = columns[first], columns[first + length - 1] + 1
    row = ("-" * start + pair.rows[1][start:end]).ljust(len(pair.rows[0]), "-")
    return epm.Alignment(pair.names, [pair.rows[0], row])


def diverged(pair: epm.Alignment, rng: random.Random) -> epm.Alignment:
    """The pair after further substitutions, which keep the consensus pairs."""
    paired, rate = data.base_pairs(pair.structure or ""), rng.uniform(0.1, 0.6)
    loops = sorted(set(range(len(pair.rows[0]))).difference(*paired))
    rows = [list(row) for row in pair.rows]
    for row in rows:
        for i, j in paired:
            if row[i] + row[j] in PAIRS and rng.random() < rate:
                row[i], row[j] = tuple(rng.choices(PAIRS, weights=(6, 6, 4, 4, 1, 1))[0])
        for i in loops:
            if row[i] != "-" and rng.random() < 0.4 * rate:
                row[i] = rng.choice(pair.sequences[0])
    return epm.Alignment(pair.names, ["".join(row) for row in rows], structure=pair.structure)


def shared_pairs(pair: epm.Alignment) -> float:
    """The consensus pairs that both rows can form, for each base of the longer RNA."""
    paired = data.base_pairs(pair.structure or "")
    formed = sum(all(row[i] + row[j] in PAIRS for row in pair.rows) for i, j in paired)
    return formed / max(map(len, pair.sequences))


def remote(pair: epm.Alignment, rng: random.Random) -> epm.Alignment:
    """The pair after so many substitutions that little but its structure is left.

    Each row drifts to a G+C content of its own, and a few of its pairs break, so that some RNAs
    no longer fold well alone.
    """
    paired, rate = data.base_pairs(pair.structure or ""), rng.uniform(0.3, 1)
    loops = sorted(set(range(len(pair.rows[0]))).difference(*paired))
    loop_rate = 0.7 * rate * rng.uniform(0.2, 1)
    rows = [list(row) for row in pair.rows]
    for row in rows:
        gc, breaking = rng.uniform(0.2, 0.8), rng.uniform(0, 0.06)
        for i, j in paired:
            if row[i] + row[j] in PAIRS and rng.random() < rate:
                row[i], row[j] = tuple(rng.choices(PAIRS, (gc, gc, 1 - gc, 1 - gc, 0.08, 0.08))[0])
                if rng.random() < breaking:
                    row[rng.choice((i, j))] = rng.choice("ACGU")
        gc = 0.1 + 0.6 * gc  # Loops are poorer in G and C than stems, and richest in A.
        for i in loops:
            if row[i] != "-" and rng.random() < loop_rate:
                row[i] = rng.choices("ACGU", (1.2 * (1 - gc), gc, gc, 1 - gc))[0]
    return epm.Alignment(pair.names, ["".join(row) for row in rows], structure=pair.structure)


def row_structure(pair: epm.Alignment, row: int) -> str:
    """The nested consensus pairs that one row can form, as a dot-bracket string over its bases."""
    letters, symbols = pair.rows[row], ["."] * len(pair.rows[row])
    kept: list[tuple[int, int]] = []
    for i, j in data.base_pairs(pair.structure or ""):
        if letters[i] + letters[j] in PAIRS and not any(i < end < j for _, end in kept):
            kept.append((i, j))
            symbols[i], symbols[j] = "(", ")"
    return "".join(s for s, letter in zip(symbols, letters, strict=True) if letter != "-")


class Planted(NamedTuple):
    """Two related RNAs within unrelated flanks, and where they are."""

    sequences: list[str]
    spans: list[tuple[int, int]]

    def overlap(self, found: Sequence[tuple[int, int]]) -> float:
        """The bases that are both found and planted, as a share of those that are either."""
        both = sum(
            max(min(x[1], y[1]) - max(x[0], y[0]), 0)
            for x, y in zip(self.spans, found, strict=True)
        )
        return both / (sum(end - start for start, end in [*self.spans, *found]) - both)


def planted(pair: epm.Alignment, rng: random.Random, longest: int = 100) -> Planted:
    """Each RNA between two flanks of 20 to `longest` bases, from shuffled copies of itself."""
    result = Planted([], [])
    for sequence in pair.sequences:
        left, right = (_shuffled(sequence, rng.randint(20, longest), rng) for _ in range(2))
        result.sequences.append(left + sequence + right)
        result.spans.append((len(left), len(left) + len(sequence)))
    return result


def flanked(pair: epm.Alignment, rng: random.Random, longest: int) -> epm.Alignment:
    """The pair with unaligned flanks of up to `longest` bases; one in five is absent."""
    a, b, c, d = (
        _shuffled(x, rng.randint(0, longest) if rng.random() < 0.8 else 0, rng)
        for x in pair.sequences * 2
    )
    gaps = ["-" * len(x) for x in (a, b, c, d)]
    rows = [a + gaps[1] + pair.rows[0] + c + gaps[3], gaps[0] + b + pair.rows[1] + gaps[2] + d]
    return epm.Alignment(pair.names, rows)


def _shuffled(sequence: str, length: int, rng: random.Random) -> str:
    return "".join(rng.sample(sequence * (length // len(sequence) + 1), length))


def shuffled(sequence: str, rng: random.Random) -> str:
    """A shuffle that keeps the count of every two neighbouring bases."""
    return _core.dinucleotide_shuffle(sequence, rng.randrange(2**32))


def copied(pair: epm.Alignment, rng: random.Random) -> epm.Alignment:
    """The first RNA, and a copy with few substitutions or none."""
    own, rate = pair.sequences[0], max(rng.uniform(-0.05, 0.2), 0)
    return epm.Alignment(
        pair.names, [own, "".join(rng.choice(own) if rng.random() < rate else x for x in own)]
    )


def mutant(length: int, rng: random.Random) -> epm.Alignment:
    """A random sequence, and a copy with 20% substitutions and an indel of 1 to 5 in every 100."""
    a, b = list[str](), list[str]()
    while length > 0:
        size = rng.randint(1, 5) if rng.random() < 0.01 else 0
        own = rng.choices("ACGU", k=size or 1)
        other = ["-"] * size or [
            rng.choice("ACGU".replace(own[0], "")) if rng.random() < 0.2 else own[0]
        ]
        first, second = (other, own) if size and rng.random() < 0.5 else (own, other)
        a += first
        b += second
        length -= len(first) - first.count("-")
    return epm.Alignment(["a", "b"], ["".join(a), "".join(b)])
