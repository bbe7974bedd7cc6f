"""Runs the code that the manual shows."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

import cvartheory as ct
from cvartheory.verify.catalogue import paper_claims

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


@pytest.mark.parametrize("block", blocks("docs/commands.md", "sh"), ids=lambda block: block.split()[1])
def test_the_commands_run(cli, block):
    """Blocks marked bash install things or start services, and are left out."""
    shutil.copytree(ROOT / "examples", "examples")
    for line in block.splitlines():
        done = cli(*shlex.split(line)[1:])
        assert done.returncode == 0 and done.stdout, (line, done.stderr)


def test_the_readme_prints_what_its_comments_say(capsys):
    [example] = blocks("README.md", "python")
    exec(example, {})
    printed, shown = (
        capsys.readouterr().out.splitlines(),
        re.findall(r"^print.*# (\S+?)…", example, re.MULTILINE),
    )
    assert shown and all(line.startswith(start) for line, start in zip(printed, shown, strict=False))


def test_the_manual_has_each_proof_of_the_report():
    manual = " ".join((ROOT / "docs/methods.md").read_text().replace("\\*", "*").split())
    assert [id for id, claim in paper_claims().items() if claim._about.proof not in manual] == []


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_resolve(page):
    for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
        assert (page.parent / target).exists()
