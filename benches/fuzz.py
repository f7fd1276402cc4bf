"""Mutated files for every reader: each must be read, or refused with an `InputError`.

Usage: python -m benches.fuzz [COUNT [SEED]]
"""

import io
import random
import sys
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import epmtools as epm
from epmtools._base.packing import packed
from epmtools.io import _reading
from epmtools.io._formats import newick

from . import layouts

_WORDS = [
    b"\n",
    b" ",
    b">",
    b"#",
    b"-",
    b".",
    b"(",
    b")",
    b"0",
    b"-1",
    b"99999999999",
    b"1e999",
    b"nan",
    b"\x00",
    b"\xff",
    b"//",
    b'"',
    b"null",
    b"[]",
    b"{}",
    b"true",
    b"A",
    b"\r",
    b"\xc2\xb2",
    b"\\ud800",
    *b", ; | \t & + * X 1 5'- -3' \x92 \n\n sequence >structure".split(b" "),
]
_MOTIF = b'[[motif]]\nname = "m"\nstrands = ["CGAAAG"]\npairs = ["1-6 cWW", "2-5 tSH"]\n'
_DOTS = b"%!PS\n/sequence { (\\\nGGGAAACCC\\\n) } def\n"
_DOTS += b"1 9 0.9 ubox\n2 8 0.5 ubox\n1 9 0.95 lbox\nshowpage\n"

_PACKED = (".gz", ".bz2", ".xz", ".zst")

Reader = Callable[[io.BytesIO], object]

_SEED = """# STOCKHOLM 1.0
#=GF ID x
#=GF SQ 2
#=GS a WT 1.5
# A comment

a GGG.A
#=GR a SS ((A..
b GGGAX
#=GC SS_cons <<[..
#=GC RF xxx.x

a AACCC
#=GR a SS ..)a)
b AACCC
#=GC SS_cons ..>]>
#=GC RF xxxxx
//
"""


def _rnas(file: io.BytesIO) -> None:
    epm.write(epm.read(file), io.StringIO(), "fasta")


def _alignment(file: io.BytesIO) -> None:
    found = epm.read_alignment(file)
    for format in ("text", "stockholm", "json", "fasta"):
        found.format(format), found[-1:, 1:].format(format)


def _any(file: io.BytesIO) -> None:
    _reading.read_any(file)


def _database(file: io.BytesIO) -> None:
    list(_reading.batches(file))


def _tree(file: io.BytesIO) -> None:
    newick.read(file.read().decode("latin-1"), ["a", "b", "c d"])


def seeds() -> list[tuple[Reader, bytes]]:
    labels = [(3, "x"), (4, "y")]
    a = epm.Rna(
        "GGCGAAAGCC", "a", structure="(((....)))", constraint="(...xx...)", anchor_labels=labels
    )
    b = epm.Rna("GGCGAAAGACC", "b", structure="(((.[..)]))", anchor_labels=labels)
    found: list[tuple[Reader, Any]] = []
    for format in ("fasta", "ct", "bpseq", "json", "pp"):
        epm.write([epm.fold(a), b][: 1 if format == "pp" else 2], text := io.StringIO(), format)
        found.append((_rnas, text.getvalue()))
    family = epm.align([a, b, a.sequence], motifs=epm.read_motifs(io.BytesIO(_MOTIF)))
    for format in ("fasta", "clustal", "stockholm", "json", "pp"):
        found += [(reader, family.format(format)) for reader in (_rnas, _alignment)]
    found += [
        (_rnas, _DOTS),
        *((_rnas, b"".join(packed([found[0][1].encode()], x))) for x in _PACKED),
        (_database, ">a\nGGGAXACCC\n>empty\n>b\nGGAAACC\n>structure\n((...))\n"),
        (_rnas, "GGGAAACCC\n(((...))) ( -1.20)\n(((...))) [ -1.30]\nGGAAAC\n"),
        (_rnas, "CLUSTAL\n\na GGG-AAACCC\nb GGGAAAACCC\n#S (........)\n#A1 ....x.....\n"),
        (_rnas, "# STOCKHOLM 1.0\na GGG.AAACCC\n#=GR a SS <<A....a>>\n#=GC cA1 ....x.....\n//\n"),
        *((reader, _SEED) for reader in (_rnas, _alignment)),
        (_alignment, epm.read_alignment(io.StringIO(_SEED.replace("X", "N"))).format("json")),
        (_alignment, ">a\nGGG-AAACCC\n(((....)))\n.....x.... #1\n>b\nGGGAAAACCC\n(...xx...) #S\n"),
        (lambda file: str(epm.read_chain(file)), epm.chain_epms(a, a.sequence).format("json")),
        (epm.read_motifs, _MOTIF),
        (epm.read_unpaired, "#unpaired probabilities\n #i$\tl=1\n1\t0.5\tNA\n2\t0.25\t0.1\n"),
        (epm.KmerScores.read, "kmer\tz\nUUUAUUU\t12\nUUAUUUU\t6\n"),
        (_reading.read_anchors, "a\t1\t3\tx\nb\t2\t4\tx\n"),
        (_tree, "((a:0.1,b:2e-1)90:1,'c d'[x]);"),
    ]
    rows = [("tRNA1", "GGGCGAUAGC" * 6 + "AUC"), ("b", "GGGCAAAGCU" * 6 + "UCC")]
    for layout in layouts.LAYOUTS | layouts.OF_TWO:
        is_aligned = layout in layouts.ALIGNED | layouts.OF_TWO
        sample = layouts.written(layout, [(x, row[: 63 if is_aligned else 14]) for x, row in rows])
        found += [(_rnas, sample), (_alignment if is_aligned else _any, sample)]
    return [(reader, x if isinstance(x, bytes) else x.encode()) for reader, x in found]


def mutated(data: bytes, others: list[tuple[Reader, bytes]], rng: random.Random) -> bytes:
    for _ in range(rng.randint(1, 3)):
        source = rng.choice([data, rng.choice(others)[1]])
        at, start = rng.randint(0, len(data)), rng.randint(0, len(source))
        insert = rng.choice(
            [
                b"",
                rng.choice(_WORDS),
                rng.choice(_WORDS),
                rng.randbytes(1),
                source[start : start + rng.randint(1, 30)],
            ]
        )
        data = data[:at] + insert + data[at + rng.choice([0, 1, 1, 2, 8, 40, len(data)]) :]
    return data


def fuzz(count: int, seed: int) -> tuple[int, float]:
    """How many were read, and the longest time that one took."""
    rng, sources, accepted, slowest = random.Random(seed), seeds(), 0, 0.0
    with warnings.catch_warnings(action="ignore"):
        for _ in range(count):
            reader, data = rng.choice(sources)
            data, start = mutated(data, sources, rng), time.process_time()
            try:
                with suppress(epm.InputError):
                    reader(io.BytesIO(data))
                    accepted += 1
            except BaseException as error:
                error.add_note(f"The input was {data!r}")
                raise
            slowest = max(slowest, time.process_time() - start)
    return accepted, slowest


if __name__ == "__main__":
    total, seed, *_ = *map(int, sys.argv[1:]), *(1_000_000, 1)[len(sys.argv[1:]) :]
    print(
        "{} inputs: {} read, the others refused; the slowest took {:.3f} s".format(
            total, *fuzz(total, seed)
        )
    )
