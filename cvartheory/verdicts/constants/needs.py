"""The value of the constant that each case needs, and climbs to the case that needs the safest.

A *height* measures a value on the way to safety. It is like the logarithm of the value's size, and it passes
smoothly through 0.
"""

import math
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from random import Random
from typing import Any

from scipy.optimize import brentq

from cvartheory._limits import Budget, TooCostly
from cvartheory.arithmetic.rationals import Values, key, rounded
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Outcome, Status
from cvartheory.kernel.numbers import Rational
from cvartheory.search.ascent import ascend
from cvartheory.search.climbing import climb
from cvartheory.search.edges import to_an_edge
from cvartheory.search.record import SUMS_A_CASE
from cvartheory.verdicts.constants.dial import Dial, fails
from cvartheory.verdicts.constants.values import TINY

_UNIT = 1e-55  # heights are linear within this distance of 0
_HIGHEST = math.asinh(1e200 / _UNIT)
_PRECISION = 1e-11
_CAREFUL = 100  # steps
_SHORT = 6  # distances in a case, up to which a root for each step of a climb is cheap


@dataclass
class Needs:
    """`found` has an outcome for each case whose need is known, with that height as its score.

    The height is infinite for a case that fails at every value.
    """

    dial: Dial
    direction: int
    family: Family | None
    found: dict[Hashable, Outcome] = field(default_factory=dict)
    record: Outcome | None = None
    budget: Budget = field(default_factory=lambda: Budget(20 * SUMS_A_CASE, balance=1.0))

    @property
    def tends_to_0(self) -> bool:
        """Whether safety lies toward 0, and no case needs the other sign."""
        toward = self.direction * (self.dial.start or 1) < 0
        return toward and self.record is not None and self.direction * self.number(self.record.score) < TINY

    def number(self, height: float) -> float:
        return self.direction * _UNIT * math.sinh(height)

    def exact(self, height: float) -> Rational:
        return rounded(self.number(height), 14)

    def height(self, number: Rational | float) -> float:
        return math.asinh(self.direction * float(number) / _UNIT)

    def excess(self, inputs: Any, height: float) -> float:
        """It is positive if the case fails, and NaN if that is not known."""
        outcome = self.dial.outcome(inputs, self.exact(height))
        if (failed := fails(outcome)) is None:
            return math.nan
        size = min(max(abs(outcome.score), 1e-100), 1e3)
        return size if failed else -size

    def _root(self, inputs: Any, guess: float) -> float | None:
        """Steps that grow, until the verdict changes. They stop at 0, past which it may change back."""
        excess = cache(partial(self.excess, inputs))
        if math.isnan(excess(guess)):
            return None
        way, step, here = (1 if excess(guess) > 0 else -1), 1e-3, guess
        while abs(here) < _HIGHEST or here * way < 0:
            there = min(max(here + way * step, -_HIGHEST), _HIGHEST)
            if here * there < 0:
                there = math.copysign(1, here) if abs(here) > 1 else 0.0
            if math.isnan(excess(there)) and step < 3:
                return None
            if math.isnan(excess(there)):
                break
            if excess(there) * way < 0:
                with suppress(ValueError):  # a value on the way could not be decided
                    return float(brentq(excess, here, there, xtol=_PRECISION, maxiter=200, disp=False))
                return None
            here, step = there, step * (30 if step < 0.5 else 3)
        return way * math.inf

    def _name(self, inputs: Any) -> Hashable:
        return key(inputs) if self.family else repr(inputs)

    def of(self, inputs: Any, guess: float | None = None) -> Outcome | None:
        """The need of one case, if that can be found."""
        if (name := self._name(inputs)) in self.found:
            return self.found[name]
        if self.family and (self.family.problem(inputs) or self.family.distances(inputs) is None):
            return None
        with suppress(TooCostly), self.budget.case():
            if (height := self._root(inputs, self._guess() if guess is None else guess)) is not None:
                self.found[name] = need = Outcome(inputs, Status.HOLDS, score=height)
                if self.record is None or height > self.record.score:
                    self.record = need
                return need
        return None

    def _guess(self) -> float:
        if self.record and math.isfinite(self.record.score):
            return self.record.score
        return self.height(self.dial.start or Rational(1))

    def above(self, inputs: Any, height: float) -> Outcome | None:
        """The need of a case if it is above this height. One evaluation rules most cases out."""
        if known := self.found.get(self._name(inputs)):
            return known if known.score > height else None
        with suppress(TooCostly), self.budget.case():
            if not math.isfinite(height) or self.excess(inputs, height) > 0:
                return self.of(inputs, height if math.isfinite(height) else None)
        return None

    def offer(self, inputs: Any) -> None:
        """Raise the record, if this case needs more."""
        self.above(inputs, self.record.score if self.record else -math.inf)

    def closeness(self, inputs: Any, number: Rational) -> Outcome:
        with suppress(TooCostly), self.budget.case():
            return self.dial.outcome(inputs, number)
        return Outcome(inputs, Status.UNDECIDED)

    def raised(
        self, start: Outcome, steps: int, rng: Random, keep: Callable[[Values], bool] = bool
    ) -> Outcome:
        """A case near this one that needs more, among those that `keep` accepts."""
        best, family, steps = start, self.family, self.dial.affordable(steps)
        if family is None or not math.isfinite(start.score):
            return start

        def better(values: Values) -> Outcome | None:
            nonlocal best
            if best.score == math.inf or family.distances(values) is None or not keep(values):
                return None
            need = self.above(values, best.score)
            best = need if need and need.score > best.score else best
            return need

        def need_of(values: Values) -> Outcome | None:
            return self.of(values, start.score) if keep(values) else None

        def closeness(number: Rational, values: Values) -> Outcome | None:
            is_kept = family.distances(values) is not None and keep(values)
            return self.closeness(values, number) if is_kept else None

        is_short = family.dimension(best.inputs) <= _SHORT
        climb(better, family, best, steps if is_short else steps // 4, rng)
        if is_short and math.isfinite(best.score):
            best = ascend(need_of, family, best, steps // 2)
            if steps > _CAREFUL and math.isfinite(
                best.score
            ):  # a need may rise up to a step, or a hypothesis
                to_an_edge(better, family, best)
            return best
        for degree in (2, 3 if family.dimension(best.inputs) > 2 * _SHORT else None):
            if math.isfinite(best.score):  # the slope of the ratio at its need is that of the need
                attempt = partial(closeness, self.exact(best.score))
                if here := attempt(best.inputs):
                    better(ascend(attempt, family, here, steps, degree).inputs)
        return best
