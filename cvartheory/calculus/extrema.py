"""The supremum and the infimum of a function on an interval, by branch and bound."""

import heapq
import math
from typing import Any, NamedTuple

from cvartheory.arithmetic.balls import current, hull, rounding
from cvartheory.arithmetic.enclosure import Enclosure
from cvartheory.arithmetic.names import binder
from cvartheory.arithmetic.operations import at_most, less, maximum, minimum
from cvartheory.calculus.branching import OfOneNumber
from cvartheory.calculus.curve import Curve, enclose
from cvartheory.calculus.nested import on_a_piece
from cvartheory.calculus.pieces import Piece
from cvartheory.calculus.spans import peak_of, span_of, upper
from cvartheory.calculus.taylor import Taylor
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import Ball, Plain


class _Open(NamedTuple):
    """A piece that may hold a larger value. The heap has the one with the highest bound first."""

    place: Ball  # exact balls are ordered, however large they are
    number: int
    piece: Piece
    bound: Plain


def _is_close(curve: Curve, attained: Plain, bound: Plain) -> bool:
    """A supremum near 0 has no relative accuracy to reach, so there is an absolute one too.

    Where the function's own numbers are uncertain, a bound within a part of that is as good as any.
    """
    if at_most(bound, upper(attained)):
        return True
    if isinstance(attained, float) or isinstance(bound, float):
        return False
    gap = Ball(bound) - Ball(attained).upper()
    if gap * 2**curve.effort.bits <= Ball(attained).abs_upper() or gap <= Ball(attained).rad() / 2:
        return True
    return gap * 2 ** (3 * current.get().bits // 2) <= 1 and not (attained > 0 or bound < 0)


def _greatest(curve: Curve, low: Plain, high: Plain) -> Plain:
    if less(high, low):
        raise BadInput("the interval of a supremum or an infimum is empty, since low is above high")
    if low is high or (type(low) is type(high) and low == high):
        return curve.at(low)  # type: ignore[arg-type]
    curve.nests = True
    pieces, number = curve.pieces(low, high), 0
    at_ends = [curve.at_an_end(piece.origin) for piece in pieces if piece.near == 0]
    attained: Plain = maximum(-math.inf, *(one for one in at_ends if one is not None))
    waiting: list[_Open] = []
    bound: Plain = math.inf  # on the pieces at hand
    stuck: Plain = -math.inf  # the bound on those that cannot be cut
    while True:
        for piece in pieces:
            span = span_of(curve, piece, degree=min(curve.degree(piece), 10))
            if span.unbounded > 0:
                return math.inf
            attained = maximum(attained, span.least if span.sample is None else span.sample)
            if (peak := peak_of(curve, piece, span)) is not None:
                attained = maximum(attained, peak)
            else:
                most = upper(minimum(span.most, bound))
                heapq.heappush(waiting, _Open(-Ball(most), (number := number + 1), piece, most))
        if not waiting or _is_close(curve, attained, waiting[0].bound) or number >= 1.5 * curve.effort.pieces:
            break
        if (
            waiting[0].bound == math.inf
            and sum(one.bound == math.inf for one in waiting) > curve.effort.pieces / 8
        ):
            break
        _, _, piece, bound = heapq.heappop(waiting)
        if not (pieces := piece.halves()):
            if bound == math.inf:
                raise curve.give_up("extremum", piece)
            stuck = maximum(stuck, bound)
    if waiting and (waiting[0].bound == math.inf or attained == -math.inf != waiting[0].bound):
        raise curve.give_up("extremum", waiting[0].piece)
    return hull([attained, maximum(attained, stuck, *(one.bound for one in waiting[:1]))])


@binder(latex=r"\sup_{#1 \in [#3, #4]} #2")
def supremum(function: OfOneNumber, low: Any, high: Any) -> Enclosure:
    """The least upper bound of a function on the interval from `low` to `high`.

    Either end may be infinite. An end at which the function has no value is left out, and so is 0.

    Raises
    ------
    ArithmeticError
        If the function cannot be bounded. In a search, the case is then left open.

    Examples
    --------
    >>> import math
    >>> import cvartheory as ct
    >>> ct.supremum(lambda x: x * ct.exp(-x), 0, math.inf)
    [0.367879441171, 0.367879441172]
    """
    if isinstance(outer := current.get().tracer, Taylor) and outer.nesting:
        return rounding(on_a_piece, outer, outer.nesting(), function, low, high)
    return enclose(function, lambda curve: rounding(_greatest, curve, curve.read(low), curve.read(high)))


@binder(latex=r"\inf_{#1 \in [#3, #4]} #2")
def infimum(function: OfOneNumber, low: Any, high: Any) -> Enclosure:
    """The greatest lower bound of a function on an interval, which is given as in `supremum`.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.infimum(lambda x: x * ct.log(x), 0, 1)
    [-0.367879441172, -0.367879441171]
    """
    return -supremum(lambda x: -Enclosure(function(x)), low, high)
