"""The whole command on long RNAs: accuracy, time and peak memory.

Usage: python -m benches.long [PART...]

  related        seeded random RNAs, each with a copy that has 20% substitutions and short indels
  unrelated      two random RNAs of 10,000 bases
  unknown        two RNAs of 20,000 N
  23s            two 23S rRNAs, from their sequences alone
  threads        the gain of two threads, on two 16S rRNAs and on the longest related pair
  coronaviruses  these genomes as one family, beside `mafft --auto`
  dengue         likewise

All but `threads` run on one thread. A pair's time is the least of three turns, and its memory the
most. A family runs once.
"""

import random
from collections.abc import Callable, Sequence

import epmtools as epm

from . import arguments, data, peers, samples, turns

# The two in the middle would show a step in the cost at 5,000 bases.
BELOW, ABOVE = 4900, 5100
LENGTHS = (1250, 2500, BELOW, ABOVE, 10_000, 30_000)
TURNS = 3
THREAD_TURNS = 5


def on(threads: int, sequences: Sequence[str]) -> tuple[peers.Run, epm.Alignment]:
    return peers.align_command(sequences, "--threads", str(threads))


def best(jobs: turns.Jobs) -> list[tuple[peers.Run, epm.Alignment]]:
    """Each job's fastest run, with the highest peak of memory among its runs."""
    rounds = [[on(1, sequences) for sequences in jobs] for _ in range(TURNS)]
    result = []
    for done in zip(*rounds, strict=True):
        fastest, found = min(done, key=lambda x: x[0].cpu_seconds)
        result.append((fastest._replace(megabytes=max(x.megabytes for x, _ in done)), found))
    return result


def related_pair(length: int) -> epm.Alignment:
    return samples.mutant(length, random.Random(1))


def related() -> None:
    references = [related_pair(length) for length in LENGTHS]
    done = dict(zip(LENGTHS, best([x.sequences for x in references]), strict=True))
    for reference, (length, (run, found)) in zip(references, done.items(), strict=True):
        score = epm.compare(reference, found).compalign
        print(f"{length:6,} related bases: Compalignp {score:.3f}; {run.cost()}")
    ratio = done[BELOW][0].cpu_seconds / done[ABOVE][0].cpu_seconds
    print(f"{BELOW:,} bases take {ratio:.2f} times the CPU time of {ABOVE:,}")


def pair(label: str, sequences: Sequence[str]) -> None:
    [(run, found)] = best([sequences])
    print(f"{label}: identity {found.identity:.1%}; {run.cost()}")


def unrelated(length: int = 10_000) -> None:
    rng = random.Random(1)
    pair(f"{length:,} unrelated bases", ["".join(rng.choices("ACGU", k=length)) for _ in range(2)])


def unknown(length: int = 20_000) -> None:
    pair(f"{length:,} N", ["N" * length] * 2)


def gain(label: str, sequences: Sequence[str]) -> None:
    done = [(on(1, sequences), on(2, sequences)) for _ in range(THREAD_TURNS)]
    same = len({(x.rows, x.structure) for turn in done for _, x in turn}) == 1
    runs = [(one, two) for (one, _), (two, _) in done]
    print(f"{label}: {turns.gain(runs)}, the same alignment: {same}")


def threads() -> None:
    gain("16S", data.sequences("epm/16s.fa"))
    gain(f"{LENGTHS[-1]:,} related bases", related_pair(LENGTHS[-1]).sequences)


def family(label: str, sequences: Sequence[str]) -> None:
    run, ours = on(1, sequences)
    print(f"{label}: {len(sequences)} RNAs of up to {max(map(len, sequences)):,} bases")
    print(f"  epmtools      {run.cost()}, {len(ours.rows[0]):,} columns", flush=True)
    if not peers.installed("mafft"):
        print("  mafft is not on PATH")
        return
    their_run, theirs = peers.mafft(sequences)
    print(f"  mafft --auto  {their_run.cost()}, {len(theirs.rows[0]):,} columns")
    agreement = epm.compare(theirs, ours)
    print(
        f"  CPU time, mafft / epmtools: {their_run.cpu_seconds / run.cpu_seconds:.2f}; "
        f"with MAFFT's alignment as the reference, Compalignp {agreement.compalign:.3f} "
        f"and sum of pairs {agreement.sum_of_pairs:.3f}"
    )


PARTS: dict[str, Callable[[], None]] = {
    "related": related,
    "unrelated": unrelated,
    "unknown": unknown,
    "23s": lambda: pair("23S", data.sequences("long/23s.fa")),
    "threads": threads,
    "coronaviruses": lambda: family("Coronaviruses", data.sequences("long/coronaviruses.fa.gz")),
    "dengue": lambda: family("Dengue", data.sequences("long/dengue.fa.gz")),
}


def main() -> None:
    parser = arguments.parser(__doc__)
    arguments.add_parts(parser, PARTS)
    for name in parser.parse_args().parts:
        PARTS[name]()


if __name__ == "__main__":
    main()
