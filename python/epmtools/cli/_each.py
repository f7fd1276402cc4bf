"""`epmtools align --each`: many alignments in one process, each written to a file of its own."""

import os
import warnings
from collections.abc import Callable, Sequence

from .._aligning.plan import Plan
from .._base.errors import InputError
from .._base.progress import progress_bar
from .._base.writing import write_text
from .._batch import each
from .._model.rna import Rna
from ..io._format import Format
from ._messages import OUT_OF_MEMORY, report, unwritable


def run_each(
    files: Sequence[str],
    folder: str,
    limits: bool,
    plan: Plan,
    format: Format,
    text_of: Callable[[list[Rna], Plan], str],
) -> int:
    """Run all jobs, and name each that fails. The exit status is 1 if any did."""
    if os.path.lexists(folder) and not os.path.isdir(folder):
        raise InputError(f"{folder}: is a file; --out-dir needs a folder")
    failures: list[object] = []

    def fail(message: object) -> None:
        failures.append(message)
        report("error", message)

    warnings.showwarning = _warn_with_place
    jobs = each.jobs_of(files, limits, fail)
    total, inputs = len(jobs) + len(failures), {_identity(file) for file in files} - {None}
    os.makedirs(folder, exist_ok=True)
    threads = plan.resources.threads
    workers = min(threads, len(jobs)) or 1
    own = plan.for_worker(threads // workers)
    with progress_bar(plan, "aligning", if_slow=True):
        results = each.results(jobs, lambda rnas: text_of(rnas, own), workers)
        for done, (job, result) in enumerate(results, 1):
            path = os.path.join(folder, job.name + format.suffixes[0])
            if isinstance(result, Exception):
                fail(_cause(job, result))
            elif _identity(path) in inputs:
                fail(f"{job.place}: its output would replace the input {path}; give another folder")
            else:
                try:
                    write_text(path, result)
                except OSError as error:
                    fail(unwritable(error))
            if callable(plan.progress):
                plan.progress("aligning", done, len(jobs))
    if failures:
        report("error", f"{len(failures)} of {total} jobs failed")
    return int(bool(failures))


def _identity(path: str) -> tuple[int, int] | None:
    """What all names of one file have in common, or `None` if there is no such file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino


def _cause(job: each.Job, error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    return f"{job.place}: {OUT_OF_MEMORY if isinstance(error, MemoryError) else error}"


def _warn_with_place(message: object, *_: object, **__: object) -> None:
    place = getattr(each.current, "place", None)
    report("warning", f"{place}: {message}" if place else message)
