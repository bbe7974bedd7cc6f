"""The moves for a goal with hypotheses. They change variables until the hypotheses are sides of the box."""

from functools import partial
from itertools import combinations
from typing import NamedTuple

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import NOUGHT, derivative, minus
from cvartheory.kernel.boxes import Side
from cvartheory.kernel.functions import EXP, LOG, raised
from cvartheory.kernel.goals import Sign
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.operations import add, divide, multiply, subtract
from cvartheory.kernel.polynomials import as_power, is_root, power_of
from cvartheory.kernel.rules.changes import outside
from cvartheory.kernel.terms import Term, as_term, node, variable
from cvartheory.kernel.work import Undecided
from cvartheory.prover.tactics.curves import crossings
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, away_from_zeros, fresh, step
from cvartheory.prover.tactics.guesses import middle
from cvartheory.prover.tactics.tree import Node


class _Unknown(Undecided):
    """The sign of a term must be settled first."""

    def __init__(self, term: Term) -> None:
        super().__init__("a sign is not known")
        self.term = term


def _sign(here: GoalView, term: Term, strict: bool = True) -> int:
    signs = here.algebra.signs(term)
    if {-1, 1} <= signs or (strict and 0 in signs):
        raise _Unknown(term)
    return -1 if -1 in signs else 1


def _undone(here: GoalView, i: int, name: str) -> tuple[object, ...] | None:
    """A step that brings an alternative nearer to being linear in a variable. None if it is."""
    term = here.goal[i].term
    if here.algebra.normal(term) is not term:
        return "simplify", i
    if term.operation is divide:
        below = term.arguments[1]
        return "scale", i, node(divide, _sign(here, below, strict=False), below)
    _, atoms = here.numerator(term)
    moving = {j: atom for j, atom in atoms.items() if name in atom.variables()}
    if moving and all(atom.operation is LOG for atom in moving.values()) and len(moving) > 1:
        j = next(iter(moving))
    elif len(moving) == 1:
        (j,) = moving
    else:
        raise Undecided("it cannot be solved")
    atom, coefficients = moving[j], here.by_powers(term, j)
    (k, leading), rest = next(iter(coefficients.items())), coefficients.get(0, NOUGHT)
    if coefficients.keys() - {0, k}:
        raise Undecided("it cannot be solved")
    sign = _sign(here, leading)
    if atom is variable(name) and k == 1:
        return None
    if leading not in (as_term(1), as_term(-1)):
        return "scale", i, leading if sign > 0 else minus(leading)
    if atom.operation is LOG and k == 1:
        return "through", i, "exp", term
    if len(moving) > 1 or not (atom.operation is EXP or is_root(atom) or k > 1):
        raise Undecided("it cannot be solved")
    if _sign(here, rest, strict=atom.operation is EXP) == sign:
        raise Undecided("it is always true or always false")
    own = power_of(atom, Rational(k))
    inverse = "log" if atom.operation is EXP else 1 / (k * as_power(atom)[1])
    _sign(here, atom, strict=False)
    return "through", i, inverse, own if sign > 0 else rest


def _solving(one: Node, i: int, name: str) -> Node:
    for _ in range(12):
        if (settings := _undone(GoalView(one.task), i, name)) is None:
            return one
        one = one.then(*settings)
    raise Undecided("it cannot be solved")


class _Bound(NamedTuple):
    place: int  # among the alternatives
    term: Term
    lower: bool


def _bound(here: GoalView, index: int, sign: Sign, name: str) -> _Bound:
    slope = here.algebra.normal(derivative(sign.term, name))
    term = here.algebra.normal(node(subtract, variable(name), node(divide, sign.term, slope)))
    return _Bound(index, term, lower=_sign(here, slope) < 0)


def _tightest(here: GoalView, bounds: list[_Bound], lower: bool) -> tuple[_Bound | None, Term | None]:
    """The bound to use on one side, and its excess over another that is sometimes tighter."""
    own = [bound for bound in bounds if bound.lower == lower]
    feasible = here.samples.failures(here.goal[:-1])
    feasible = feasible if sum(feasible) > 3 else [True] * len(feasible)

    def beaten(bound: _Bound) -> Term | None:
        for other in own:
            excess = node(subtract, *((bound.term, other.term) if lower else (other.term, bound.term)))
            if any(x < 0 and counts for x, counts in zip(here.samples.values(excess), feasible, strict=True)):
                return excess
        return None

    best = min(own, key=lambda bound: beaten(bound) is not None, default=None)
    return best, best and beaten(best)


def _bounds(one: Node, name: str, indices: list[int]) -> tuple[Node, list[_Bound]]:
    for i in indices:
        one = _solving(one, i, name)
    here = GoalView(one.task)
    ends = enumerate(outside(name, here.box[name]), len(here.goal))
    return one, [_bound(here, i, sign, name) for i, sign in (*((i, here.goal[i]) for i in indices), *ends)]


def _eliminate(name: str, indices: list[int], one: Node, by_cases: bool = False) -> None:
    solved, bounds = _bounds(one, name, indices)
    here = GoalView(solved.task)
    for a, b in combinations(bounds, 2):
        if a.lower != b.lower and a.term is b.term:
            solved.then("between", name, "", *((a.place, b.place) if a.lower else (b.place, a.place)))
            return
    (low, low_excess), (high, high_excess) = (_tightest(here, bounds, lower) for lower in (True, False))
    used = [bound.place for bound in (low, high) if bound]
    if by_cases:
        one.undo()
        one.then("cases", here.algebra.normal(low_excess or high_excess or NOUGHT), ">=")
        if not (low_excess or high_excess):
            raise Undecided("there are no cases")
    elif min(used) >= len(here.goal):  # the side says more than the hypotheses do
        solved.then("choose", *(i for i in range(len(here.goal)) if i not in indices))
    else:
        new = fresh(here.box, "st" if low and high else "uvw")
        solved.then("between", name, new, *(bound.place if bound else "" for bound in (low, high)))


def _for_variable(here: GoalView, name: str, candidates: range) -> Moves:
    solvable, unknown = [], []
    for i in candidates:
        if name in here.goal[i].term.variables():
            try:
                _solving(Node(here.task), i, name)
                solvable.append(i)
            except _Unknown as error:
                unknown.append(error.term)
            except (ArithmeticError, BadInput):
                continue
    if solvable:
        yield Move(0, partial(_eliminate, name, solvable))
        yield Move(2, partial(_eliminate, name, solvable, by_cases=True))
    for term in unknown[:1]:
        if {-1, 1} <= here.algebra.signs(term):
            yield step(3, "cases", term, ">")
        else:
            yield Move(1, partial(away_from_zeros, term=term))


def is_equation(here: GoalView, a: Sign, b: Sign) -> bool:
    return a.strict and b.strict and all(here.samples.vanishes(node(add, a.term, b.term))[:5])


def _dropping(here: GoalView) -> Moves:
    goal, samples = here.goal, here.samples
    for i in reversed(range(len(goal))):
        if samples.seems_true(goal[i]) and 1 in samples.signs(goal[i].term) | {int(i == len(goal) - 1)}:
            yield step(-2, "choose", i)
    if len(goal) > 2 and not any(is_equation(here, *pair) for pair in combinations(goal, 2)):
        kept = list(range(len(goal)))
        for i in kept[:]:
            others = [goal[j] for j in kept if j != i]
            if sum(samples.failures(tuple(others[:-1]))) > 3 and samples.seems_true(*others):
                kept.remove(i)
        if 1 < len(kept) < len(goal):
            yield step(0, "choose", *kept)


def _combined(j: int, w: Term, one: Node) -> None:
    count = len(one.task.goal)
    one.then("combine", count - 1, j, w).then("choose", *(i for i in range(count) if i != j))


def _combining(here: GoalView) -> Moves:
    """Add to the conclusion the multiple of a hypothesis that cancels one of its atoms."""
    f = here.sign.term
    for j, (h, _) in enumerate(here.goal[:-1]):
        weights = [as_term(1)]
        own, theirs = here.numerator(f)[1], here.numerator(h)[1]
        for i, atom in own.items():
            for k in (k for k, other in theirs.items() if other is atom):
                (m, a), (n, b) = (next(iter(here.by_powers(*pair).items())) for pair in ((f, i), (h, k)))
                if m >= n:
                    weights.append(
                        here.algebra.normal(
                            node(divide, node(multiply, minus(a), raised(atom, Rational(m - n))), b)
                        )
                    )
        for w in dict.fromkeys(weights):
            combined = Sign(node(add, f, node(multiply, w, h)), here.sign.strict)
            if -1 not in here.samples.signs(w) and here.samples.seems_true(
                *here.goal[:j], *here.goal[j + 1 : -1], combined
            ):
                yield Move(1, partial(_combined, j, w))


def _factor_cases(here: GoalView) -> Moves:
    for term, _ in here.goal:
        powers = here.algebra.factors(term).powers
        if len(powers) > 1:
            base = min((base for base, _ in powers), key=lambda base: len(base.parts()))
            if not {-1, 1} <= here.algebra.signs(base):
                yield Move(1, partial(away_from_zeros, term=base))
            elif not any(
                here.algebra.normal(one) is base
                for sign in here.goal
                for one in (sign.term, minus(sign.term))
            ):
                yield step(2, "cases", base, ">")


def _around(name: str, x: Rational, one: Node) -> None:
    for low, high in ((-2, -1), (1, 2)):
        a, b = (x + abs(x) * Rational(k, 100) for k in (low, high))
        where = middle(Side(a, b))
        if one.take(("split", name, str(where.floor() if one.task.box[name].whole else where))):
            one = one.children[1]


def _thresholds(here: GoalView) -> Moves:
    """A hypothesis in one variable that cannot be solved matters only in a strip around its threshold."""
    for term, _ in here.goal[:-1]:
        name, *others = term.variables() or [""]
        if name and not others and sum(name in x.variables() for x in here.numerator(term)[1].values()) > 1:
            for point, _ in crossings(here, term, name):
                if not here.box[name].bounded or here.box[name].width() > abs(point[name]) / 10:
                    yield Move(-10, partial(_around, name, point[name]))


def with_hypotheses(here: GoalView) -> Moves:
    yield from _thresholds(here)
    yield from _dropping(here)
    for name in here.names:
        yield from _for_variable(here, name, range(len(here.goal) - 1))
    yield from _combining(here)
    yield from _factor_cases(here)
    for name in here.names:
        for cost, make in _for_variable(here, name, range(len(here.goal) - 1, len(here.goal))):
            yield Move(cost + 3, make)
