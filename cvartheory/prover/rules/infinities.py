"""What makes a formula defined where one of its parts may be infinite, as a divergence may.

0·∞, ∞ − ∞ and ∞/∞ have no value, in a proof as on a single case. Neither has sin(∞).
"""

from dataclasses import dataclass, field, replace

from cvartheory.arithmetic.balls import Ball, Undecided
from cvartheory.arithmetic.functions.entry import Function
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
from cvartheory.arithmetic.terms import Term
from cvartheory.prover.forms.identities import minus
from cvartheory.prover.rules.goals import Goal, Sign

_MOST_GOALS = 5000
_NEVER: list[Goal] = [()]


@dataclass(frozen=True)
class _Reach:
    """The goals that keep a term from +∞, those that keep it from −∞, and those that keep it defined."""

    below: list[Goal] = field(default_factory=list)
    above: list[Goal] = field(default_factory=list)
    defined: list[Goal] = field(default_factory=list)

    @property
    def finite(self) -> list[Goal]:
        return self.below + self.above

    def negated(self) -> "_Reach":
        return _Reach(below=self.above, above=self.below, defined=self.defined)


def _either(first: list[Goal], second: list[Goal]) -> list[Goal]:
    if len(first) * len(second) > _MOST_GOALS:
        raise Undecided("the claim has too many parts that may be infinite")
    return [a + b for a in first for b in second]


def _scaled(a: _Reach, factor: Term) -> _Reach:
    """An infinite `a` times a factor has the sign of that product, and no value if the factor is 0."""
    if not a.finite:
        return _Reach()
    opposite = minus(factor)
    at_least_0: list[Goal] = [(Sign(factor),)]
    at_most_0: list[Goal] = [(Sign(opposite),)]
    return _Reach(
        below=_either(a.below, at_most_0) + _either(a.above, at_least_0),
        above=_either(a.above, at_most_0) + _either(a.below, at_least_0),
        defined=_either(a.finite, [(Sign(factor, strict=True), Sign(opposite, strict=True))]),
    )


def _through(function: Function, a: _Reach) -> _Reach:
    """A function of an infinite number is its limit there, and has no value if there is no limit."""
    reach = _Reach()
    for limit, goals in ((function.at_minus_infinity, a.above), (function.at_infinity, a.below)):
        if limit is None:
            reach.defined.extend(goals)
        elif isinstance(limit, float):
            (reach.below if limit > 0 else reach.above).extend(goals)
    return reach


def _step(part: Term, a: _Reach, b: _Reach) -> _Reach:
    """Only the goals for this one operation being defined."""
    operation, first, last = part.operation, part.arguments[0], part.arguments[-1]
    if operation in (add, subtract):
        b = b if operation is add else b.negated()
        no_clash = _either(a.below, b.above) + _either(a.above, b.below)
        return _Reach(below=a.below + b.below, above=a.above + b.above, defined=no_clash)
    if operation is multiply:
        a, b = _scaled(a, last), _scaled(b, first)
        return _Reach(below=a.below + b.below, above=a.above + b.above, defined=a.defined + b.defined)
    if operation is divide:
        return replace(_scaled(a, last), defined=_either(a.finite, b.finite))
    if operation is absolute or (operation is power and last.leaf.p % 2 == 0):
        return _Reach(below=a.finite)
    if operation is power:
        return _Reach(below=a.below, above=a.above)
    if operation is maximum:
        return _Reach(below=a.below + b.below, above=_either(a.above, b.above))
    if operation is relative_entropy:
        return _Reach(below=[(Sign(last, strict=True), Sign(minus(first)))], defined=a.finite + b.finite)
    return _through(operation, a) if isinstance(operation, Function) else _Reach()  # a sum is finite


def _distinct(goals: list[Goal]) -> list[Goal]:
    return list(dict.fromkeys(goals))


def _reach(part: Term, *arguments: _Reach) -> _Reach:
    if not arguments:
        value = part.leaf
        if type(value) is float:
            return _Reach(below=_NEVER) if value > 0 else _Reach(above=_NEVER)
        return _Reach(defined=_NEVER) if type(value) is Ball and not value.is_finite() else _Reach()
    own = _step(part, arguments[0], arguments[-1])
    inherited = [goal for argument in arguments for goal in argument.defined]
    return _Reach(_distinct(own.below), _distinct(own.above), _distinct(inherited + own.defined))


def determinate(term: Term) -> list[Goal]:
    """The goals that keep every part of a term from those forms."""
    return term.fold(_reach).defined
