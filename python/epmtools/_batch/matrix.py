"""The scores of all RNAs against all."""

from collections.abc import Mapping, Sequence
from functools import cache, partial
from itertools import combinations_with_replacement, pairwise, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._aligning import preparing
from .._aligning.options import FOR_ONE_ALIGNMENT, METHODS, AlignOptions
from .._aligning.pair import matches_of
from .._aligning.plan import Plan, labelled_anchors
from .._base import checks
from .._base.errors import InputError, OptionError
from .._base.files import PathLike
from .._base.records import FrozenDict
from .._base.steps import step
from .._base.text import digest
from .._base.wording import either, keyword, setting
from .._matching.epms import MIN_SIZE
from .._model.rna import Rna
from . import checkpoint as checkpoints
from .runner import Block, Runner, for_blocks

Matrix = NDArray[np.float64]

CHAIN = "epm"
"""Beside the methods of alignment, a matrix can measure the size of the best chain of EPMs."""

# The bases along each side of a block, so that one takes about a second.
_BLOCK_BASES = 3000
_BLOCK_SIDE = range(4, 49)
_BLOCK_PAIRS = 256


class Measure:
    """What a matrix holds: the scores of an alignment `plan`, or the sizes of chains.

    Attributes:
        plan: How the RNAs are folded, and how they are aligned unless `is_chain`.
        is_chain: Whether the score is the size of the best chain.
        min_size: The smallest EPM in such a chain.
    """

    def __init__(self, keywords: Mapping[str, Any], min_size: int | None = None) -> None:
        method = keywords.get("method")
        self.is_chain = (
            method is not None and checks.choice("method", method, [*METHODS, CHAIN]) == CHAIN
        )
        for name in (*FOR_ONE_ALIGNMENT, *["scoring", "mode", "band_width"] * self.is_chain):
            if keywords.get(name) is not None:
                of = (
                    either(f"the method {CHAIN}", setting("method", CHAIN))
                    if self.is_chain
                    else "a matrix"
                )
                raise OptionError(f"{keyword(name)} has no meaning for {of}")
        if min_size is not None and not self.is_chain:
            raise OptionError(f"min_size has no meaning without the method {CHAIN!r}")
        self.min_size = checks.integer("min_size", MIN_SIZE if min_size is None else min_size, 1)
        # A chain takes the same structures as the edit distance, and so the same options.
        self.plan = Plan({**keywords, "method": "edit"} if self.is_chain else keywords)
        if not isinstance(self.plan.band, str) or self.plan.band == "gassp":
            raise OptionError("the band of a matrix is auto, none or diagonal")

    def provenance(self, **settled: object) -> FrozenDict:
        if self.is_chain:
            return AlignOptions.provenance(
                self.plan, method=CHAIN, min_size=self.min_size, **settled
            )
        return self.plan.provenance(**settled)

    def distances(self, scores: Matrix, rnas: Sequence[Rna]) -> Matrix:
        """Scores as distances, from 0 for equal RNAs up to 1.

        A similarity is divided by the mean of the two RNAs' scores with themselves, and taken from
        1. An edit distance is divided by the sum of the two lengths.
        """
        sizes = self.sizes(scores.diagonal(), rnas)
        distances: Matrix = np.clip(self.apart(scores, np.add.outer(sizes, sizes)), 0, 1)
        np.fill_diagonal(distances, 0)
        return distances

    @property
    def _is_distance(self) -> bool:
        return self.plan.algorithm.is_distance and not self.is_chain

    def sizes(self, own_scores: Matrix, rnas: Sequence[Rna]) -> Matrix:
        """For each RNA, its part of what the score of a pair is divided by."""
        if self._is_distance:
            return np.array([len(rna) for rna in rnas], float)
        return np.maximum(own_scores, 1e-9)

    def apart(self, scores: Matrix, summed_sizes: Matrix) -> Matrix:
        """The distances of some pairs, before they are kept within 0 and 1."""
        return scores / summed_sizes if self._is_distance else 1 - 2 * scores / summed_sizes


def scores(
    rnas: Sequence[Rna], measure: Measure, client: object, checkpoint: PathLike | None
) -> Matrix:
    count, bases, resources = len(rnas), sum(map(len, rnas)), measure.plan.resources
    # The matrix, and about four probable pairs for each base.
    needed = 8 * count**2 + 150 * bases * (client is None)
    _core.require_memory(needed, f"the matrix of {count} RNAs", "give fewer RNAs", resources)
    side = min(max(_BLOCK_BASES * count // max(bases, 1), _BLOCK_SIDE[0]), _BLOCK_SIDE[-1])
    starts, plan = range(0, count, side), for_blocks(measure.plan, client)
    settings = {**plan.settings(), "min_size": measure.min_size, "side": side}
    settings |= {"method": CHAIN} if measure.is_chain else {}
    if checkpoint is not None:
        settings["input"] = digest(x._arguments() | {"name": "", "description": ""} for x in rnas)

    matrix = np.zeros((count, count))
    with (
        step(f"folding and scoring {count * (count + 1) // 2} pairs"),
        checkpoints.opened(
            checkpoint, "matrix", settings, _scoring_version(rnas, measure)
        ) as saved,
    ):
        runner = Runner(client, saved)

        @cache
        def strip(start: int) -> Any:
            return runner.submit(_strip, rnas[start : start + side], plan)

        def begin(a: int, b: int) -> Any:
            chain_size = measure.min_size if measure.is_chain else None
            return runner.submit(_block, strip(a), None if a == b else strip(b), plan, chain_size)

        corners = ((a, b) for b in starts for a in range(0, b + 1, side))
        blocks = (Block(f"{a} {b}", "", partial(begin, a, b), (a, b)) for a, b in corners)
        for done, ((a, b), values) in enumerate(runner.results(blocks), 1):
            shape = min(side, count - a), min(side, count - b)
            # These are the `_pairs` of the block, in the same order.
            rows, columns = (
                np.triu_indices(shape[0]) if a == b else np.indices(shape).reshape(2, -1)
            )
            matrix[a + rows, b + columns] = matrix[b + columns, a + rows] = values
            if resources.progress:
                resources.progress("scoring pairs", done, len(starts) * (len(starts) + 1) // 2)
    return matrix


def scores_of_pairs(
    rnas: Sequence[Rna],
    pairs: Sequence[tuple[int, int]],
    measure: Measure,
    client: object,
    stage: str,
) -> Matrix:
    """The scores of only some pairs, which are given as indices into a few hundred `rnas`."""
    plan, runner = for_blocks(measure.plan, client), Runner(client, None)
    strip = runner.submit(_strip, rnas, plan)
    chain_size = measure.min_size if measure.is_chain else None

    def begin(start: int) -> Any:
        return runner.submit(_scored, strip, pairs[start : start + _BLOCK_PAIRS], plan, chain_size)

    found, starts = np.zeros(len(pairs)), range(0, len(pairs), _BLOCK_PAIRS)
    blocks = (Block("", "", partial(begin, start), start) for start in starts)
    for done, (start, values) in enumerate(runner.results(blocks), 1):
        found[start : start + len(values)] = values
        if progress := measure.plan.resources.progress:
            progress(stage, done, len(starts))
    return found


def _scoring_version(rnas: Sequence[Rna], measure: Measure) -> int:
    """The version in which the scores of these RNAs last changed."""
    method = measure.plan.algorithm
    version = max(method.version_of(measure.plan.scoring), method.scoring_version)
    if version > checkpoints.NEUTRAL_N:
        return version
    # An ambiguous base was once a mismatch, in scores and in finding the band.
    if not measure.is_chain and any(set(rna.sequence) - set("ACGU") for rna in rnas):
        return checkpoints.NEUTRAL_N
    # Before version 3, a saved fold of the whole RNA stood in for one in windows.
    if method.folding == "windows" and any(rna._folded_with is not None for rna in rnas):
        return 3
    # Version 1 did not heed anchor labels.
    anchored = not measure.is_chain and any(rna.anchor_labels for rna in rnas)
    return max(method.scoring_version, 2 if anchored else 1)


def _pairs(rows: int, columns: int | None) -> list[tuple[int, int]]:
    """The pairs of a block, whose columns are numbered on from its rows. Without `columns`, it lies
    on the diagonal."""
    if columns is None:
        return list(combinations_with_replacement(range(rows), 2))
    return list(product(range(rows), range(rows, rows + columns)))


class _Strip(NamedTuple):
    """The folded RNAs along one side of a block, and the anchor labels that each was given."""

    rnas: list[Rna]
    labels: list[Sequence[tuple[int, str]]]


def _strip(rnas: Sequence[Rna], plan: Plan) -> _Strip:
    return _Strip(preparing.prepared(rnas, plan), [rna.anchor_labels for rna in rnas])


def _block(rows: _Strip, columns: _Strip | None, plan: Plan, chain_size: int | None) -> list[float]:
    """The scores of one block; with a `chain_size`, the sizes of chains of EPMs that large."""
    both = _Strip(rows.rnas + columns.rnas, rows.labels + columns.labels) if columns else rows
    pairs = _pairs(len(rows.rnas), len(columns.rnas) if columns else None)
    return _scored(both, pairs, plan, chain_size)


def _scored(
    strip: _Strip, pairs: Sequence[tuple[int, int]], plan: Plan, chain_size: int | None
) -> list[float]:
    cores = [rna._core for rna in strip.rnas]
    if chain_size is not None:
        return _core.chain_sizes(cores, pairs, chain_size, plan.resources)
    anchors = [_anchors(strip, a, b) for a, b in pairs] if any(strip.labels) else []
    found = _core.score_pairs(cores, pairs, anchors, plan.core_method, plan, plan.resources)
    return [float(plan.algorithm.score_of(score)) for score in found]


def _anchors(strip: _Strip, a: int, b: int) -> list[tuple[int, int]]:
    matches = sorted(matches_of(labelled_anchors([strip.labels[a], strip.labels[b]])))
    if any(first[1] > second[1] for first, second in pairwise(matches)):
        names = f"records {strip.rnas[a].name!r} and {strip.rnas[b].name!r}"
        raise InputError(f"{names}: their anchor labels stand in different orders")
    return matches
