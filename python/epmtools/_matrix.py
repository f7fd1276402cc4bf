"""All against all."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import combinations_with_replacement, product
from typing import Any, NamedTuple

from . import _blocks, _checkpoint, _checks, _core, _preparing
from ._align import Rnas, items_of
from ._epm import MIN_SIZE
from ._errors import InputError, OptionError
from ._files import PathLike
from ._nested import nested
from ._options import METHODS, Options, checked_options
from ._rna import Rna, named_apart

# The bases along each side of a block, so that one takes about a second.
_BLOCK_BASES = 3000
_BLOCK_SIDE = range(4, 49)


class Measuring(NamedTuple):
    """Checked options, as the extension reads them."""

    method: str
    scoring: _core.Method
    mode: str
    band: str
    band_width: int
    min_size: int
    narrowed: bool


def score_matrix(
    rnas: Rnas,
    *,
    min_size: int | None = None,
    client: Any = None,
    checkpoint: PathLike | None = None,
    **options: Any,
) -> Any:
    """The `score` of every two RNAs, and of each with itself, as a symmetric numpy array.

    Args:
        rnas: A file or a list, as for `align`.
        min_size: For the method `epm`, whose score is the size of the best chain: the least size of
            an EPM; by default 2.
        client: A `dask.distributed.Client`, whose workers then do the work.
        checkpoint: A file that keeps the finished blocks. The same call resumes from it.
        options: Those of `align`, but for anchors, motifs and a band around an alignment. `method`
            may also be `epm`.

    >>> score_matrix(["GGGAAACCC", "GGGAUACCC"], method="epm").tolist()
    [[9.0, 8.0], [8.0, 9.0]]
    """
    import numpy as np

    checked, measuring = _checked(options, min_size)
    members = named_apart(items_of(rnas))
    count, bases = len(members), sum(map(len, members))
    # The matrix, and about four pairs for each base.
    if (needed := 8 * count**2 + 150 * bases * (client is None)) > checked.resources.max_bytes:
        raise InputError(
            f"the matrix of {count} RNAs needs about {needed / 1e9:.2f} GB; raise the memory limit"
        )
    side = min(max(_BLOCK_BASES * count // max(bases, 1), _BLOCK_SIDE[0]), _BLOCK_SIDE[-1])
    starts, keywords = range(0, count, side), _blocks.for_workers(options, client)
    settings = {
        **_blocks.settings(checked),
        "method": measuring.method,
        "min_size": measuring.min_size,
        "side": side,
    }
    if checkpoint is not None:
        settings["input"] = _checkpoint.digest(
            x._arguments() | {"name": "", "description": ""} for x in members
        )

    matrix = np.zeros((count, count))
    with _checkpoint.opened(checkpoint, "matrix", settings) as saved:
        runner = _blocks.Runner(client, saved)

        @cache
        def folded(start: int) -> Any:
            return runner.submit(_folded, members[start : start + side], keywords, min_size)

        def begin(a: int, b: int) -> Any:
            return runner.submit(
                _scores, folded(a), None if a == b else folded(b), keywords, min_size
            )

        corners = ((a, b) for b in starts for a in range(0, b + 1, side))
        blocks = (_blocks.Block(f"{a} {b}", "", partial(begin, a, b), (a, b)) for a, b in corners)
        for done, ((a, b), scores) in enumerate(runner.results(blocks), 1):
            pairs = _pairs(min(side, count - a), None if a == b else min(side, count - b))
            rows, columns = np.array(list(pairs)).T
            matrix[a + rows, b + columns] = matrix[b + columns, a + rows] = scores
            if checked.resources.progress:
                checked.resources.progress(
                    "scoring pairs", done, len(starts) * (len(starts) + 1) // 2
                )
    return matrix


def _checked(keywords: dict[str, Any], min_size: int | None) -> tuple[Options, Measuring]:
    method = keywords.get("method")
    is_chain = method is not None and _checks.choice("method", method, [*METHODS, "epm"]) == "epm"
    refused = ["anchors", "motifs", "tree", "best", "reuse_penalty"] + [
        "scoring",
        "mode",
        "band_width",
    ] * is_chain
    for name in refused:
        if keywords.get(name) is not None:
            raise OptionError(
                f"{name} has no meaning for {'the method epm' if is_chain else 'a matrix'}"
            )
    if min_size is not None and not is_chain:
        raise OptionError("min_size has no meaning without the method 'epm'")
    # A chain takes the structures, and so the options, of the edit distance.
    options = checked_options(**keywords | {"method": "edit"} if is_chain else keywords)
    if not isinstance(options.band, str) or options.band == "gassp":
        raise OptionError("the band of a matrix is auto, none or diagonal")
    return options, Measuring(
        "epm" if is_chain else options.method,
        _preparing.method(options),
        options.mode,
        options.band,
        options.band_width,
        _checks.integer("min_size", MIN_SIZE if min_size is None else min_size, 1),
        options.method == "sankoff" and options.band == "auto",
    )


def _pairs(rows: int, columns: int | None) -> Iterator[tuple[int, ...]]:
    """Without `columns`, those of a block on the diagonal."""
    if columns is None:
        return combinations_with_replacement(range(rows), 2)
    return product(range(rows), range(columns))


def _folded(rnas: Sequence[Rna], keywords: dict[str, Any], min_size: int | None) -> list[Rna]:
    options, _ = _checked(keywords, min_size)
    if options.method == "edit":
        return nested(rnas, options.folding, options.resources)
    return _preparing.folded(rnas, options, locally=options.method in ("gassp", "lassp"))


def _scores(
    rows: list[Rna], columns: list[Rna] | None, keywords: dict[str, Any], min_size: int | None
) -> list[float]:
    options, measuring = _checked(keywords, min_size)
    offset, cores = 0 if columns is None else len(rows), [x._core for x in rows + (columns or [])]
    pairs = [
        (a, offset + b) for a, b in _pairs(len(rows), None if columns is None else len(columns))
    ]
    if measuring.method == "epm":
        return _core.chain_sizes(cores, pairs, measuring.min_size, options.resources)
    unit = _preparing.MULORA_UNIT if options.method == "mulora" else 1
    scores = _core.score_pairs(cores, pairs, [], measuring.scoring, measuring, options.resources)
    return [score / unit for score in scores]
