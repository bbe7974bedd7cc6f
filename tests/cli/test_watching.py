"""A saved finding is used only while everything that the user's code read is unchanged."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from cvartheory.cli import watching

READERS = """\
import glob, json, os, pathlib, sqlite3, subprocess, sys
from concurrent.futures import ThreadPoolExecutor
import numpy as np, pandas as pd
from cvartheory.cli import watching

watching.watch()
seen = {}
for code in sys.argv[1:]:
    eval(code)
    seen[code] = watching.readings()
    for key in seen[code].keys() - {"place:"}:
        del watching._readings[key]
print(json.dumps(seen))
"""
OF_A_FILE = [
    "open('data/a').read()",
    "pathlib.Path('data/a').read_bytes()",
    "np.loadtxt('data/a')",
    "np.fromfile('data/a', 'u1')",
    "pd.read_csv('data/a')",
    "ThreadPoolExecutor().submit(np.loadtxt, 'data/a').result()",
]
OF_A_NAME = [
    "os.path.isfile('data/b')",
    "pathlib.Path('data/b').exists()",
    "glob.glob('data/*')",
    "os.listdir('data')",
]
OF_A_VARIABLE = ["os.getenv('DATA')"]
UNSEEN = ["subprocess.run([sys.executable, '-V'], capture_output=True)", "sqlite3.connect(':memory:')"]
HARMLESS = ["open('log', 'a').write('x')"]


def test_each_way_of_reading_is_seen(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()
    Path("data/a").write_text("1")
    Path("readers.py").write_text(READERS)
    codes = [*OF_A_FILE, *OF_A_NAME, *OF_A_VARIABLE, *UNSEEN, *HARMLESS]
    seen = json.loads(subprocess.check_output([sys.executable, "readers.py", *codes]))

    def stale():
        return {code for code, readings in seen.items() if not watching.are_unchanged(readings)}

    assert stale() == {*UNSEEN}
    Path("data/b").touch()
    assert stale() == {*UNSEEN, *OF_A_NAME}
    Path("data/b").unlink()
    before = os.stat("data/a")
    Path("data/a").write_text("2")
    os.utime("data/a", ns=(before.st_atime_ns, before.st_mtime_ns))
    monkeypatch.setenv("DATA", "other")
    assert stale() == {*UNSEEN, *OF_A_FILE, *OF_A_VARIABLE}


CLAIM = """\
import cvartheory as ct
{top}

@ct.claim("bounded", over=ct.cases.numbers(x=(0, 1)))
def bounded(case):
    return case.x <= {bound}
"""


@pytest.fixture
def verdict(cli, monkeypatch):
    """The verdict, and whether it was resumed. The job keeps its pieces, as if it were stopped."""
    monkeypatch.setattr("cvartheory.storage.saved.SavedWork.clear", lambda _: None)
    monkeypatch.setattr("cvartheory.report.verification.write_verification", lambda *_: None)

    def run(*words):
        done = cli("verify", "--claims", "mine.py", "--out", "out", "--json", *words)
        return json.loads(done.stdout)["claims"][0]["verdict"], "Resuming: 1" in done.stderr

    return run


def test_a_file_that_is_read_at_import_is_covered(verdict):
    Path("mine.py").write_text(CLAIM.format(top="import numpy\nB = int(numpy.loadtxt('bound'))", bound="B"))
    Path("bound").write_text("1")
    assert [verdict(), verdict()] == [("supported", False), ("supported", True)]
    Path("bound").write_text("0")
    assert verdict() == ("refuted", False)


def test_a_claim_that_uses_an_unwatched_library_is_checked_again(verdict):
    Path("mine.py").write_text(CLAIM.format(top="import python_calamine", bound="1"))
    assert [verdict(), verdict()] == [("supported", False)] * 2


def test_the_files_of_a_worker_count(verdict, cluster, tmp_path):
    Path("mine.py").write_text(CLAIM.format(top="", bound="int(open('bound').read())"))
    Path("there").mkdir()
    Path("there/bound").write_text("1")
    with cluster.get_client() as client:
        client.run(os.chdir, tmp_path / "there")
        there = ("--scheduler", cluster.scheduler_address)
        assert [verdict(*there), verdict(*there)] == [("supported", False), ("supported", True)]
        Path("there/bound").write_text("0")
        assert verdict(*there) == ("refuted", False)
