"""The first root of a function on an interval."""

from typing import Any

from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Ball, Finite, Plain, Rational, Undecided, rounding, sign_of
from cvartheory.arithmetic.enclosure import Enclosure
from cvartheory.arithmetic.names import binder
from cvartheory.arithmetic.operations import hull, less
from cvartheory.calculus.curve import Curve, enclose
from cvartheory.calculus.pieces import Piece
from cvartheory.calculus.spans import Span, span_of
from cvartheory.calculus.ways import OfOneNumber


def _end(piece: Piece, right: bool) -> Finite | None:
    d = piece.near if right == piece.backward else piece.far
    return None if d is None else piece.point(d)


def _by_newton(piece: Piece, span: Span) -> list[Piece]:
    """The part that holds any zero, and the part to its right. It is empty unless that gains much.

    By the mean value theorem, a zero lies at u = −(the value at the middle)/(some slope).
    """
    if span.slope is None or span.sample is None or piece.far is None:
        return []
    u = -Ball(span.sample) / span.slope
    if not (u.rad() < 0.25 and u > -1 and u < 1):
        return []
    middle, half = (piece.near + piece.far) / 2, (piece.far - piece.near) / 2
    unit = Rational(2) ** 40  # it rounds outward, which keeps the ends short
    near = middle + half * ((u.lower() * unit).floor().fmpq() - 1) / unit
    far = middle + half * ((u.upper() * unit).ceil().fmpq() + 1) / unit
    if not piece.near < near < far < piece.far:
        return []
    return [
        piece.cut(near, far),
        piece.cut(piece.near, near) if piece.backward else piece.cut(far, piece.far),
    ]


def _first_root(curve: Curve, low: Plain, high: Plain) -> Plain:
    """The pieces go by from left to right, for as long as the function keeps its first sign."""
    if less(high, low):
        raise BadInput("the interval of a root is empty, since low is above high")
    first = None if isinstance(low, float) else curve.perhaps_at(low)
    if first == 0:
        return low
    sign, waiting = 0 if first is None else sign_of(first), curve.pieces(low, high)[::-1]
    if first is not None and not sign:
        raise Undecided("the function may be 0 at the lower end of the interval")

    def has_turned(at: Finite | None) -> bool:
        found = None if at is None else curve.perhaps_at(at)
        return found is not None and (found <= 0 if sign > 0 else found >= 0)

    earliest = None  # the first point that is not known to come before the root
    for _ in range(curve.effort.pieces):
        if not waiting:
            break
        span = span_of(curve, piece := waiting.pop(), degree=4)
        is_first, sign = not sign, sign or span.sign
        left, right = _end(piece, right=False), _end(piece, right=True)
        if span.sign and span.sign != sign:
            return hull([left if earliest is None else earliest, left])  # type: ignore[list-item]
        if span.sign and (is_first or piece.near > 0 or not piece.backward):
            continue
        if span.sign:  # the span may have left out its right end
            found = curve.perhaps_at(right)  # type: ignore[arg-type]
            if found is not None and sign_of(found) != sign and earliest is None:
                earliest = right
            if has_turned(right):
                return hull([earliest, right])  # type: ignore[list-item]
            continue
        is_narrow = piece.far is not None and (piece.far - piece.near) * 2**curve.effort.bits <= piece.near
        if not is_narrow and (parts := (_by_newton(piece, span) if sign else []) or piece.halves()):
            waiting += parts[::-1]
            continue
        if not sign or left is None or right is None:
            raise curve.give_up("root", piece)
        earliest = left if earliest is None else earliest
        if has_turned(right):
            return hull([earliest, right])
    if not waiting and earliest is None:
        raise BadInput("the function has no root, since it keeps one sign on the whole interval")
    if waiting and sign and earliest is None:
        earliest = _end(waiting[-1], right=False)
    for later in waiting[::-1]:
        if earliest is not None and has_turned(right := _end(later, right=True)):
            return hull([earliest, right])  # type: ignore[list-item]
    raise Undecided("the function comes near 0, and is not seen to reach it")


@binder(latex=r"\min\{#1 \in [#3, #4] : #2 = 0\}")
def root(function: OfOneNumber, low: Any, high: Any) -> Enclosure:
    """The first point from `low` to `high` at which a function is 0, or at which it jumps across 0.

    Either end may be infinite.

    Raises
    ------
    ValueError
        If the function keeps one sign.
    ArithmeticError
        If that cannot be told, as where it touches 0 without crossing. In a search, the case is left open.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.root(lambda q: 10 * ct.kl(0.5, q) - 1, 0.5, 1)
    [0.712878631455, 0.712878631456]
    """
    return enclose(function, lambda curve: rounding(_first_root, curve, curve.read(low), curve.read(high)))
