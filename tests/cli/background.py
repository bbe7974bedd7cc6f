import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest


def start(*words):
    """Starts a job in the background, and waits for its first saved piece."""
    job = subprocess.Popen(
        [sys.executable, "-m", "cvartheory", *words],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not any(Path("out/saved").glob("*.npz")):
        assert job.poll() is None, job.communicate()
        time.sleep(0.005)
    return job


def local_cluster(workers, threads):
    return pytest.importorskip("distributed").LocalCluster(
        n_workers=workers,
        threads_per_worker=threads,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
