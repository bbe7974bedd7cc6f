"""Exact work on terms: derivatives, substitution, and factoring over the rationals.

It runs inside `rounding`. The results equal the given term wherever all its parts are defined and finite.
"""

import functools
from typing import Any

from cvartheory.arithmetic.balls import Polynomials, Rational, Undecided
from cvartheory.arithmetic.operations import add, divide, multiply, power, relative_entropy, subtract
from cvartheory.arithmetic.special import LOG, Function
from cvartheory.arithmetic.terms import CONSTANT, VARIABLE, Term, as_term, node

NOUGHT, UNIT = as_term(0), as_term(1)
_RATIONAL = (add, subtract, multiply, divide, power)
_MOST_TERMS = 2000  # of a polynomial


def _is_rational(term: Term) -> bool:
    return term.operation == CONSTANT and type(term.leaf) is Rational


def built(operation: Any, *arguments: Any) -> Term:
    """A term, without the additions of 0 and the products by 0 and 1."""
    terms = [*map(as_term, arguments)]
    a, b = terms[0], terms[-1]
    if operation is relative_entropy and (a is b or a is NOUGHT):
        return NOUGHT
    if all(map(_is_rational, terms)) and type(exact := operation(*(term.leaf for term in terms))) is Rational:
        return as_term(exact)
    if operation in (multiply, divide) and (a is NOUGHT or (b is NOUGHT and operation is multiply)):
        return NOUGHT
    if (operation in (add, subtract) and b is NOUGHT) or (
        operation in (multiply, divide, power) and b is UNIT
    ):
        return a
    if (operation is add and a is NOUGHT) or (operation is multiply and a is UNIT):
        return b
    return node(operation, *terms)


def substituted(term: Term, changes: dict[Term, Term], make: Any = node) -> Term:
    return term.fold(lambda part, *new: make(part.operation, *new) if new else part, dict(changes))


def _slope(part: Term, name: str, *slopes: Term) -> Term:
    if all(slope is NOUGHT for slope in slopes):
        return UNIT if part.operation == VARIABLE and part.leaf == name else NOUGHT
    operation, a, b, da, db = part.operation, part.arguments[0], part.arguments[-1], slopes[0], slopes[-1]
    if operation in (add, subtract):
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


def polynomial_term(polynomial: Any, atoms: list[Term]) -> Term:
    total = NOUGHT
    for exponents, coefficient in polynomial.terms():
        powers = (built(power, atom, int(e)) for atom, e in zip(atoms, exponents, strict=True) if e)
        total = built(
            add, total, functools.reduce(functools.partial(built, multiply), powers, as_term(coefficient))
        )
    return total


def quotient(term: Term) -> tuple[Any, Any, list[Term]]:
    """Two polynomials in the term's atoms, which are its variables and its parts that are not rational."""
    atoms: dict[Term, int] = {}
    ring = Polynomials.get(
        ("z", sum(p.operation not in _RATIONAL and not _is_rational(p) for p in term.parts()) + 1), "lex"
    )
    one = ring.constant(1)

    def visit(part: Term, *arguments: tuple[Any, Any]) -> tuple[Any, Any]:
        if part.operation not in _RATIONAL:
            names = [*atoms, *[UNIT] * (ring.nvars() - len(atoms))]
            plain = (
                built(divide, polynomial_term(top, names), polynomial_term(bottom, names))
                for top, bottom in arguments
            )
            part = built(part.operation, *plain) if arguments else part
            return (
                one * part.leaf if _is_rational(part) else ring.gen(atoms.setdefault(part, len(atoms)))
            ), one
        (a, b), (c, d) = arguments
        if part.operation is power:
            if (n := int(part.arguments[1].leaf)) * (len(a) + len(b) - 2) > 100:
                raise Undecided("the formula is too long to factor")
            return a**n, b**n
        if part.operation in (add, subtract):
            top, bottom = (a * d + c * b if part.operation is add else a * d - c * b), b * d
        else:
            top, bottom = (a * c, b * d) if part.operation is multiply else (a * d, b * c)
        if bottom.is_zero() or len(top) + len(bottom) > _MOST_TERMS:
            raise Undecided("the formula is too long to factor")
        common = top.gcd(bottom) * (bottom / top.gcd(bottom)).leading_coefficient()
        return top / common, bottom / common

    top, bottom = term.fold(visit)
    return top, bottom, [*atoms, *[UNIT] * (ring.nvars() - len(atoms))]


def factors(term: Term) -> tuple[Any, list[tuple[Term, int]]]:
    """A rational, and polynomials with their exponents, whose product is the term."""
    if "factors" not in term.notes:
        term.notes["factors"] = None
        top, bottom, atoms = quotient(term)
        (above, ups), (below, downs) = top.factor(), bottom.factor()
        powers = [
            (polynomial_term(f, atoms), sign * int(e))
            for sign, some in ((1, ups), (-1, downs))
            for f, e in some
        ]
        term.notes["factors"] = (above / below, powers)
    if term.notes["factors"] is None:
        raise Undecided("the formula cannot be factored")
    return term.notes["factors"]
