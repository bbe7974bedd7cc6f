"""The moves that lose nothing, so that the search makes them without trying others."""

from functools import partial

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import minus, product
from cvartheory.kernel.functions import LGAMMA, raised
from cvartheory.kernel.goals import clear, free, is_whole
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.operations import absolute, maximum, raising, relative_entropy, subtract
from cvartheory.kernel.rules.casework import branches
from cvartheory.kernel.terms import Term, node, variable
from cvartheory.prover.tactics.estimates import term_of
from cvartheory.prover.tactics.goal_view import (
    GoalView,
    Move,
    Moves,
    away_from_zeros,
    closed_ends,
    of_each_kind,
    step,
    without_end,
)
from cvartheory.prover.tactics.guesses import parts_of
from cvartheory.prover.tactics.linear import by_adding
from cvartheory.prover.tactics.renaming import nested_products
from cvartheory.prover.tactics.solving import LETTER, normal_or_same
from cvartheory.prover.tactics.substituting import between_integers, equations, from_zero
from cvartheory.prover.tactics.unfolding import unfolding


def _divergences(here: GoalView) -> Moves:
    """a·log(a/b) is a formula in logs only where a is not 0."""
    for part in parts_of(here.goal, relative_entropy):
        for x in part.arguments:
            if here.algebra.signs(x) == {0, 1} and closed_ends(here.box, x.variables()):
                yield Move(0, partial(away_from_zeros, term=x))


def _false_alternatives(here: GoalView) -> Moves:
    goal = here.goal
    kept = [
        i
        for i, sign in enumerate(goal)
        if sign not in goal[i + 1 :]
        and not (here.samples.seems_true(sign.negated()) and clear((sign.negated(),), here.box))
    ]
    if kept[1:] and not here.sums and all(x.is_nan() for x in here.samples.values(here.sign.term)):
        kept.pop()  # the conclusion has no value, so the hypotheses must clash
    if kept and len(kept) < len(goal):
        yield step(0, "choose", *kept)


def _normal_forms(here: GoalView) -> Moves:
    for i, sign in enumerate(here.goal):
        if normal_or_same(sign.term, here.box) is not sign.term:
            yield step(0, "simplify", i)


def _known_factors(here: GoalView) -> Moves:
    """A hypothesis keeps a factor that may be 0."""
    for i, (term, strict) in enumerate(here.goal):
        try:
            _, powers = here.algebra.factors(term)
        except (ArithmeticError, BadInput):
            continue
        known, may_vanish = [], len(here.goal) == 1 and not strict
        for base, k in powers:
            signs = here.algebra.signs(base)
            if k < 0 or may_vanish or 0 not in signs:
                if not {-1, 1} <= signs:
                    known.append(raised(minus(base) if -1 in signs else base, Rational(k)))
                elif k % 2 == 0:
                    known.append(raised(base, Rational(k)))
        if known and (len(powers) > 1 or powers[0].exponent != 1):
            yield step(0, "scale", i, product(known))


def _plain_bounds(here: GoalView) -> Moves:
    """A hypothesis such as x ≤ 2 cuts the side, and k < n becomes k ≤ n − 1."""
    for i, (term, strict) in enumerate(here.goal[:-1]):
        names = free(term, here.box)
        if not strict and is_whole(term, here.box) and names:
            yield step(0, "integers", i)
        if len(names) != 1:
            continue
        (name,), side = names, here.box[names[0]]
        for base, _ in _factors(here, term):
            top, atoms = here.numerator(base)
            if [*atoms.values()] != [variable(name)] or top.total_degree() != 1:
                continue
            root = -top(*[0] * top.context().nvars()) / top.leading_coefficient()
            if side.low < root < side.high:
                yield step(0, "split", name, root.floor() if side.whole else root)
            for _, lower in closed_ends(here.box, names):
                if root == (side.low if lower else side.high):
                    yield Move(0, partial(without_end, name=name, lower=lower))


def _factors(here: GoalView, term: Term) -> list[tuple[Term, int]]:
    try:
        return list(here.algebra.factors(term).powers)
    except (ArithmeticError, BadInput):
        return []


def _kinks(here: GoalView) -> Moves:
    if kinks := parts_of(here.goal, absolute, maximum):
        yield step(0, "branch", "+" if 1 in here.samples.signs(node(subtract, *branches(kinks[0]))) else "-")


def _powers(here: GoalView) -> Moves:
    """aᵇ is a formula in exp and log only where the sign of a is known. So it is in the terms of a sum."""
    inside = [x for part in here.sums for x in term_of(part, LETTER).parts()]
    for part in (*here.parts, *inside):
        if part.operation is raising and LETTER not in (a := part.arguments[0]).parts():
            signs = here.algebra.signs(a)
            x = part.arguments[1] if signs == {0} and part in here.parts else a
            if 0 in here.algebra.signs(x) and len(here.algebra.signs(x)) == 2:
                yield Move(0, partial(away_from_zeros, term=x))
            elif len(signs) == 3 and not here.goal[1:]:
                yield step(0, "cases", a, ">")


def _counts(here: GoalView) -> Moves:
    """Elsewhere calculus does better with real numbers."""
    yield from between_integers(here) if here.sums or parts_of(here.goal, LGAMMA, raising) else ()


def tidying(here: GoalView) -> Moves:
    plain = [_false_alternatives, by_adding, _divergences, _plain_bounds, _normal_forms, _kinks, equations]
    return of_each_kind(
        here, [*plain, _known_factors, nested_products, _counts, from_zero, _powers, unfolding]
    )
