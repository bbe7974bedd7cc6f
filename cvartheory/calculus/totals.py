"""The total of a function over pieces: its sum where they hold whole numbers, and otherwise its integral.

Everything here runs inside `rounding`.
"""

import heapq
import itertools
import math
from functools import partial
from typing import NamedTuple

from cvartheory.arithmetic import operations
from cvartheory.arithmetic.balls import hull
from cvartheory.calculus.curve import Curve
from cvartheory.calculus.growth import Asymptotics, Order, Transseries, compare
from cvartheory.calculus.pieces import Piece
from cvartheory.calculus.taylor import Jet
from cvartheory.kernel.numbers import ONE, ZERO, Ball, Finite, Plain, Rational, between
from cvartheory.kernel.work import Undecided

_CALLED = 16  # whole numbers that are added one by one
_HARMONIC = Order(-ONE, -ONE)  # 1/(t·log t) is the least of the orders whose total is infinite


def _moment(piece: Piece, j: int) -> Finite:
    """The total of uʲ over a bounded piece, for an even j. For a sum it is Faulhaber's formula."""
    assert piece.far is not None
    half = (piece.far - piece.near) / 2
    if not piece.whole:
        return 2 * half / (j + 1)
    return 2 * Ball(half + 1).bernoulli_poly(j + 1) / (j + 1) / Ball(half) ** j if j else 2 * half + 1


def _from_jet(piece: Piece, jet: Jet) -> Plain:
    """The degree is even, so the remainder's weights have one sign."""
    roughly = operations.multiply(jet.values, _moment(piece, 0))
    if (coefficients := jet.coefficients()) is None or type(roughly) is not Ball:
        return roughly
    by_series = sum((c * _moment(piece, 2 * j) for j, c in enumerate(coefficients[::2])), Ball(0))
    return roughly if roughly.rad() < by_series.rad() else by_series


def _tail(growth: Asymptotics, order: Order, whole: bool) -> Ball:
    """The total of g = tᵃ·(log t)ᵇ from T on. In u = log t, its integral is an incomplete gamma function.

    If g falls and is convex, its sum exceeds that integral by g(T)/2, and by at most −g′(T)/8 more.
    """
    log_first, rate, first = growth.log_first, Ball(-order.a - 1), growth.at_first(order)
    if rate == 0:
        integral = log_first ** Ball(order.b + 1) / (-order.b - 1)
    elif order.b == 0:
        integral = (-rate * log_first).exp() / rate
    else:
        integral = (rate * log_first).gamma_upper(order.b + 1) / rate ** Ball(order.b + 1)
    if not whole:
        return integral
    if not 2 * order.b / log_first <= -order.a:
        raise Undecided("the terms may not yet be convex")
    slope = (abs(Ball(order.a)) + abs(Ball(order.b))) / log_first.exp()
    return integral + first / 2 + between(0, (first * slope / 8).upper())


def _of_one_way(growth: Asymptotics, x: Transseries, whole: bool, mixed: bool) -> Plain:
    """If it is `mixed` with other ways, it holds at only some of the points."""
    parts = x.parts if growth.explodes(x) else growth.decayed(x, Rational(-2))
    if parts and (growth.explodes(x) or compare(parts[0].order, _HARMONIC) >= 0):
        if mixed or not ((c := growth.coefficient(parts)) > 0 or c < 0):
            raise Undecided("it may diverge")
        return math.inf if c > 0 else -math.inf
    return sum(((hull([c, ZERO]) if mixed else c) * _tail(growth, order, whole) for order, c in parts), ZERO)


def _from_growth(piece: Piece, growth: Asymptotics, ways: list[Transseries]) -> Plain:
    if piece.far is not None:  # d = 1/t
        ways = [growth.multiply(way, growth.variable(ZERO, ONE, -2)) for way in ways]
    return _added([_of_one_way(growth, way, piece.whole, mixed=len(ways) > 1) for way in ways])


def _added(values: list[Plain]) -> Plain:
    total: Plain = ZERO
    for one in values:
        total = operations.add(total, one)
    return total


def _error(value: Plain | None) -> Ball:
    """Exact balls are ordered, however large or small they are."""
    if value is None or (type(value) is Ball and not value.is_finite()):
        return Ball.pos_inf()
    return value.rad() if type(value) is Ball else Ball(0)


def _is_called(piece: Piece) -> bool:
    return piece.whole and piece.far is not None and piece.far - piece.near < _CALLED


def _in_d(curve: Curve, piece: Piece) -> Plain | None:
    found = None
    if piece.far is not None and (jet := curve.jet(piece, curve.degree(piece))):
        found = _from_jet(piece, jet)
        if jet.coefficients():
            return found
    return min(found, curve.far_out(piece, partial(_from_growth, piece)), key=_error)


def of_a_piece(curve: Curve, piece: Piece) -> Plain | None:
    """None where it cannot be bounded."""
    if piece.far is not None and _is_called(piece):
        every = range(int(piece.near), int(piece.far) + 1)
        return _added([curve.at(piece.point(Rational(d))) for d in every])
    if (found := _in_d(curve, piece)) is None or piece.whole:
        return found
    return operations.multiply(found, -piece.step if piece.backward else piece.step)


class Total(NamedTuple):
    value: Plain
    is_fine: bool  # it has the accuracy that was asked for


class _Open(NamedTuple):
    """The heap has the piece with the largest error first, and of those with no bound the latest."""

    place: Ball  # minus the error
    number: int
    piece: Piece
    found: Plain


def total(curve: Curve, pieces: list[Piece], what: str) -> Total:
    """The piece with the largest error is cut, until all are small beside the largest piece."""
    waiting: list[_Open] = []
    done: list[Plain] = []
    numbers, size = itertools.count(step=-1), Ball(0)
    while True:
        for piece in pieces:
            found = Ball.nan() if (bounded := of_a_piece(curve, piece)) is None else bounded
            if (error := _error(found)).is_finite():
                size = max(size, Ball.pos_inf() if isinstance(found, float) else Ball(found).abs_lower())
            if _is_called(piece):
                done.append(found)
            else:
                heapq.heappush(waiting, _Open(-error, next(numbers), piece, found))
        worst = -waiting[0].place if waiting else Ball(0)
        is_fine = worst.is_finite() and worst * len(waiting) * 2**curve.effort.bits <= size
        if is_fine or len(waiting) + len(done) >= curve.effort.pieces or not waiting[0].piece.halves():
            break
        pieces = heapq.heappop(waiting).piece.halves()
    if not worst.is_finite():
        raise curve.give_up(what, waiting[0].piece)
    found = _added(done + [one.found for one in waiting])
    if type(found) is Ball and found.is_nan():
        raise Undecided(f"the {what} has a part that is ∞ and one that is −∞, or a term with no value")
    return Total(found, is_fine)
