"""The *critical value* of a case is the boldest value of the constant at which it still holds.

The best constant is the safest of them. A *height* measures a value on the way to safety. It is like the
logarithm of the value's size, and it passes smoothly through 0.
"""

import math
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from random import Random
from typing import Any, NamedTuple

from scipy.optimize import brentq

from cvartheory.arithmetic.rationals import Values, key, rounded
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Outcome, Status
from cvartheory.kernel.numbers import Rational
from cvartheory.search.climbing import Climb, Evaluate
from cvartheory.search.record import SUMS_A_CASE
from cvartheory.verdicts.constants.tunable import Tunable, fails
from cvartheory.workers.limits import Budget, TooCostly

TINY = 1e-45  # a value that cannot be told from 0
_UNIT = 1e-55  # heights are linear within this distance of 0
_HIGHEST = math.asinh(1e200 / _UNIT)
_PRECISION = 1e-11
_CAREFUL = 100  # steps
_NO_RECORD = Outcome(None, Status.UNDECIDED)
_SHORT = 6  # distances in a case, up to which a root for each step of a climb is cheap


class Accuracy(NamedTuple):
    digits: int  # of the best value
    margin: float  # the least share by which a bolder or a safer value differs from it


NUMBERS, LAWS = Accuracy(7, 4e-6), Accuracy(4, 4e-3)


@dataclass
class CriticalValues:
    """`found` has an outcome for each case whose critical value is known, with that height as its score.

    The height is infinite for a case that fails at every value. `record` is the highest, and has no inputs
    until there is one.
    """

    tunable: Tunable
    direction: int
    family: Family | None
    found: dict[Hashable, Outcome] = field(default_factory=dict)
    record: Outcome = _NO_RECORD
    budget: Budget = field(default_factory=lambda: Budget(20 * SUMS_A_CASE, balance=1.0))

    @property
    def accuracy(self) -> Accuracy:
        return NUMBERS if self.family and self.family.bounds() is not None else LAWS

    @property
    def tends_to_0(self) -> bool:
        """Whether safety lies toward 0, and no case needs the other sign."""
        toward = self.direction * (self.tunable.start or 1) < 0
        return toward and self.direction * self.number(self.record.score) < TINY

    def number(self, height: float) -> float:
        return self.direction * _UNIT * math.sinh(height)

    def exact(self, height: float) -> Rational:
        return rounded(self.number(height), 14)

    def height(self, number: Rational | float) -> float:
        return math.asinh(self.direction * float(number) / _UNIT)

    def excess(self, inputs: Any, height: float) -> float:
        """It is positive if the case fails, and NaN if that is not known."""
        outcome = self.tunable.outcome(inputs, self.exact(height))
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
        """The critical value of one case, if that can be found."""
        if (name := self._name(inputs)) in self.found:
            return self.found[name]
        if self.family and (self.family.problem(inputs) or self.family.distances(inputs) is None):
            return None
        with suppress(TooCostly), self.budget.case():
            if (height := self._root(inputs, self._guess() if guess is None else guess)) is not None:
                self.found[name] = Outcome(inputs, Status.HOLDS, score=height)
                if len(self.found) == 1 or height > self.record.score:
                    self.record = self.found[name]
        return self.found.get(name)

    def highest(self, cases: list[Values], guess: float | None = None) -> Outcome | None:
        found = filter(None, (self.of(case, guess) for case in cases))
        return max(found, key=lambda one: one.score, default=None)

    def _guess(self) -> float:
        if math.isfinite(self.record.score):
            return self.record.score
        return self.height(self.tunable.start or Rational(1))

    def above(self, inputs: Any, height: float) -> Outcome | None:
        """That of a case if it is above this height. One evaluation rules most cases out."""
        if known := self.found.get(self._name(inputs)):
            return known if known.score > height else None
        with suppress(TooCostly), self.budget.case():
            if not math.isfinite(height) or self.excess(inputs, height) > 0:
                return self.of(inputs, height if math.isfinite(height) else None)
        return None

    def offer(self, inputs: Any) -> None:
        """Raise the record, if this case needs more."""
        self.above(inputs, self.record.score)

    def closeness(self, inputs: Any, height: float) -> Outcome:
        with suppress(TooCostly), self.budget.case():
            return self.tunable.outcome(inputs, self.exact(height))
        return Outcome(inputs, Status.UNDECIDED)

    def raised(
        self, start: Outcome, steps: int, rng: Random, keep: Callable[[Values], bool] = bool
    ) -> Outcome:
        """A case near this one that needs more, among those that `keep` accepts."""
        family, steps = self.family, self.tunable.affordable(steps)
        if family is None or not math.isfinite(start.score):
            return start

        def where_kept(evaluate: Evaluate) -> Evaluate:
            def kept(values: Values) -> Outcome | None:
                is_open = climb.best.score < math.inf and family.distances(values) is not None
                return evaluate(values) if is_open and keep(values) else None

            return kept

        climb: Climb = Climb(where_kept(lambda values: self.above(values, climb.best.score)), family, start)
        if family.dimension(start.inputs) <= _SHORT:
            exactly = where_kept(partial(self.of, guess=start.score))
            climb.best = Climb(exactly, family, climb.at_random(steps, rng).best).uphill(steps // 2).best
            return climb.to_an_edge().best if steps > _CAREFUL else climb.best  # it may rise up to a step
        climb.at_random(steps // 4, rng)
        for degree in (2, 3 if family.dimension(climb.best.inputs) > 2 * _SHORT else None):
            ratio = where_kept(partial(self.closeness, height=climb.best.score))
            if here := ratio(climb.best.inputs):  # the ratio's slope there is that of the critical value
                climb.offer(Climb(ratio, family, here).uphill(steps, degree).best.inputs)
        return climb.best
