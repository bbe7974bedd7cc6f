"""Long jobs resume with the same numbers, and a cluster gives the same numbers as local cores."""

import errno
import math
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import cvartheory as ct
from cvartheory.bandits import simulate
from cvartheory.storage import saved
from cvartheory.workers.pools import as_executor
from tests.cli.background import local_cluster, start

TABLE = "a,b\n0.5,0\n0.5,1\n0.4,1\n"
JOB = ("simulate", "t.csv", "--alpha", "0.5", "--policies", "u-ucb", "--json", "--out", "out")
SHORT = (*JOB, "--horizon", "100", "--runs", "5000")
LONG = (*JOB, "--horizon", "100000", "--runs", "300")
_PRINTED = []


@pytest.fixture(autouse=True)
def table(tmp_path):
    (tmp_path / "t.csv").write_text(TABLE)


@pytest.fixture
def unbroken(cli):
    """What the long job prints if nothing disturbs it."""
    if not _PRINTED:
        _PRINTED.append(cli(*LONG, "--out", "unbroken").stdout)
    return _PRINTED[0]


@pytest.fixture
def fill_the_disk(cli, monkeypatch):
    """Runs a command on a disk that has room for two pieces."""

    def run(*words):
        room = iter(range(2))

        def fsync(_):
            if next(room, None) is None:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", fsync)
            done = cli(*words)
        assert done.returncode == 2 and "No space left" in done.stderr

    return run


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_job_resumes_with_the_same_numbers(cli, unbroken, stop):
    job = start(*LONG, "--workers", "1")
    job.send_signal(stop)
    assert "Traceback" not in job.communicate()[1] and job.returncode != 0
    resumed = cli(*LONG)
    assert "Resuming" in resumed.stderr and not any(Path("out/saved").glob("*.npz"))
    assert resumed.stdout == unbroken != ""


@pytest.mark.parametrize("job", [SHORT, ("reproduce", "mixture-5", "--runs", "3", "--json", "--out", "out")])
def test_a_full_disk_and_a_damaged_piece_lose_no_other(cli, fill_the_disk, job):
    fill_the_disk(*job)
    damaged, _ = Path("out/saved").iterdir()
    damaged.write_bytes(damaged.read_bytes()[:-40])
    resumed = cli(*job)
    assert "Resuming: 1 of" in resumed.stderr and resumed.stdout == cli(*job).stdout != ""


@pytest.mark.parametrize(
    "change", ["--seed 1", "--alpha 0.6", "--upper 2", "--horizon 101", "data", "kernels"]
)
def test_other_work_is_never_mixed_in(cli, fill_the_disk, monkeypatch, change):
    fill_the_disk(*SHORT)
    monkeypatch.setattr("cvartheory.report.simulation.write_simulation", lambda *_, **__: None)
    if change == "data":
        Path("t.csv").write_text(TABLE.replace("0.4", "0.3"))
    if change == "kernels":
        monkeypatch.setattr(simulate, "kernel_version", lambda: "another")
    done = cli(*SHORT, *change.split() * change.startswith("--"))
    assert done.returncode == 0 and "Resuming" not in done.stderr
    assert "2 pieces" in done.stderr and "another version of the code" in done.stderr
    assert len([*Path("out/saved").iterdir()]) == 2


def test_a_piece_under_another_name_is_not_taken(tmp_path):
    work, pieces = saved.SavedWork(tmp_path / "saved"), range(2)
    work.store(pieces[0], np.ones(3))
    assert work.load(pieces[0]).tolist() == [1, 1, 1]
    work._path(pieces[0]).rename(work._path(pieces[1]))
    assert work.load(pieces[1]) is None


@pytest.mark.filterwarnings("ignore:policy")
def test_a_cluster_that_loses_a_worker_gives_the_local_numbers(cli, unbroken):
    with local_cluster(workers=2, threads=1) as cluster, cluster.get_client() as client:
        arguments = ([[0.5, 0.4], [0, 1, 1]], "b-cvts", 0.5, 200)
        there = ct.simulate(*arguments, runs=20, seed=1, executor=client)
        assert (there.pulls == ct.simulate(*arguments, runs=20, seed=1, workers=1).pulls).all()

        own = (
            arguments[0],
            ct.policy("own")(lambda r, t, h, a, u, rng: rng.beta(math.fsum(r) + 1, len(r) + 1)),
            0.5,
            200,
        )
        there = ct.simulate(*own, runs=4, seed=1, executor=client)
        assert (there.pulls == ct.simulate(*own, runs=4, seed=1, workers=1).pulls).all()

        address, workers = cluster.scheduler_address, [*client.run(os.getpid).values()]
        job = start(*LONG, "--scheduler", address)
        assert len(set(workers)) == 2 and job.poll() is None
        os.kill(workers[0], signal.SIGKILL)
        output, errors = job.communicate()
        assert job.returncode == 0, errors
        verified = cli("verify", "stirling-product", "--scheduler", address, "--json")
    assert output == unbroken
    assert verified.stdout == cli("verify", "stirling-product", "--workers", "1", "--json").stdout != ""


def test_a_worker_without_the_package_or_with_another_version_is_named(cli, cluster, monkeypatch):
    there = ("--scheduler", cluster.scheduler_address)
    with monkeypatch.context() as patch:
        patch.setattr("cvartheory.cli.judging.environment", lambda: {"numpy": "1"})
        done = cli("verify", "stirling-product", *there)
    assert done.returncode == 2 and "another version" in done.stderr

    # Each task is checked where it runs, so it does not matter when a worker joined.
    with cluster.get_client() as client:
        hide = "sys.hidden = {m: sys.modules[m] for m in sys.modules if 'cvartheory' in m}"
        client.run(exec, f"import sys; {hide}; sys.modules.update(dict.fromkeys(sys.hidden))", {})
        done = cli(*SHORT, *there)
        client.run(exec, "import sys; sys.modules.update(sys.hidden)", {})
    assert done.returncode == 2 and "install the same cvartheory on every worker" in done.stderr


def test_a_scheduler_needs_no_copy_of_the_package(cli):
    distributed = pytest.importorskip("distributed")
    program = "import sys; sys.modules['cvartheory'] = None; from dask.__main__ import main; main()"
    flags = "--host 127.0.0.1 --port 0 --dashboard-address 127.0.0.1:0 --scheduler-file s.json"
    with subprocess.Popen([sys.executable, "-c", program, "scheduler", *flags.split()]) as scheduler:
        try:
            with distributed.Client(scheduler_file="s.json", set_as_default=False) as client:
                address = client.scheduler.address
                started = client.sync(distributed.Worker, address, host="127.0.0.1", nthreads=1)
                done = cli(*SHORT, "--scheduler", address)
                with pytest.raises(ValueError, match="alpha must"):
                    as_executor(client).submit(ct.cvar, [1], 5).result()
                client.sync(started.close)
        finally:
            scheduler.kill()
    assert done.returncode == 0 and done.stdout
