"""Events about the mean of n draws from a law for which that mean has a known law."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NoReturn

import numpy as np

from cvartheory.arithmetic.enclosure import Comparison, Enclosure
from cvartheory.arithmetic.functions.extremes import maximum, minimum
from cvartheory.distributions.enclosed import total
from cvartheory.interface.errors import BadInput, BadType
from cvartheory.sampling.known_laws import KnownLaw
from cvartheory.sampling.linear import Unknown

_MOST_INTERVALS = 1000
End = Enclosure | None


@dataclass(frozen=True)
class _Sample:
    n: Enclosure
    mean: Enclosure

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a sample from this law has only a mean and a size n, and no {name!r}")


class _NotLinear(BaseException):
    """The event does more with the mean than compare it with levels."""


class _Mean(Unknown):
    """One run of an event, for X from `low` up to `high`. `answers` are those at its first levels.

    A later level that lies inside the interval cuts it. The run goes on below, and `above` lists the rest.
    """

    rank, takes_symbols = 2, True

    def __init__(self, law: KnownLaw, n: Enclosure, low: End, high: End, answers: list[bool]) -> None:
        self._law, self._n, self.low, self.high = law, n, low, high
        self._answers, self._asked = [*answers], 0
        self._last: End = None
        self.above: list[tuple[End, End, list[bool]]] = []

    def pinned(self) -> Enclosure:
        raise _NotLinear

    def reaches(self, level: Enclosure, strictly: bool) -> bool:
        cut, self._asked = self._law.cut(level, strictly, self._n), self._asked + 1
        if self._asked > len(self._answers):
            if cut is self._last:  # an equation asks twice
                self._answers.append(self._answers[-1])
            else:
                self._answers.append(self.low is not None and bool(cut <= self.low))
                if not self._answers[-1] and (self.high is None or cut < self.high):
                    self.above.append((cut, self.high, [*self._answers[:-1], True]))
                    self.high = cut
        self._last = cut
        return self._answers[self._asked - 1]


def _holds(event: Callable[[Any], Any], sample: _Sample) -> Any:
    if not isinstance(found := event(sample), Comparison | bool | np.bool_):
        raise BadType(f"an event must return a comparison such as s.mean >= 0.5, got {type(found).__name__}")
    return found


@dataclass(frozen=True, repr=False, eq=False)
class Means:
    """n independent draws from a `Normal`, `Exponential` or `Poisson` law, as `samples` gives them.

    Each method takes a function of the sample, which has only its ``mean`` and its size ``n``.
    """

    _law: KnownLaw
    _n: Enclosure

    def _intervals(self, event: Callable[[Any], Any]) -> Iterator[tuple[bool, End, End]]:
        """From the lowest up, each with the event's answer."""
        waiting: list[tuple[End, End, list[bool]]] = [(self._law.bottom, None, [])]
        for _ in range(_MOST_INTERVALS):
            mean = _Mean(self._law, self._n, *waiting.pop())
            yield bool(_holds(event, _Sample(self._n, mean.number()))), mean.low, mean.high
            if not (waiting := waiting + mean.above):
                return
        raise _NotLinear

    def _mass(self, low: End, high: End) -> Enclosure:
        """From the tails on its own side of the middle, so that little cancels."""
        law, n = self._law, self._n
        if low is None or low is law.bottom:
            return Enclosure(1) if high is None else law.tail(high, n, True)
        if high is None:
            return law.tail(low, n, False)
        is_lower = bool(high < law.cut(law.mean, False, n))
        return maximum(
            0, (law.tail(low, n, is_lower) - law.tail(high, n, is_lower)) * (-1 if is_lower else 1)
        )

    def probability(self, event: Callable[[Any], Any]) -> Enclosure:
        """The chance that the sample meets the event, which returns a comparison or True or False."""
        try:
            runs = [[*run] for holds, run in groupby(self._intervals(event), lambda one: one[0]) if holds]
        except _NotLinear:
            return minimum(1, maximum(0, self.expectation(lambda sample: int(bool(_holds(event, sample))))))
        return total(self._mass(run[0][1], run[-1][2]) for run in runs)

    def expectation(self, statistic: Callable[[Any], Any]) -> Enclosure:
        """The expected value of a number that is computed from the sample."""
        return self._law.average(lambda mean: statistic(_Sample(self._n, mean)), self._n)

    def ever(self, event: Callable[[Any], Any], start: Any = 1) -> NoReturn:
        """It is refused, since it would need the law of the whole path."""
        raise BadInput("ever needs a law on finitely many points; here only the last mean has a known law")

    def __repr__(self) -> str:
        return f"<{self._n!r} draws from {self._law!r}>"
