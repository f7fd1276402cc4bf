"""How the time and memory of reading grow with a file, and how soon one past a limit is refused.

Usage: python -m benches.reading [growth] [lines] [limits]
"""

import io
import random
import sys
import tempfile
import time
import tracemalloc
import warnings
from contextlib import suppress
from pathlib import Path

import epmtools as epm
from epmtools._base.packing import packed

from .layouts import LAYOUTS, OF_TWO, Entries, written

# Repeated, these make lines on which a careless regular expression takes quadratic time.
_FILLERS = [*' \t,;"(1.-A<[', "A ", "1 ", '",', "( ", "a,", "5'", "<a>", "1.", "A\t", "(a,"]


def entries(count: int, length: int) -> Entries:
    pool = "".join(random.Random(1).choices("ACGU", k=length + 100))
    return [(f"r{n}", pool[n % 100 : n % 100 + length]) for n in range(count)]


def seconds(data: bytes, repeats: int = 2) -> float:
    """The least time that it takes to read or refuse a file."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        with suppress(epm.InputError):
            epm.read(io.BytesIO(data))
        times.append(time.process_time() - start)
    return min(times)


def peak(data: bytes) -> int:
    """The most bytes that Python holds while it reads a file."""
    tracemalloc.start()
    epm.read(io.BytesIO(data))
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return most


def growth() -> None:
    print("Ten times the RNAs, or their length: seconds, then the factors of time and of memory")
    for layout in LAYOUTS | OF_TWO:
        cells = []
        for sizes in [((100, 110), (1000, 110)), ((2, 3_010), (2, 30_010))]:
            small, large = (written(layout, entries(*size)).encode() for size in sizes)
            taken = seconds(large)
            cells.append(
                f"{taken:7.3f} {taken / seconds(small):5.1f} {peak(large) / peak(small):5.1f}"
            )
        print(f"{layout:32}", *cells, flush=True)


def lines() -> None:
    print("One long line of a repeated symbol, within each format: the worst at 50,000 symbols")
    for layout in LAYOUTS | OF_TWO:
        text = written(layout, entries(2, 20))
        places = {0, text.index("\n"), len(text) // 2, len(text) - 1}
        taken, filler, at = max(
            (seconds((text[:at] + x * (50_000 // len(x)) + text[at:]).encode(), 1), x, at)
            for x in _FILLERS
            for at in places
        )
        print(f"{layout:32} {taken:6.2f} s  {filler!r} at {at}", flush=True)


def _refusal(path: Path, data: bytes) -> str:
    path.write_bytes(data)
    start, cause = time.process_time(), "read"
    try:
        epm.read(path)
    except epm.InputError as error:
        cause = "" if "limit of" in str(error) else str(error)
    return f"{time.process_time() - start:6.2f} {cause}"


def limits() -> None:
    print("CPU seconds until 200,100 records are refused, and records of 1,000,100 bases")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        for layout in LAYOUTS:
            many = entries(200_100, 12 if layout in ("ct", "bpseq") else 110)
            files = (written(layout, x).encode() for x in (many, entries(2, 1_000_100)))
            print(f"{layout:32}", *(_refusal(path, x) for x in files), flush=True)
        print("CPU seconds until 260 MB are refused")
        part = written("fasta", entries(100, 100_000)).encode()
        for suffix in ("", ".gz", ".zst", ".xz", ".bz2"):
            print(f"{suffix or 'plain':32}", _refusal(path, b"".join(packed([part], suffix)) * 26))


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"):
        for job in (growth, lines, limits):
            if job.__name__ in sys.argv[1:] or not sys.argv[1:]:
                job()
