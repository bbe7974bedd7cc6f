"""Kinf of a law whose numbers are enclosures."""

import math
from functools import cached_property
from typing import Any

from cvartheory.arithmetic.balls import hull, rounding
from cvartheory.arithmetic.enclosure import Enclosure, enclosing, value
from cvartheory.arithmetic.floats import Doubtful, face, floats_in, on_fixed, wide
from cvartheory.arithmetic.functions.entry import varies
from cvartheory.distributions import enclosed
from cvartheory.distributions.discrete import Discrete, law_of
from cvartheory.distributions.rational import Rationals, extreme
from cvartheory.distributions.twins import law_quantity
from cvartheory.divergence import precise, rational
from cvartheory.divergence.result import KinfResult
from cvartheory.formulas.lists import is_written, quantity
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import ZERO, Finite, Plain, Rational
from cvartheory.kernel.work import Undecided


def kinf_of_balls(c: Plain, alpha: Plain, *numbers: Plain) -> Plain:
    """`numbers` are the increasing points and then their masses. It runs inside `rounding`."""
    if isinstance(c, float):
        return math.inf if c > 0 else ZERO
    points = len(numbers) // 2
    inputs: dict[str, Any] = {"support": numbers[:points], "probs": numbers[points:], "c": c, "alpha": alpha}
    if all(type(number) is Rational for number in (c, alpha, *numbers)):
        return rational.kinf(**inputs)
    return hull([rational.kinf(**extreme(inputs, better)) for better in (False, True)])


def _of_rationals(
    support: Rationals, probs: Rationals, c: Rational, alpha: Rational, only: Rational
) -> Plain:
    if only >= 0:
        raise Undecided("a plain run of the claim finds all the divergences at once")
    return rational.kinf(support, probs, c, alpha)


# Its setting is the place of the one point whose set counts, or −1 for them all.
kinf_of_variables = law_quantity("kinf", "cvartheory.divergence.inner", _of_rationals)


def _optimum(c: Finite, alpha: Finite, *numbers: Finite) -> list[Plain]:
    """`precise.optimum`, for c between the CVaR and the last point."""
    support, probs = numbers[: len(numbers) // 2], numbers[len(numbers) // 2 :]
    if not all(y > c or y <= c for y in support):
        raise Undecided("the enclosure of c holds a point of the law")
    return precise.optimum(support, probs, precise.projections(support, probs, c, alpha))


class EnclosedKinf(KinfResult):
    """Its value is an enclosure, which is also both of its bounds. The rest is computed on first use."""

    def __init__(self, law: Discrete, c: Any, alpha: Any, upper: Any) -> None:
        is_formula = is_written(law.support, law.probs, c, alpha)
        c, alpha = Enclosure(c), Enclosure(alpha) if is_formula else enclosed.level(alpha)
        if upper is not None and value(upper) is not value(law.high):
            if upper < law.high or upper == math.inf:
                raise BadInput("upper must be finite, and at least the last point of the law")
            if upper > law.high:
                law = law_of((*law.support, Enclosure(upper)), (*law.probs, Enclosure(0)))
        self._law, self._digits = law, None
        self._numbers = (c, alpha, *law.support, *law.probs) if not is_formula else (c, alpha)
        if is_formula:
            found = quantity("kinf", law.support, law.probs, c, alpha)
        elif varies(*self._numbers):
            found = kinf_of_variables(law.support, law.probs, c, alpha, -1)
        else:
            found = enclosing(on_fixed(kinf_of_balls, tuple(map(value, self._numbers))))
        self.value = self.lower_bound = self.upper_bound = found

    @cached_property
    def _attained(self) -> dict[str, Any]:
        law, (c, alpha), numbers = self._law, self._numbers[:2], tuple(map(value, self._numbers))
        if varies(self.value):
            raise Undecided("it takes the multiplier or the minimizer of Kinf of a variable")
        if enclosed.cvar(law.support, law.probs, alpha) >= c:
            return {"multiplier": Enclosure(0), "minimizer": law_of(law.support, law.probs)}
        if c >= law.high:
            return {}
        found: list[Any] = rounding(_optimum, *map(face, numbers))
        if floats := floats_in(*numbers):
            margins = rounding(_optimum, *map(wide, numbers))
            found = [Doubtful(a, b, floats) for a, b in zip(found, margins, strict=True)]
        y, multiplier, *masses = map(enclosing, found)
        return {"y": y, "multiplier": multiplier, "minimizer": law_of(law.support, tuple(masses))}

    y = property(lambda self: self._attained.get("y"))
    multiplier = property(lambda self: self._attained.get("multiplier"))
    minimizer = property(lambda self: self._attained.get("minimizer"))

    def _rows(self) -> list[tuple[str, str]]:
        return [("value", repr(self.value))]
