"""Finds a formula for the places at which a term changes sign as one variable moves."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from cvartheory.arithmetic.balls import Lattice
from cvartheory.arithmetic.operations import sign_of
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import (
    RATIONAL,
    UNIT,
    built,
    derivative,
    is_rational,
    minus,
    substituted,
    total,
)
from cvartheory.kernel.boxes import inner_point
from cvartheory.kernel.numbers import Ball, Rational
from cvartheory.kernel.operations import divide, multiply
from cvartheory.kernel.terms import VARIABLE, Term, node, variable
from cvartheory.prover.tactics.goal_view import GoalView
from cvartheory.prover.tactics.samples import Point, Samples, nearest, place, shares

_STEPS = 40
_MOST_ATOMS = 6
_LARGEST = 1000  # of the whole numbers in a formula


def _zero(term: Term, point: Point, name: str, a: Rational, b: Rational) -> tuple[Rational, Rational]:
    """A zero between two places, by the Illinois method, and the size of its last step."""

    def at(x: Rational) -> Ball:
        return Samples([point | {name: x}]).values(term)[0]

    at_a, at_b, last = at(a), at(b), abs(b - a)
    for _ in range(_STEPS):
        x = b - at_b.mid() * (b - a) / (at_b.mid() - at_a.mid())
        if not x.is_finite() or last * 10**45 < 1:
            break
        new = nearest(x)
        at_new, last = at(new), abs(new - b)
        if not sign_of(at_new):
            return new, Rational(1, 10**30)
        a, at_a = (a, at_a / 2) if sign_of(at_new) == sign_of(at_b) else (b, at_b)
        b, at_b = new, at_new
    return b, last


def _relation(values: list[Ball], error: Rational) -> list[int]:
    """Small whole weights under which the values nearly sum to 0, by lattice reduction."""
    unit = 1 / max(1000 * error, Rational(1, 10**40))
    rows = [[int(i == j) for j in range(len(values))] for i in range(len(values))]
    lattice = Lattice([[*row, (nearest(x) * unit).floor()] for row, x in zip(rows, values, strict=True)])
    return [*map(int, lattice.lll().tolist()[0][:-1])]


def _formulas(term: Term, point: Point, name: str, error: Rational) -> Iterator[Term]:
    """Guesses for the variable at the point: sums of the other atoms, and ratios of such sums."""
    parts = [part for part in term.parts() if part.operation not in RATIONAL and not is_rational(part)]
    atoms = sorted((part for part in parts if name not in part.variables()), key=lambda one: len(one.parts()))
    plain = [UNIT, *(atom for atom in atoms if atom.operation == VARIABLE)]
    every = [UNIT, *atoms[:_MOST_ATOMS]]
    for above, below in dict.fromkeys(
        (tuple(a), tuple(b)) for a, b in ((plain, [UNIT]), (every, [UNIT]), (every, every))
    ):
        terms = [*above, *(node(multiply, variable(name), one) for one in below)]
        values = [Samples([point]).values(one)[0] for one in terms]
        if all(map(Ball.is_finite, values)):
            weights = _relation(values, error)
            if max(map(abs, weights)) <= _LARGEST and any(weights[len(above) :]):
                summands = [built(multiply, k, one) for k, one in zip(weights, (*above, *below), strict=True)]
                yield node(divide, minus(total(summands[: len(above)])), total(summands[len(above) :]))


def crossings(here: GoalView, term: Term, name: str) -> Iterator[tuple[Point, Rational]]:
    """A few points near which a term changes sign as one variable moves, each with its error."""
    point = {other: side.finite_ends()[0] for other, side in inner_point(here.used).items()}
    places = [place(here.box[name]._replace(whole=False), share) for share in shares(24)]
    signs = map(sign_of, Samples([point | {name: x} for x in places]).values(term))
    seen = [(x, sign) for x, sign in zip(places, signs, strict=True) if sign]
    for a, b in [(a, b) for (a, before), (b, after) in pairwise(seen) if before != after][:4]:
        root, error = _zero(term, point, name, a, b)
        yield point | {name: root}, error


def zeros(here: GoalView, term: Term, name: str) -> Iterator[Term]:
    """Each is a term in the other variables, at which the given term seems to be 0 and to change sign."""
    for point, error in crossings(here, term, name):
        for guess in _formulas(term, point, name, error):
            if sum(here.samples.vanishes(substituted(term, {variable(name): guess}))) > 5:
                yield here.algebra.normal(guess)
                break


def touching(here: GoalView) -> Iterator[list[tuple[list[str], Term]]]:
    """Descriptions of where the conclusion's two sides seem to touch inside the box.

    Each lists some curves, and on each curve some variables equal a term.
    """
    f = here.sign.term

    def is_level(names: list[str], at: Term) -> bool:
        there = substituted(f, dict.fromkeys(map(variable, names), at))
        return any(here.samples.vanishes(there)) and not here.samples.signs(there)

    for name in sorted(here.names, key=lambda name: (here.box[name].bounded, name))[:4]:
        edges = [sign.term for sign in here.goal[:-1] if name in sign.term.variables()]
        with suppress(ArithmeticError, BadInput):
            places = [at for term in (derivative(f, name), *edges) for at in zeros(here, term, name)]
            if found := [([name], at) for at in dict.fromkeys(places) if is_level([name], at)]:
                yield found
    names = sorted(here.names)
    if 1 < len(names) <= 4 and is_level(names[:-1], variable(names[-1])):
        yield [(names[:-1], variable(names[-1]))]
