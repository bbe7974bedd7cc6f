"""The sign of a polynomial on a box, from the signs of its coefficients.

On a side from l to h, a polynomial of degree d is a sum of multiples of (z − l)ⁱ·(h − z)ᵈ⁻ⁱ, which is
Bernstein's basis. On a half-line it is a sum of multiples of powers of the distance from the end. None of
these is negative, and neither is an even power on the whole line.
"""

import math
from random import Random

from .boxes import Side, finite
from .numbers import ZERO, Rational
from .polynomials import Polynomial
from .work import check_limits

Signs = frozenset[int]  # those that a term may have
ANY: Signs = frozenset((-1, 0, 1))
POSITIVE: Signs = frozenset((1,))

_MOST_TERMS = 20_000


def _in_basis(polynomial: Polynomial, i: int, degree: int, side: Side) -> Polynomial:
    """Its letter i now counts the power of the distance from the first finite end. The last is spare."""
    ring, letters = polynomial.context(), [*polynomial.context().gens()]
    z, ends = letters[i], side.finite_ends()
    if side.bounded:  # P((l + h·z)/(1 + z))·(1 + z)ᵈ
        polynomial = ring.from_dict({(*k[:-1], degree - k[i]): c for k, c in polynomial.terms()})
        letters[i], letters[-1] = ends[0] + ends[1] * z, 1 + z
    else:
        letters[i] = ends[0] + z if finite(side.low) else ends[0] - z
    return polynomial.compose(*letters)


def _powers_at_ends(degree: int, side: Side) -> set[int]:
    """For each end that the side has, the one power whose member of the basis is not 0 there."""
    if not side.finite_ends():
        return {0}
    closed = [(side.has_low, 0), (side.has_high, degree if side.bounded else 0)]
    return {k for included, k in closed if included}


def in_basis(polynomial: Polynomial, sides: dict[int, Side]) -> Polynomial | None:
    """`sides` has that of each letter that occurs. None if the result might be too long."""
    degrees = [*map(int, polynomial.degrees())]
    for i, side in sides.items():
        if side.finite_ends() and not (side.low == 0 and not side.bounded):
            if len(polynomial) * (degrees[i] + 1) > 4 * _MOST_TERMS or degrees[i] > 200:
                return None
            check_limits(len(polynomial))
            polynomial = _in_basis(polynomial, i, degrees[i], side)
            if len(polynomial) > _MOST_TERMS:
                return None
    return polynomial


def _has_both_signs(polynomial: Polynomial, sides: dict[int, Side]) -> bool:
    """At a few points. In many variables, that is far quicker to see than the coefficients are."""
    rng, letters = Random(0), range(polynomial.context().nvars())
    points = ({i: sides[i].at(Rational(rng.choice((1, 50, 99)), 100), 5) for i in sides} for _ in range(12))
    values = (polynomial(*(point.get(i, ZERO) for i in letters)) for point in points)
    return len({value > 0 for value in values if value}) == 2


def polynomial_signs(polynomial: Polynomial, sides: dict[int, Side]) -> Signs:
    """If no two coefficients differ in sign, it has their sign or is 0.

    It is not 0 if each corner of the box has a member of the basis that is not 0 there, since that member is
    not 0 on the faces around the corner either.
    """
    if polynomial.is_zero():
        return frozenset((0,))
    is_hopeless = len(sides) > 5 and _has_both_signs(polynomial, sides)
    if is_hopeless or (expanded := in_basis(polynomial, sides)) is None:
        return ANY
    found = frozenset(1 if c > 0 else -1 for c in expanded.coeffs())
    if len(found) > 1:
        return ANY
    monomials, degrees = expanded.monoms(), polynomial.degrees()
    if any(k[i] % 2 for i, side in sides.items() if not side.finite_ends() for k in monomials):
        return ANY
    ends = {i: powers for i, side in sides.items() if (powers := _powers_at_ends(int(degrees[i]), side))}
    corners = {tuple(k[i] for i in ends) for k in monomials if all(k[i] in ends[i] for i in ends)}
    return found if len(corners) == math.prod(map(len, ends.values())) else found | {0}
