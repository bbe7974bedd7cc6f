"""Runs a claim so as to see how near each of its hypotheses is to failing.

A *route* is the list of answers that a run gives to the comparisons on which it branches, in its filters, its
assumptions and its own code. A run can be held to the route of another case, so that the *slack* of each of
those comparisons is seen on both sides of its boundary. Such runs only steer: no verdict counts them.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from cvartheory._limits import Budget, TooCostly, limit
from cvartheory.arithmetic.balls import Evaluation, Exact, binary, current, magnitude, rounding
from cvartheory.arithmetic.clauses import Clause, Clauses, negation
from cvartheory.arithmetic.operations import subtract
from cvartheory.arithmetic.rationals import Values
from cvartheory.arithmetic.relation import Relation
from cvartheory.arithmetic.tracer import Tracer
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import compare
from cvartheory.formulas.values import Unmet
from cvartheory.kernel.numbers import ONE, Ball, Rational
from cvartheory.kernel.work import check_limits

_LONGEST_ROUTE = 60
_OPERATIONS = 100_000  # for one run, which may have passed a hypothesis that keeps it short
_LONGEST_NUMBER = 10_000  # bits
_HAIR = Rational(1, 10**200)

Route = tuple[bool, ...]


class Slack(NamedTuple):
    """The side of a relation that should be larger, minus the other. It is None if it is infinite or vast."""

    relation: Relation
    amount: Rational | None
    is_exact: bool = False

    @property
    def is_equation(self) -> bool:
        return self.relation.symbol == "=="

    @property
    def is_strict(self) -> bool:
        return "=" not in self.relation.symbol

    @property
    def is_met(self) -> bool:
        if self.amount is None or (self.amount == 0 and self.is_exact):
            return self.amount is None or not self.is_strict
        return self.amount > 0 and not self.is_equation


def _slack(relation: Relation) -> Slack:
    small, large = relation.ordered()
    amount = rounding(subtract, large, small)
    if type(amount) is Ball and amount.is_finite():
        mantissa, exponent = binary(amount)
        if abs(exponent) < _LONGEST_NUMBER:
            return Slack(relation, mantissa * Rational(2) ** exponent)
    return Slack(relation, amount, is_exact=True) if type(amount) is Rational else Slack(relation, None)


def slack_of(clause: Clause) -> Slack:
    """That of the relation which does best."""
    if len(clause) == 1:
        return _slack(clause[0])
    return _slack(min(clause, key=lambda relation: (relation.holds() is not True, relation.score())))


class Run(NamedTuple):
    """`result` is None if the run ended at a hypothesis, or at the end of the route that it was given."""

    route: Route
    asked: list[Clauses]
    result: Clauses | None

    def slacks(self) -> list[Slack]:
        """They are all met where each answer is right."""
        answers = zip(self.asked, self.route, strict=True)
        return [slack_of(clause) for one, answer in answers for clause in (one if answer else negation(one))]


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
    family: Family
    budget: Budget
    runs: int = 0

    def run(self, values: Values, route: Route = (), stop: bool = False) -> Run | None:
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
        return Run(tuple(guide.route), guide.asked, result) if ended and is_whole else None

    def slacks(self, values: Values, route: Route, count: int) -> list[Slack] | None:
        """Those along a route, which must be `count` in number."""
        run = self.run(values, route, stop=True)
        return found if run and len(found := run.slacks()) == count else None


Place = tuple[str, int | None]  # an input, and an entry of it


def number_at(values: Values, place: Place) -> Any:
    name, i = place
    return values[name] if i is None else values[name][i]


def with_numbers(values: Values, numbers: Mapping[Place, Exact]) -> Values:
    new = dict(values)
    for (name, i), number in numbers.items():
        new[name] = number if i is None else (*new[name][:i], number, *new[name][i + 1 :])
    return new


class Direction(NamedTuple):
    """A step of 1 adds each of `rates` to the number at its place. The first is the one that leads."""

    rates: dict[Place, Exact]
    size: Rational  # of the leading number, or of the others if it is 0
    is_whole: bool = False


def moved(values: Values, directions: Sequence[Direction], steps: Sequence[Exact]) -> Values:
    numbers: dict[Place, Exact] = {}
    for direction, step in zip(directions, steps, strict=True):
        for place, rate in direction.rates.items():
            numbers[place] = numbers.get(place, number_at(values, place)) + step * rate
    return with_numbers(values, numbers)


def short_step(values: Values, direction: Direction, step: Rational, bits: float) -> Exact:
    """Nearly this step, to so many bits, but one that takes the leading number to a short decimal."""
    if direction.is_whole:
        return int(step.ceil() if step > 0 else step.floor())
    place, rate = next(iter(direction.rates.items()))
    if not step or rate != 1:
        return to_bits(step, bits)
    number, unit = number_at(values, place), _unit(step, bits)
    return _nearest(number + step, unit) - number


def _nearest(number: Rational, unit: Rational) -> Rational:
    return (number / unit + Rational(1, 2)).floor() * unit


def _unit(number: Rational, bits: float) -> Rational:
    return Rational(10) ** math.floor((magnitude(number).log_size - bits * math.log(2)) / math.log(10))


def to_bits(number: Rational, bits: float) -> Rational:
    """A decimal that agrees with the number to about so many bits."""
    return number and _nearest(number, _unit(number, bits))


def places_in(values: Values) -> Iterator[Place]:
    for name, value in values.items():
        yield from ((name, i) for i in (range(len(value)) if type(value) is tuple else [None]))


def real_places(values: Values) -> list[Place]:
    return [place for place in places_in(values) if type(number_at(values, place)) is Rational]


def with_reals(values: Values, change: Callable[[Rational], Rational]) -> Values:
    return with_numbers(values, {place: change(number_at(values, place)) for place in real_places(values)})


def is_blocked(family: Family, values: Values, direction: Direction, side: int) -> bool:
    """Whether the case lies on an end of its range."""
    return bool(family.problem(moved(values, [direction], [side if direction.is_whole else side * _HAIR])))


def directions_at(family: Family, values: Values) -> list[Direction]:
    """One for each number that can move. A probability takes its gain from the largest one."""
    places, found = [*places_in(values)], []
    sizes = [abs(number_at(values, place)) for place in real_places(values)]
    usual = min(filter(None, sizes), key=lambda size: max(size, 1 / size), default=ONE)
    for name, i in places:
        number = number_at(values, (name, i))
        ways: list[dict[Place, Exact]] = [{(name, i): 1}]
        if i is not None and (largest := values[name].index(max(values[name]))) != i:
            ways.append({(name, i): 1, (name, largest): -1})
        for rates in ways:
            direction = Direction(rates, Rational(abs(number)) or usual, type(number) is int)
            if not all(is_blocked(family, values, direction, side) for side in (1, -1)):
                found.append(direction)
                break
    return found
