"""Proofs and refutations as each format stored them."""

import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent
OWN = ["--claims", HERE / "own_claims.py"]


def stored(pattern):
    return pytest.mark.parametrize(
        "path", sorted(HERE.glob(pattern)), ids=lambda path: f"{path.parent.parent.name}-{path.stem}"
    )


@stored("format-1/proofs/*.json")
def test_a_proof_about_a_paper_still_checks(cli, path):
    assert json.loads(path.read_text())["format"] == 1
    done = cli("check", path)
    is_whole = path.stem in ("geometric-sums", "riou-lemma-15-slope")
    assert done.returncode == 0 and ("whole range" if is_whole else "smaller range") in done.stdout


@stored("format-*/own/*.json")
def test_a_users_certificate_checks_unless_it_was_wrong(cli, path):
    done = cli("check", path, *OWN)
    assert done.returncode == path.stem.startswith("wrong-") and "\nformula" in done.stdout


@pytest.mark.parametrize("name", ["pinsker", "false"])
def test_an_edited_statement_of_format_1_is_rejected(cli, name):
    content = json.loads((HERE / f"format-1/own/{name}.json").read_text())
    Path("edited.json").write_text(json.dumps(content | {"statement": "1 < 0"}))
    assert cli("check", "edited.json", *OWN).returncode == 1


@stored("format-3/own/*.json")
def test_a_certificate_of_format_3_needs_no_claims(cli, path):
    assert json.loads(path.read_text())["format"] == 3 and cli("check", path).returncode == 0
