"""Best constants against values that mpmath or algebra gives."""

import json
import math
from pathlib import Path

import mpmath
import numpy as np
import pytest
from hypothesis import strategies as st

import cvartheory as ct
from cvartheory.verdicts.certificate import check
from cvartheory.verdicts.constants.growth import order, still_rises
from cvartheory.verdicts.verdict import judge

numbers = ct.cases.numbers


def claim_of(over, function, **more):
    return ct.claim("tuned", over=over, **more)(function)


def ruling(variant, claim=None):
    return check(json.dumps(variant.certificate).encode(), lambda: {claim.id: claim} if claim else {})


def peak(function, start):
    return float(function(mpmath.findroot(lambda x: mpmath.diff(function, x), start)))


KNOWN = {
    "a limit": (
        numbers(p=(0, 1), q=(0, 1)),
        lambda c, C=1: ct.kl(c.p, c.q) >= C * (c.p - c.q) ** 2,
        2,
        "smaller",
    ),
    "an exponent": (numbers(x=(2, 9)), lambda c, C=5: 3 * c.x <= c.x**C, math.log2(6), "larger"),
    "the other sign": (
        numbers(x=(-2, 2)),
        lambda c, C=1: c.x**4 - 3 * c.x**2 + c.x >= C,
        peak(lambda x: x**4 - 3 * x**2 + x, -1.3),
        "smaller",
    ),
    "a hypothesis": (
        numbers(x=(0, 9)),
        lambda c, C=1: ct.assume(c.x >= C) or c.x**2 >= 3 * c.x - c.x / 2,
        2.5,
        "larger",
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_the_value_has_a_refutation_on_one_side_and_a_proof_on_the_other(name):
    over, function, wanted, safer_is = KNOWN[name]
    claim = claim_of(over, function)
    best = ct.best_constant(claim, "C")
    assert best.value == pytest.approx(wanted, rel=1e-6) and best.safer_is == safer_is and best.monotone
    side = 1 if safer_is == "larger" else -1
    assert 0 < side * (wanted - best.bolder.value) < 1e-4 and 0 < side * (best.safer.value - wanted) < 1e-4
    assert (best.bolder.verdict, best.proved.verdict) == ("refuted", "proved")
    for variant in (best.bolder, best.proved):
        found = ruling(variant, claim)
        assert found.valid and found.reason.startswith("with C = ")


def test_text_gives_certificates_that_stand_alone(cli):
    done = cli("best-constant", "log(z)^2 <= C*(z + 1/z)", "--given", "z > 0", "--out", "out", "--json")
    best = json.loads(done.stdout)
    assert done.returncode == 0
    assert best["value"] == pytest.approx(peak(lambda z: mpmath.log(z) ** 2 / (z + 1 / z), 8), rel=1e-6)
    assert Path(best["files"].pop("plot")).read_bytes().startswith(b"\x89PNG")
    assert [cli("check", file).returncode for file in best["files"].values()] == [0, 0]


def test_a_constant_on_laws():
    """Two single counts give P = s and exp(−n·Kinf) = 4s(1 − s), for an s in (0, ½)."""
    over = ct.cases.crossing(above_cvar=True, max_points=2, repeats=False)
    best = ct.best_constant(claim_of(over, lambda c, C=3: c.probability <= C * ct.exp(-c.n * c.kinf)), "C")
    assert best.value == pytest.approx(0.5, rel=0.02)
    assert (best.bolder.verdict, best.safer.verdict, best.proved) == ("refuted", "supported", None)


def test_a_strategy_of_hypothesis_gets_a_value():
    best = ct.best_constant(claim_of(st.integers(0, 20), lambda n, C=1: n * (20 - n) <= C), "C")
    assert best.value == 100 and best.bolder.verdict == "refuted" and best.growth is None


def test_a_claim_that_is_not_monotone_says_so():
    best = ct.best_constant(claim_of(numbers(x=(-1, 1)), lambda c, C=2: ct.exp(c.x) >= 1 + C * c.x), "C")
    assert (best.value, best.monotone) == (None, False) and "not monotone" in repr(best)


@pytest.mark.parametrize(
    ("text", "fitted", "value"),
    [("sqrt(n) + 3 <= C", "n^0.5", None), ("log(log(n)) <= C", "log log n", None), ("1/n >= C", "n^-1", 0)],
)
def test_growth_has_its_order_and_is_called_evidence(text, fitted, value):
    best = ct.best_constant(text, given=["n >= 3"], integers=["n"])
    assert (best.value, best.growth.order, best.growth.unbounded) == (value, fitted, True)
    assert "no proof" in best.reason and ruling(best.bolder).valid and best.figure().axes


@pytest.mark.parametrize(
    ("text", "given", "wanted"),
    [
        ("exp(x) >= x^3", ["x >= C", "x >= 0"], mpmath.findroot(lambda x: mpmath.exp(x) - x**3, 4.5)),
        (
            "exp(x) <= 1 + x + x^2",
            ["0 <= x <= C"],
            mpmath.findroot(lambda x: mpmath.exp(x) - 1 - x - x**2, 2),
        ),
        ("pi <= C", [], math.pi),
        ("exp(-x) <= C", ["100 <= x <= 200"], math.exp(-100)),
        ("log(n) <= C*n^0.01", ["n >= 1"], 100 / math.e),
        ("1 - 1/log(log(x)) <= C", ["x >= 3"], 1),
        ("2 + 1/log(log(n + 2)) >= C", ["n >= 1"], 2),
        ("3 - 1/log(log(1/(1 - x))) <= C", ["0.9 <= x < 1"], 3),
        ("y*(1 - y)*(1 - 1/log(log(x))) <= C", ["x >= 20", "0 <= y <= 1"], 0.25),
        ("min(log(log(log(x))), 50) <= C", ["x >= 100"], 50),
    ],
)
def test_a_constant_in_a_hypothesis_or_far_out(text, given, wanted):
    best = ct.best_constant(text, given=given, integers=["n"] if "n >= 1" in given else [])
    assert best.value == pytest.approx(float(wanted), rel=1e-5, abs=0)
    assert ("limit" in best.reason) == ("log(log" in text) and not (best.growth and best.growth.unbounded)
    assert ruling(best.bolder).valid and ruling(best.proved).valid


def test_growth_is_seen_under_an_early_peak():
    assert ct.best_constant("1/x + log(x)/1000 <= C", given=["x >= 1"]).growth.order == "log x"


def test_the_entry_for_some_constant_shows_the_formula_that_was_proved():
    claim = claim_of(numbers(x=(0, 1)), lambda c, C: c.x - 0.5 >= C * (1 + c.x), constant="C")
    finding = judge(claim, "quick", 0)
    assert finding.proved and finding.formula == finding.proof_certificate["formula"]


def test_a_slow_limit_is_no_growth():
    best = ct.best_constant("3 - n^(-1/3) <= C", given=["n >= 1"], integers=["n"])
    assert best.value == pytest.approx(3, rel=1e-6) and not best.growth.unbounded


def test_a_range_that_ends_has_a_best_constant_however_the_curve_grows():
    def bound(case, C=1):
        ct.assume(case.x <= 400)
        return ct.sqrt(case.x) <= C

    best = ct.best_constant(claim_of(numbers(x=(1, math.inf)), bound), "C")
    assert best.value == pytest.approx(20, rel=1e-4)


def test_the_curve_is_against_the_input_that_was_asked_for():
    claim = claim_of(numbers(x=(0, 1), n=range(1, 200)), lambda c, C=1: c.n * c.x * (1 - c.x) <= C)
    growth = ct.best_constant(claim, "C", against="n").growth
    assert growth.y == pytest.approx([n / 4 for n in growth.x], rel=1e-4) and len(growth.x) > 10
    assert (growth.order, growth.unbounded) == ("n", False)


def test_no_constant_does_for_the_crossing_probability():
    best = ct.best_constant("conjecture-sharp-upper")
    assert best.value is None and best.growth.against == "the number of points"
    assert 0.3 < best.growth.exponent < 0.8 and best.growth.y[-1] > 1.5


@pytest.mark.parametrize(
    ("curve", "fitted"),
    [
        (lambda m: 5 * m**1.5, "{}^1.5"),
        (lambda m: np.log(m) + 4, "log {}"),
        (lambda m: np.log(m) ** 2, "(log {})^2"),
    ],
)
def test_orders_are_told_apart(curve, fitted):
    m = np.geomspace(2, 1e9, 16)
    assert still_rises(m, curve(m), 0.02) and order(m, curve(m))[0] == fitted


def test_a_curve_has_settled_only_within_its_tolerance():
    m = np.geomspace(1, 1e6, 16)
    assert not still_rises(m, 7 - 1 / m, 1e-5) and still_rises(m, 7 - m**-0.5, 1e-5)


@pytest.mark.parametrize(("power", "certified"), [(1000, 367.87), (10**6, 1800)])
def test_a_peak_beyond_the_search_is_found(power, certified):
    best = ct.best_constant(f"log(x) <= C*x^(1/{power})", given=["x >= 1"])
    assert best.value == pytest.approx(power / math.e, rel=1e-6) and not best.growth.unbounded
    assert best.bolder.value > certified and ruling(best.bolder).valid


@pytest.mark.parametrize(
    ("text", "given", "words"),
    [
        ("log(log(log(x))) <= C", ["x >= 100"], "No constant will do"),
        ("1/x + log(log(log(x)))/10^6 <= C", ["x >= 100"], "No constant will do"),
        ("floor(log(log(log(x)))) <= C", ["x >= 100"], "its limit is not known"),
        ("1/(1 + x) + log(log(y))/1000 <= C", ["x >= 3", "x < y <= 2*x"], "on the way to x = y = ∞"),
        ("t*log(y)^2 <= C*y^t", ["y >= 1", "0 < t <= 1"], "its limit is not known"),
    ],
)
def test_the_edge_of_the_search_is_no_value(text, given, words):
    best = ct.best_constant(text, given=given)
    assert best.value is None and words in best.reason
    assert f"certain that {best.bolder.change} is too small" in best.reason and ruling(best.bolder).valid


def test_a_value_that_fails_near_an_equation_is_not_given():
    claim = claim_of(
        numbers(a=(0, 1), b=(0, 1)).filter(lambda c: c.a**3 + c.b**3 == 1),
        lambda c, C=1: c.a + c.b <= C,
        share=0.1,
    )
    best = ct.best_constant(claim, "C")
    assert best.value is None and "no search has supported" in best.reason


def test_some_constant_is_proved_or_left_open_and_never_refuted():
    over = numbers(x=(0, 1))
    true = claim_of(over, lambda c, K: ct.exp(c.x) <= 1 + c.x + K * c.x**2, constant="K")
    finding = judge(true, "quick", 0)
    assert finding.proved and finding.constant.value == pytest.approx(math.e - 2)
    assert check(json.dumps(finding.proof_certificate).encode(), lambda: {"tuned": true}).valid
    false = claim_of(over, lambda c, K: ct.sqrt(c.x) <= K * c.x, constant="K")
    finding = judge(false, "quick", 0)
    assert finding.verdict == "inconclusive" and finding.certificate is None
    bare = {key: item for key, item in finding.constant.bolder.certificate.items() if key != "amended"}
    with pytest.raises(ValueError, match="gives it no value"):
        check(json.dumps(bare).encode(), lambda: {"tuned": false})


def test_a_case_beyond_the_search_that_needs_more_refutes_the_printed_value():
    claim = claim_of(numbers(n=ct.cases.integers(1)), lambda c, C=30: ct.log(c.n) <= C, constant="C")
    finding = judge(claim, "quick", 0)
    assert finding.verdict == "refuted" and finding.counterexample.case["n"] > math.exp(30)


@pytest.mark.parametrize("amended", [{"constants": {"C": "1/5"}}, {"given": [["x", ">=", "1/2"]]}, {}])
def test_a_proof_does_not_serve_for_another_change(amended):
    claim = claim_of(numbers(x=(0, 1)), lambda c, C=0.1: c.x * (1 - c.x) <= C)
    proof = ct.best_constant(claim, "C", effort="quick").proved.certificate
    assert not check(json.dumps(proof | {"amended": amended}).encode(), lambda: {"tuned": claim}).valid


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: ct.best_constant(c, "K"), "must be an argument"),
        (lambda c: ct.best_constant(c), "names no constant"),
        (lambda c: ct.best_constant(c, "C", against="y"), "against must be one of: x"),
        (lambda c: ct.best_constant(c, "C", given=["x > 0"]), "belong to an inequality in text"),
        (lambda c: ct.best_constant("x <= K", given=["x < 1"]), "must be one of K, x"),
        (lambda c: claim_of(c.over, lambda case: case.x <= 1, constant="C"), "it has none"),
        (lambda c: ct.best_constant(claim_of(c.over, lambda case, C="a": case.x <= C), "C"), "finite number"),
        (lambda c: ct.prove(claim_of(c.over, lambda case, C: case.x <= C, constant="C")), "gives C no value"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call(claim_of(numbers(x=(0, 1)), lambda case, C=1: case.x <= C))
