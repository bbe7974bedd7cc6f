"""Normal forms, signs and limits, against values in mpmath."""

from itertools import product
from random import Random

import mpmath
import pytest

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.boxes import ABOVE, BELOW, Side, finite
from cvartheory.kernel.goals import Sign, clear
from cvartheory.kernel.normal import Algebra, algebra_on, kept_algebra
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.rules.ends import limit_of
from cvartheory.prover.tactics.samples import Samples
from tests.prover.tasks import run, task_of, term_of

SHAPES = [
    *("({}) + ({})", "({}) - ({})", "({})*({})", "({})*({})", "({})/({})", "({})^2", "({})^3", "({})^(3/2)"),
    *("exp({})", "log({})", "sqrt({})", "abs({})", "max({}, {})", "sin({})", "cos({})", "atan({})"),
    *("erfc({})", "lgamma({})"),
]
LEAVES = ["x", "y", "x", "y", "1", "2", "(1/2)", "(-1)", "pi", "(x - 1)"]
ENDS = [BELOW, *map(Rational, (-2, -1, 0, 1, 3)), ABOVE]
REAL = {name: getattr(mpmath, name) for name in ("exp", "log", "sqrt", "sin", "cos", "atan", "erfc", "pi")}


def formula(rng, depth):
    if not depth:
        return rng.choice(LEAVES)
    return rng.choice(SHAPES).format(formula(rng, depth - 1), formula(rng, rng.randrange(depth)))


def some_side(rng):
    low, high = (ENDS[i] for i in sorted(rng.sample(range(len(ENDS)), 2)))
    return Side(
        low, high, rng.choice("[(" if finite(low) else "(") + rng.choice("])" if finite(high) else ")")
    )


def points_of(side):
    ends = [end for end, has in ((side.low, side.has_low), (side.high, side.has_high)) if has]
    return ends + [
        x for x in (Rational(k, 4) for k in (-11, -7, -4, -1, 0, 2, 4, 9, 14)) if side.low < x < side.high
    ]


def in_mpmath(text, **point):
    """None where any part has no real value."""

    def real(function, least=-mpmath.inf):
        def checked(x):
            if not least < x < 1e6 and not (x == least and function is mpmath.sqrt):
                raise ValueError
            return function(x)

        return checked

    names = {name: real(one) if callable(one) and name != "pi" else one for name, one in REAL.items()}
    names |= {
        "log": real(mpmath.log, 1e-60),
        "sqrt": real(mpmath.sqrt, 0),
        "lgamma": real(mpmath.loggamma, 1e-60),
    }
    names |= {name: mpmath.mpf(int(x.p)) / int(x.q) for name, x in point.items()}
    try:
        value = eval(text.replace("^", "**"), names)
    except (ValueError, ZeroDivisionError, TypeError):
        return None
    return None if isinstance(value, complex | mpmath.mpc) else mpmath.mpf(value)


def disagreements(seed):
    rng, compared = Random(seed), 0
    for _ in range(120):
        text, box = formula(rng, 3), {"x": some_side(rng), "y": some_side(rng)}
        try:
            term, algebra = term_of(f"{text} + 0*x"), algebra_on(box)
            normal, signs, side = (run(f, term) for f in (algebra.normal, algebra.signs, algebra.values))
        except (ArithmeticError, BadInput, ValueError, IndexError):  # it has no value, or no normal form
            continue
        points = [{"x": x, "y": y} for x, y in product(*map(points_of, box.values()))]
        own, found = (run(Samples(points).values, one) for one in (term, normal))
        for point, before, after in zip(points, own, found, strict=True):
            with mpmath.workdps(80):
                true = in_mpmath(text, **point)
            if true is None or not before.is_finite() or abs(true) > 1e9:
                continue
            compared += 1
            sign = 0 if before == 0 else int(mpmath.sign(true)) if abs(true) > 1e-12 else None
            margin = 1e-9 * (1 + abs(float(true)))
            is_right = not after.is_finite() or abs(float(after) - true) < margin
            if (
                not is_right
                or sign not in {None, *signs}
                or not float(side.low) - margin < true < float(side.high) + margin
            ):
                yield text, box, point
    assert compared > 500


@pytest.mark.parametrize("seed", range(4))
def test_a_normal_form_has_the_value_and_the_sign_of_its_term(seed):
    assert not [*disagreements(seed)]


def test_that_comparison_sees_a_wrong_sign(monkeypatch, request):
    monkeypatch.setattr(Algebra, "_by_factors", lambda *_: frozenset((0, 1)))
    request.addfinalizer(kept_algebra.cache_clear)
    assert next(disagreements(10))


@pytest.mark.parametrize(
    ("text", "end"),
    [
        ("x*log(1 + 3/x)", ABOVE),
        ("(1 - 2/x)^x", ABOVE),
        ("x^2*(log(1 + 1/x) - 1/x)", ABOVE),
        ("sqrt(x^2 + 5*x) - x", ABOVE),
        ("log(log(x^3))/log(log(x)) - log(3)/log(log(x))", ABOVE),
        ("log(exp(x) + x^9)/x", ABOVE),
        ("x*(pi/2 - atan(x)) + sin(x)/x", ABOVE),
        ("lgamma(x) - x*log(x) + x + log(x)/2", ABOVE),
        ("x*exp(x^2)*erfc(x)", ABOVE),
        ("(sqrt(x^2 + 1) + x)*x", BELOW),
        ("(exp(x) - 1 - x)/x^2", 0),
        ("x^x + x*log(x)^3", 0),
        ("(sin(x) - x)/x^3", 0),
        ("log(x)/(x - 1)", 1),
    ],
)
def test_a_limit_is_where_the_values_go(text, end):
    box = {"x": Side(BELOW, Rational(-9), "()") if end is BELOW else Side(Rational(9), ABOVE, "()")}
    if not isinstance(end, type(ABOVE)):
        box = {"x": Side(Rational(end), Rational(end + 1), "()")}
    value, conditions = run(limit_of, term_of(text), box, "x", end is not ABOVE)
    assert all(run(clear, (Sign(one, strict=True),), box) for one in conditions)
    with mpmath.workdps(200):
        x = mpmath.mpf(10) ** 20 * end.sign if isinstance(end, type(ABOVE)) else end + mpmath.mpf(10) ** -20
        true = eval(text.replace("^", "**"), REAL | {"lgamma": mpmath.loggamma, "x": x})
    assert abs(float(run(Samples([{}]).values, value)[0]) - true) < 1e-12


def test_a_limit_that_depends_on_a_sign_asks_for_that_sign():
    (sign,), box = task_of("exp(-y*x) >= 0 | x > 0, -1 < y < 9")
    value, conditions = run(limit_of, sign.term, box, "x", False)
    at = Samples([{"y": Rational(-1, 10**40)}])
    assert value.leaf == 0 and any(run(at.values, one)[0] < 0 for one in conditions)
