"""The least and the greatest that a function can be on a piece."""

import math
from typing import NamedTuple

from cvartheory.arithmetic.operations import add, maximum, minimum, sign_of
from cvartheory.calculus.curve import Curve
from cvartheory.calculus.growth import CONSTANT, Asymptotics, Transseries, compare
from cvartheory.calculus.pieces import Piece
from cvartheory.calculus.taylor import Jet
from cvartheory.kernel.numbers import ONE, ZERO, Ball, Plain


class Span(NamedTuple):
    """All its values lie from `least` to `most`. An end at d = 0 may be left out of them."""

    least: Plain = -math.inf
    most: Plain = math.inf
    sign: int = 0  # of every value, where that is known
    sample: Plain | None = None  # the value at the middle
    slope: Ball | None = None  # all the derivatives in u, on a piece where the function is smooth
    unbounded: int = 0  # 1 if it surely grows to ∞, and −1 if it falls to −∞

    @property
    def trend(self) -> int:
        """1 if the function never falls as d rises, and −1 if it never rises."""
        if self.slope is None or not (self.slope >= 0 or self.slope <= 0):
            return 0
        return 1 if self.slope >= 0 else -1


def lower(x: Plain) -> Plain:
    return (x.lower() if x.is_finite() else -math.inf) if type(x) is Ball else x


def upper(x: Plain) -> Plain:
    return (x.upper() if x.is_finite() else math.inf) if type(x) is Ball else x


def _from_jet(jet: Jet) -> Span:
    values = jet.range()
    least, most = maximum(lower(values), lower(jet.values)), minimum(upper(values), upper(jet.values))
    span = Span(least, most, sign=1 if least > 0 else -1 if most < 0 else 0)
    if (coefficients := jet.coefficients()) is None:
        return span
    assert jet.anywhere is not None
    sample = (
        coefficients[0] if len(coefficients) > 2 else lower(coefficients[0])
    )  # an inner extremum is rough
    return span._replace(sample=sample, slope=jet.anywhere[1])


def _by_parts(growth: Asymptotics, x: Transseries) -> Span:
    """A part that rises is at least its first value."""
    least: Plain = ZERO
    most: Plain = ZERO
    for part in growth.flat(x):
        if compare(part.order, CONSTANT) <= 0:
            values = growth.coefficient((part,), CONSTANT)
            least, most = add(least, lower(values)), add(most, upper(values))
        else:
            first, rises = part.c * growth.at_first(part.order), growth.rises(part.order)
            least = add(least, lower(first) if rises and part.c > 0 else -math.inf)
            most = add(most, upper(first) if rises and part.c < 0 else math.inf)
    return Span(lower(least), upper(most))


def _of_one_way(growth: Asymptotics, x: Transseries) -> Span:
    sign = sign_of(growth.signed(x))
    span = (Span() if growth.explodes(x) else _by_parts(growth, x))._replace(sign=sign)
    if not sign or growth.is_bounded(x):
        return span
    nearest = lower(1 / Ball(growth.coefficient(growth.flat(growth.power(x, -ONE)), CONSTANT)).abs_upper())
    if sign > 0:
        return span._replace(least=maximum(span.least, nearest), unbounded=1)
    return span._replace(most=minimum(span.most, -nearest), unbounded=-1)


def _from_growth(growth: Asymptotics, ways: list[Transseries]) -> Span:
    spans = [_of_one_way(growth, way) for way in ways]
    signs, unbounded = {span.sign for span in spans}, {span.unbounded for span in spans}
    return Span(
        least=minimum(*(span.least for span in spans)),
        most=maximum(*(span.most for span in spans)),
        sign=signs.pop() if len(signs) == 1 else 0,
        unbounded=unbounded.pop() if len(unbounded) == 1 else 0,
    )


def span_of(curve: Curve, piece: Piece, degree: int) -> Span:
    """It runs inside `rounding`."""
    jet = None if piece.far is None else curve.jet(piece, degree)
    span = _from_jet(jet) if jet else Span()
    if span.slope is None:
        span = curve.far_out(piece, _from_growth) or span
    if span.sample is None:
        inside = piece.near if piece.far is None else (piece.near + piece.far) / 2
        span = span._replace(sample=curve.perhaps_at(piece.point(inside)))
    return span


def peak_of(curve: Curve, piece: Piece, span: Span) -> Plain | None:
    """A monotone function is greatest at an end."""
    if not span.trend or piece.far is None:
        return None
    return curve.perhaps_at(piece.point(piece.far if span.trend > 0 else piece.near))
