"""The reports in the repository, which also stand for what users have stored."""

import json
from pathlib import Path

import pytest

from cvartheory.claims.catalogue import built_in
from cvartheory.report.svg import compact
from cvartheory.verdicts import certificate

REPORTS = Path(__file__).parents[2] / "reports"


@pytest.mark.parametrize(("name", "paper"), [("paper", "baudry2021"), ("riou2020", "riou2020")])
def test_the_report_has_every_claim_and_its_certificates_check(name, paper):
    folder, known = REPORTS / name, built_in(paper).claims
    claims = json.loads((folder / "results.json").read_text())["claims"]
    assert [(c["id"], c["statement"]) for c in claims] == [(c.id, c.statement) for c in known.values()]
    paths = [claim["certificate"] for claim in claims if claim["verdict"] == "refuted"]
    paths += [claim["proof_certificate"] for claim in claims if claim["proved"]]
    assert all(claim["verdict"] == claim["expect"] for claim in claims)
    assert paths and all(
        certificate.check((folder / path).read_bytes(), lambda: known).valid for path in paths
    )
    assert sum(path.stat().st_size for path in folder.rglob("*.*")) < 5e6


def test_a_compact_figure_keeps_its_text():
    text = '<text x="1.23">day  x="0.12345"</text>'
    markers = '\n <use x="1.005" style="a"/>\n <use x="2" style="a"/>\n <use x="3" style="b"/>'
    shorter = '<g style="a"><use x="1.00"/><use x="2"/></g><use x="3" style="b"/>'
    assert compact(text.replace("1.23", "1.23456", 1) + markers) == text + shorter
    twice = '<use href="#m0123456789" x="1" style="a"/>' * 2
    named = compact(f'<path id="m0123456789"/>{twice}<text>"m0123456789"</text>')
    assert named == '<path id="i0"/><g style="a"><use href="#i0" x="1"/></g><text>"m0123456789"</text>'
