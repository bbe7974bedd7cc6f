"""The normal form of a term on a box, and the signs that it may have there.

The normal form is a ratio of polynomials in plain atoms. It has a value wherever the term has one on the box,
and the same value. Stored proofs rely on its exact shape.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

from . import identities
from .algebra import RATIONAL, built
from .boxes import Box, Side, closed, narrowed
from .coefficients import ANY, POSITIVE, Signs, polynomial_signs
from .functions import COS, SIN, Function
from .numbers import PI, ZERO, Rational
from .operations import add, divide, subtract
from .polynomials import Factor, Factors, Quotient, factored, in_atoms, ratio_term
from .ranges import Range, range_of
from .terms import CONSTANT, VARIABLE, Term, as_term, node
from .work import BadInput, Undecided

_Result = TypeVar("_Result")


def _kept(method: Callable[["Algebra", Term], _Result]) -> Callable[["Algebra", Term], _Result]:
    """A failure is kept too."""

    @functools.wraps(method)
    def recall(algebra: "Algebra", term: Term) -> _Result:
        if (key := (method, term)) not in algebra.kept:
            try:
                algebra.kept[key] = method(algebra, term)
            except (ArithmeticError, BadInput):
                algebra.kept[key] = None
        if algebra.kept[key] is None:
            raise Undecided("the formula has no normal form")
        return algebra.kept[key]

    return recall


def _times(a: Signs, b: Signs) -> Signs:
    return frozenset(x * y for x in a for y in b)


class Algebra:
    """All that it says of a term is true at the points of the box at which the term has a value."""

    def __init__(self, box: Box) -> None:
        self.box = box
        self.kept: dict[object, Any] = {}
        self._expanded: dict[Term, Term] = {}
        self._ranges: dict[Term, Range] = {}

    def _visit(self, part: Term, *arguments: Term) -> Term:
        if part.operation == VARIABLE:
            side = self.box[part.leaf]
            return as_term(side.low) if side.low == side.high else part
        if part.operation == CONSTANT:
            return part
        assert callable(part.operation)
        if part.operation in RATIONAL:
            return built(part.operation, *arguments)
        return identities.expanded(self, part.operation, *map(self.normal, arguments))

    @_kept
    def quotient(self, term: Term) -> Quotient:
        return in_atoms(term.fold(self._visit, self._expanded))

    @_kept
    def normal(self, term: Term) -> Term:
        return ratio_term(self.quotient(term))

    @_kept
    def factors(self, term: Term) -> Factors:
        """A term that is too long to factor is its own factor."""
        ratio = self.quotient(term)
        try:
            return factored(ratio)
        except Undecided:
            return Factors(Rational(1), [Factor(self.normal(term), 1)])

    @_kept
    def side(self, atom: Term) -> Side:
        """The values of a term. A function with a trend and an exact value is strictly monotone."""
        if atom.operation == VARIABLE:
            return self.box[atom.leaf]
        found, function = range_of(atom, self.box, self._ranges), atom.operation
        side = Side(found.low, found.high, closed(found.low, found.high))
        if not isinstance(function, Function):
            return side
        (x,) = atom.arguments
        if function in (SIN, COS):  # the sine is positive from 0 to π
            angle = x if function is SIN else node(add, x, node(divide, PI, 2))
            return narrowed(side, ZERO, self.signs(angle) | self.signs(node(subtract, PI, angle)) | POSITIVE)
        if function.trend and function.exact:
            trend = frozenset((function.trend,))
            for at, value in function.exact.items():
                side = narrowed(side, Rational(value), _times(trend, self.signs(node(subtract, x, at))))
            for limit, away in zip(function.limits, (1, -1), strict=True):
                if isinstance(limit, int):
                    side = narrowed(side, Rational(limit), _times(trend, frozenset((away,))))
        return side

    def values(self, term: Term) -> Side:
        """Those of any term."""
        return narrowed(self.side(term), ZERO, self.signs(term))

    def _by_range(self, term: Term) -> Signs:
        found = range_of(term, self.box, self._ranges)
        possible = ((-1, found.low < 0), (0, found.low <= 0 <= found.high), (1, found.high > 0))
        return frozenset(sign for sign, may_be in possible if may_be)

    def _by_coefficients(self, term: Term) -> Signs:
        top, bottom, atoms = self.quotient(term)
        above, below = (polynomial_signs(one, lambda i: self.side(atoms[i])) for one in (top, bottom))
        return _times(above, below - {0})

    def _by_factors(self, term: Term) -> Signs:
        unit, powers = self.factors(term)
        if [k for _, k in powers] == [1] and unit > 0:
            return self._by_range(powers[0].base)
        found = frozenset((1 if unit > 0 else -1,)) if unit else frozenset((0,))
        for base, k in powers:
            signs = self._by_range(base)
            signs &= self._by_coefficients(base) if len(signs) > 1 else ANY
            found = _times(found, frozenset(s ** abs(k) for s in signs if s or k > 0))
        return found

    @_kept
    def signs(self, term: Term) -> Signs:
        found = ANY
        for method in (self._by_range, self._by_coefficients, self._by_factors):
            try:
                found &= method(term)
            except (ArithmeticError, BadInput):
                break
            if len(found) < 2:
                break
        return found


@functools.lru_cache(400)
def kept_algebra(sides: tuple[tuple[str, Side], ...]) -> Algebra:
    return Algebra(dict(sides))


def algebra_on(box: Box) -> Algebra:
    return kept_algebra(tuple(box.items()))
