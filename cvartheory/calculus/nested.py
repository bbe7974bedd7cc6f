"""A supremum over y inside an extremum over x, on a whole piece of the range of x.

Some pieces of the range of y lie under the best one for every x in that piece. The supremum is attained in
the others, so its slope in x is among the function's slopes there (Danskin's theorem). With that slope, its
enclosure narrows as the square of the piece does. Everything here runs inside `rounding`.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from cvartheory.arithmetic import clauses
from cvartheory.arithmetic.balls import current, hull
from cvartheory.arithmetic.clauses import Clauses
from cvartheory.arithmetic.enclosure import Comparison, Enclosure, enclosing, value
from cvartheory.arithmetic.floats import Value, on_fixed
from cvartheory.arithmetic.functions.entry import varies
from cvartheory.arithmetic.tracer import Tracer
from cvartheory.calculus.branching import OfOneNumber
from cvartheory.calculus.curve import Curve, Effort
from cvartheory.calculus.pieces import Piece
from cvartheory.calculus.spans import lower, peak_of, span_of, upper
from cvartheory.calculus.taylor import Jet, Taylor
from cvartheory.formulas.vectorising import carrier
from cvartheory.kernel.numbers import Ball, Operation, Series
from cvartheory.kernel.terms import Term
from cvartheory.kernel.work import Undecided

_MOST_PIECES = 150


class _Replacing(Tracer):
    """It hands on to the tracer of the run, with something else in the place of each symbol of `outer`."""

    has_symbols = True

    def __init__(self, outer: Taylor, replace: Callable[[Jet, Tracer], Value]) -> None:
        self._outer, self._replace, self._inner = outer, replace, current.get().tracer

    def _own(self, x: Value) -> Value:
        return self._replace(x.leaf, self._inner) if type(x) is Term and x.operation is self._outer else x

    def apply(self, operation: Operation, *values: Value) -> Value:
        own = tuple(map(self._own, values))
        return self._inner.apply(operation, *own) if Term in map(type, own) else on_fixed(operation, own)

    def decide(self, condition: Clauses) -> bool:
        return current.get().under(self._inner, bool, Comparison(clauses.with_sides(condition, self._own)))

    def call(self, name: str, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        return self._inner.call(name, function, *arguments, **options)

    def text(self) -> str:
        raise Undecided("it turns a variable into text")

    def result(self, function: OfOneNumber, y: Enclosure) -> Enclosure:
        return enclosing(self._own(value(current.get().under(self, function, y))))


def _at_the_middle(x: Jet, _: Tracer) -> Value:
    return x.values if x.at_middle is None else x.at_middle[0]


def _anywhere(x: Jet, _: Tracer) -> Value:
    return x.range()


def _with_its_slope(x: Jet, tracer: Tracer) -> Value:
    series = (None if one is None else Series(one.coeffs()[:2], prec=2) for one in x[1:])
    return carrier(tracer, Jet(x.range(), *series))


class _Band(NamedTuple):
    """On a piece of y, the function reaches `least` + slope·u and stays under `most` + slope·u.

    x runs through its piece as u runs from −1 to 1. Unless `is_smooth`, the slope is only a 0 that stands in.
    """

    piece: Piece
    least: Ball
    most: Ball
    slope: Ball
    is_smooth: bool


class _Surface:
    def __init__(self, outer: Taylor, function: OfOneNumber, effort: Effort) -> None:
        self._outer, self._function, self.effort = outer, function, effort
        self.middle, self._whole = self._curve(_at_the_middle), self._curve(_anywhere)

    def _curve(self, replace: Callable[[Jet, Tracer], Value], y: Ball | None = None) -> Curve:
        def function(variable: Enclosure) -> Enclosure:
            return _Replacing(self._outer, replace).result(
                self._function, variable if y is None else enclosing(y)
            )

        return Curve(function, self._outer.reading, self.effort)

    def band(self, piece: Piece) -> _Band:
        jet = None if piece.far is None else self._curve(_with_its_slope, piece.ball()).jet(piece, 1)
        slope = coefficients[1] if jet and (coefficients := jet.coefficients()) else None
        curve = self._whole if slope is None else self.middle
        span = span_of(curve, piece, min(curve.degree(piece), 4))
        self._outer.floats |= curve.floats
        peak = peak_of(curve, piece, span)
        least = next(one for one in (peak, span.sample, span.least) if one is not None)
        most = span.most if peak is None else upper(peak)
        return _Band(piece, Ball(lower(least)), Ball(most), Ball(slope or 0), slope is not None)


def _jet(best: _Band, bands: list[_Band]) -> Jet:
    most = max((one.most + one.slope.abs_upper()).upper() for one in bands)
    values = hull([(best.least - best.slope.abs_upper()).lower(), most])
    if not Ball(values).is_finite():
        raise Undecided("it has an extremum that could not be bounded")
    if not all(one.is_smooth for one in bands):
        return Jet(values)
    middle, slope = (
        hull([best.least, max(one.most.upper() for one in bands)]),
        hull([one.slope for one in bands]),
    )
    return Jet(values, Series([middle], prec=2), Series([values, slope], prec=2))


def on_a_piece(outer: Taylor, effort: Effort, function: OfOneNumber, low: Any, high: Any) -> Enclosure:
    """The supremum as a symbol of `outer`. Limits that vary with x must be finite."""
    if Enclosure(high) < low:
        raise Undecided("the interval of an extremum may be empty")
    if varies(low, high):
        width = Enclosure(high) - low
        return on_a_piece(outer, effort, lambda share: function(low + share * width), 0, 1)
    surface = _Surface(outer, function, effort)
    bands = [*map(surface.band, surface.middle.pieces(*map(surface.middle.read, (low, high))))]
    best, blur, count = bands[0], math.inf, 0
    while True:
        best = max(best, *bands, key=lambda one: one.least if one.is_smooth else one.least.lower())
        bands = [
            one for one in bands if not one.most + (one.slope - best.slope).abs_upper() < best.least
        ] or [best]
        gap = max(float((one.most - best.least).upper()) for one in bands)
        spread = float(hull([one.slope for one in bands]).rad())  # type: ignore[union-attr]
        is_fine = gap + spread <= abs(float(best.least)) * 2.0 ** -(effort.bits + 2)
        is_stalled = 0.75 * blur < (blur := gap + spread) < math.inf and (gap < spread or not best.is_smooth)
        halves = [half for one in bands for half in one.piece.halves() or [one.piece]]
        if is_fine or is_stalled or (count := count + len(halves)) > _MOST_PIECES:
            return outer.symbol(_jet(best, bands))
        bands = [*map(surface.band, halves)]
