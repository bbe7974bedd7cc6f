"""No steps prove a false claim, and each function's entry is true of the function."""

import math
import sys
from itertools import pairwise
from random import Random

import pytest

from cvartheory.arithmetic import functions
from cvartheory.arithmetic.balls import Ball, Rational, rounding
from cvartheory.arithmetic.functions.entry import Function
from cvartheory.arithmetic.functions.factorials import polygamma
from cvartheory.claims.claim import definition_of
from cvartheory.claims.text_claim import text_claim
from cvartheory.prover.rules import steps
from cvartheory.prover.rules.goals import Task, evident
from cvartheory.prover.rules.tracing import box_of, cells

UNIT = ["0 <= x <= 1", "0 <= y <= 1"]
# A claim that is false in a part of its box, and to which a rule applies. test_near_misses.py has the others.
FALSE = {
    "interval": ("x >= y/1000", UNIT),
    "taylor": ("x^2 - x + 0.2499 >= 0", UNIT[:1]),
    "split": ("x > 0", UNIT[:1]),
    "choose": ("(x - 1/2)^2 != y", UNIT),
    "branch": ("kl(x, y) >= 2.5*abs(x - y)^2", UNIT),
    "infinite": ("kl(x, y) >= 2.5*(x - y)^2", UNIT),
    "positive": ("1/exp(-kl(1, x)) >= 0", UNIT[:1]),  # the divisor is 0 at x = 0
    "exponents": ("exp(x) >= exp(x^2 + y/1000)", UNIT),
    "factor": ("x^2*(y - x) >= 0", UNIT),
    "monotone": ("exp(x) > 1 + x", UNIT[:1]),
    "tangent": ("x^2 - x^4 >= 0", ["-2 <= x <= 2"]),
}
SETTINGS = ["0", "1", "1/2", "1/3", "x", "y", "+", "-", "*"]


def forged(rule):
    """Whether random steps, of which half use this rule, leave no task."""
    claim, rng = definition_of(text_claim(*FALSE[rule])), Random(0)
    [(box, traced)] = cells(claim, box_of(claim), listed=False)
    for _ in range(12):
        tasks = [Task(goal, box) for goal in traced.goals if not rounding(evident, goal, box)]
        for _ in range(400):
            name, i = rng.choice([rule, rng.choice(list(steps.RULES))]), rng.randrange(len(tasks))
            step = (name, *rng.choices(SETTINGS, k=rng.randrange(3)))
            if (left := rounding(steps.apply, step, tasks[i])) is not None:
                tasks[i : i + 1] = left
            if not tasks:
                return True
    return False


@pytest.mark.parametrize("rule", FALSE)
def test_random_steps_prove_a_false_claim_only_if_a_rule_is_broken(rule, monkeypatch):
    assert not forged(rule)
    sound = steps.RULES[rule]

    def broken(*arguments):
        """It drops the tasks that it should leave, or else its hypotheses."""
        if rule not in ("interval", "taylor", "infinite"):
            sound(*arguments)
        return []

    monkeypatch.setitem(steps.RULES, rule, broken)
    assert forged(rule)


FILES = [module for name, module in sys.modules.items() if name.startswith(f"{functions.__name__}.")]
ENTRIES = {item for module in FILES for item in vars(module).values() if isinstance(item, Function)}
ENTRIES = sorted(ENTRIES | {polygamma(k) for k in range(3)}, key=lambda entry: entry.name)


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.name)
def test_an_entry_agrees_with_its_values(entry):
    def at(x):
        return rounding(lambda: Ball(entry.value(Ball(x))))

    low, high = -6 if entry.low is None else entry.low, 6 if entry.high is None else entry.high
    values = [at(low + Rational(i, 97) * (high - low)) for i in range(1, 97)]
    assert not entry.trend or all((b - a) * entry.trend >= 0 for a, b in pairwise(values))
    assert not entry.bounds or all(min(entry.bounds) <= value <= max(entry.bounds) for value in values)
    assert all(at(x).contains(result) for x, result in entry.exact.items())
    for sign, limit in ((-1, entry.at_minus_infinity), (1, entry.at_infinity)):
        if limit is not None:
            far = float(at(sign * 10**15))
            assert (
                far * math.copysign(1, limit) > 30
                if isinstance(limit, float)
                else abs(far - float(limit)) < 1e-9
            )
