"""What makes a formula defined where one of its parts may be infinite, as a divergence may.

0·∞, ∞ − ∞ and ∞/∞ have no value, in a proof as on a single case. Neither has sin(∞).
"""

import math
from typing import NamedTuple

from cvartheory.arithmetic.balls import Ball, Undecided
from cvartheory.arithmetic.operations import (
    absolute,
    add,
    divide,
    maximum,
    multiply,
    power,
    relative_entropy,
    subtract,
)
from cvartheory.arithmetic.special import Function
from cvartheory.arithmetic.terms import Term
from cvartheory.prover.rules.steps import Goal, Sign, signed

_MOST_GOALS = 5000
_NEVER: list[Goal] = [()]


class _Reach(NamedTuple):
    """The goals that keep a term from +∞, those that keep it from −∞, and those that keep it defined."""

    below: list[Goal]
    above: list[Goal]
    defined: list[Goal]

    @property
    def finite(self) -> list[Goal]:
        return self.below + self.above

    def negated(self) -> "_Reach":
        return _Reach(self.above, self.below, self.defined)


def _either(first: list[Goal], second: list[Goal]) -> list[Goal]:
    if len(first) * len(second) > _MOST_GOALS:
        raise Undecided("the claim has too many parts that may be infinite")
    return [a + b for a in first for b in second]


def _scaled(a: _Reach, factor: Term) -> _Reach:
    """An infinite `a` times a factor has the sign of that product, and no value if the factor is 0."""
    if not a.finite:
        return _Reach([], [], [])
    opposite = signed(factor, "-")
    at_least_0: list[Goal] = [(Sign(factor),)]
    at_most_0: list[Goal] = [(Sign(opposite),)]
    return _Reach(
        _either(a.below, at_most_0) + _either(a.above, at_least_0),
        _either(a.above, at_most_0) + _either(a.below, at_least_0),
        _either(a.finite, [(Sign(factor, True), Sign(opposite, True))]),
    )


def _through(function: Function, a: _Reach) -> _Reach:
    def keeping_from(limit: float | None) -> list[Goal]:
        ends = zip(function.limits, (a.above, a.below), strict=True)
        return [goal for own, goals in ends if type(own) is type(limit) and own == limit for goal in goals]

    return _Reach(keeping_from(math.inf), keeping_from(-math.inf), keeping_from(None))


def _step(part: Term, a: _Reach, b: _Reach) -> _Reach:
    """Only the goals for this one operation being defined."""
    operation, first, last = part.operation, part.arguments[0], part.arguments[-1]
    if operation in (add, subtract):
        b = b if operation is add else b.negated()
        return _Reach(
            a.below + b.below, a.above + b.above, _either(a.below, b.above) + _either(a.above, b.below)
        )
    if operation is multiply:
        return _Reach(*(one + other for one, other in zip(_scaled(a, last), _scaled(b, first), strict=True)))
    if operation is divide:
        return _scaled(a, last)._replace(defined=_either(a.finite, b.finite))
    if operation is absolute or (operation is power and last.leaf.p % 2 == 0):
        return _Reach(a.finite, [], [])
    if operation is power:
        return _Reach(a.below, a.above, [])
    if operation is maximum:
        return _Reach(a.below + b.below, _either(a.above, b.above), [])
    if operation is relative_entropy:
        return _Reach([(Sign(last, True), Sign(signed(first, "-")))], [], a.finite + b.finite)
    return _through(operation, a)


def _reach(part: Term, *arguments: _Reach) -> _Reach:
    if not arguments:
        value = part.leaf
        if type(value) is float:
            return _Reach(_NEVER, [], []) if value > 0 else _Reach([], _NEVER, [])
        return _Reach([], [], _NEVER if type(value) is Ball and not value.is_finite() else [])
    below, above, defined = _step(part, arguments[0], arguments[-1])
    inherited = [goal for argument in arguments for goal in argument.defined]
    return _Reach(*([*dict.fromkeys(goals)] for goals in (below, above, inherited + defined)))


def determinate(term: Term) -> list[Goal]:
    """The goals that keep every part of a term from those forms."""
    return term.fold(_reach).defined
