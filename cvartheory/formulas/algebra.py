"""Exact work on terms: derivatives, substitution, and factoring over the rationals.

It runs inside `rounding`. The results equal the given term wherever all its parts are defined and finite.
"""

from collections.abc import Callable
from typing import NamedTuple

from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Operation, Polynomial, Polynomials, Rational, Undecided
from cvartheory.arithmetic.functions.entry import Function
from cvartheory.arithmetic.functions.exponential import LOG
from cvartheory.arithmetic.operations import add, divide, multiply, power, relative_entropy, subtract
from cvartheory.arithmetic.terms import CONSTANT, VARIABLE, Term, as_term, node

NOUGHT, UNIT = as_term(0), as_term(1)
RATIONAL = (add, subtract, multiply, divide, power)
_MOST_TERMS = 2000  # of a polynomial
_MOST_BITS = 2_000_000  # of a coefficient
# FLINT can't be interrupted, and it aborts when it runs out of memory. These bound a polynomial's `_size`.
QUICK, SAFE = 400, 30_000
_TOO_LONG = "the formula is too long to factor"


def is_rational(term: Term) -> bool:
    return term.operation == CONSTANT and type(term.leaf) is Rational


def built(operation: Operation, *arguments: object) -> Term:
    """A term, without the additions of 0 and the products by 0 and 1."""
    terms = [*map(as_term, arguments)]
    a, b = terms[0], terms[-1]
    if operation is relative_entropy and (a is b or a is NOUGHT):
        return NOUGHT
    if all(map(is_rational, terms)) and type(exact := operation(*(term.leaf for term in terms))) is Rational:
        return as_term(exact)
    if operation in (multiply, divide) and (a is NOUGHT or (b is NOUGHT and operation is multiply)):
        return NOUGHT
    if operation in (add, subtract) and b is NOUGHT:
        return a
    if operation in (multiply, divide, power) and b is UNIT:
        return a
    if (operation is add and a is NOUGHT) or (operation is multiply and a is UNIT):
        return b
    return node(operation, *terms)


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


def polynomial_term(polynomial: Polynomial, atoms: list[Term]) -> Term:
    """The polynomial, with the atoms in place of its variables."""
    total = NOUGHT
    for exponents, coefficient in polynomial.terms():
        monomial = as_term(coefficient)
        for i, exponent in enumerate(exponents):
            if exponent:
                monomial = built(multiply, monomial, built(power, atoms[i], int(exponent)))
        total = built(add, total, monomial)
    return total


class Ratio(NamedTuple):
    top: Polynomial
    bottom: Polynomial


def _bits(polynomial: Polynomial) -> int:
    return max((coefficient.height_bits() for coefficient in polynomial.coeffs()), default=0)


def _size(polynomial: Polynomial) -> int:
    """Roughly the cost of factoring it, once any common power is taken out.

    It is the product of the degree, half the degree in a second variable, and a coefficient's kilobits.
    """
    if len(polynomial) < 2:
        return 0
    rest = polynomial / polynomial.term_content()
    degree, (second, _) = int(rest.total_degree()), sorted([0, *map(int, rest.degrees())])[-2:]
    return degree * (1 + second // 2) * (1 + _bits(polynomial) // 1000) if degree > 1 else 1


def lowest(top: Polynomial, bottom: Polynomial) -> Ratio:
    """With no common factor, and the leading coefficient 1 below."""
    if bottom.is_one():
        return Ratio(top, bottom)
    divisor = top.gcd(bottom)
    common = divisor * (bottom / divisor).leading_coefficient()
    return Ratio(top / common, bottom / common)


def combined(part: Term, first: Ratio, second: Ratio, most: int) -> Ratio:
    """A rational operation on a/b and c/d, in lowest terms."""
    (a, b), (c, d) = first, second
    if part.operation is power:
        n = int(part.arguments[1].leaf)
        if n * (len(a) + len(b) - 2) > 100 or n * (max(_bits(a), _bits(b)) - 1) > _MOST_BITS:
            raise Undecided(_TOO_LONG)
        return Ratio(a**n, b**n)
    if part.operation is add:
        top, bottom = a * d + c * b, b * d
    elif part.operation is subtract:
        top, bottom = a * d - c * b, b * d
    elif part.operation is multiply:
        top, bottom = a * c, b * d
    else:
        top, bottom = a * d, b * c
    if bottom.is_zero() or len(top) + len(bottom) > _MOST_TERMS:
        raise Undecided(_TOO_LONG)
    if any(one and one.leading_coefficient().height_bits() > _MOST_BITS for one in (top, bottom)):
        raise Undecided(_TOO_LONG)
    if min(len(top), len(bottom)) > 1 and max(_size(top), _size(bottom)) > most:
        raise Undecided(_TOO_LONG)
    return lowest(top, bottom)


class Quotient(NamedTuple):
    """Two polynomials in a term's atoms, which are its variables and its parts that are not rational."""

    top: Polynomial
    bottom: Polynomial
    atoms: list[Term]


def quotient(term: Term, most: int = SAFE) -> Quotient:
    candidates = [part for part in term.parts() if part.operation not in RATIONAL and not is_rational(part)]
    ring = Polynomials.get(("z", len(candidates) + 1), "lex")
    one = ring.constant(1)
    places: dict[Term, int] = {}

    def as_formula(ratio: Ratio) -> Term:
        atoms = list(places)
        return built(divide, polynomial_term(ratio.top, atoms), polynomial_term(ratio.bottom, atoms))

    def visit(part: Term, *arguments: Ratio) -> Ratio:
        if part.operation in RATIONAL:
            return combined(part, arguments[0], arguments[1], most)
        if callable(part.operation):  # with its arguments in lowest terms, so that equal atoms are one
            part = built(part.operation, *map(as_formula, arguments))
        if is_rational(part):
            return Ratio(one * part.leaf, one)
        return Ratio(ring.gen(places.setdefault(part, len(places))), one)

    top, bottom = term.fold(visit)
    return Quotient(top, bottom, list(places))


class Factor(NamedTuple):
    base: Term
    exponent: int


class Factors(NamedTuple):
    """A term is the product of the rational `unit` and the powers."""

    unit: Rational
    powers: list[Factor]


def factored(ratio: Quotient, most: int, write: Callable[..., Term] = polynomial_term) -> Factors:
    top, bottom, atoms = ratio
    if max(_size(top), _size(bottom)) > most:
        raise Undecided(_TOO_LONG)
    (above, upper_factors), (below, lower_factors) = top.factor(), bottom.factor()
    powers = [Factor(write(base, atoms), int(exponent)) for base, exponent in upper_factors]
    powers += [Factor(write(base, atoms), -int(exponent)) for base, exponent in lower_factors]
    return Factors(above / below, powers)


def factors(term: Term, most: int = QUICK) -> Factors:
    """The search for a proof keeps to what is quick. The check of a proof takes whatever is safe."""
    if "factors" not in term.notes and ("no factors", most) not in term.notes:
        try:
            term.notes["factors"] = factored(quotient(term, most), most)
        except (ArithmeticError, BadInput):
            term.notes["no factors", most] = True
    if "factors" not in term.notes:
        raise Undecided("the formula cannot be factored")
    return term.notes["factors"]
