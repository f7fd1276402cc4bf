"""The whole command on two 16S rRNAs, from their sequences alone: time and peak memory.

Usage: python -m benches.command

Python's start-up is included. The peer is `locarna`, if it is on PATH.
"""

from . import data, peers


def main() -> None:
    sequences = data.sequences("epm/16s.fa")
    runs = {
        flags: peers.align_command(sequences, *flags.split())[0]
        for flags in ("--threads 1", "--threads 2", "--threads 1 --method sankoff")
    }
    if peers.installed("locarna"):
        runs["locarna"] = peers.locarna(sequences)[0]
    for name, run in runs.items():
        print(f"{name:30} {run.cost()}")


if __name__ == "__main__":
    main()
