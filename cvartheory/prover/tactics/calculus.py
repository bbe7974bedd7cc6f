"""The moves that differentiate. Each first divides by a factor that leaves a logarithm or the like alone, so
that the derivative no longer has it.
"""

from collections.abc import Iterator

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import UNIT, built, derivative, is_rational, product, substituted
from cvartheory.kernel.boxes import opened
from cvartheory.kernel.functions import EXP, LOG, raised
from cvartheory.kernel.goals import Task, regular
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.operations import divide, multiply, raising, subtract
from cvartheory.kernel.polynomials import as_power, power_of
from cvartheory.kernel.terms import VARIABLE, Term, node, variable
from cvartheory.prover.tactics.curves import zeros
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, away_from_zeros, step
from cvartheory.prover.tactics.tree import Node


def _coefficients(here: GoalView, name: str) -> Iterator[Term]:
    """What stands beside the highest power of each function of a variable."""
    f = here.sign.term
    try:
        _, atoms = here.numerator(f)
    except (ArithmeticError, BadInput):
        return
    for i, atom in atoms.items():
        if name in atom.variables() and as_power(atom)[0].operation != VARIABLE:
            (k, leading), *_, (_, trailing) = 2 * [*here.by_powers(f, i).items()]
            yield leading
            if atom.operation is EXP:
                yield node(multiply, leading, power_of(atom, Rational(k)))
                yield trailing


def _divisors(here: GoalView, name: str) -> tuple[list[Term], list[Term]]:
    """Those that seem positive, and the factors that change sign and so spoil others."""
    divisors, changing = [UNIT], []
    for coefficient in _coefficients(here, name):
        powers = [one for one in here.algebra.factors(coefficient).powers if name in one.base.variables()]
        oriented = [(here.oriented(base), k) for base, k in powers]
        changing += [base for base, _ in powers if here.oriented(base) is None]
        if all(base for base, _ in oriented):
            divisors.append(product(raised(base, Rational(k)) for base, k in oriented if base))
    return list(dict.fromkeys(divisors)), list(dict.fromkeys(changing))


def _with_powers(x: Term, one: Node) -> Node:
    """Write exp(n·log x) as xⁿ. A sum has its limit at x = 0 only beside parts that have a value there."""
    ((f, _),), box = one.task
    changes = {}
    for part in (part for part in f.parts() if part.operation is EXP):
        for log in (log for log in part.parts() if log.operation is LOG and x in log.parts()):
            if x not in (n := algebra_on(box).normal(part.arguments[0] / log)).parts():
                changes[part] = node(raising, *log.arguments, n)
    if changes:
        one.then("bound", 0, substituted(f, changes))
    return one.children[1] if changes else one


def _by_ends(w: Term, rule: str, name: str, *settings: str, one: Node) -> None:
    if w is not UNIT:
        one = away_from_zeros(one, w).then("scale", 0, w)
    inside = opened(one.task.box, name)
    for goal in regular(one.task.goal[0].term, inside, smooth_in=name):
        if name not in (term := goal[0].term).variables() or 0 in algebra_on(inside).signs(term):
            one = away_from_zeros(one, term, but=name) if goal[0].strict else one
    (_with_powers(variable(name), one) if GoalView(one.task).sums else one).then(rule, name, *settings)


def _move(cost: float, *settings: object) -> Move:
    return Move(cost, lambda one: _by_ends(*settings, one=one))  # type: ignore[arg-type]


def _inside(here: GoalView, name: str) -> GoalView:
    return GoalView(Task(here.goal, opened(here.box, name)))


def _slopes(here: GoalView, names: list[str]) -> Iterator[tuple[str, Term, Term]]:
    for name in names:
        for w in _divisors(here, name)[0][::-1]:
            try:
                yield name, w, derivative(built(divide, here.sign.term, w), name)
            except (ArithmeticError, BadInput):
                break


def monotone(here: GoalView, names: list[str] | None = None) -> Moves:
    for name, w, slope in _slopes(here, names or here.names):
        seen = _inside(here, name).samples.signs(slope)
        if len(seen) < 2:
            trend = "-" if -1 in seen else "+"
            yield _move(0, w, "slope", name, trend, "limit")
            if here.sign.strict:
                yield _move(0, w, "slope", name, trend, "slope")


def cut(cost: float, here: GoalView, name: str, at: Term) -> Move:
    """The cases that a variable is above a term, and below it."""
    if is_rational(at):
        return step(cost, "split", name, at.leaf.floor() if here.box[name].whole else at.leaf)
    return step(cost, "cases", node(subtract, variable(name), at), ">=")


def _is_solvable(here: GoalView, term: Term) -> bool:
    """Whether some variable lies in just one of its atoms, which has just one power."""
    _, atoms = here.numerator(term)
    for name in term.variables():
        own = [i for i, atom in atoms.items() if name in atom.variables()]
        if len(own) == 1 and len(here.by_powers(term, own[0]).keys() - {0}) == 1:
            return True
    return False


def turning(here: GoalView) -> Moves:
    """For a term that is monotone in no variable."""
    changing = [
        (name, w, slope)
        for name, w, slope in _slopes(here, here.names)
        if len(_inside(here, name).samples.signs(slope)) > 1
    ]
    for name, w, slope in changing:
        if 1 not in _inside(here, name).samples.signs(derivative(slope, name)):
            yield _move(0, w, "concave", name)
    cuts: set[object] = set()
    for name, w, slope in changing:
        inside = _inside(here, name)
        try:
            factors = [base for base, k in inside.algebra.factors(slope).powers if k > 0]
        except (ArithmeticError, BadInput):
            factors = []
        factors = [base for base in factors if inside.oriented(base) is None]
        if factors and all(_is_solvable(inside, base) for base in factors):
            yield _move(0, w, "critical", name)
        for at in zeros(inside, slope, name):
            if (name, at) not in cuts:
                cuts.add((name, at))
                yield cut(0, here, name, at)
    for name in here.names:
        for factor in _divisors(here, name)[1]:
            for at in zeros(here, factor, name):
                if (name, at) not in cuts:
                    cuts.add((name, at))
                    yield cut(1, here, name, at)
