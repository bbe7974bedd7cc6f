"""A wrong "proved" is the worst fault that the package can have."""

import json
import math
from fractions import Fraction
from random import Random

import mpmath
import pytest

import cvartheory as ct
from benchmarks.inequalities import INEQUALITIES
from cvartheory.arithmetic.balls import rounding
from cvartheory.claims.claim import definition_of
from cvartheory.kernel.algebra import derivative
from cvartheory.kernel.boxes import Side
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.ranges import range_of
from cvartheory.prover.attempt import Attempt
from cvartheory.verdicts import certificate
from cvartheory.verdicts.verdict import judge
from tests.prover.tasks import cell_of

OPEN = ct.cases.interval(0, 1, "()")


def claim_of(function, **ranges):
    return ct.claim("mine", statement="", over=ct.cases.numbers(**ranges or {"x": (0, 1)}))(function)


def checks(content, claim):
    return certificate.check(json.dumps(content).encode(), lambda: {claim.id: claim})


def attempt(claim, boxes=150):
    """The prover alone, with no search to rescue it."""
    found = Attempt(definition_of(claim))
    for _ in zip(found.run(), range(boxes), strict=False):
        pass
    return found


@pytest.mark.parametrize("name", INEQUALITIES)
def test_an_inequality_is_proved_and_its_false_neighbour_refuted(name):
    for true, verdict in ((True, "proved"), (False, "refuted")):
        result = ct.prove(claim := INEQUALITIES[name].claim(true))
        assert result.verdict == verdict and checks(result.certificate, claim).valid
        assert bool(result.proof) != bool(result.counterexample)


def assuming(case):
    ct.assume(case.x >= 1)
    return case.x**2 >= case.x


@pytest.mark.parametrize(
    ("function", "ranges"),
    [
        (assuming, {"x": (0, 5)}),
        (lambda c: (ct.sqrt(c.x) if c.x >= 0 else -c.x) >= 0, {"x": (-1, 1)}),
        (lambda c: (c.x <= 0.6) | (c.x**2 >= 0.3), {}),
        (lambda c: ct.exp(c.x) > 1 + c.x, {"x": OPEN}),
        (lambda c: (c.x + 1) ** 2 == c.x**2 + 2 * c.x + 1, {}),
        (lambda c: ct.sin(c.x) <= c.x, {"x": (0, math.inf)}),
        (lambda c: ct.tanh(c.x) <= c.x, {"x": (0, 9)}),
        (lambda c: ct.cosh(c.x) <= ct.exp(c.x**2 / 2), {"x": (-2, 2)}),
        (lambda c: ct.normal_tail(c.x) <= ct.exp(-(c.x**2) / 2) / 2, {"x": (0, 5)}),
        (lambda c: ct.gamma(c.x) >= 0.885, {"x": (0.1, 9)}),
        (lambda c: ct.minimum(c.x, 1 - c.x) <= 2 * c.x * (1 - c.x), {}),
        (lambda c: ct.binomial_tail(3, 4, c.x) <= 4 * c.x**3, {}),
        (lambda c: ct.log(c.beta) <= c.beta - 1, {"beta": ct.cases.integers(1)}),
        (lambda c: 2 * c.x * c.y <= c.x**2 + c.y**2, {"x": (-9, 9), "y": (-math.inf, 3)}),
        (lambda c: (1 - c.p) ** c.n <= ct.exp(-c.n * c.p), {"p": (0, 1), "n": ct.cases.integers(0)}),
        (lambda c: c.x**c.y <= 1, {"x": (0, 1), "y": (0, 5)}),
    ],
    ids=range(16),
)
def test_the_whole_language_can_be_proved(function, ranges):
    result = ct.prove(claim := claim_of(function, **ranges))
    assert result.verdict == "proved" and checks(result.proof, claim).valid


def swallowing(case):
    try:
        math.floor(case.x)
    except ArithmeticError:
        return ct.pi > 3
    return ct.pi > 4


@pytest.mark.parametrize(
    ("function", "ranges"),
    [
        (lambda c: c.x + ct.atan(0.5) + ct.atan("1/3") >= c.x + ct.pi / 4, {}),  # a tie
        (lambda c: c.x <= 1 + 1 / 3, {}),
        (lambda c: c.x <= 2, {"x": (0, 1 / 3)}),
        (lambda c: ct.Enclosure(math.exp(c.x)) <= 9, {}),
        (lambda c: c.x <= 2 + float(ct.Enclosure(1)), {}),
        (lambda c: c.x <= (2 if ct.sqrt(2) ** 2 <= 2 else 3), {}),
        (swallowing, {}),
        (lambda c: 0 * ct.log(c.x - 0.5) >= 0, {}),  # undefined on half of the box
        (lambda c: c.x / c.x >= 1, {}),
        (lambda c: ct.exp(c.x) > 1 + c.x, {}),  # false at one point
        (lambda c: abs(3 * c.x - 1) > 0, {}),
        (lambda c: (c.x**2 - 0.5) ** 2 > 0, {}),  # false at one irrational point
        (lambda c: 1 / (c.x**2 - 0.5) ** 2 >= 0, {}),
        (lambda c: ct.exp(-ct.kl(0.5, c.x)) > 0, {}),
        (lambda c: ct.kl(0.5, c.x) <= 1e300, {}),
        (lambda c: c.x <= 1e300, {"x": (0, math.inf)}),
        (lambda c: ct.sqrt(c.x**2) <= c.x, {"x": (-1e-30, 1)}),
        (lambda c: c.x >= 0 if c.x < 0.7 else None, {}),
        (lambda c: (c.x - c.y) ** 2 >= (c.x - c.y) ** 3 * 1.000001, {"x": (0, 1), "y": (0, 1)}),
        (lambda c: c.x**c.y > 0, {"x": (0, 1), "y": (0, 5)}),
        (lambda c: c.x**c.y >= 0, {"x": (0, 1), "y": (-1, 5)}),
        (lambda c: (c.x**c.y <= 0) | (c.x > 0), {"x": (0, 1), "y": (0, 5)}),  # 0 to the power 0 is 1
        (lambda c: ct.exp(c.x) > ct.exp(c.x**2), {}),
        (lambda c: ct.exp(c.x) >= ct.exp(c.x**2), {"x": (0, "1.0000000000000000000000000000000000000001")}),
    ],
    ids=range(24),
)
def test_what_is_false_or_in_doubt_is_not_proved(function, ranges):
    assert attempt(claim_of(function, **ranges), 60).certificate is None


TRUE = [
    lambda x: ct.exp(x) - 1 - x,
    lambda x: x - ct.log(1 + x),
    lambda x: (2 * x - 1) ** 2,
    lambda x: ct.sqrt(x) - x,
    lambda x: ct.kl(x, 0.5) - 2 * (x - 0.5) ** 2,
    lambda x: ct.atan(x) + 1,
]
DENTS = [
    lambda z: ct.exp(-(z**2)),
    lambda z: ct.maximum(0, 1 - abs(z)),
    lambda z: 1 / (1 + z**4),
    lambda z: 1 if abs(z) < 1 else 0,
]


@pytest.mark.parametrize("seed", range(24))
def test_a_claim_that_is_broken_on_a_tiny_region_is_never_proved(seed):
    rng, margin, dent = Random(seed), TRUE[seed % 6], DENTS[seed // 6]
    place, width = Fraction(rng.randrange(1, 10**9), 10**9), Fraction(1, 10 ** rng.randint(3, 25))
    assert attempt(claim_of(lambda c: margin(c.x) >= 0)).certificate

    def broken(case):
        depth = margin(ct.Enclosure(place)) * (1 + Fraction(1, 1000))
        return margin(case.x) >= depth * dent((case.x - place) / width)

    assert attempt(claim_of(broken), 40).certificate is None


def test_a_narrow_spike_is_refuted_also_by_verify():
    claim = claim_of(lambda c: ct.exp(-(((c.x - 0.123456789) * 1e12) ** 2)) <= 0.5)
    assert ct.prove(claim).verdict == judge(claim, "quick", 0).verdict == "refuted"


FUNCTIONS = {
    **{
        name: (getattr(ct, name), getattr(mpmath, name))
        for name in ("exp", "sin", "cos", "atan", "erf", "sinh", "tanh")
    },
    "log": (lambda x: ct.log(x * x + 0.1), lambda x: mpmath.log(x * x + mpmath.mpf("0.1"))),
    "asin": (lambda x: ct.asin(x / 4), lambda x: mpmath.asin(x / 4)),
    "lgamma": (lambda x: ct.lgamma(x + 4), lambda x: mpmath.loggamma(x + 4)),
    "digamma": (lambda x: ct.digamma(x + 4), lambda x: mpmath.digamma(x + 4)),
    "lambertw": (lambda x: ct.lambertw(x + 3), lambda x: mpmath.lambertw(x + 3)),
    "lower lambertw": (
        lambda x: ct.lambertw((x - 4) / 20, -1),
        lambda x: mpmath.lambertw((x - 4) / 20, -1).real,
    ),
    "incomplete_gamma": (lambda x: ct.incomplete_gamma(2.5, x + 4), lambda x: mpmath.gammainc(2.5, x + 4)),
    "powers": (
        lambda x: (x + 4) ** 1.3 / (x + 5) ** 0.25 - x**3,
        lambda x: (x + 4) ** mpmath.mpf("1.3") / (x + 5) ** 0.25 - x**3,
    ),
    "kl": (lambda x: ct.kl([x + 4], [9 - x]), lambda x: (x + 4) * mpmath.log((x + 4) / (9 - x))),
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_ranges_and_derivatives_hold_those_of_mpmath(name):
    (ours, theirs), rng = FUNCTIONS[name], Random(0)
    [(sign,)] = cell_of(claim_of(lambda c: ours(c.x) >= 0, x=(-3, 3))).goals.results
    term = sign.term
    for order in range(4):
        for _ in range(12):
            low, x, high = sorted(Rational(rng.randint(-3000, 3000), 1000) for _ in range(3))
            with mpmath.workdps(120):
                true = Fraction(str(mpmath.diff(theirs, mpmath.mpf(int(x.p)) / int(x.q), order)))
            true, slack = Rational(true.numerator, true.denominator), Rational(1, 10**90)
            for side in (Side(low, high), Side(x, x)):
                found = rounding(range_of, term, {"x": side})
                assert found.low <= true + slack and found.high >= true - slack
            assert found.high - found.low < Rational(1, 10**60)
        term = rounding(derivative, term, "x")


def test_a_changed_proof_is_rejected():
    inequality = INEQUALITIES["touches at a kink"]
    claim, proof = inequality.claim(), ct.prove(inequality.claim()).proof
    assert checks(proof, claim).valid and not checks(proof, inequality.claim(true=False)).valid
    assert not checks(proof | {"steps": [*proof["steps"], ["interval"]]}, claim).valid
    for i in (i for i, (rule, *_) in enumerate(proof["steps"]) if rule != "scale"):  # that one only tidies
        assert not checks(proof | {"steps": proof["steps"][:i] + proof["steps"][i + 1 :]}, claim).valid


def test_the_commands(cli, tmp_path):
    assert "proved" in cli("prove", "polynomial-factor", "--out", "p").stdout
    assert cli("check", "p/polynomial-factor.json").returncode == 0
    assert "--seconds can raise" in cli("check", "p/polynomial-factor.json", "--seconds", "1e-6").stdout
    [entry] = json.loads(cli("verify", "polynomial-factor", "--json", "--out", "r", "--workers", 1).stdout)[
        "claims"
    ]
    assert (entry["verdict"], entry["proved"]) == ("supported", True)
    assert cli("check", tmp_path / "r" / entry["proof_certificate"]).returncode == 0
