"""No proof, whole or damaged, passes for a statement that has been made false."""

from fractions import Fraction
from functools import cache
from itertools import product
from random import Random

import pytest

import cvartheory
from cvartheory.kernel import Statement, check, files
from cvartheory.kernel.algebra import substituted
from cvartheory.kernel.boxes import ABOVE, BELOW, Side, closed, finite
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.rules import RULES, ends
from cvartheory.kernel.terms import as_term, node
from cvartheory.kernel.work import Undecided
from tests.kernel.claims import fails_at

CLAIMS = [
    "exp(x) >= 1 + x",
    "log(1 + x) <= x | x > -1",
    "x^2 + y^2 >= 2*x*y",
    "sqrt(x*y) <= (x + y)/2 | x >= 0 | y >= 0",
    "sin(x) <= x | x >= 0",
    "x*log(x) >= x - 1 | x > 0",
    "abs(x + y) <= abs(x) + abs(y)",
    "x^3 <= y^3 | x <= y",
    "floor(x) > x - 1",
    "cos(x) + x^2/3 >= 4/5 | 0 <= x <= 2",
    "sum(k for k from 1 to n) <= n^2 | n >= 1",
    "2^n >= n + 1 | n >= 1",
    "atan(x) >= x/(1 + x^2) | x >= 0",
    "x + 1/x >= 2 | x > 0",
]
GRID = [Fraction(x) for x in ("0", "1", "-1", "1/2", "-1/2", "2", "-2", "1/64", "-1/64", "63/64", "3", "40")]
WORDS = ["0", "1", "2", "-1", "1/2", "x", "y", "n", "s", "k", "", "+", "-", ">", "slope", "limit", "last"]
WORDS += ["empty", "exp", "log", "#0", "#1", "#2", "#3", "#1 1/2 ^", "#2 log", "1 #1 /", "#1 2 ^", "#1 @2"]
STRICT = {"<=": "<", ">=": ">"}


def changed(part):
    """With a constant moved, a sign made strict, a hypothesis dropped or a range widened."""
    terms = [*part.hypotheses, part.conclusion]
    for i, term in enumerate(terms):
        for old in term.parts():
            news = [node(STRICT[old.operation], *old.arguments)] if old.operation in STRICT else []
            if old.operation == "constant":
                news = [as_term(old.leaf + Rational(sign, size)) for sign in (1, -1) for size in (1, 16)]
            for new in news:
                *hypotheses, conclusion = *terms[:i], substituted(term, {old: new}), *terms[i + 1 :]
                yield part._replace(hypotheses=tuple(hypotheses), conclusion=conclusion)
    for i in range(len(part.hypotheses)):
        yield part._replace(hypotheses=part.hypotheses[:i] + part.hypotheses[i + 1 :])
    for name, (low, high, _, whole) in part.variables.items():
        for a, b in ((low, high), (low + -1, high), (low, high + 1), (BELOW, ABOVE)):
            if finite(low) or finite(high):
                yield part._replace(variables={**part.variables, name: Side(a, b, closed(a, b), whole)})


def is_false(part):
    points = product(GRID, repeat=len(part.variables))
    return any(fails_at(part, dict(zip(part.variables, point, strict=True))) for point in points)


@cache
def proof_and_false_twins(claim):
    conclusion, *given = claim.split(" | ")
    integers = ["n"] if "n >=" in claim else []
    content = cvartheory.prove(conclusion, given=given, integers=integers).certificate
    statement, steps = files.statement_in(content), files.steps_in(content)
    check(statement, steps)
    (part,) = statement.parts
    assert not is_false(part)
    return steps, [Statement((twin,)) for twin in changed(part) if is_false(twin)]


def random_step(rng):
    name = rng.choice(sorted(RULES))
    return [name, *rng.choices(WORDS, k=max(RULES[name].__code__.co_argcount - 2, name == "choose"))]


def damaged(steps, rng):
    steps = [list(step) for step in steps]
    i, j = rng.randrange(len(steps)), rng.randrange(len(steps))
    match rng.choice(["drop", "swap", "alter", "insert", "restart"]):
        case "drop":
            del steps[i]
        case "swap":
            steps[i], steps[j] = steps[j], steps[i]
        case "alter":
            steps[i][rng.randrange(len(steps[i]))] = rng.choice(WORDS)
        case "insert":
            steps.insert(i, random_step(rng))
        case "restart":
            steps[i:] = [random_step(rng) for _ in range(rng.randint(1, 3))]
    return steps


def false_theorems(claim, tries):
    """A damaged proof may leave more tasks or fewer, so it is padded, and then cut where it is complete."""
    rng, (steps, twins) = Random(claim), proof_and_false_twins(claim)
    for twin in twins:
        for attempt in (steps, *(damaged(steps, rng) for _ in range(tries))):
            padded = [*attempt, *[["signs"]] * 4]
            try:
                yield check(twin, unread := iter(padded))
            except Undecided as error:
                if "go on after" in str(error):
                    yield check(twin, padded[: -1 - len(list(unread))])


@pytest.mark.parametrize("claim", CLAIMS)
def test_no_false_statement_is_proved(claim):
    assert proof_and_false_twins(claim)[1]
    assert not list(false_theorems(claim, tries=25))


@pytest.mark.parametrize(
    "fault",
    [
        lambda patch: patch.setattr(ends, "_at_end", lambda *_: []),
        lambda patch: patch.setattr("cvartheory.kernel.rules.bounds.clear", lambda *_: True),
        lambda patch: patch.setattr(
            "cvartheory.kernel.goals.Sign.follows_from", lambda _, found: found.high > 0
        ),
    ],
    ids=["no limit at an end", "any signs", "the wrong end of a range"],
)
def test_a_broken_rule_is_found(fault, monkeypatch):
    for claim in CLAIMS:
        proof_and_false_twins(claim)
    fault(monkeypatch)
    assert any(theorem for claim in CLAIMS for theorem in false_theorems(claim, tries=25))
