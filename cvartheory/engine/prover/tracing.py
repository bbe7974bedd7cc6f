"""Runs a claim on variables, once for each way through its branches, and writes down what must be shown."""

import functools
import math
import operator
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from hypothesis.errors import UnsatisfiedAssumption

from cvartheory.arithmetic import operations, special
from cvartheory.arithmetic.balls import PRECISIONS, Evaluation, Rational, Undecided
from cvartheory.arithmetic.enclosure import Comparison
from cvartheory.arithmetic.floats import floats_in
from cvartheory.arithmetic.operations import absolute, add, divide, maximum, multiply, power, subtract
from cvartheory.arithmetic.rationals import Values
from cvartheory.arithmetic.relation import Relation
from cvartheory.arithmetic.terms import Term, as_term, node, variable
from cvartheory.engine.claim import Claim, Unmet
from cvartheory.engine.fields import Whole
from cvartheory.engine.outcome import compare
from cvartheory.engine.prover.ranges import ABOVE, BELOW, Box, Side
from cvartheory.engine.prover.rules import Goal, Sign, domain
from cvartheory.engine.reals import Between

_MOST_PATHS, _MOST_BRANCHES, _MOST_GOALS = 300, 40, 5000
_SAME = (add, subtract, multiply, divide, absolute, operations.relative_entropy)
_ENTRIES = {operations.exp: special.EXP, operations.log: special.LOG, operations.sqrt: special.SQRT}


def _refuse_floats(*values: Any) -> None:
    if floats := floats_in(*values):
        raise Undecided(f"the float {min(floats)} is of unknown origin; give it as text if it is exact")


def _goals(comparison: Comparison) -> list[Goal]:
    """An equation is two inequalities. A clause that fixed numbers settle is left out."""

    def signs(relation: Relation) -> list[Sign]:
        small, large = relation.ordered()
        orders = [(large, small), (small, large)][: 1 + (relation.symbol == "==")]
        return [Sign(node(subtract, a, b), "=" not in relation.symbol) for a, b in orders]

    _refuse_floats(*(side for left, _, right in comparison._relations for side in (left, right)))
    unsettled = (c for c in comparison._clauses if not any(Term not in map(type, r) and r.holds() for r in c))
    return [goal for clause in unsettled for goal in product(*map(signs, clause))]


@dataclass
class _Tracer:
    """Follows one way through the claim. It takes the branches in `script`, and then the true ones."""

    script: list[bool]
    taken: list[bool] = field(default_factory=list)
    elsewhere: list[Goal] = field(
        default_factory=lambda: [()]
    )  # the point does not come this way if all hold
    goals: list[Goal] = field(default_factory=list)

    def require(self, goals: list[Goal]) -> None:
        self.goals += [other + goal for other in self.elsewhere for goal in goals]
        if len(self.goals) > _MOST_GOALS:
            raise Undecided("the claim has too many branches")

    def decide(self, comparison: Comparison) -> bool:
        answer = self.script[len(self.taken)] if len(self.taken) < len(self.script) else True
        self.taken.append(answer)
        self.elsewhere = [
            a + b for a in self.elsewhere for b in _goals(~comparison if answer else comparison)
        ]
        if len(self.taken) > _MOST_BRANCHES or len(self.elsewhere) > _MOST_GOALS:
            raise Undecided("the claim has too many branches")
        return answer

    def _node(self, operation: Any, *arguments: Any) -> Term:
        made = node(operation, *arguments)
        self.require(domain(made))
        return made

    def _power(self, base: Any, exponent: Any) -> Any:
        if type(exponent) is not Rational:
            return self._node(special.EXP, node(multiply, exponent, self._node(special.LOG, base)))
        if exponent <= 0:
            return self._node(divide, 1, self._power(base, -exponent)) if exponent else operations.ONE
        if exponent.q == 1:
            return node(power, base, exponent)
        return self._node(special.root_power(int(exponent.p), int(exponent.q)), base)

    def apply(self, operation: Any, *values: Any) -> Any:
        _refuse_floats(*values)
        if operation in _SAME or type(operation) is special.Function or operation in _ENTRIES:
            return self._node(_ENTRIES.get(operation, operation), *values)
        if operation is power:
            return self._power(*values)
        if operation is operator.neg:
            return node(subtract, 0, *values)
        if operation is maximum:
            return as_term(functools.reduce(functools.partial(node, maximum), values))
        if operation is operations.minimum:
            return node(subtract, 0, self.apply(maximum, *(node(subtract, 0, value) for value in values)))
        raise Undecided(f"the prover has no rule for {operation.__name__} of a variable")


def _follow(claim: Claim, values: Values, tracer: _Tracer, evaluation: Evaluation) -> None:
    try:
        result = compare(claim, values)
        tracer.require(_goals(result) if isinstance(result, Comparison) else [()])
    except (Unmet, UnsatisfiedAssumption):
        pass
    except Undecided:
        raise
    except (Exception, SystemExit):  # then no point may come this way
        tracer.require([()])
    if evaluation.doubt or evaluation.floats:
        raise Undecided(
            evaluation.doubt or f"a branch rests on the float {min(evaluation.floats)}, of unknown origin"
        )


def goals_of(claim: Claim, values: Values) -> list[Goal]:
    """All that must be shown where some inputs are variables.

    That is the claim's comparison, and that each of its operations is defined.
    """
    goals: list[Goal] = []
    scripts: list[list[bool]] = [[]]
    for _ in range(_MOST_PATHS):
        tracer = _Tracer(script := scripts.pop())
        evaluation = Evaluation(PRECISIONS[0], math.inf, tracer=tracer)
        evaluation.run(_follow, claim, values, tracer, evaluation)
        goals += tracer.goals
        scripts += [[*tracer.taken[:i], False] for i in range(len(script), len(tracer.taken))]
        if not scripts:
            return list(dict.fromkeys(goals))
    raise Undecided("the claim has too many branches")


def has_box(claim: Claim) -> bool:
    family = claim._family
    return bool(
        family and not claim._exists and all(isinstance(f, Between | Whole) for f in family.fields.values())
    )


def box_of(claim: Claim) -> Box:
    """The whole region of a claim. It raises if that is no box."""
    family, box = claim._family, {}
    if family is None or not has_box(claim):
        raise Undecided("only a claim about single numbers, over ct.cases.numbers, can be proved")
    for name, one in family.fields.items():
        if isinstance(one, Whole):
            top = Rational(one.high) if one.strict else ABOVE
            box[name] = Side(Rational(one.low), top, "[]" if one.strict else "[)", True)
        elif isinstance(one, Between):
            if one.floats:
                raise Undecided(
                    f"the end {one.floats[0]} is a float of unknown origin; give it as text if it is exact"
                )
            low, high = (
                infinite if end is None else end for end, infinite in ((one.low, BELOW), (one.high, ABOVE))
            )
            box[name] = Side(low, high, one.ends)
    return box


def cells(claim: Claim, box: Box, listed: bool) -> Iterator[tuple[Box, list[Goal]]]:
    """The box with its goals, or if `listed`, one part of it for each value of its integers."""
    names = [name for name, side in box.items() if side.whole and listed]
    if any(box[name].high is ABOVE for name in names):
        raise Undecided("the claim needs its integers one at a time, and they have no end")
    sizes = [int(box[name].high - box[name].low) + 1 for name in names]
    for number in range(math.prod(sizes)):
        point = {}
        for name, size in zip(names, sizes, strict=True):
            number, offset = divmod(number, size)
            point[name] = box[name].low + offset
        values = {name: point.get(name) if name in point else variable(name) for name in box}
        yield box | {name: Side(n, n, "[]", True) for name, n in point.items()}, goals_of(claim, values)
