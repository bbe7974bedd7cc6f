import subprocess
import sys

import pytest

HOSTILE = [
    "<script>alert(1)</script><img src=x onerror=alert(1)>",
    "$\\frac{1$ | [link](https://example.invalid) **b** `c`",
    "../../escaped",
    "=HYPERLINK(1)",
]
STATEMENTS = [
    r"\href{https://example.invalid}{x} \le \text{<b>1</b>}",
    "</math><script>alert(1)</script>",
    "```",
    "$",
]
CLAIMS = """\
import cvartheory as ct

over = ct.cases.numbers(n=range(1, 9))
mine = [
    ct.claim(id, statement=statement, over=over, expect="refuted")(lambda case: case.n <= 5)
    for id, statement in zip({}, {})
]
"""


@pytest.fixture(scope="session")
def hostile():
    return HOSTILE


@pytest.fixture(scope="session")
def reports(tmp_path_factory):
    """A folder with reports on a user's claims and table, whose names hold markup."""
    folder = tmp_path_factory.mktemp("reports") / "a" / "b"
    folder.mkdir(parents=True)
    (folder / "mine.py").write_text(CLAIMS.format(HOSTILE, STATEMENTS))
    (folder / "<i>.tsv").write_text("\t".join(HOSTILE) + "\n1.5\t2\t3\t4\n4\t3\t2\t0.5\n")
    for words in (
        "verify --claims mine.py --out claims --workers 1",
        "simulate <i>.tsv --alpha 0.5 --horizon 50 --runs 3 --policies u-ucb --out table",
    ):
        subprocess.run([sys.executable, "-m", "cvartheory", *words.split()], cwd=folder, check=True)
    return folder
