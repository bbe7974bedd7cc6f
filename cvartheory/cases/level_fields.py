"""The single numbers of a law's case: the risk level, the level c and the deviation epsilon."""

from bisect import bisect_right
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

from cvartheory.arithmetic.balls import Rational
from cvartheory.arithmetic.operations import ONE, ZERO
from cvartheory.arithmetic.rationals import Values, rounded
from cvartheory.cases.support import span
from cvartheory.claims.reals import Anchored, Between
from cvartheory.claims.scales import share_of
from cvartheory.distributions.rational import rational_cvar

_recent: deque[tuple[Any, ...]] = deque(maxlen=2)


def _cvar(support: Any, masses: Any, alpha: Any) -> Any:
    """A step asks for the CVaR of the same two laws many times, and rationals are slow to hash."""
    for seen in tuple(_recent):
        if seen[0] is support and seen[1] is masses and seen[2] is alpha:
            return seen[3]
    _recent.append((support, masses, alpha, found := rational_cvar(support, masses, alpha)))
    return found


def _masses(values: Values) -> Any:
    return values.get("beta") or values["probs"]


class _RiskLevel(Between):
    def anchors(self, values: Values) -> list[Any]:
        """The CVaR has a kink where alpha is the mass of the lowest points."""
        held = list(accumulate(_masses(values)))
        return [
            ZERO,
            ZERO,
            ZERO,
            ONE,
            ONE,
            *(Rational(1) * held[i] / held[-1] for i in (0, len(held) // 2 - 1)),
        ]


ALPHA = _RiskLevel(ZERO, ONE, "(]")


@dataclass(frozen=True)
class Threshold(Anchored):
    """The level c, from the first point up to but not at the last.

    `where` may narrow that: "above" the CVaR, "below" it and above the first point, or "reached" by the
    CVaR of the second law.
    """

    where: str = "any"

    def _cvar(self, values: Values) -> Any:
        masses = values["other"] if self.where == "reached" else _masses(values)
        return _cvar(values["support"], masses, values["alpha"])

    def span(self, values: Values) -> tuple[Any, Any]:
        low, high, cvar = values["support"][0], values["support"][-1], self._cvar(values)
        return (cvar, high) if self.where == "above" else (low, high if self.where == "any" else cvar)

    def anchors(self, values: Values) -> list[Any]:
        low, high = self.span(values)
        points = [x for x in values["support"] if low <= x <= high]
        return [*points, *[self._cvar(values), high] * (1 + len(points) // 3)]

    def follow(self, value: Any, old: Values, new: Values) -> Any:
        """Keep c's share of the way between its neighbours among the points and the CVaR."""
        before, after = self._cvar(old), self._cvar(new)
        marks = [
            (before, after),
            (old["support"][0], new["support"][0]),
            (old["support"][-1], new["support"][-1]),
        ]
        if len(old["support"]) == len(new["support"]):
            marks += zip(old["support"], new["support"], strict=True)
        elif not self.problem(value, new):
            return value
        under = max((mark for mark in marks if mark[0] <= value), key=lambda mark: mark[0])
        over = min((mark for mark in marks if mark[0] > value), key=lambda mark: mark[0])
        near, far = (under, over) if 2 * value < under[0] + over[0] else (over, under)
        if near[0] == near[1] and far[0] == far[1]:
            return value
        return near[1] + rounded((value - near[0]) / (far[0] - near[0]) * (far[1] - near[1]), 6)

    def simpler(self, value: Any, values: Values) -> Iterator[Any]:
        yield from ((a + b) / 2 for a, b in pairwise(values["support"]) if a <= value <= b)
        yield from super().simpler(value, values)

    def problem(self, value: Any, values: Values) -> str | None:
        support = values["support"]
        if not support[0] <= value < support[-1]:
            return "lie from the first point of the support up to, but not at, the last"
        if self.where == "above" and value <= self._cvar(values):
            return "lie above the CVaR"
        if self.where == "below" and not support[0] < value < self._cvar(values):
            return "lie between the first point and the CVaR"
        if self.where == "reached" and value > self._cvar(values):
            return "be at most the CVaR of the other law"
        return None

    def distances(self, value: Any, values: Values) -> dict[str, float]:
        support, width = values["support"], span(values)
        i = bisect_right(support, value)
        nearest = min(value - support[i - 1], support[i] - value)
        return {
            "{} from a point": share_of(nearest, width),
            "{} from the CVaR": share_of(value - self._cvar(values), width),
        }

    def typical(self, values: Values) -> Any:
        return Rational(1, 10) if self.where == "below" else Rational(2, 5)

    def niche(self, value: Any, values: Values) -> bool:
        return value > self._cvar(values)


class Length(Anchored):
    """A positive length, searched up to the width of the support."""

    def span(self, values: Values) -> tuple[Any, Any]:
        return ZERO, span(values)

    def anchors(self, values: Values) -> list[Any]:
        """A deviation probability jumps where the empirical CVaR can just reach an end of the support."""
        cvar = _cvar(values["support"], _masses(values), values["alpha"])
        return [ZERO, ZERO, span(values), cvar - values["support"][0], values["support"][-1] - cvar]

    def follow(self, value: Any, old: Values, new: Values) -> Any:
        return value if span(old) == span(new) else rounded(value * span(new) / span(old), 6)

    def problem(self, value: Any, values: Values) -> str | None:
        return None if value > 0 else "be positive"

    def distances(self, value: Any, values: Values) -> dict[str, float]:
        return {"{} from 0": share_of(value, span(values))}

    def in_range(self, value: Any, values: Values) -> bool:
        return value <= span(values)

    def typical(self, values: Values) -> Any:
        return Rational(1, 10)
