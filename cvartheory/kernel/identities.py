"""The identities that write a function of a term through plainer atoms.

Each result has a value wherever the function has one on the box, and the same value. The argument is in
normal form. log(a·b) = log a + log b, for instance, is used only for factors whose signs are known on the
box.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from .algebra import NOUGHT, UNIT, built, is_rational, minus, product, total
from .coefficients import POSITIVE
from .functions import ASIN, ATAN, COS, ERFC, EXP, LGAMMA, LOG, SIN, raised
from .numbers import PI, Operation, Rational
from .operations import absolute, add, divide, maximum, multiply, raising, relative_entropy, subtract
from .polynomials import Factor, Quotient, as_power, is_root, power_of, ratio_term
from .terms import Term, as_term, node
from .work import Undecided

if TYPE_CHECKING:
    from .normal import Algebra

_MOST_SHIFTS = 30
_IN_PI: dict[object, Rational] = {(ATAN, UNIT): Rational(1, 4), (ASIN, UNIT): Rational(1, 2)}


def _primes(number: Rational) -> list[Factor]:
    """Of a positive number. A large factor may be left whole."""
    parts = ((number.p, 1), (number.q, -1))
    return [
        Factor(as_term(int(p)), sign * int(k))
        for whole, sign in parts
        for p, k in (whole.factor_smooth(15, proved=0) if whole.bit_length() < 200 else [(whole, 1)])
    ]


def _unsigned(algebra: Algebra, x: Term, may_vanish: bool) -> list[Factor]:
    """Powers whose product is x, and whose bases are not negative wherever x is not negative.

    The factors of unknown sign stay together. If x may be 0, a factor that may be 0 could hide their sign.
    """
    unit, powers = algebra.factors(x)
    signs = [algebra.signs(base) for base, _ in powers]
    hides = may_vanish and any({-1, 1} <= one for one in signs)
    known, rest, sign = _primes(abs(unit)), [], 1 if unit > 0 else -1
    for (base, k), found in zip(powers, signs, strict=True):
        if {-1, 1} <= found or (hides and k > 0 and 0 in found):
            rest.append(raised(base, Rational(k)))
        elif -1 in found:
            known.append(Factor(algebra.normal(minus(base)), k))
            sign *= (-1) ** (k % 2)
        else:
            known.append(Factor(base, k))
    last = algebra.normal(built(multiply, sign, product(rest)))
    if is_rational(last) and last is not UNIT:
        raise Undecided("the argument is never positive")
    return known if last is UNIT else [*known, Factor(last, 1)]


def _log(algebra: Algebra, x: Term) -> Term:
    def of_factor(factor: Term) -> Term:
        base, exponent = as_power(factor)
        if base.operation is EXP:
            return factor.arguments[0]
        return built(multiply, exponent, built(LOG, base))

    if x is NOUGHT:
        raise Undecided("the formula takes the logarithm of 0")
    return total(built(multiply, k, of_factor(base)) for base, k in _unsigned(algebra, x, may_vanish=False))


def _root(algebra: Algebra, x: Term, exponent: Rational) -> Term:
    def of_factor(base: Term, k: Rational) -> Term:
        if k < 0:
            return node(divide, 1, of_factor(base, -k))
        if base.operation is EXP or is_root(base):
            return power_of(base, k)
        return built(multiply, raised(base, Rational(k.floor())), raised(base, k - k.floor()))

    if x is NOUGHT:
        return x
    return product(of_factor(base, k * exponent) for base, k in _unsigned(algebra, x, may_vanish=True))


def _exp(algebra: Algebra, x: Term) -> Term:
    """exp(Σ c·m) = Π exp(m)ᶜ, where exp(log b) = b."""
    top, bottom, atoms = algebra.quotient(x)
    ring = top.context()
    whole, rest = divmod(top, bottom) if len(bottom) > 1 else (ring.constant(0), top)
    pieces = [(ring.from_dict({k: c}), ring.constant(1)) for k, c in whole.terms()]
    if len(bottom) == 1:
        pieces += [(ring.from_dict({k: c}), bottom) for k, c in rest.terms()]
    elif not rest.is_zero():
        pieces.append((rest, bottom))
    factors = []
    for above, below in pieces:
        c, common = above.leading_coefficient(), above.gcd(below)
        m = ratio_term(Quotient(above / common / c, below / common, atoms))
        if m.operation is LOG and abs(c) <= 100:
            factor = _root(algebra, m.arguments[0], abs(c))
        else:
            factor = node(EXP, built(multiply, abs(c), m))
        factors.append(factor if c > 0 else node(divide, 1, factor))
    return product(factors)


def _raising(algebra: Algebra, a: Term, b: Term) -> Term:
    if is_rational(b) and b.leaf.q == 1:
        return raised(a, b.leaf)
    if (signs := algebra.signs(a)) in ({1}, {-1}):
        return algebra.normal(EXP.of(b * LOG.of(node(absolute, a))) * (1 if 1 in signs else COS.of(b * PI)))
    return NOUGHT if a is NOUGHT and algebra.signs(b) == POSITIVE else node(raising, a, b)


def _lgamma(algebra: Algebra, x: Term) -> Term:
    """Γ(x) = (x − 1)·Γ(x − 1) for x > 1, and Γ(1/2) = √π."""
    lower = algebra.normal(node(subtract, x, 1))
    top, bottom, _ = algebra.quotient(x)
    constant_part = top(*[0] * top.context().nvars()) if bottom.is_one() else 0
    if 1 <= constant_part <= _MOST_SHIFTS and algebra.signs(lower) == POSITIVE:
        return built(add, _lgamma(algebra, lower), _log(algebra, lower))
    return node(divide, node(LOG, PI), 2) if x is as_term(Rational(1, 2)) else built(LGAMMA, x)


def reflected(function: Operation | str, x: Term) -> Term:
    """f(x) through f(−x), for the functions that have a symmetry."""
    if function not in (SIN, ASIN, ATAN, COS, ERFC):
        raise Undecided("the function has no symmetry")
    mirrored = node(function, minus(x))
    return mirrored if function is COS else node(subtract, 2 if function is ERFC else 0, mirrored)


def _symmetric(function: Operation, algebra: Algebra, x: Term) -> Term:
    """Its argument gets a positive leading coefficient, and a sine or a cosine loses multiples of π/2."""
    top, bottom, atoms = algebra.quotient(x)
    if function in (SIN, COS) and as_term(PI) in atoms and bottom.is_one():
        just_pi = tuple(int(i == atoms.index(as_term(PI))) for i in range(len(atoms) + 1))
        if (quarters := 2 * top[just_pi]) and quarters.q == 1:
            rest = node(subtract, x, node(multiply, quarters / 2, PI))
            turn = (int(quarters.p) + (function is COS)) % 4  # cos x = sin(x + π/2)
            return algebra.normal(node(multiply, 1 if turn < 2 else -1, node(COS if turn % 2 else SIN, rest)))
    if not top.is_zero() and top.leading_coefficient() < 0:
        return algebra.normal(reflected(function, x))
    return node(multiply, _IN_PI[function, x], PI) if (function, x) in _IN_PI else built(function, x)


def _maximum(algebra: Algebra, a: Term, b: Term) -> Term:
    signs = algebra.signs(node(subtract, a, b))
    return a if -1 not in signs else b if 1 not in signs else node(maximum, a, b)


def _absolute(algebra: Algebra, x: Term) -> Term:
    signs = algebra.signs(x)
    return x if -1 not in signs else minus(x) if 1 not in signs else node(absolute, x)


def _relative_entropy(algebra: Algebra, a: Term, b: Term) -> Term:
    if a is NOUGHT or a is b:
        return NOUGHT
    if 0 in algebra.signs(a):
        return node(relative_entropy, a, b)
    return node(multiply, a, node(subtract, _log(algebra, a), _log(algebra, b)))


_IDENTITIES: dict[object, Callable[..., Term]] = {EXP: _exp, LOG: _log, LGAMMA: _lgamma, raising: _raising}
_IDENTITIES |= {maximum: _maximum, absolute: _absolute, relative_entropy: _relative_entropy}
_IDENTITIES |= {function: partial(_symmetric, function) for function in (SIN, COS, ASIN, ATAN, ERFC)}


def expanded(algebra: Algebra, operation: Operation, *arguments: Term) -> Term:
    if exponent := getattr(operation, "exponent", None):
        return _root(algebra, arguments[0], exponent)
    identity = _IDENTITIES.get(operation)
    return identity(algebra, *arguments) if identity else built(operation, *arguments)
