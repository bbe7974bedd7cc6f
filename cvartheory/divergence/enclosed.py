"""Kinf of a law whose numbers are enclosures."""

import math
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, NamedTuple

from cvartheory._checks import Array
from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import hull, rounding
from cvartheory.arithmetic.enclosure import Enclosure, computed, enclosing, value
from cvartheory.arithmetic.floats import Doubtful, face, floats_in, on_fixed, wide
from cvartheory.arithmetic.functions.entry import OnArrays, varies
from cvartheory.distributions import enclosed
from cvartheory.distributions.bracketing import extreme
from cvartheory.distributions.discrete import Discrete, law_of
from cvartheory.distributions.enclosed import Enclosed
from cvartheory.divergence import precise, rational
from cvartheory.divergence.result import KinfResult
from cvartheory.kernel.numbers import ONE, Finite, Plain, Rational
from cvartheory.kernel.work import Undecided


def _between_two_laws(c: Plain, alpha: Plain, *numbers: Plain) -> Plain:
    """`numbers` are the points and then their masses."""
    if isinstance(c, float):
        return math.inf if c > 0 else Rational(0)
    support, probs = numbers[: len(numbers) // 2], numbers[len(numbers) // 2 :]
    if all(type(number) is Rational for number in (c, alpha, *numbers)):
        return rational.kinf(rational.Problem(support, probs, c, alpha))  # type: ignore[arg-type]
    inputs = {"support": [*map(enclosing, support)], "probs": [*map(enclosing, probs)]}
    inputs |= {"c": enclosing(c), "alpha": enclosing(alpha)}  # type: ignore[dict-item]
    return hull([rational.kinf(rational.Problem(**extreme(inputs, better))) for better in (False, True)])


def _twin(points: int, lows: Array, highs: Array) -> Array:
    from cvartheory.divergence.inner import bounds_on_arrays

    return bounds_on_arrays(lows, highs, points, rational.divergence_error(points))


def _of_variables(law: Enclosed, c: Enclosure, alpha: Enclosure) -> Enclosure:
    """The differences are formed first, so that those of fixed numbers lose no digits."""
    gaps = [b - a for a, b in pairwise(law.support)]
    of_the_mean = not varies(alpha) and value(alpha) == ONE  # then the divergence falls in y
    slack = [alpha * (y - c) for y in (law.support[-1:] if of_the_mean else law.support)]
    return computed(OnArrays("kinf", partial(_twin, len(law.support))), *law.probs, *gaps, *slack)


class _Optimum(NamedTuple):
    y: Enclosure | None
    multiplier: Enclosure | None
    minimizer: Discrete | None


def _optimum(c: Finite, alpha: Finite, *numbers: Finite) -> list[Finite]:
    """y, the multiplier and the closest masses, for c between the CVaR and the last point.

    Where several y may attain Kinf, it holds them all.
    """
    support, probs = numbers[: len(numbers) // 2], numbers[len(numbers) // 2 :]
    if not all(y > c or y <= c for y in support):
        raise Undecided("the enclosure of c holds a point of the law")
    found = precise.projections(support, probs, c, alpha)
    least = precise.least(found)
    best = [i for i in range(-len(found), 0) if not found[i].divergence > least]
    odds = [found[i].odds for i in best]
    multiplier = hull([ONE if isinstance(s, float) else s / (1 + s) for s in odds])
    return [hull([support[i] for i in best]), multiplier, *precise.minimizer(support, probs, c, alpha)]  # type: ignore[list-item]


class EnclosedKinf(KinfResult):
    """Its value is an enclosure, which is also both of its bounds. The rest is computed on first use."""

    def __init__(self, law: Enclosed, c: Any, alpha: Any, upper: Any) -> None:
        self._law, self._c, self._alpha = law, Enclosure(c), enclosed.level(alpha)
        if upper is not None and value(upper) is not value(law.support[-1]):
            if upper < law.support[-1] or upper == math.inf:
                raise BadInput("upper must be finite, and at least the last point of the law")
            if upper > law.support[-1]:
                self._law = Enclosed((*law.support, Enclosure(upper)), (*law.probs, Enclosure(0)))
        if varies(*self._numbers):
            found = _of_variables(self._law, self._c, self._alpha)
        else:
            found = enclosing(on_fixed(_between_two_laws, tuple(map(value, self._numbers))))
        self.value = self.lower_bound = self.upper_bound = found
        self._digits = None

    @property
    def _numbers(self) -> tuple[Enclosure, ...]:
        return self._c, self._alpha, *self._law.support, *self._law.probs

    @cached_property
    def _found(self) -> _Optimum:
        if varies(*self._numbers):
            raise Undecided("it takes the multiplier or the minimizer of Kinf of a variable")
        if enclosed.cvar(self._law, self._alpha, loss=False) >= self._c:
            return _Optimum(y=None, multiplier=Enclosure(0), minimizer=law_of(self._law))
        if self._c >= self._law.support[-1]:
            return _Optimum(y=None, multiplier=None, minimizer=None)
        numbers = tuple(map(value, self._numbers))
        found: list[Any] = rounding(_optimum, *map(face, numbers))
        if floats := floats_in(*numbers):
            margins = rounding(_optimum, *map(wide, numbers))
            found = [Doubtful(a, b, floats) for a, b in zip(found, margins, strict=True)]
        y, multiplier, *masses = map(enclosing, found)
        return _Optimum(y, multiplier, law_of(Enclosed(self._law.support, tuple(masses))))

    y = property(lambda self: self._found.y)
    multiplier = property(lambda self: self._found.multiplier)
    minimizer = property(lambda self: self._found.minimizer)

    def _rows(self) -> list[tuple[str, str]]:
        return [("value", repr(self.value))]
