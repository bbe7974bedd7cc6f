"""Runs the code that the manual shows."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import jupytext
import pytest

import cvartheory as ct
from cvartheory.kernel.rules import RULES
from cvartheory.kernel.rules.openings import OPENINGS
from manual import gallery, proofs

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


@pytest.mark.parametrize(
    "block",
    [
        b
        for page in ("commands", "proving", "lemmas", "papers", "constants", "forecast", "notation")
        for b in blocks(f"docs/{page}.md", "sh")
    ],
    ids=lambda block: block.split()[1],
)
def test_the_commands_run(cli, block):
    """Blocks marked bash install things or start services, and are left out."""
    shutil.copytree(ROOT / "examples", "examples")
    for line in block.splitlines():
        done = cli(*shlex.split(line)[1:])
        assert done.returncode == 0 and done.stdout, (line, done.stderr)


def test_the_readme_prints_what_it_shows(capsys):
    names, examples = {}, blocks("README.md", "python")
    assert len(examples) == 3
    for example, shown in zip(examples, blocks("README.md", "text"), strict=True):
        exec(example, names)
        assert capsys.readouterr().out == shown


def test_the_tutorial_runs_as_its_notebook(tmp_path):
    stored, page = (jupytext.read(ROOT / f"docs/tutorial.{kind}").cells for kind in ("ipynb", "md"))
    assert [cell.source for cell in stored] == [cell.source for cell in page]
    cells = [cell.source for cell in stored if cell.cell_type == "code"]
    cells.append("print(draft._repr_latex_(), proof._repr_html_())")
    program = f"for cell in {cells!r}: get_ipython().run_cell(cell).raise_error()"
    command = [sys.executable, "-m", "IPython", f"--ipython-dir={tmp_path}", "-c", program]
    activated = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    output = subprocess.check_output(command, cwd=tmp_path, text=True, env=activated)
    assert len(re.findall(r"(?m)^valid", output)) == 3 and "given x ≥ 0, the proof" in output, output
    assert r"$\displaystyle \log(1+x)" in output and "proved</td>" in output
    assert "Our draft" in (tmp_path / "audit/index.html").read_text()


@pytest.mark.parametrize(
    "page",
    [
        "docs/proving.md",
        "docs/lemmas.md",
        "docs/samples.md",
        "docs/sums.md",
        "docs/notation.md",
        "docs/chains.md",
        "docs/constants.md",
        "docs/forecast.md",
        "docs/crossing.md",
    ],
)
def test_a_page_prints_what_it_shows(page, capsys):
    (example,), (shown,) = blocks(page, "python"), blocks(page, "text")
    exec(example, {})
    assert capsys.readouterr().out == shown


def test_the_manual_shows_the_gallery_as_it_is():
    assert gallery.PAGE.read_text() == gallery.page()


def test_the_page_on_policies_runs_one(capsys):
    exec(blocks("docs/policies.md", "python")[0], {})
    assert "optimist" in capsys.readouterr().out


def test_the_page_on_papers_leads_to_a_typeset_proof_and_a_table_of_steps(cli):
    for language, name in (("python", "draft.py"), ("markdown", "tangent.md"), ("toml", "steps.toml")):
        (text,) = blocks("docs/papers.md", language)
        Path("paper").mkdir(exist_ok=True)
        Path("paper", name).write_text(text)
    assert cli("verify", "--claims", "paper", "--out", "out", "--workers", "1").returncode == 0
    page = "".join(path.read_text() for path in Path("out").rglob("*.html"))
    assert "its tangent at <math>" in page and '<span class="display">' in page
    assert "Appendix A, the second display" in page


def test_the_manual_names_each_rule():
    page = (ROOT / "docs/proving.md").read_text()
    assert all(f"`{name}`" in page and rule.__doc__ for name, rule in (RULES | OPENINGS).items())


def test_the_manual_has_each_proof_of_the_reports():
    assert proofs.PAGE.read_text() == proofs.page()


@pytest.mark.parametrize(
    "page", sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]), ids=lambda page: page.name
)
def test_links_resolve(page):
    for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text()):
        assert (page.parent / target).exists()
