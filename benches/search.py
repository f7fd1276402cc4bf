"""The database search: what its filter keeps, its speed, its significance, and its memory.

Usage: python -m benches.search [SET]

For each of 16 families, one RNA is the query, and the other nine are planted in a dinucleotide
shuffle of the family. False hits are counted in a second shuffle with nothing planted.
"""

import random
import sys
import tempfile
import time
from pathlib import Path

import epmtools as epm
from epmtools import _core

from . import data, peers

FAMILIES, BASES, LONGEST = 16, 60_000, 160


def shuffled(sequences: tuple[str, ...], bases: int, seed: int) -> str:
    pool = "".join(sequences)
    return _core.dinucleotide_shuffle((pool * (bases // len(pool) + 1))[:bases], seed)


def planted(sequences: tuple[str, ...], seed: int) -> tuple[str, list[int]]:
    """The database, and the middle of each planted RNA."""
    text, rng, middles = shuffled(sequences, BASES, seed), random.Random(seed), []
    for number, sequence in enumerate(sequences[1:]):
        at = number * BASES // 10 + rng.randrange(2000)
        text = text[:at] + sequence + text[at + len(sequence) :]
        middles.append(at + len(sequence) // 2)
    return text, middles


def recovered(hits: list[epm.SearchHit], middles: list[int]) -> set[int]:
    return {at for at in middles for hit in hits if hit.start <= at < hit.end}


def main() -> None:
    sets = [
        x.alignment.sequences
        for x in data.alignments(sys.argv[1] if sys.argv[1:] else "rfam-dev-k10")
    ]
    sets = [x for x in sets if max(map(len, x)) <= LONGEST]
    sets = sets[:: len(sets) // FAMILIES][:FAMILIES]
    limits, found, kept = (0.1, 1, 10), dict[float, int](), dict[float, int]()
    false = {(limit, filtered): 0 for limit in limits for filtered in (False, True)}
    for seed, sequences in enumerate(sets):
        text, middles = planted(sequences, seed)
        full, quick = (
            epm.search(sequences[0], [text], filter=x, max_evalue=10) for x in (False, True)
        )
        for limit in limits:
            a, b = (
                recovered([x for x in hits if x.evalue <= limit], middles) for hits in (full, quick)
            )
            found[limit], kept[limit] = (
                found.get(limit, 0) + len(a),
                kept.get(limit, 0) + len(a & b),
            )
        for filtered in (False, True):
            hits = epm.search(
                sequences[0],
                [shuffled(sequences, BASES, 99 + seed)],
                filter=filtered,
                max_evalue=10,
            )
            for limit in limits:
                false[limit, filtered] += sum(x.evalue <= limit for x in hits)
    for limit in limits:
        print(
            f"E <= {limit:3}: of {9 * len(sets)} planted, the full search finds {found[limit]}, "
            f"the filter keeps {kept[limit]}; "
            f"false hits: {limit * len(sets):g} expected, {false[limit, False]} full, "
            f"{false[limit, True]} filtered"
        )

    query, seconds = sets[0][0], []
    for filtered in (False, True):
        text, start = shuffled(sets[0], 1_000_000, 1), time.process_time()
        epm.search(query, [text], filter=filtered, threads=1)
        seconds.append(time.process_time() - start)
    print(
        f"{len(query)} bases in 1 Mb: CPU {seconds[0]:.1f} s full, {seconds[1]:.1f} s filtered; "
        f"{seconds[0] / seconds[1]:.1f} times"
    )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "query.fa").write_text(f">query\n{query}\n")
        for records in (100, 1000):
            Path(folder, "db.fa").write_text(
                "".join(f">r{n}\n{shuffled(sets[0], 10_000, n)}\n" for n in range(records))
            )
            run = peers.epmtools("search", "query.fa", "db.fa", folder=folder)
            print(f"{records // 100} Mb: {run.seconds:.1f} s on all cores, {run.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
