"""Follows one path through a claim, and writes down what a proof must show of it."""

import functools
import inspect
import math
import operator
import traceback
from collections.abc import Callable, Iterator
from itertools import count, product
from typing import Any

from cvartheory._errors import NoValue
from cvartheory.arithmetic import operations
from cvartheory.arithmetic.balls import Ball, Operation, Rational, Undecided, current, rounding
from cvartheory.arithmetic.clauses import Clause, Clauses, negation, sides
from cvartheory.arithmetic.enclosure import Enclosure, computed, enclosing, value
from cvartheory.arithmetic.floats import Value, floats_in
from cvartheory.arithmetic.functions.entry import Function, varies
from cvartheory.arithmetic.functions.exponential import EXP, LOG, OF_A_VARIABLE, root_power
from cvartheory.arithmetic.functions.factorials import gamma
from cvartheory.arithmetic.functions.rounding import CEIL, FLOOR
from cvartheory.arithmetic.history import HISTORY
from cvartheory.arithmetic.operations import absolute, add, divide, maximum, multiply, power, subtract
from cvartheory.arithmetic.relation import Relation
from cvartheory.arithmetic.terms import Term, as_term, node, variable
from cvartheory.claims.hypotheses import Place, in_a_hypothesis
from cvartheory.formulas.digests import operation_name
from cvartheory.formulas.paths import TOO_MANY, Branch, Follower
from cvartheory.prover.forms.boxes import ABOVE, BELOW, Box, Side
from cvartheory.prover.forms.constants import formula_of
from cvartheory.prover.forms.ranges import vanishes_at
from cvartheory.prover.forms.sums import sum_term
from cvartheory.prover.rules.goals import Goal, Sign, clear, domain, is_whole, regular
from cvartheory.prover.rules.infinities import determinate

_MOST_GOALS = 5000
_SAME = (add, subtract, multiply, divide, absolute, operations.relative_entropy)
# Other functions are traced through formulas that may have a smaller domain, as Γ is through log Γ.
_SAME_DOMAIN = {"log", "log1p", "sqrt", "asin", "acos", "atanh", "tan", "mod"}
_OF_VARIABLES: dict[str, Callable[[Enclosure], Enclosure]] = {
    "floor": lambda x: computed(FLOOR, x),
    "ceil": lambda x: computed(CEIL, x),
    "factorial": lambda n: gamma(n + 1),
}


def _refuse_floats(*values: Value) -> None:
    if floats := floats_in(*values):
        raise Undecided(f"the float {min(floats)} is of unknown origin; give it as text if it is exact")


def _signs(relation: Relation) -> list[Sign]:
    """An equation is two inequalities."""
    small, large = relation.ordered()
    if relation.symbol == "==":
        return [Sign(node(subtract, large, small)), Sign(node(subtract, small, large))]
    return [Sign(node(subtract, large, small), strict="=" not in relation.symbol)]


def _is_true_of_fixed_numbers(relation: Relation) -> bool:
    return Term not in (type(relation.left), type(relation.right)) and relation.holds() is True


def _unsettled(clauses: Clauses) -> list[Clause]:
    """Those that fixed numbers do not make true."""
    _refuse_floats(*sides(clauses))
    return [clause for clause in clauses if not any(map(_is_true_of_fixed_numbers, clause))]


def _goals(clauses: list[Clause]) -> list[Goal]:
    return [goal for clause in clauses for goal in product(*map(_signs, clause))]


def _determinate(relation: Relation) -> list[Goal]:
    return determinate(as_term(relation.left)) + determinate(as_term(relation.right))


def _determinate_or_moot(clause: Clause) -> list[Goal]:
    """A relation needs no value where another one, which always has a value, makes the clause true."""
    needs = [*map(_determinate, clause)]
    others = [_signs(relation) for relation, need in zip(clause, needs, strict=True) if not need]
    return [(*other, *goal) for need in needs for goal in need for other in product(*others)]


def _stack() -> Iterator[Place]:
    return ((frame.f_code, frame.f_lasti) for frame, _ in traceback.walk_stack(inspect.currentframe()))


class Tracer(Follower):
    """Gathers the goals of one path. A point does not come this way if all the goals in `elsewhere` hold."""

    def __init__(self, box: Box, released: bool, total_hypotheses: bool, script: list[Branch]) -> None:
        super().__init__(script)
        self.box, self.released, self._total_hypotheses = box, released, released or total_hypotheses
        self.elsewhere: list[Goal] = [()]
        self.goals: list[Goal] = []
        self.results: list[Goal] = []  # those of the goals that are the claim's comparison
        self.determinate: list[Goal] = []
        self.indices: Box = {}  # of its sums
        self.counts = False  # it took an integer that Python would have counted with as a variable
        self._summing: list[tuple[Term, Goal]] = []  # each index, and the signs that it is past a limit
        self._calls: list[str] = []  # the named functions that are running
        self._constants: list[Term] = []
        self._told: set[int] = set()

    def _here(self, goals: list[Goal]) -> list[Goal]:
        if len(self.goals) + len(self.elsewhere) * len(goals) > _MOST_GOALS:
            raise Undecided(TOO_MANY)
        past = tuple(sign for _, signs in self._summing for sign in signs)
        return [other + past + goal for other in self.elsewhere for goal in goals]

    def decide(self, clauses: Clauses) -> bool:
        if any(k in as_term(side).parts() for k, _ in self._summing for side in sides(clauses)):
            raise Undecided("the terms of a sum with a variable limit have a branch")
        answer = super().decide(clauses)
        goals = _goals(_unsettled(negation(clauses) if answer else clauses))
        relations = [relation for clause in _unsettled(clauses) for relation in clause]
        self.determinate += self._here([goal for relation in relations for goal in _determinate(relation)])
        if len(self.elsewhere) * len(goals) > _MOST_GOALS:
            raise Undecided(TOO_MANY)
        self.elsewhere = [a + b for a in self.elsewhere for b in goals]
        return answer

    def finish(self, result: Clauses | None) -> None:
        """No point may come to an error."""
        super().finish(result)
        unsettled = _unsettled(result or ())
        self.results = self._here([()] if result is None else _goals(unsettled))
        self.goals += self.results
        for clause in unsettled:
            self.determinate += self._here(_determinate_or_moot(clause))

    def doubt(self) -> str:
        if doubt := super().doubt():
            return doubt
        floats = current.get().floats
        return f"a branch rests on the float {min(floats)}, of unknown origin" if floats else ""

    def _branch_on_domain(self, part: Term) -> None:
        """In a hypothesis, the points outside the domain get a path, with the error that a number gets."""
        is_as_written = not self._summing and set(self._calls) <= _SAME_DOMAIN
        if self._total_hypotheses or not is_as_written or not in_a_hypothesis(_stack()):
            return
        if all(rounding(clear, goal, self.box) for goal in domain(part)):
            return
        operation, x = part.operation, enclosing(part.arguments[-1])
        if operation is divide and x == 0:
            raise ZeroDivisionError("division by zero")
        if isinstance(operation, Function):
            ends = [(x, operation.low), (operation.high, x)]
            if any(a < b for a, b in ends if a is not None and b is not None):
                raise NoValue(f"the argument of {operation.name} lies outside its domain")

    def _node(self, operation: Operation, *arguments: object) -> Term:
        made = node(operation, *arguments)
        self._branch_on_domain(made)
        self.goals += self._here(domain(made))
        return made

    def _vanishes_at_an_end(self, term: Term) -> bool:
        for name in term.variables():
            side = self.box[name]
            for end, included in ((side.low, side.has_low), (side.high, side.has_high)):
                if included and rounding(vanishes_at, term, self.box, name, end):
                    return True
        return False

    def _any_power(self, base: Term, exponent: Value) -> Value:
        """It is exp(exponent·log(base)), and a base that reaches 0 gets a branch for that."""
        if self.released or not self._vanishes_at_an_end(base):
            self.goals += self._here(
                domain(logarithm := node(LOG, base))
            )  # no branch, since (−1)ⁿ has a value
            return node(EXP, node(multiply, exponent, logarithm))
        if enclosing(base) > 0:
            return node(EXP, node(multiply, exponent, node(LOG, base)))
        self.goals += self._here([(Sign(base),), (Sign(as_term(exponent)),)])
        return operations.ZERO if enclosing(exponent) > 0 else operations.ONE

    def _power(self, base: Value, exponent: Value) -> Value:
        if base is operations.E:
            return node(EXP, exponent)
        if not isinstance(exponent, Rational):
            return self._any_power(as_term(base), exponent)
        if exponent <= 0:
            return self._node(divide, 1, self._power(base, -exponent)) if exponent else operations.ONE
        if exponent.q == 1:
            return node(power, base, exponent)
        return self._node(root_power(int(exponent.p), int(exponent.q)), base)

    def note(self, result: Value, operation: Operation, values: tuple[Value, ...]) -> None:
        """An irrational constant keeps its formula, with which the normal form works exactly."""
        if type(result) is Ball and all(
            type(one) in (Ball, Rational) and one is not result for one in values
        ):
            for one in values:
                HISTORY.retell(one, self, self._told)
            if (formula := formula_of(operation, values)) is not None:
                self._constants.append(as_term(result))
                self._constants[-1].notes["formula"] = formula

    def call(self, name: str, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        self._calls.append(name)
        try:
            return self._called(name, function, *arguments, **options)
        finally:
            self._calls.pop()

    def _called(self, name: str, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """Some would ask for one whole number."""
        if name in _OF_VARIABLES and len(arguments) == 1 and varies(*arguments):
            x = Enclosure(*arguments)
            if name != "factorial" or self.is_whole(x):
                self.counts = True
                return _OF_VARIABLES[name](x)
        return function(*arguments, **options)

    def is_whole(self, number: object) -> bool:
        return is_whole(as_term(value(number)), self.box)

    def _index(self) -> Term:
        """An integer variable that is no input, and no index of a sum around this one."""
        taken = (self.box.keys() - self.indices.keys()) | {k.leaf for k, _ in self._summing}
        name = next(name for name in ("k" + "′" * i for i in count()) if name not in taken)
        self.indices[name] = Side(BELOW, ABOVE, "()", whole=True)
        self.box, self.counts = self.box | self.indices, True
        return variable(name)

    def bind(self, name: str, compute: Callable[..., Any], function: Any, low: Any, high: Any) -> Any:
        """A sum with a variable limit stays a sum. Each of its terms must be finite."""
        if name != "sum" or not varies(low, high):
            return compute(function, low, high)
        if any(type(value(limit)) is float for limit in (low, high)):
            raise Undecided("it has an endless sum whose other limit is a variable")
        first = value(low if self.is_whole(low) else math.ceil(Enclosure(low)))
        last = value(high if self.is_whole(high) else math.floor(Enclosure(high)))
        k = self._index()
        past = (Sign(node(subtract, first, k), strict=True), Sign(node(subtract, k, last), strict=True))
        self._summing.append((k, past))
        try:
            _refuse_floats(body := value(function(enclosing(k))))
            self.goals += self._here([task.goal for task in rounding(regular, as_term(body), self.box)])
        finally:
            self._summing.pop()
        return enclosing(sum_term(as_term(body), k.leaf, first, last))

    def apply(self, operation: Operation, *values: Value) -> Value:
        _refuse_floats(*values)
        for one in values:
            HISTORY.retell(one, self, self._told)
        operation = OF_A_VARIABLE.get(operation, operation)
        if operation in _SAME or type(operation) is Function:
            return self._node(operation, *values)
        if operation is power:
            return self._power(*values)
        if operation is operator.neg:
            return node(subtract, 0, *values)
        if operation is maximum:
            return as_term(functools.reduce(functools.partial(node, maximum), values))
        if operation is operations.minimum:
            return node(subtract, 0, self.apply(maximum, *(node(subtract, 0, value) for value in values)))
        raise Undecided(f"the prover has no rule for {operation_name(operation)} of a variable")
