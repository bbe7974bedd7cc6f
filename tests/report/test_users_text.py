"""Users' ids, statements and names stay text in every output, and never choose where a file goes."""

import csv
import io
import json
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from cvartheory.storage.formats import csv_text


@pytest.mark.parametrize("name", ["claims", "table"])
def test_markdown_shows_them_as_typed(reports, hostile, name):
    blocks = MarkdownIt().enable("table").parse((reports / name / "report.md").read_text())
    lines = [block.children for block in blocks if block.children]
    tokens = [*blocks, *(token for line in lines for token in line)]
    assert not any("html" in token.type or "://" in token.attrs.get("href", "") for token in tokens)
    assert set(hostile) <= {"".join(token.content for token in line) for line in lines}


def test_plots_show_them_as_typed(reports, hostile):
    texts = ElementTree.parse(reports / "table/figures/simulation.3.svg").iterfind(".//{*}text")
    assert set(hostile) <= {text.text for text in texts}


def test_every_file_lies_in_its_report(reports, hostile, cli):
    written = [
        path.relative_to(reports.parent.parent) for path in reports.parent.parent.rglob("*") if path.is_file()
    ]
    assert {path.parts[2] for path in written} == {"claims", "table", "mine.py", "<i>.tsv"}
    claims = json.loads((reports / "claims/results.json").read_text())["claims"]
    assert [claim["id"] for claim in claims] == hostile
    for claim in claims:
        assert (
            cli(
                "check", reports / "claims" / claim["certificate"], "--claims", reports / "mine.py"
            ).returncode
            == 0
        )


def test_a_spreadsheet_runs_no_cell():
    [row] = csv.reader(io.StringIO(csv_text([["=1+1", " @x", "-a", "-1.5", -2]])))
    assert row == ["'=1+1", "' @x", "'-a", "-1.5", "-2"]
