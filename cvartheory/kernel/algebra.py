"""Substitution, derivatives and sums. A result is right wherever all parts of the given term have values."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial, reduce

from .functions import LOG, Function
from .numbers import EXACT_BITS, Ball, Operation, Rational
from .operations import add, divide, multiply, power, raising, relative_entropy, subtract
from .terms import CONSTANT, VARIABLE, Term, as_term, label, node, variable
from .work import Undecided

NOUGHT, UNIT = as_term(0), as_term(1)
RATIONAL = (add, subtract, multiply, divide, power)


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
    if operation is raising and db is NOUGHT:
        return built(multiply, b * part / a, da)
    if type(operation) is Sum and slopes[0] is slopes[1] is NOUGHT:
        moving = [(x, dx) for x, dx in zip(operation.parameters, slopes[2:], strict=True) if dx is not NOUGHT]
        sums = ((replace(operation, body=derivative(operation.body, x)), dx) for x, dx in moving)
        return total(built(multiply, node(one, *part.arguments), dx) for one, dx in sums)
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

    def term_at(self, k: Term, arguments: Iterable[Term]) -> Term:
        names = (self.index, *self.parameters)
        return substituted(self.body, dict(zip(map(variable, names), (k, *arguments), strict=True)))

    def __call__(self, *_: object) -> Ball:
        """Only the rules work it out."""
        return Ball.nan()


class Endless(Sum):
    """The upper limit of the sums from `low` on, or −1 if that is not finite. Its `high` means nothing."""
