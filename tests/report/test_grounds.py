"""The report says what each step of a written proof rests on."""

import json
from pathlib import Path

CLAIMS = """
import cvartheory as ct

PAPER = ct.audit.Paper("Draft", cited=("Jensen's inequality", "<b>Fubini</b>", "Fatou's lemma"))

@ct.claim("square", over=ct.cases.numbers(x=(-1, 1)), share=0.01)
def square(case):
    return case.x**2 >= 0

@ct.claim("a-law", over=ct.cases.law(max_points=2), share=0.01)
def law(case):
    return case.cvar <= case.law.mean + 1

@ct.claim("the-result", over=ct.cases.law(max_points=2), share=0.01, proof="result.md")
def result(case):
    return case.cvar <= case.law.mean + 2
"""
PROOF = """A square is no step.

**Step 1.** It is positive (square), by Jensen’s
inequality.

**Step 2.** Use a-law, no-such-claim and <b>Fubini</b>.
"""


def test_each_step_lists_what_it_names(cli):
    Path("draft.py").write_text(CLAIMS, "utf-8")
    Path("result.md").write_text(PROOF, "utf-8")
    assert cli("verify", "--claims", "draft.py", "--out", "out", "--workers", "1").returncode == 0
    claims = {one["id"]: one for one in json.loads(Path("out/results.json").read_text("utf-8"))["claims"]}
    assert claims["the-result"]["proof_steps"] == [
        {"step": "Opening", "proved": [], "cited": [], "unproved": []},
        {"step": "Step 1", "proved": ["square"], "cited": ["Jensen's inequality"], "unproved": []},
        {"step": "Step 2", "proved": [], "cited": ["<b>Fubini</b>"], "unproved": ["a-law"]},
    ]
    markdown, page = (
        Path("out", name).read_text("utf-8") for name in ("report.md", "statements/the-result.html")
    )
    assert "| Step 1 | [square](#square) | Jensen's inequality | none |" in markdown
    assert "Proved by the kernel" in page and "<b>Fubini" not in page + markdown
