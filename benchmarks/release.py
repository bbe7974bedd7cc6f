"""Times the search of today's code and of an earlier commit, each in its own process and on one core."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
BASELINE = "643c9e4"
CLAIMS = ("lemma-1", "lemma-1-sharp", "lemma-2b", "lemma-7", "pinsker", "lemma-5-sharp")
_PROGRAM = f"""
import time
import cvartheory as ct

for id in {CLAIMS}:
    ct.probe(id)  # compiles
start = time.perf_counter()
cases = sum(ct.tightest(id, seed=0).cases for id in {CLAIMS})
print((time.perf_counter() - start) / cases)
"""


def seconds_a_case(commit: str | None = None) -> float:
    """Of the quick search on `CLAIMS`. With no commit, it times the installed package."""
    with tempfile.TemporaryDirectory() as folder:
        if commit:
            archive = subprocess.check_output(["git", "archive", commit, "cvartheory", "verify"], cwd=ROOT)
            tarfile.open(fileobj=io.BytesIO(archive)).extractall(folder)  # noqa: SIM115
            Path(folder, "verify").rename(Path(folder, "cvartheory", "verify"))
        environment = os.environ | {"PYTHONPATH": folder}
        return float(subprocess.check_output([sys.executable, "-c", _PROGRAM], cwd=folder, env=environment))
