import subprocess
import sys

import pytest

from cvartheory.cli import app


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    """Runs the command in this process, in an empty folder. Gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)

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
