"""Substitution, derivatives and sums. A result is right wherever all parts of the given term have values."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial, reduce

from .functions import LOG, Function
from .numbers import EXACT_BITS, ZERO, Finite, Operation, Rational
from .operations import add, divide, multiply, power, relative_entropy, subtract
from .terms import CONSTANT, VARIABLE, Term, as_term, label, node, variable
from .work import Undecided, check_limits

NOUGHT, UNIT = as_term(0), as_term(1)
RATIONAL = (add, subtract, multiply, divide, power)
_MOST_TERMS = 2000  # of a sum that is added up


def is_rational(term: Term) -> bool:
    return term.operation == CONSTANT and type(term.leaf) is Rational


def built(operation: Operation, *arguments: object) -> Term:
    """A term, without the additions of 0 and the products by 0 and 1."""
    terms = [*map(as_term, arguments)]
    a, b = terms[0], terms[-1]
    if operation is relative_entropy and (a is b or a is NOUGHT):
        return NOUGHT
    if all(map(is_rational, terms)) and type(exact := operation(*(term.leaf for term in terms))) is Rational:
        return as_term(exact) if exact.height_bits() <= EXACT_BITS else node(operation, *terms)
    if operation in (multiply, divide) and (a is NOUGHT or (b is NOUGHT and operation is multiply)):
        return NOUGHT
    if operation in (add, subtract) and b is NOUGHT:
        return a
    if operation in (multiply, divide, power) and b is UNIT:
        return a
    if (operation is add and a is NOUGHT) or (operation is multiply and a is UNIT):
        return b
    return node(operation, *terms)


def minus(term: Term) -> Term:
    return node(subtract, 0, term)


def total(terms: Iterable[Term]) -> Term:
    return reduce(partial(built, add), terms, NOUGHT)


def product(terms: Iterable[Term]) -> Term:
    return reduce(partial(built, multiply), terms, UNIT)


def substituted(term: Term, changes: dict[Term, Term], make: Callable[..., Term] = node) -> Term:
    return term.fold(lambda part, *new: make(part.operation, *new) if new else part, dict(changes))


def _slope(part: Term, name: str, *slopes: Term) -> Term:
    if all(slope is NOUGHT for slope in slopes):
        return UNIT if part.operation == VARIABLE and part.leaf == name else NOUGHT
    operation = part.operation
    a, b = part.arguments[0], part.arguments[-1]
    da, db = slopes[0], slopes[-1]
    if operation is add or operation is subtract:
        return built(operation, da, db)
    if operation is multiply:
        return built(add, built(multiply, da, b), built(multiply, a, db))
    if operation is divide:
        return built(divide, built(subtract, da, built(multiply, part, db)), b)
    if operation is power:
        return built(multiply, built(multiply, b, built(power, a, b.leaf - 1) if b is not UNIT else 1), da)
    if operation is relative_entropy:
        in_a = built(add, node(subtract, node(LOG, a), node(LOG, b)), 1)
        return built(subtract, built(multiply, in_a, da), built(multiply, built(divide, a, b), db))
    if type(operation) is Function and operation.derivative:
        return built(multiply, operation.derivative(a), da)
    raise Undecided("the formula is not smooth")


def derivative(term: Term, name: str) -> Term:
    if ("derivative", name) not in term.notes:
        term.notes["derivative", name] = term.fold(lambda part, *slopes: _slope(part, name, *slopes))
    return term.notes["derivative", name]


@dataclass(frozen=True)
class Sum:
    """The sum of `body` at `index` = high, high − 1, … down to low, which are its first two arguments.

    The other arguments stand for the body's `parameters`. A term with no value counts as 0, so the sum
    always has a value. A claim has goals of its own that say that there is no such term.
    """

    body: Term
    index: str
    parameters: tuple[str, ...]

    @property
    def name(self) -> str:
        return f"the sum of {label(self.body)}"

    def term_at(self, k: Term, arguments: tuple[Term, ...]) -> Term:
        names = (self.index, *self.parameters)
        return substituted(self.body, dict(zip(map(variable, names), (k, *arguments), strict=True)))

    def __call__(self, low: Finite, high: Finite, *arguments: Finite) -> Finite:
        if type(low) is not Rational or type(high) is not Rational or high - low > _MOST_TERMS:
            raise Undecided("the sum is too long to add up")
        total: Finite = ZERO
        names = [*map(variable, (self.index, *self.parameters))]
        for j in range(int((high - low).floor()), -1, -1):
            check_limits()
            known = dict(zip(names, (high - j, *arguments), strict=True))
            total += self.body.fold(lambda part, *xs: part.operation(*xs) if xs else part.leaf, known)
        return total


def sum_term(body: Term, index: str, low: object, high: object) -> Term:
    parameters = tuple(name for name in body.variables() if name != index)
    return node(Sum(body, index, parameters), low, high, *map(variable, parameters))
