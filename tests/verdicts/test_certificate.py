import contextlib
import functools
import json
import subprocess
import sys
from random import Random

import pytest
from hypothesis import given, settings, strategies as st

import cvartheory as ct
from cvartheory.arithmetic.rationals import to_json
from cvartheory.claims.catalogue import paper_claims
from cvartheory.claims.claim import definition_of
from cvartheory.claims.outcome import Status
from cvartheory.interface.errors import BadInput
from cvartheory.verdicts import certificate

CASE = {"support": ["0", "1"], "beta": [1, 1], "alpha": "1", "c": "1/2"}


def text(claim="lemma-2c", **changes):
    return json.dumps({"format": 1, "claim": claim, "case": CASE | changes}).encode()


def test_checking_needs_no_kernel_and_no_solver(tmp_path):
    (tmp_path / "c.json").write_bytes(text())
    program = (
        "import sys; sys.modules.update(numba=None, cvxpy=None, scipy=None);"
        "from cvartheory.cli.app import main; main()"
    )
    done = subprocess.run([sys.executable, "-c", program, "check", tmp_path / "c.json"], capture_output=True)
    assert done.returncode == 0 and b"0.5 >= 0.832" in done.stdout


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (text(beta=[30, 30]), "no violation"),
        (text("lemma-2c-repaired"), "no violation"),
        (text("lemma-2b"), "no violation"),
        (text(alpha="2"), "outside the hypotheses"),
        (text(c="3"), "outside the hypotheses"),
        (text(beta=[0, 1]), "outside the hypotheses"),
        (text(support=["1", "0"]), "outside the hypotheses"),
        (text("lemma-1", c="1/4"), "outside the hypotheses"),
        (text("theorem-2"), "no single case"),
        (text(beta=[10**9, 10**9]), "above the limit"),
    ],
)
def test_a_false_certificate_is_rejected(cli, tmp_path, data, reason):
    stored = json.loads(data) | {"left": ["0", "0"], "relation": ">=", "right": ["1", "1"]}
    (tmp_path / "c.json").write_text(json.dumps(stored))
    done = cli("check", "c.json")
    assert done.returncode == 1 and reason in done.stdout


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "not valid JSON"),
        (b"[" * 100_000, "nested too deeply"),
        (b" " * 2_000_000, "limit"),
        (text().replace(b'"format": 1', b'"format": 2'), "format 2"),
        (text("absent"), "unknown claim"),
        (text(c="1/0"), "c must be a number"),
        (text(c="1e999999999"), "c must be a number"),
    ],
    ids=range(7),
)
def test_a_file_that_is_no_certificate_is_bad_input(refused, tmp_path, data, cause):
    (tmp_path / "c.json").write_bytes(data)
    assert cause in refused("check", "c.json")


SCALARS = st.none() | st.booleans() | st.integers(-3, 9) | st.floats() | st.text("0123456789/.-e", max_size=5)
JSON = st.recursive(SCALARS, lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner), max_leaves=5)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(st.dictionaries(st.sampled_from([*CASE, "extra"]), JSON, max_size=2))
def test_no_damage_crashes_the_reader(changes):
    with contextlib.suppress(BadInput):
        assert not certificate.check(text("lemma-2c-repaired", **changes), paper_claims).valid


def test_no_forged_case_refutes_a_true_claim():
    """The same cases do refute the printed constant, so the forgeries reach the comparison."""
    family, rng, rulings = paper_claims()["lemma-2c"].over.family, Random(0), []
    while len(rulings) < 120:
        if (values := family.draw(rng.randint)) and sum(values["beta"]) <= 30:
            forged = (text(id, **to_json(values)) for id in ("lemma-2c-repaired", "lemma-2c"))
            rulings.append([certificate.check(data, paper_claims) for data in forged])
    assert {true.outcome.status for true, _ in rulings} == {Status.HOLDS}
    assert any(false.valid for _, false in rulings)


@settings(derandomize=True, deadline=None)
@given(st.integers(0, len(text()) - 1))
def test_a_truncated_certificate_is_refused(length):
    with pytest.raises(ValueError, match="JSON"):
        certificate.read(text()[:length])


def own(function, statement="", **ranges):
    return ct.claim("mine", statement=statement, over=ct.cases.numbers(**ranges or {"x": (0, 1)}))(function)


def ruling(content, claim):
    return certificate.check(json.dumps(content).encode(), lambda: {"mine": claim})


SLIGHT = ct.Enclosure("1e-15")


@pytest.mark.parametrize(
    ("first", "second", "ranges"),
    [
        (lambda c: c.x <= ct.sqrt(2), lambda c: c.x <= ct.sqrt(2) + SLIGHT, {}),
        (lambda c: c.x >= ct.sqrt(2), lambda c: c.x >= ct.sqrt(2) + SLIGHT, {}),
        (lambda c: c.n**2 >= c.n, lambda c: c.n**3 >= c.n, {"n": range(9)}),
        (
            lambda c: sum(range(c.n)) <= c.n**2,
            lambda c: sum(range(c.n)) <= c.n**2 + (c.n > 7),
            {"n": range(9)},
        ),
        (lambda c: c.x >= 0, lambda c: ct.assume(c.x > 0) or c.x >= 0, {}),
        (
            lambda c: len(range(c.n)) * c.n < 60,
            lambda c: len(range(c.n)) * c.n < 60 - (c.n > 7),
            {"n": range(9)},
        ),
    ],
    ids=range(6),
)
def test_a_certificate_is_for_one_formula_even_if_it_would_do_for_another(first, second, ranges):
    result, other = ct.prove(own(first, "S", **ranges)), own(second, "S", **ranges)
    assert ruling(result.certificate, own(first, "S", **ranges)).valid
    assert ct.prove(other).verdict == result.verdict and not ruling(result.certificate, other).valid


@pytest.mark.parametrize("bound", [2, 0.5], ids=["proof", "refutation"])
@pytest.mark.parametrize("statement", ["", "S"])
def test_edited_words_are_rejected(bound, statement):
    content = ct.prove(claim := own(lambda c: c.x <= bound, statement)).certificate
    for edit in (["statement"], ["formula"], ["latex"], ["hash"], ["statement", "latex"]):
        assert not ruling(content | dict.fromkeys(edit, "x <= 0"), claim).valid
    assert not ruling(content, own(definition_of(claim).function, "T")).valid


def test_the_example_of_a_proof_is_checked():
    proof = ct.prove(claim := own(lambda c: ct.assume(c.x > 0.5) or c.x <= 1)).proof
    for outside in ("0", "2"):
        assert "example" in ruling(proof | {"example": {"x": outside}}, claim).reason


def test_a_constant_that_the_claim_caches_does_not_spoil_its_proof():
    root = functools.cache(ct.sqrt)
    claim = own(lambda c: c.x <= root(2))
    ct.assert_holds(claim)
    proof = ct.prove(claim).proof
    root.cache_clear()
    assert proof["formula"].startswith("x <= c1 for x in [0, 1], c1 in [1.414") and ruling(proof, claim).valid
    assert not ruling(proof, own(lambda c: c.x <= ct.sqrt(2) + SLIGHT)).valid


@pytest.mark.parametrize(
    "edit",
    [{"relation": "<="}, {"relation": ">"}, {"left": ["1", "1"]}, {"right": ["0.9", "inf"]}, {"right": "x"}],
    ids=str,
)
def test_a_refutation_must_say_what_the_claim_gives(edit):
    honest = json.loads(text()) | {"left": ["1/2", "1/2"], "relation": ">=", "right": ["0.83", "0.84"]}
    assert certificate.check(json.dumps(honest).encode(), paper_claims).valid
    ruling = certificate.check(json.dumps(honest | edit).encode(), paper_claims)
    assert not ruling.valid and f'"{next(iter(edit))}"' in ruling.reason


def test_a_refutation_may_show_any_relation_that_fails():
    claim = ct.claim("three", over=ct.cases.numbers(x=(0, 9)))(lambda c: (c.x <= 1) & (c.x < 2) & (c.x >= 0))
    for relation, right, valid in (("<=", "1", True), ("<", "2", True), (">=", "0", False)):
        sides = {"left": ["5", "5"], "relation": relation, "right": [right, right]}
        data = json.dumps({"format": 1, "claim": "three", "case": {"x": "5"}} | sides).encode()
        assert certificate.check(data, lambda: {"three": claim}).valid == valid
