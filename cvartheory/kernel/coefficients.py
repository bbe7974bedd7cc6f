"""The sign of a polynomial on a box, from the signs of its coefficients.

On a side from l to h, a polynomial of degree d is a sum of multiples of (z − l)ⁱ·(h − z)ᵈ⁻ⁱ, which is
Bernstein's basis. On a half-line it is a sum of multiples of powers of the distance from the end. None of
these is negative, and neither is an even power on the whole line.
"""

import math
from collections.abc import Callable

from .boxes import Side, finite
from .polynomials import Polynomial
from .work import check_limits

Signs = frozenset[int]  # those that a term may have
ANY: Signs = frozenset((-1, 0, 1))
POSITIVE: Signs = frozenset((1,))

_MOST_TERMS = 20_000


def _powers_at_ends(degree: int, side: Side) -> set[int]:
    """For each end that the side has, the one power whose member of the basis is not 0 there."""
    if not side.finite_ends():
        return {0}
    closed = [(side.has_low, 0), (side.has_high, degree if side.bounded else 0)]
    return {k for included, k in closed if included}


def _in_basis(polynomial: Polynomial, sides: dict[int, Side]) -> Polynomial | None:
    """Each letter now counts the power of the distance from the first finite end of its side.

    The ring's last letter is spare. It gives None if the result might be too long.
    """
    ring, degrees = polynomial.context(), [*map(int, polynomial.degrees())]
    for i, side in sides.items():
        letters, ends = [*ring.gens()], side.finite_ends()
        if not ends or (side.low == 0 and not side.bounded):
            continue
        if len(polynomial) > min(_MOST_TERMS, 4 * _MOST_TERMS / (degrees[i] + 1)) or degrees[i] > 200:
            return None
        check_limits(len(polynomial))
        if side.bounded:  # P((l + h·z)/(1 + z))·(1 + z)ᵈ
            polynomial = ring.from_dict({(*k[:-1], degrees[i] - k[i]): c for k, c in polynomial.terms()})
            letters[i], letters[-1] = ends[0] + ends[1] * letters[i], 1 + letters[i]
        else:
            letters[i] = ends[0] + letters[i] if finite(side.low) else ends[0] - letters[i]
        polynomial = polynomial.compose(*letters)
    return polynomial if len(polynomial) <= _MOST_TERMS else None


def polynomial_signs(polynomial: Polynomial, side_of: Callable[[int], Side]) -> Signs:
    """If no two coefficients differ in sign, it has their sign or is 0.

    It is not 0 if each corner of the box has a member of the basis that is not 0 there, since that member is
    not 0 on the faces around the corner either.
    """
    if polynomial.is_zero():
        return frozenset((0,))
    sides = {i: side_of(i) for i, degree in enumerate(polynomial.degrees()) if degree > 0}
    expanded = _in_basis(polynomial, sides)
    if expanded is None or len(found := frozenset(1 if c > 0 else -1 for c in expanded.coeffs())) > 1:
        return ANY
    monomials, degrees = expanded.monoms(), polynomial.degrees()
    if any(k[i] % 2 for i, side in sides.items() if not side.finite_ends() for k in monomials):
        return ANY
    ends = {i: powers for i, side in sides.items() if (powers := _powers_at_ends(int(degrees[i]), side))}
    corners = {tuple(k[i] for i in ends) for k in monomials if all(k[i] in ends[i] for i in ends)}
    return found if len(corners) == math.prod(map(len, ends.values())) else found | {0}
