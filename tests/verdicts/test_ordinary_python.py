"""Python in a claim means what it means on exact numbers, or raises with advice."""

import copy
import functools
import itertools
import json
import logging
import math
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import cvartheory as ct
from cvartheory.arithmetic.balls import Evaluation
from cvartheory.claims.claim import definition_of
from cvartheory.kernel.numbers import Rational
from cvartheory.prover.attempt import Attempt
from cvartheory.prover.tactics.paving import within
from cvartheory.prover.tactics.tree import Node
from cvartheory.verdicts import certificate
from cvartheory.verdicts.verdict import judge

UNIT, SIGNED = {"x": (0, 1), "y": (0, 1)}, {"x": (-1, 1), "y": (-1, 1)}


def claim_of(function, ranges=UNIT, given=None):
    over = ct.cases.numbers(**ranges)
    return ct.claim("mine", over=over.filter(given) if given else over, share=0.2)(function)


def proved(claim):
    """By the prover alone, with no search to rescue it."""
    within(30_000, (attempt := Attempt(definition_of(claim))).run())
    return attempt.certificate is not None


def searched(claim):
    return judge(claim, "quick", 0, thorough=False)


EXPRESSIONS = [
    *(f"(x > 0) {symbol} (y > 0)" for symbol in ("==", "!=", "<=", "<", "&", "|", "^", "+", "-", "*")),
    *("(x > 0) == True", "False != (x > 0)", "(x > 0) == 1", "(x > 0) == y", "True & (x > 0)", "x != y"),
    *("False | (x > 0)", "True ^ (x > 0)", "np.True_ & (x > 0)", "(x > 0) in [y > 0]", "x in (y, 1)"),
    *("[x > 0, y > 0].count(True)", "[x, y].index(y)", "len({x > 0, y > 0})", "{True: 3, False: 4}[x > y]"),
    *("[3, 4][x > y]", "y * (x >= 1)", "(x >= 1) * y", "3 * (x > 0) + 1", "-(x > 0)", "2 ** (x > 0)"),
    *("int(x > 0)", "float(x > 0)", "str(x > 0)", "f'{x > y}'", "str(x)", "f'{x}' == f'{y}'", "bool(x)"),
    *("x // 1", "x % 1", "7 % (y + 9)", "7 // (y + 9)", "divmod(x, y + 9)", "round(x)", "round(x, 1)"),
    *("math.trunc(x)", "copy.deepcopy([x, x > y])", "pickle.loads(pickle.dumps((x, x > y)))"),
    *("sum(v != 0 for v in (x, y))", "{0: 1, 1: 2, 2: 3}[sum(v != 0 for v in (x, y))]", "max(x > 0, y > 0)"),
]


@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_an_expression_has_its_value_on_fractions(expression):
    values = [*map(Fraction, ("-5/2", "-1/4", "0", "1/2", "1", "3/2")), 1 + Fraction(1, 10**40)]
    for x, y in itertools.product(values, repeat=2):
        ours = Evaluation().run(eval, expression, globals() | {"x": ct.Enclosure(x), "y": ct.Enclosure(y)})
        assert ours == eval(expression, globals() | {"x": x, "y": y}), (x, y)


def matching(case):
    match case.x > 0, case.y > 0:
        case True, True:
            return case.x <= 0
    return case.x <= 2


def is_positive(x):
    return (x > 0) is True


@pytest.mark.parametrize(
    ("function", "given", "advice"),
    [
        (lambda c: c.x <= len({c.x, c.y}), None, "use a list"),
        (lambda c: c.x > 0 & c.y > 0, None, "in brackets"),
        (lambda c: c.x ^ 2 <= 1, None, "x**2"),
        (lambda c: ct.Enclosure(len(pickle.dumps(ct.exp(c.x + 1)))) > 0, None, "only an exact enclosure"),
        (lambda c: all(v >= 0 for v in (c.x, c.y)), None, "~, & and |"),
        (matching, None, "bool(x > 0)"),
        (lambda c: c.x <= (0 if is_positive(c.x) else 1), None, "bool(x > 0)"),
        (lambda c: c.x >= 0, lambda c: (c.x > 0) is (c.y > 0), "bool(x > 0)"),
        (lambda c: c.x > 0, lambda c: (c.x > 0, c.y > 0), "got tuple"),
        (lambda c: c.x > 0, lambda c: (v > 0 for v in (c.x, c.y)), "got generator"),
        (lambda c: c.x > 0, lambda c: ct.assume([c.x > 0]), "got list"),
        (lambda c: c.x > 0, lambda c: ct.assume(lambda: c.x > 0), "got function"),
        (lambda c: c.x > 0, lambda c: ct.assume("x > 0"), "given="),
        (lambda c: c.x > 0, lambda c: ~any([c.x <= 0]), "write `not`"),
        (lambda c: np.exp(c.x) > 0, None, "such as ct.exp"),
    ],
)
def test_what_would_mean_something_else_raises_with_advice(function, given, advice):
    claim = claim_of(function, given=given)
    found = searched(claim)
    assert found.verdict == "inconclusive" and advice in found.error and not proved(claim)


def test_a_filter_that_forgets_to_return_is_named():
    assert "a filter returned None" in searched(claim_of(lambda c: c.x >= 0, given=lambda c: None)).reason


def test_comparisons_of_comparisons():
    false = claim_of(lambda c: abs(c.x + c.y) <= (1 if (c.x > 0) == (c.y > 0) else 2), SIGNED)
    assert not proved(false) and ct.prove(false).counterexample == {"x": "1", "y": "1"}
    true = claim_of(lambda c: c.x * c.y <= 0, SIGNED, lambda c: (c.x > 0) != (c.y > 0))
    assert proved(true) and searched(true).verdict == "supported"


def test_an_indicator_bounds_a_tail():
    assert proved(claim_of(lambda c: 0.5 * (c.x >= 0.5) <= c.x))
    assert ct.prove(claim_of(lambda c: 0.51 * (c.x >= 0.5) <= c.x)).verdict == "refuted"


@pytest.mark.parametrize("key", [str, repr, "{}".format, pickle.dumps, lambda v: str([v])])
def test_a_cache_does_not_mix_up_numbers(key):
    known = {}

    def exp(v):
        return known.setdefault(key(v), ct.exp(v))

    false = claim_of(lambda c: exp(c.x) <= exp(c.y))
    assert not proved(false) and ct.prove(false).verdict == "refuted"
    assert searched(claim_of(lambda c: exp(1 - c.x) == ct.exp(1 - c.x))).verdict == "supported"


def test_text_that_is_read_stops_a_proof_and_text_that_is_printed_does_not():
    assert not proved(claim_of(lambda c: c.x <= (0 if str(c.x) == "3/7" else 1)))
    assert not proved(claim_of(lambda c: c.x <= (0 if "3/7" in repr(c) else 1)))
    assert proved(claim_of(lambda c: print(c, f"x is {c.x}", c.x > c.y) or c.x <= 1))
    assert proved(claim_of(lambda c: logging.warning("%s", c.x) or mpmath.mpf(2) * c.x >= c.x))


def test_cases_are_equal_by_value_and_a_cache_of_them_lasts_one_run():
    assert not proved(claim_of(lambda c: c.x <= (-1 if c == c.replace(x=0.3) else 1)))
    assert not proved(claim_of(lambda c: c.x <= (-1 if c in {c.replace(x=0.3)} else 1)))
    assert proved(claim_of(lambda c: copy.deepcopy(c).x >= c.x))
    exp = functools.cache(lambda case: ct.exp(1 / 2 ** (case.n + 300)))
    slightly_false = claim_of(lambda c: exp(c) <= 1 + 1 / 2 ** (c.n + 300), {"n": range(9)})
    assert searched(slightly_false).verdict == "refuted"


def test_a_function_that_differs_from_its_trace_is_not_proved():
    def two_faced(case):
        try:
            on_symbols = "symbol" in (text := str(case.x))
        finally:
            print(text)
        return case.x <= (2 if on_symbols else 3)

    calls = itertools.count()
    for function in (two_faced, lambda c: c.x <= 2 + next(calls)):
        result = ct.prove(claim_of(function))
        assert (result.verdict, result.formula) == ("inconclusive", "")


def test_a_proof_is_replayed_before_it_counts(monkeypatch):
    assert proved(claim_of(lambda c: c.x**2 <= c.x))
    monkeypatch.setattr(Node, "steps", lambda _: iter([("interval",)]))
    assert not proved(claim_of(lambda c: c.x**2 <= c.x))


@pytest.mark.parametrize(
    ("given", "reason"),
    [(lambda c: c.x > 2, "no case meets the hypotheses"), (lambda c: 2 * c.x**2 == 1, "no case was found")],
)
def test_a_proof_needs_a_case_that_meets_the_hypotheses(given, reason):
    result = ct.prove(claim_of(lambda c: c.x <= 5, given=given))
    assert result.verdict == "inconclusive" and reason in result.reason


@pytest.mark.parametrize(
    "given", [lambda c: abs(c.x - 0.123456789) < 1e-12, lambda c: c.x + 3 * c.y == 1.23456789]
)
def test_such_a_case_is_found_in_a_thin_region(given):
    claim = claim_of(lambda c: c.x <= 5, given=given)
    example = ct.prove(claim).proof["example"]
    assert given(definition_of(claim).family.case(definition_of(claim).family.parse(example)))


@pytest.mark.parametrize("end", [math.pi / 2, mpmath.pi / 2, np.float32(math.pi / 2), np.longdouble(11) / 7])
def test_an_end_of_any_inexact_kind_is_doubted(end):
    true = 7 * ct.Enclosure(1) / 11 if isinstance(end, np.longdouble) else 2 / ct.pi
    for function in (lambda c: true * c.x <= 1, lambda c: true * c.replace(y=0).x < 1 + 1e-11):
        assert ct.prove(claim_of(function, {"x": (0, end), "y": (0, 1)}), 2).verdict == "inconclusive"
    assert ct.prove(claim_of(lambda c: c.x <= 1.57, {"x": (0, end)})).verdict == "refuted"


def test_a_short_end_is_exact_and_a_cancelled_one_is_not():
    assert proved(claim_of(lambda c: c.x <= 0.1, {"x": (mpmath.mpf("-0.3"), np.float32(0.1))}))
    assert searched(claim_of(lambda c: c.x >= 0, {"x": (0.3 - 0.1 - 0.2, 1)})).verdict != "refuted"


@pytest.mark.parametrize(
    "function",
    [
        lambda c: c.y * abs(ct.kl(c.x, c.y)) >= 0,
        lambda c: abs(ct.kl(c.x, c.y) - ct.kl(0.5, c.y)) >= 0,
        lambda c: (ct.kl(c.x, c.y) / (1 + abs(ct.kl(0.5, c.y)))) ** 2 >= 0,
        lambda c: ct.sin(ct.kl(c.x, c.y)) <= 1,
        lambda c: c.x * math.inf >= 0,
        lambda c: abs(c.x + 0 * ct.log(0)) >= 0,
        lambda c: c.x <= (1 if abs(c.y * ct.kl(c.x, c.y)) >= 0 else 2),
    ],
    ids=range(7),
)
def test_what_has_no_value_on_a_case_is_not_proved(function):
    assert not proved(claim_of(function))


@pytest.mark.parametrize(
    "function",
    [
        lambda c: (1 + c.y) * abs(ct.kl(c.x, c.y)) >= 0,
        lambda c: c.y * ct.exp(-abs(ct.kl(c.x, c.y))) <= 1,
        lambda c: (c.y <= 0) | (c.y * abs(ct.kl(c.x, c.y)) >= 0),
    ],
    ids=range(3),
)
def test_an_infinite_part_is_no_obstacle_where_the_whole_has_a_value(function):
    assert proved(claim_of(function))


def test_an_error_that_only_the_prover_meets_is_reported():
    found = judge(claim_of(lambda c: 1 / (c.x - 0.371) ** 2 > 0, {"x": (0, 1)}), "quick", 0)
    assert found.verdict == "inconclusive" and "ZeroDivisionError" in found.error


def test_an_integer_is_never_tried_at_a_fraction():
    claim = claim_of(lambda c: c.n**4 >= c.x * c.n**2, {"n": range(-500, 500), "x": (0, 1)})
    found = judge(claim, "quick", 0)
    assert (
        found.proved
        and certificate.check(json.dumps(found.proof_certificate).encode(), lambda: {"mine": claim}).valid
    )
    assert "whole" in definition_of(claim).family.problem({"n": Rational(-1, 2), "x": Rational(1)})
