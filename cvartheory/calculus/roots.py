"""The first root of a function on an interval."""

import math
from typing import Any

from cvartheory.arithmetic.balls import hull, rounding
from cvartheory.arithmetic.enclosure import Enclosure
from cvartheory.arithmetic.names import binder
from cvartheory.arithmetic.operations import less, sign_of
from cvartheory.calculus.branching import OfOneNumber
from cvartheory.calculus.curve import Curve, enclose
from cvartheory.calculus.pieces import Piece
from cvartheory.calculus.spans import Span, span_of
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import Ball, Plain, Rational
from cvartheory.kernel.work import Undecided


def _ends(piece: Piece) -> tuple[Plain, Plain]:
    """The left one, then the right."""
    near = piece.point(piece.near)
    if piece.backward:
        return -math.inf if piece.far is None else piece.point(piece.far), near
    return near, math.inf if piece.far is None else piece.point(piece.far)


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


def _first_sign(curve: Curve, low: Plain) -> int | None:
    """None where the function has no value at the lower end."""
    if isinstance(low, float) or (first := curve.at_an_end(low)) is None:
        return None
    if not (first == 0 or sign_of(first)):
        raise Undecided("the function may be 0 at the lower end of the interval")
    return sign_of(first)


def _has_turned(found: Plain | None, sign: int) -> bool:
    return found is not None and (found <= 0 if sign > 0 else found >= 0)


def _first_root(curve: Curve, low: Plain, high: Plain) -> Plain:
    """The pieces go by from left to right, for as long as the function keeps its first sign."""
    if less(high, low):
        raise BadInput("the interval of a root is empty, since low is above high")
    if (sign := _first_sign(curve, low)) == 0:
        return low
    waiting = curve.pieces(low, high)[::-1]
    unsure: list[Plain] = []  # the points before which there may be a root
    for _ in range(curve.effort.pieces):
        if not waiting:
            break
        piece = waiting.pop()
        span, (left, right) = span_of(curve, piece, degree=4), _ends(piece)
        sign = sign or span.sign
        if span.sign and span.sign != sign:
            return hull([*unsure, left])
        if span.sign and piece.backward and piece.near == 0:  # the span may have left out this end
            found = curve.at_an_end(piece.origin)
            if _has_turned(found, sign):
                return hull([*unsure, right])
            if found is not None and not sign_of(found):
                unsure.append(right)
        if span.sign:
            continue
        is_narrow = piece.far is not None and (piece.far - piece.near) * 2**curve.effort.bits <= piece.near
        if not is_narrow and (parts := (_by_newton(piece, span) if sign else []) or piece.halves()):
            waiting += parts[::-1]
            continue
        if not sign or isinstance(left, float) or isinstance(right, float):
            raise curve.give_up("root", piece)
        unsure.append(left)
        if _has_turned(curve.perhaps_at(right), sign):
            return hull([*unsure, right])
    if not waiting and not unsure:
        raise BadInput("the function has no root, since it keeps one sign on the whole interval")
    for _, right in map(_ends, waiting[::-1]):  # the work has run out
        if sign and not isinstance(right, float) and _has_turned(curve.perhaps_at(right), sign):
            return hull([*unsure, _ends(waiting[-1])[0], right])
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
