"""Another installation of epmtools, such as an earlier release, that works in turns with this."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import epmtools as epm

Ask = Callable[[list[str]], tuple[float, Any]]

_SERVER = """
import json, sys, time, epmtools
print(json.dumps(epmtools.__path__[0]), flush=True)
for line in sys.stdin:
    rnas = json.loads(line)
    start = time.process_time()
    found = {work}
    print(json.dumps([time.process_time() - start, {answer}]), flush=True)
"""


def add_against(to: argparse.ArgumentParser) -> None:
    to.add_argument(
        "--against",
        metavar="PYTHON",
        help="the Python of another installation, or a folder that holds its built package",
    )


@contextmanager
def other(place: str | None, work: str, answer: str = "None") -> Iterator[Ask | None]:
    """A function that has the installation at `place` work on some RNAs, or None without a place.

    `work` is an expression of `rnas`, whose value is called `found`. The function returns its CPU
    time, and the value of the expression `answer`.
    """
    if place is None:
        yield None
        return
    if Path(place, "epmtools", "__init__.py").is_file():
        python, packages = sys.executable, str(Path(place).absolute())
    elif program := shutil.which(place):
        python, packages = str(Path(program).absolute()), ""
    else:
        raise SystemExit(f"{place} is neither a Python nor a folder with the package epmtools")
    with (
        tempfile.TemporaryDirectory() as empty,
        subprocess.Popen(
            [python, "-c", _SERVER.format(work=work, answer=answer)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONPATH": packages},
            cwd=empty,
        ) as process,
    ):

        def reply() -> Any:
            if not (process.stdout and (line := process.stdout.readline())):
                raise SystemExit(f"the epmtools of {place} stopped without an answer")
            return json.loads(line)

        def ask(rnas: list[str]) -> tuple[float, Any]:
            print(json.dumps(rnas), file=process.stdin, flush=True)
            seconds, value = reply()
            return seconds, value

        if Path(folder := reply()).samefile(epm.__path__[0]):
            print(f"note: {place} has this same epmtools, in {folder}", file=sys.stderr)
        yield ask
