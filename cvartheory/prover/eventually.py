"""Whether a claim holds as one of its inputs nears an end of its range, from the expansions of its formulas.

No number need be as far out as that: log log log x passes 3 only where x has 200 million digits.
"""

from typing import NamedTuple

from cvartheory.arithmetic.balls import Evaluation, hull, rounding
from cvartheory.arithmetic.rationals import Values
from cvartheory.claims.definition import Definition
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import minus
from cvartheory.kernel.boxes import Box, End, opened
from cvartheory.kernel.goals import Goal
from cvartheory.kernel.limits import LENGTHS, Approach, TooShort
from cvartheory.kernel.meaning import goals_of
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.numbers import ONE, Rational
from cvartheory.kernel.operations import absolute, maximum, subtract
from cvartheory.kernel.ranges import range_of
from cvartheory.kernel.terms import Term, as_term, node, variable
from cvartheory.kernel.work import Undecided
from cvartheory.prover.plan import COUNTING, Plan


class Edge(NamedTuple):
    """An end of the range of one input. `inward` is 1 at the lower end, and −1 at the upper."""

    name: str
    end: End
    inward: int
    whole: bool
    followers: tuple[str, ...] = ()  # other inputs that go there with it

    def ratios(self, case: Values) -> dict[str, Rational]:
        """Of each follower to the input: that in a case if they are positive rationals, and otherwise 1."""
        own = case[self.name]
        kept = [name for name in self.followers if type(own) is type(case[name]) is Rational]
        return dict.fromkeys(self.followers, ONE) | {
            name: case[name] / own for name in kept if min(own, case[name]) > 0
        }

    def __str__(self) -> str:
        end = repr(self.end).replace("inf", "∞").replace("-", "−")
        return " = ".join((self.name, *self.followers, end))


class _Signs:
    def __init__(self, box: Box, edge: Edge) -> None:
        self.box, self.edge = opened({edge.name: box[edge.name]}, edge.name), edge

    def _smooth(self, part: Term, *arguments: Term) -> Term:
        """Near the edge, an absolute value or a maximum takes one of its sides."""
        if part.operation is absolute:
            return arguments[0] if self.of(arguments[0]) >= 0 else minus(arguments[0])
        if part.operation is maximum:
            return arguments[0] if self.of(node(subtract, *arguments)) >= 0 else arguments[1]
        return node(part.operation, *arguments) if arguments else part

    def of(self, term: Term) -> int:
        """The sign that a term keeps near the edge. It raises Undecided if that is not certain."""
        term = term.fold(self._smooth)
        for length in LENGTHS:
            limit = Approach(algebra_on(self.box), *self.edge[:3], length)
            try:
                expansion = limit.expand(term)
            except TooShort:
                continue
            if expansion.size is None or expansion.terms:
                sign = limit.sign(expansion.terms[0][1]) if expansion.terms else 0
                if all(range_of(condition, self.box).low > 0 for condition in limit.positive):
                    return sign
        raise Undecided("the limit cannot be found")

    def show(self, goal: Goal) -> bool | None:
        """In order, since a later term may have a value only where an earlier one has the wrong sign."""
        for term, strict in goal:
            try:
                if self.of(term) >= strict:
                    return True
            except Undecided:
                return None
        return False


def holds_near(claim: Definition, edge: Edge, others: Values) -> bool | None:
    """Whether it holds all the way to the edge from some point on, with the other inputs fixed.

    It is None if that is not known, and if the hypotheses keep an input from the edge it is True.
    """
    try:
        plan = Plan(claim, listed=False)
        box, part = plan.box, plan.trace_at({}).part
        if any(one.operation in (*COUNTING, "sum") and one.variables() for one in part.conclusion.parts()):
            return None
        fixed = {variable(name): as_term(others[name]) for name in box if name != edge.name}
        for name in part.variables.keys() - box.keys():  # a constant that has no formula
            fixed[variable(name)] = as_term(rounding(hull, part.variables[name].finite_ends()))
        tied = {variable(name): variable(edge.name) * x for name, x in edge.ratios(others).items()}
        signs = _Signs(box, edge)
        goals = Evaluation().run(rounding, goals_of, part, fixed | tied)
        found = [
            Evaluation().run(rounding, signs.show, goal) for goal in goals.goals if goal in goals.results
        ]
    except (ArithmeticError, BadInput):
        return None
    return False if False in found else None if None in found else True
