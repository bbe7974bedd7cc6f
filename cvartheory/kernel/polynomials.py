"""A term as a ratio of polynomials in its *atoms*, which are its variables and its parts such as log(x).

Atoms that are powers of one thing become powers of one atom, as exp(x/2) and exp(x) do, or √x and x.
"""

from collections import defaultdict
from functools import reduce
from typing import NamedTuple

import flint

from .algebra import NOUGHT, RATIONAL, UNIT, built, is_rational
from .functions import COS, EXP, SIN, raised
from .numbers import ONE, Rational
from .operations import add, divide, multiply, power, subtract
from .terms import CONSTANT, VARIABLE, Term, as_term, in_order, label, node
from .work import Undecided, check_limits

Polynomial = flint.fmpq_mpoly
Polynomials = flint.fmpq_mpoly_ctx
Ratio = tuple[Polynomial, Polynomial]

_HIGHEST = 60  # power of a common atom
_MOST_TERMS = 2000  # of a polynomial
_MOST_BITS = 2_000_000  # of a coefficient
# FLINT can't be interrupted, and it aborts when it runs out of memory. These bound a polynomial's `_size`.
_QUICK, _SAFE = 400, 30_000
_TOO_LONG = "the formula is too long to factor"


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
        return top, bottom
    divisor = top.gcd(bottom)
    common = divisor * (bottom / divisor).leading_coefficient()
    return top / common, bottom / common


def combined(part: Term, first: Ratio, second: Ratio) -> Ratio:
    """A rational operation on a/b and c/d, in lowest terms."""
    (a, b), (c, d) = first, second
    if part.operation is power:
        n = int(part.arguments[1].leaf)
        if n * (len(a) + len(b) - 2) > 100 or n * (max(_bits(a), _bits(b)) - 1) > _MOST_BITS:
            raise Undecided(_TOO_LONG)
        return a**n, b**n
    if part.operation in (add, subtract):
        top, bottom = a * d + c * b if part.operation is add else a * d - c * b, b * d
    else:
        top, bottom = (a * c, b * d) if part.operation is multiply else (a * d, b * c)
    bits = max(one.leading_coefficient().height_bits() if one else 0 for one in (top, bottom))
    if bottom.is_zero() or len(top) + len(bottom) > _MOST_TERMS or bits > _MOST_BITS:
        raise Undecided(_TOO_LONG)
    if min(len(top), len(bottom)) > 1 and max(_size(top), _size(bottom)) > _SAFE:
        raise Undecided(_TOO_LONG)
    return lowest(top, bottom)


class Quotient(NamedTuple):
    """Two polynomials in a term's atoms, which are its variables and its parts that are not rational."""

    top: Polynomial
    bottom: Polynomial
    atoms: list[Term]


class Factor(NamedTuple):
    base: Term
    exponent: int


class Factors(NamedTuple):
    """A term is the product of the rational `unit` and the powers."""

    unit: Rational
    powers: list[Factor]


def factored(ratio: Quotient) -> Factors:
    top, bottom, atoms = ratio
    if max(_size(top), _size(bottom)) > _QUICK:
        raise Undecided(_TOO_LONG)
    (above, upper_factors), (below, lower_factors) = top.factor(), bottom.factor()
    powers = [Factor(written(base, atoms), int(exponent)) for base, exponent in upper_factors]
    powers += [Factor(written(base, atoms), -int(exponent)) for base, exponent in lower_factors]
    return Factors(above / below, powers)


def as_power(atom: Term) -> tuple[Term, Rational]:
    """A base and an exponent. The base of exp(c·m) is exp(m), for a rational c."""
    if exponent := getattr(atom.operation, "exponent", None):
        return atom.arguments[0], exponent
    if atom.operation is EXP:
        (x,) = atom.arguments
        if is_rational(x):
            return node(EXP, 1), x.leaf
        if x.operation is multiply and is_rational(x.arguments[0]):
            return node(EXP, x.arguments[1]), x.arguments[0].leaf
    return atom, ONE


def power_of(atom: Term, exponent: Rational) -> Term:
    """For a positive exponent."""
    base, own = as_power(atom)
    if base.operation is EXP:
        return node(EXP, built(multiply, own * exponent, base.arguments[0]))
    return raised(base, own * exponent)


def written(polynomial: Polynomial, atoms: list[Term]) -> Term:
    """The term of a polynomial, with its positive monomials first."""
    total = NOUGHT
    for exponents, c in sorted(polynomial.terms(), key=lambda pair: pair[1] < 0):
        check_limits()
        monomial = UNIT if abs(c) == 1 else as_term(abs(c))
        for atom, k in zip(atoms, exponents, strict=False):
            if k:
                factor = power_of(atom, Rational(k))
                monomial = factor if monomial is UNIT else node(multiply, monomial, factor)
        total = built(add if c > 0 else subtract, total, monomial)
    return total


def ratio_term(ratio: Quotient) -> Term:
    return built(divide, written(ratio.top, ratio.atoms), written(ratio.bottom, ratio.atoms))


def is_root(part: Term) -> bool:
    return getattr(part.operation, "exponent", None) is not None


def _rank(atom: Term) -> tuple[int, str]:
    base, _ = as_power(atom)
    if base.operation == VARIABLE:
        return 0, base.leaf
    return 2 if base.operation == CONSTANT else 1, label(atom)


def _is_atom(part: Term) -> bool:
    return part.operation not in RATIONAL and not is_rational(part)


def _common(atoms: list[Term]) -> dict[Term, tuple[Term, int]]:
    """Each atom as a whole power of an atom that it shares with others."""
    families = defaultdict(list)
    for atom in atoms:
        families[as_power(atom)[0]].append(atom)
    found = {}
    for base, members in families.items():
        exponents = [as_power(atom)[1] for atom in members]
        unit = reduce(Rational.gcd, exponents if base.operation is EXP else [ONE, *exponents])
        for atom, exponent in zip(members, exponents, strict=True):
            shares = max(exponents) / unit <= _HIGHEST
            found[atom] = (power_of(base, unit), int(exponent / unit)) if shares else (atom, 1)
    return found


def _reduced(polynomial: Polynomial, left: Polynomial, right: Polynomial) -> Polynomial:
    """With the monomial `left` replaced by `right`, until it divides no term."""
    while True:
        check_limits(len(polynomial))
        times, rest = divmod(polynomial, left)
        if times.is_zero():
            return polynomial
        polynomial = times * right + rest


def in_atoms(term: Term) -> Quotient:
    """It uses that (ⁿ√b)ⁿ = b and sin² = 1 − cos². The bottom is not 0 wherever the term has a value."""
    parts = in_order(term, lambda part: part.arguments if part.operation in RATIONAL or is_root(part) else ())
    common = _common([*filter(_is_atom, parts)])
    atoms = sorted(dict.fromkeys(atom for atom, _ in common.values()), key=_rank)
    ring = Polynomials.get(("z", len(atoms) + 1), "lex")
    one, letters = ring.constant(1), dict(zip(atoms, ring.gens(), strict=False))
    ratios: dict[Term, Ratio] = {}
    for part in parts:
        check_limits()
        if part in common:
            atom, k = common[part]
            ratios[part] = letters[atom] ** k, one
        elif part.operation == CONSTANT:
            ratios[part] = one * part.leaf, one
        else:
            ratios[part] = combined(part, ratios[part.arguments[0]], ratios[part.arguments[1]])

    top, bottom = ratios[term]
    for atom in sorted(atoms, key=lambda atom: -len(atom.parts())):  # a root before those inside it
        base, exponent = as_power(atom)
        if is_root(atom) and exponent.p == 1 and not _is_atom(base) and ratios[base][1].is_one():
            relation = letters[atom] ** int(exponent.q), ratios[base][0]
        elif atom.operation is SIN and (cosine := node(COS, *atom.arguments)) in letters:
            relation = letters[atom] ** 2, one - letters[cosine] ** 2
        else:
            continue
        top, bottom = _reduced(top, *relation), _reduced(bottom, *relation)
    if bottom.is_zero():
        raise Undecided("the formula divides by zero")
    return Quotient(*lowest(top, bottom), atoms)
