import gc
import multiprocessing
import subprocess
import sys

import pytest

from cvartheory.cli import app

# With thousands of tests alive, each full collection of garbage takes a third of a second.
gc.set_threshold(50_000)

# Importing the package takes a new process seconds. So a command that runs in this process gets its workers
# from a server that has imported it. The tests that start a command of their own use fresh processes.
_FORKED = multiprocessing.get_context("forkserver")
_FORKED.set_forkserver_preload(["cvartheory.cli.judging", "cvartheory.cases", "cvartheory.report.figures"])


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    """Runs the command in this process, in an empty folder. Gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])  # a command adds the folder of the claims
    monkeypatch.setattr("cvartheory.workers.pools._CONTEXT", _FORKED)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["cvartheory", *map(str, words)])
        with pytest.raises(SystemExit) as ended:
            app.main()
        return subprocess.CompletedProcess(words, ended.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def refused(cli):
    """Runs a command that must fail as bad input, and gives its one line of error."""

    def run(*words):
        done = cli(*words)
        assert (done.returncode, done.stdout) == (2, "")
        assert done.stderr.startswith("error: ") and done.stderr.count("\n") == 1
        return done.stderr

    return run
