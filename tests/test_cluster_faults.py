"""A Dask cluster that fails ends the job in one line, and leaves the checkpoint whole."""

import json
import os
import signal
import subprocess
import sys
import time

import dask
import pytest
from distributed import Client, LocalCluster

import epmtools as epm

from .samples import random_rna

RNAS = [random_rna(30, seed) for seed in range(100)]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
MISSING = "raise ModuleNotFoundError(\"No module named 'epmtools'\")"
# The worker finishes one block and no more, so the job cannot end before its scheduler does.
STALLS = """
import itertools, time
from epmtools._batch import matrix

def stalling(*given, block=matrix._block, calls=itertools.count()):
    return time.sleep(600) if next(calls) else block(*given)

matrix._block = stalling
"""


class Machines:
    """Processes of Dask on loopback. Each may have a `package` in place of epmtools."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self, *words, package=None):
        environment = dict(os.environ)
        if package is not None:
            (own := self.folder / f"machine{len(self.processes)}").mkdir()
            (own / "epmtools.py").write_text(package)
            environment["PYTHONPATH"] = os.pathsep.join([str(own), os.getenv("PYTHONPATH", "")])
        command = [sys.executable, "-m", f"distributed.cli.dask_{words[0]}", *words[1:], *LOOPBACK]
        self.processes.append(
            subprocess.Popen(command, stderr=subprocess.DEVNULL, env=environment, cwd=self.folder)
        )
        return self.processes[-1]

    def scheduler(self, package=None):
        info = self.folder / "scheduler.json"
        process = self.start("scheduler", "--port", "0", "--scheduler-file", info, package=package)
        until(lambda: info.exists() and info.read_text().rstrip().endswith("\n}"))
        self.address = json.loads(info.read_text())["address"]
        return process

    def worker(self, package=None, preload=None):
        words = ["--nthreads", "1", "--no-nanny", "--local-directory", self.folder]
        if preload:
            (script := self.folder / "preload.py").write_text(preload)
            words += ["--preload", script]
        return self.start("worker", self.address, *words, package=package)


@pytest.fixture
def machines(tmp_path):
    yield (started := Machines(tmp_path))
    for process in started.processes:
        process.kill()
        process.wait()


def until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never happened")


def test_no_worker_then_a_late_one_then_none_again(tmp_path):
    options = {"processes": False, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(n_workers=0, **options) as cluster, Client(cluster) as client:
        brief = {"epmtools.worker-wait": 0.2}
        with dask.config.set(brief), pytest.raises(epm.InputError, match=r"no worker for 0\.2 sec"):
            epm.score_matrix(RNAS[:3], client=client)
        cluster.loop.add_callback(cluster.loop.call_later, 0.7, cluster.scale, 1)
        assert (epm.score_matrix(RNAS[:3], client=client) == epm.score_matrix(RNAS[:3])).all()

        def leave(_, done, total):
            if done == 1:
                cluster.scale(0)
                until(lambda: not client.nthreads())

        with dask.config.set(brief), pytest.raises(epm.InputError, match="no worker"):
            epm.score_matrix(RNAS, client=client, progress=leave)


def test_missing_and_unfit_machines_are_named(machines, cli, file):
    machines.scheduler()
    path = file(">a\nGGGAAACCC\n>b\nGGCAAAGCC\n")
    done = cli("matrix", path, "--scheduler", machines.address, "--worker-wait", 0)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert "no worker for 0 seconds; start one, or wait longer with --worker-wait" in done.stderr
    with Client(machines.address, set_as_default=False) as client:
        for package, cause in [
            (MISSING, "cannot import epmtools .No module named"),
            ("__version__ = '0.0.1'", f"has epmtools 0.0.1, but this is {epm.__version__}"),
        ]:
            worker = machines.worker(package)  # It joins late, when there is work for it already.
            with pytest.raises(epm.InputError, match=f"the worker at tcp://127.0.0.1:.* {cause}"):
                epm.score_matrix(path, client=client)
            worker.kill()
            until(lambda: not client.nthreads())


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("fate", ["SIGKILL", "SIGSTOP"])
def test_a_lost_scheduler_is_one_line_and_the_job_resumes(fate, machines, file, tmp_path):
    # A scheduler only hands work on, so it does not need the package.
    scheduler, saved = machines.scheduler(MISSING), tmp_path / "saved"
    machines.worker(preload=STALLS)
    path = file("".join(f">r{n}\n{x}\n" for n, x in enumerate(RNAS)))
    command = [
        sys.executable,
        "-m",
        "epmtools",
        "matrix",
        path,
        "--checkpoint",
        saved,
        "--method",
        "edit",
    ]
    job = subprocess.Popen(
        [*command, "--scheduler", machines.address],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env={**os.environ, "DASK_EPMTOOLS__SCHEDULER_WAIT": "2"},
    )
    machines.processes.append(job)
    until(lambda: saved.exists() and saved.read_bytes().count(b"\n") > 1)
    scheduler.send_signal(getattr(signal, fate))
    out, said = job.communicate(timeout=60)
    assert (job.returncode, out, said.count("\n")) == (1, "", 1), said
    assert f"error: lost the scheduler at {machines.address}" in said
    before = saved.read_bytes()
    resumed = epm.score_matrix(path, method="edit", checkpoint=saved)
    assert (resumed == epm.score_matrix(path, method="edit")).all()
    assert saved.read_bytes().startswith(before) and saved.read_bytes() != before


def test_the_wait_needs_a_scheduler(cli, file):
    done = cli("matrix", file(">a\nGGGAAACCC\n>b\nGGCAAAGCC\n"), "--worker-wait", 5)
    assert (done.returncode, done.stdout) == (2, "")
    assert "--worker-wait needs --scheduler" in done.stderr
