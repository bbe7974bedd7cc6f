"""Runs a claim so as to see how near each of its hypotheses is to failing.

A *route* is the list of answers that a run gives to the comparisons on which it branches, in its filters, its
assumptions and its own code. A run can be held to the route of another case, so that the *slack* of each of
those comparisons is seen on both sides of its boundary. Such runs only steer: no verdict counts them.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from random import Random
from typing import Any, NamedTuple

from cvartheory.arithmetic.balls import Evaluation, binary, current, rounding
from cvartheory.arithmetic.clauses import Clause, Clauses, negation
from cvartheory.arithmetic.operations import subtract
from cvartheory.arithmetic.rationals import Values
from cvartheory.arithmetic.relation import Relation
from cvartheory.arithmetic.tracer import Tracer
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import compare
from cvartheory.formulas.values import Unmet
from cvartheory.kernel.numbers import ZERO, Ball, Rational
from cvartheory.kernel.work import check_limits
from cvartheory.workers.limits import Budget, TooCostly, limit

_LONGEST_ROUTE = 60
_OPERATIONS = 100_000  # for one run, which may have passed a hypothesis that keeps it short
_LONGEST_NUMBER = 10_000  # bits

Route = tuple[bool, ...]


class Slack(NamedTuple):
    """The side of a relation that should be larger, minus the other. If that `is_vast`, the amount is 0."""

    relation: Relation
    amount: Rational
    is_exact: bool = False
    is_vast: bool = False

    @property
    def is_equation(self) -> bool:
        return self.relation.symbol == "=="

    @property
    def is_strict(self) -> bool:
        return "=" not in self.relation.symbol

    @property
    def is_met(self) -> bool:
        if self.is_vast or (self.amount == 0 and self.is_exact):
            return self.is_vast or not self.is_strict
        return self.amount > 0 and not self.is_equation


def _slack(relation: Relation) -> Slack:
    small, large = relation.ordered()
    amount: Any = rounding(subtract, large, small)
    if type(amount) is Ball and amount.is_finite():
        mantissa, exponent = binary(amount)
        if abs(exponent) < _LONGEST_NUMBER:
            return Slack(relation, mantissa * Rational(2) ** exponent)
    is_exact = type(amount) is Rational
    return Slack(relation, amount if is_exact else ZERO, is_exact, is_vast=not is_exact)


def _best_slack(clause: Clause) -> Slack:
    """That of the relation which does best."""
    if len(clause) == 1:
        return _slack(clause[0])
    return _slack(min(clause, key=lambda relation: (relation.holds() is not True, relation.score())))


class GuidedRun(NamedTuple):
    """`result` is None if the run ended at a hypothesis, or at the end of the route that it was given."""

    values: Values
    route: Route
    asked: list[Clauses]
    result: Clauses | None
    is_exact: bool = True  # or else the case meets an equation only to many digits

    def slacks(self) -> list[Slack]:
        """They are all met where each answer is right."""
        answers = zip(self.asked, self.route, strict=True)
        return [_best_slack(clause) for one, yes in answers for clause in (one if yes else negation(one))]

    def nearest_clause(self) -> int:
        """The place of the clause of the conclusion that is nearest to failing."""
        scores = [min(relation.score() for relation in clause) for clause in self.result or ()]
        return scores.index(max(scores))

    def failings(self, place: int) -> list[Slack]:
        """The slacks that are all met where one clause of the conclusion fails."""
        clauses = (self.result or ())[place : place + 1]
        return [*map(_best_slack, negation(clauses))] if clauses else []


class _Arrived(BaseException):
    """The route has come to its end."""


class _Guide(Tracer):
    followed_terms = 16

    def __init__(self, route: Route, stop: bool) -> None:
        self.given, self.stop, self.is_guided = route, stop, bool(route)
        self.route: list[bool] = []
        self.asked: list[Clauses] = []

    def branch(self, clauses: Clauses, truth: Callable[[Clauses], bool]) -> bool:
        # `and`, `or` and a chain ask, and then hand the comparison on.
        if self.asked and clauses is self.asked[-1]:
            return self.route[-1]
        if current.get().sample_terms > self.followed_terms or len(self.route) > _LONGEST_ROUTE:
            return truth(clauses)
        is_given = len(self.route) < len(self.given)
        self.route.append(answer := self.given[len(self.route)] if is_given else truth(clauses))
        self.asked.append(clauses)
        if self.stop and len(self.route) == len(self.given):
            raise _Arrived
        return answer


@dataclass
class Runner:
    """It counts its runs."""

    claim: Definition
    budget: Budget
    rng: Random
    runs: int = 0

    @property
    def family(self) -> Family:
        assert self.claim.family is not None
        return self.claim.family

    def run(self, values: Values, route: Route = (), stop: bool = False) -> GuidedRun | None:
        """Past the end of the route it stops, or else goes its own way. None if the run fails."""
        if self.family.problem(values):
            return None
        self.runs += 1
        guide, result, ended = _Guide(route, stop), None, False
        with limit(operations=_OPERATIONS), suppress(Exception, SystemExit, TooCostly), self.budget.case():
            with suppress(Unmet, _Arrived):
                result = Evaluation(tracer=guide).run(compare, self.claim, values)
            ended = True
        check_limits(0)
        is_whole = len(route) <= len(guide.route) <= (math.inf if result else _LONGEST_ROUTE)
        return GuidedRun(values, tuple(guide.route), guide.asked, result) if ended and is_whole else None

    def slacks(self, values: Values, route: Route, count: int) -> list[Slack] | None:
        """Those along a route, which must be `count` in number."""
        run = self.run(values, route, stop=True)
        return found if run and len(found := run.slacks()) == count else None
