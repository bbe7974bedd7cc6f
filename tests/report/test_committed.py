"""The reports in the repository, which also stand for what users have stored."""

import json
from pathlib import Path

from cvartheory.engine import certificate
from cvartheory.report.svg import compact
from cvartheory.verify.catalogue import paper_claims

PAPER = Path(__file__).parents[2] / "reports/paper"


def test_the_report_has_every_claim_and_its_certificates_check():
    claims = json.loads((PAPER / "results.json").read_text())["claims"]
    assert [(c["id"], c["statement"]) for c in claims] == [
        (c.id, c.statement) for c in paper_claims().values()
    ]
    paths = [claim["certificate"] for claim in claims if claim["verdict"] == "refuted"]
    assert paths and all(
        certificate.check((PAPER / path).read_bytes(), paper_claims()).valid for path in paths
    )
    assert sum(path.stat().st_size for path in PAPER.rglob("*")) < 5e6


def test_a_compact_figure_keeps_its_text():
    text = '<text x="1.23">day  x="0.12345"</text>'
    markers = '\n <use x="1.005" style="a"/>\n <use x="2" style="a"/>\n <use x="3" style="b"/>'
    shorter = '<g style="a"><use x="1.00"/><use x="2"/></g><use x="3" style="b"/>'
    assert compact(text.replace("1.23", "1.23456", 1) + markers) == text + shorter
