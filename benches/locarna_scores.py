"""Does `epmtools locarna` print LocARNA's score, under random combinations of its flags?

Both read the same PP files and the same RIBOSUM file, and search everywhere. `locarna` must be on
PATH. LocARNA's source has RIBOSUM files, in Data/Matrices.

    python -m benches.locarna_scores --ribosum RIBOSUM85_60
    python -m benches.locarna_scores --pairs 40 --longest 45 --record tests/locarna_scores.json

Without `--ribosum`, a table is made up, so that a recording holds nothing of LocARNA's but scores.
"""

import argparse
import contextlib
import json
import random
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

import epmtools as epm
from epmtools.cli.foreign import locarna

BASES = "ACGU"
FIXED = ("a.pp", "b.pp", "--ribosum-file", "ribosum", "--min-trace-probability", "0")


def made_up_table(rng: random.Random) -> str:
    """A RIBOSUM file in LocARNA's layout, whose printed scores are all 0."""

    def matrix(labels: Sequence[str]) -> str:
        rows = ("\t".join([x, *["0.00"] * (at + 1)]) for at, x in enumerate(labels))
        return "\n".join(["\t" + "\t".join(labels), *rows])

    def background(size: int) -> list[float]:
        return [rng.uniform(0.6, 1.4) / size for _ in range(size)]

    def matches(each: list[float]) -> list[float]:
        span = range(len(each))
        odds = {
            (x, y): rng.uniform(2, 4) if x == y else rng.uniform(0.2, 1.2)
            for x in span
            for y in span
        }
        return [each[x] * each[y] * odds[min(x, y), max(x, y)] for x in span for y in span]

    unpaired, pairs = background(4), background(16)
    lists = {
        "BASE": background(4),
        "BASE NONSTRUCTURAL": unpaired,
        "BASE PAIR": pairs,
        "BASE MATCH": matches(unpaired),
        "BASE PAIR MATCH": matches(pairs),
    }
    parts = ["RIBOSUM", matrix(BASES), "\n" + matrix([x + y for x in BASES for y in BASES])]
    parts += [f"\n{k} FREQUENCIES\n" + " ".join(f"{x:.3g}" for x in v) for k, v in lists.items()]
    return "\n\n".join(parts) + "\n"


def relatives(rng: random.Random, longest: int) -> list[str]:
    """Two aligned rows that descend from one RNA with hairpins, and have flanks of their own."""

    def bases(least: int, most: int) -> str:
        return "".join(rng.choices(BASES, k=rng.randint(least, most)))

    ancestor, length = "", rng.randint(longest // 3, longest * 2 // 3)
    while len(ancestor) < length:
        stem = bases(3, 7)
        ancestor += stem + bases(3, 8) + stem[::-1].translate(str.maketrans(BASES, "UGCA"))
    rows, rate = ["", ""], rng.uniform(0.02, 0.3)
    for at, base in enumerate(ancestor + " "):
        if rng.random() < (0.7 if at in (0, len(ancestor)) else rate / 5):
            side, inserted = rng.randrange(2), bases(1, longest // 6)
            rows[side] += inserted
            rows[1 - side] += "-" * len(inserted)
        for side in (0, 1) if base != " " else ():
            rows[side] += rng.choice(BASES) if rng.random() < rate else base
    return rows


def random_flags(rng: random.Random) -> list[str]:
    choices: dict[str, Sequence[object]] = {
        "-i": range(-400, -40),
        "--indel-opening": range(-900, 1),
        "-s": range(400),
        "-t": range(151),
        "-p": (0.0005, 0.01, 0.05),
        "-e": (0.001, 0.02),
        "--use-ribosum": ("false",),
        "--match": range(20, 200),
        "--mismatch": range(-150, 1),
        "--struct-local": ("true",),
        "--exclusion": range(-600, 1),
        "--max-diff": (0, 1, 2, 3, 5, 10, 30),
        "--max-diff-aln": ("band.aln",),
        "--max-diff-am": (0, 1, 3, 10, 30),
        "--max-diff-at-am": (2, 5, 20),
        "--maxBPspan": range(10, 60),
    }
    flags = [
        f"{x}{'=' * x.startswith('--')}{rng.choice(y)}"
        for x, y in choices.items()
        if rng.random() < 0.33
    ]
    ends = "".join(rng.choices("+-", k=4))
    flags += rng.choice([[], ["--sequ-local=true"], [f"--free-endgaps={ends}"]])
    return flags + ["--noLP"] * (rng.random() < 0.33)


def files_of(rows: Sequence[str], rng: random.Random) -> dict[str, str]:
    """In a quarter of the pairs, some bases become ambiguous after folding."""
    rate = 0.1 * (rng.random() < 0.25)
    files = {"band.aln": "CLUSTAL W\n\n"}
    for name, row in zip("ab", rows, strict=True):
        rna = epm.fold(epm.Rna(row.replace("-", ""), name=name))
        shown = "".join(rng.choice("NRY") if x != "-" and rng.random() < rate else x for x in row)
        files["band.aln"] += f"{name} {shown}\n"
        sequence = shown.replace("-", "")
        pairs = "".join(f"{i + 1} {j + 1} {p:.4g}\n" for i, j, p in rna._core.pairs())
        files[f"{name}.pp"] = (
            f"#PP 2.0\n\n{name} {sequence}\n\n#END\n\n#SECTION BASEPAIRS\n\n{pairs}\n#END\n"
        )
    return files


def first_lines(files: Mapping[str, str], flags: Sequence[str]) -> tuple[str, str]:
    """Of LocARNA's output, and of ours."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in files.items():
            Path(name).write_text(text)
        done = subprocess.run(["locarna", *FIXED, *flags], capture_output=True, text=True)
        with Path("out").open("w") as out, contextlib.redirect_stdout(out):
            locarna.run([*FIXED, *flags])
        ours = Path("out").read_text()
    theirs = done.stdout or f"failed with status {done.returncode}: {done.stderr}"
    return theirs.partition("\n")[0], ours.partition("\n")[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--ribosum", type=Path)
    parser.add_argument("--pairs", type=int, default=200)
    parser.add_argument("--longest", type=int, default=120, help="roughly the longest RNA")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--record", type=Path, help="save the cases with LocARNA's scores")
    options = parser.parse_args()
    rng = random.Random(options.seed)
    table = options.ribosum.read_text() if options.ribosum else made_up_table(rng)
    cases, equal = [], 0
    for number in range(options.pairs):
        files, flags = files_of(relatives(rng, options.longest), rng), random_flags(rng)
        theirs, ours = first_lines(files | {"ribosum": table}, flags)
        cases.append({"flags": [*FIXED, *flags], "files": files, "first_line": theirs})
        equal += theirs == ours
        if theirs != ours:
            print(f"pair {number}: LocARNA {theirs!r}, epmtools {ours!r}:", *flags)
    print(f"{equal} of {options.pairs} scores are equal")
    if options.record:
        options.record.write_text(json.dumps({"ribosum": table, "cases": cases}, indent=0) + "\n")


if __name__ == "__main__":
    main()
