"""Commands as whole processes, start-up included, against the peers and an empty Python.

Usage: python -m benches.startup [N]

N takes every Nth pair of rfam-dev-k2. The command is the script that pip installed beside this
Python. Whatever is compared runs in turns, so that a change in the machine's speed meets all of it
alike. The peers are `locarna` and `ExpaRNA`, if they are on PATH.
"""

import argparse
import gzip
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import median

import epmtools as epm

from . import data, peers, turns
from .peers import SCRIPT

Command = Sequence[str | Path]

SET = "rfam-dev-k2"
EMPTY = (sys.executable, "-c", "pass")
EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
ROUNDS = 21
BATCH_ROUNDS = 3


def in_turns(commands: Mapping[str, Command], folder: str) -> dict[str, float]:
    """The median CPU time of each command."""
    times = defaultdict(list)
    for _ in range(ROUNDS):
        for name, command in commands.items():
            times[name].append(peers.run(*command, folder=folder).cpu_seconds)
    return {name: median(seconds) for name, seconds in times.items()}


def show(name: str, seconds: float, remark: str = "") -> None:
    print(f"{name:22} {1000 * seconds:7.1f} ms  {remark}".rstrip())


def align(pairs: Sequence[Sequence[str]], folder: str) -> None:
    print(f"align, a process for each of {len(pairs)} pairs of {SET}: mean CPU time")

    def idle(jobs: turns.Jobs) -> turns.Outcome:
        return turns.Outcome(sum(peers.run(*EMPTY, folder=folder).cpu_seconds for _ in jobs), [])

    aligners = {
        "empty": idle,
        "ours": turns.processes(peers.align_command),
        "theirs": turns.peer("locarna"),
    }
    empty, ours, theirs = (x.cpu_seconds for x in turns.in_turns(pairs, 1, aligners).values())
    if not (has_peer := peers.installed("locarna")):
        print(turns.no_peer("locarna"))
    show("empty Python", empty / len(pairs))
    show("epmtools align", ours / len(pairs), f"{ours / empty:.2f} times the empty Python")
    peer = "locarna" if has_peer else "yardstick"
    show(peer, theirs / len(pairs), f"{theirs / ours:.2f} times our time")


def chain(folder: str) -> None:
    print(f"\nepm chain on the HCV pair: median CPU time of {ROUNDS} runs")
    file = data.path("epm/hcv.fa").resolve()
    if not file.exists():
        print(f"skipped: no {file}")
        return
    commands: dict[str, Command] = {"ours": (SCRIPT, "epm", "chain", file)}
    if peers.installed("ExpaRNA"):
        commands["theirs"] = ("ExpaRNA", "-p", file)
    times = in_turns(commands, folder)
    show("epmtools epm chain", times["ours"])
    if "theirs" in times:
        show("ExpaRNA", times["theirs"], f"{times['theirs'] / times['ours']:.2f} times our time")
    else:
        print("ExpaRNA is not on PATH")


def others(folder: str) -> None:
    print(f"\nother commands on the examples: median CPU time of {ROUNDS} runs")
    pair, family = EXAMPLES / "pair.fa", EXAMPLES / "family.fa"
    for method in ("posterior", "gassp"):
        epm.align(pair, method=method).write(Path(folder, f"{method}.sto"))
    arguments: dict[str, Command] = {
        "fold": (pair,),
        "epm find": (pair,),
        "motif search": (family, "--motif", EXAMPLES / "t-loop.toml"),
        "convert": (family, "-o", "family.json"),
        "compare": ("posterior.sto", "gassp.sto"),
    }
    commands = {name: (SCRIPT, *name.split(), *rest) for name, rest in arguments.items()}
    times = in_turns({"empty": EMPTY, **commands}, folder)
    show("empty Python", empty := times.pop("empty"))
    for name, seconds in times.items():
        show(f"epmtools {name}", seconds, f"{seconds / empty:.2f} times the empty Python")


def loop(pairs: Sequence[Sequence[str]], threads: int | None) -> tuple[float, float]:
    """The wall time and the CPU time of the API."""
    wall, cpu = time.perf_counter(), time.process_time()
    for pair in pairs:
        epm.align(pair, threads=threads)
    return time.perf_counter() - wall, time.process_time() - cpu


def batch(file: Path, jobs: int, threads: int | None) -> tuple[float, float]:
    """The wall time and the CPU time of `align --each`."""
    flags = ["--threads", str(threads)] if threads else []
    with tempfile.TemporaryDirectory() as out:
        run = peers.run(SCRIPT, "align", "--each", file, "--refold", "--out-dir", out, *flags)
        if (written := len(list(Path(out).glob("*.sto")))) != jobs:
            raise SystemExit(f"align --each wrote {written} alignments for {jobs} pairs")
    return run.seconds, run.cpu_seconds


def each(pairs: Sequence[Sequence[str]], every: int, folder: str) -> None:
    print(f"\nalign --each against a loop over the API: median of {BATCH_ROUNDS} runs")
    file = data.path(f"alignments/{SET}.sto.gz")
    if every > 1:
        records = gzip.decompress(file.read_bytes()).split(b"\n//\n")[:-1][::every]
        file = Path(folder, file.name)
        file.write_bytes(gzip.compress(b"".join(record + b"\n//\n" for record in records)))
    for label, threads in (("one thread", 1), ("all cores", None)):
        runs = [
            (*batch(file, len(pairs), threads), *loop(pairs, threads)) for _ in range(BATCH_ROUNDS)
        ]
        wall, cpu, api_wall, api_cpu = map(median, zip(*runs, strict=True))
        for clock, command, api in (("wall", wall, api_wall), ("CPU", cpu, api_cpu)):
            times = f"command {command:6.2f} s, API {api:6.2f} s"
            print(f"{f'{label}, {clock}':22} {times}  {command / api:.2f} times the API")


def main() -> None:
    parser = argparse.ArgumentParser(description="Time commands as whole processes.")
    parser.add_argument("every", metavar="N", nargs="?", type=int, default=1, help="every Nth pair")
    every = parser.parse_args().every
    if every < 1:
        parser.error("N must be at least 1")
    if not SCRIPT.exists():
        raise SystemExit(f"no {SCRIPT}; install epmtools into this Python with pip")
    peers.compile_package()
    pairs = [x.alignment.sequences for x in data.alignments(SET)[::every]]
    with tempfile.TemporaryDirectory() as folder:
        align(pairs, folder)
        chain(folder)
        others(folder)
        each(pairs, every, folder)


if __name__ == "__main__":
    main()
