"""Runs the code that the manual shows."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

import cvartheory as ct

ROOT = Path(__file__).parent.parent


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def test_the_page_on_claims_leads_to_a_counterexample(cli):
    mine, in_pytest = blocks("docs/claims.md", "python")
    Path("mine.py").write_text(mine)
    Path("test_mine.py").write_text(in_pytest)
    done = [cli(*shlex.split(line)[1:]) for line in blocks("docs/claims.md", "sh")[0].splitlines()]
    assert [command.returncode for command in done] == [0, 0, 0] and "refuted" in done[0].stdout
    runpy.run_path("test_mine.py")["test_tangent"]()
    with pytest.raises(AssertionError, match=r"refuted.*support = "):
        ct.assert_holds(runpy.run_path("mine.py")["half_chernoff"])
