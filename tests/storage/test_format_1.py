"""Files that the first release wrote."""

import json
from pathlib import Path

import pytest

from cvartheory.storage.saved import SavedWork

STORED = Path(__file__).with_name("format-1")


@pytest.mark.parametrize("path", sorted(STORED.glob("certificates/*.json")), ids=lambda path: path.stem)
def test_a_certificate_still_checks(cli, path):
    assert json.loads(path.read_text())["format"] == 1
    assert cli("check", path).returncode == 0


def test_a_saved_piece_opens():
    assert SavedWork(STORED).load(["a piece", 1]).tolist() == [[1.5, 2.0]]


def test_results_keep_every_field_and_id(cli):
    old = json.loads((STORED / "results.json").read_text())
    new = json.loads(cli("verify", "stirling-product", "--json", "--workers", 1).stdout)
    assert set(old) <= set(new) and set(old["claims"][0]) <= set(new["claims"][0])
    listed = {claim["id"] for claim in json.loads(cli("list", "--json").stdout)}
    assert set((STORED / "ids.txt").read_text().split()) <= listed
