"""Folding beside ViennaRNA's `pf`: the largest difference in a probability, and CPU time.

Usage: python -m benches.fold [SET ...]

A set is one of the alignment sets, or `extremes`: seeded sequences of up to 3,000 bases that strain
the range of floats. Every SIMD level that the processor has is run, each in its own process.
The quick fold is then set against the exact one.
"""

import os
import pickle
import random
import subprocess
import sys
import time
from statistics import mean

import epmtools as epm
from epmtools._aligning.plan import Plan
from epmtools._folding.partition import fold_with

from . import data, peers

LEVELS = ("avx512", "avx2", "neon", "baseline")
Pairs = dict[tuple[int, int], float]


def extremes(length: int) -> list[str]:
    rng = random.Random(length)
    gc, au, mixed = ("".join(rng.choices(letters, k=length)) for letters in ("GC", "AU", "ACGU"))
    half, plain = length // 2, "A" * length
    halves = [
        (gc, au),
        (au, gc),
        (gc, plain),
        (plain, gc),
        (au, plain),
        ("G" * length, "C" * length),
    ]
    return [gc, au, plain, mixed, *(left[:half] + right[half:] for left, right in halves)]


def difference(rna: epm.Rna, expected: Pairs) -> float:
    """The largest difference in the probability of a pair."""
    found = {(i, j): p for i, j, p in rna.pair_probabilities or ()}
    return max((abs(found.get(x, 0) - expected.get(x, 0)) for x in found | expected), default=0)


def measure(expected: dict[str, Pairs]) -> tuple[float, float]:
    """Our CPU time and largest difference, at this process's SIMD level."""
    start = time.process_time()
    folded = [epm.fold(sequence) for sequence in expected]
    seconds = time.process_time() - start
    return seconds, max(map(difference, folded, expected.values()))


def at_level(level: str, expected: dict[str, Pairs]) -> tuple[float, float] | None:
    """What `measure` gives in a process forced to a level; `None` if the processor lacks it."""
    environment = {**os.environ, "EPMTOOLS_SIMD": level}
    probe = [sys.executable, "-c", "import epmtools; epmtools.simd_level()"]
    if subprocess.run(probe, env=environment, capture_output=True).returncode:
        return None
    command = [sys.executable, "-m", "benches.fold", "--measure"]
    output = subprocess.check_output(command, input=pickle.dumps(expected), env=environment)
    seconds, largest = map(float, output.split())
    return seconds, largest


def overlap(a: epm.Rna, b: epm.Rna) -> float:
    """The share of their probability that two folds have in common."""
    x, y = ({(i, j): p for i, j, p in rna.pair_probabilities or ()} for rna in (a, b))
    total = sum(x.values()) + sum(y.values())
    return 2 * sum(min(p, y.get(pair, 0)) for pair, p in x.items()) / total if total else 1


def of_quick_fold(sequences: list[str]) -> str:
    plan, rnas, start = Plan({"threads": 1}), list(map(epm.Rna, sequences)), time.process_time()
    exact, middle = list(map(epm.fold, rnas)), time.process_time()
    quick = fold_with(rnas, plan.folding, plan)
    ratio = (middle - start) / (time.process_time() - middle)
    shared = mean(map(overlap, exact, quick))
    return f"{ratio:.1f} times as fast as the exact one, overlap {shared:.3f}"


def main() -> None:
    if sys.argv[1:] == ["--measure"]:
        print(*measure(pickle.load(sys.stdin.buffer)))
        return
    for name in sys.argv[1:] or ["rfam-dev-k2"]:
        if name == "extremes":
            sequences = extremes(300) + extremes(1000) + extremes(3000)[:4]
        else:
            sequences = sorted({s for x in data.alignments(name) for s in x.alignment.sequences})
        expected, their_time = {}, 0.0
        for sequence in sequences:
            compound, seconds = peers.vienna_fold(sequence)
            expected[sequence] = peers.vienna_pairs(compound)
            their_time += seconds
        print(f"{name}: {len(sequences)} sequences; ViennaRNA's pf: CPU {their_time:.2f} s")
        for level in LEVELS:
            if found := at_level(level, expected):
                seconds, largest = found
                ratio = f"{their_time / seconds:5.1f} times faster"
                print(
                    f"  {level:9} CPU {seconds:7.3f} s, {ratio}, largest difference {largest:.6f}"
                )
        print(f"  the quick fold: {of_quick_fold(sequences)}")


if __name__ == "__main__":
    main()
