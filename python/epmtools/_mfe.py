"""Minimum free energy structures, by ViennaRNA.

The library holds the GIL, ignores Ctrl-C and keeps its parameters in a global. So long RNAs, and
any under a parameter file, are folded in processes of their own, which run this file.
"""

import json
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from typing import NamedTuple

# From here on, folding takes longer than to start a process.
_LONG = 400


class Task(NamedTuple):
    sequence: str
    constraint: str | None
    temperature: float
    parameters: str | None
    """The text of a `.par` file."""
    max_span: int | None
    lonely_pairs: bool


def structures(tasks: Sequence[Task], threads: int) -> list[str | None]:
    """The structure for each task; `None` if none meets its constraint."""
    if all(len(task.sequence) < _LONG and task.parameters is None for task in tasks):
        return [_structure(task) for task in tasks]
    batches = (tasks[start : start + threads] for start in range(0, len(tasks), threads))
    return [structure for batch in batches for structure in _in_processes(batch)]


def _in_processes(tasks: Sequence[Task]) -> list[str | None]:
    import subprocess

    with ExitStack() as stack:
        running = []
        for task in tasks:
            pipe = subprocess.PIPE
            command = [sys.executable, "-P", __file__]
            process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, text=True)
            running.append(stack.enter_context(process))
            stack.callback(process.kill)
            print(json.dumps(task), file=process.stdin, flush=True)
        outputs = [process.communicate() for process in running]
    for output, errors in outputs:
        if not output:
            raise ChildProcessError(f"ViennaRNA failed: {errors.strip() or 'it was killed'}")
    return [json.loads(output) for output, _ in outputs]


def _structure(task: Task) -> str | None:
    import RNA

    if task.parameters is not None:
        RNA.params_load_from_string(task.parameters)
    details = RNA.md(
        temperature=task.temperature,
        noLP=int(not task.lonely_pairs),
        max_bp_span=task.max_span or -1,
    )
    compound = RNA.fold_compound(task.sequence, details)
    if task.constraint is not None:
        flags = RNA.CONSTRAINT_DB_DEFAULT | RNA.CONSTRAINT_DB_ENFORCE_BP
        compound.hc_add_from_db(task.constraint, flags)
    structure, energy = compound.mfe()
    return str(structure) if energy < RNA.INF / 200 else None


if __name__ == "__main__":
    print(json.dumps(_structure(Task(*json.loads(input())))))
