"""The single numbers of a law's case: the risk level, the level c and the deviation epsilon."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from cvartheory.arithmetic.enclosure import Comparison, Enclosure
from cvartheory.arithmetic.functions.extremes import minimum
from cvartheory.arithmetic.rationals import Values, parse_exact, rounded
from cvartheory.cases.numbers import fields_of
from cvartheory.cases.support import span
from cvartheory.claims.fields import Field, Fixed
from cvartheory.claims.genes import Spot
from cvartheory.claims.genome import Mark, Plan, picked
from cvartheory.claims.reals import Anchored, Between
from cvartheory.claims.scales import share_of
from cvartheory.distributions import enclosed
from cvartheory.distributions.enclosed import Enclosures, total
from cvartheory.distributions.rational import Rationals, rational_cvar
from cvartheory.formulas.lists import quantity
from cvartheory.formulas.statement import Bounds
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import ONE, ZERO, Rational


class _Computed(NamedTuple):
    support: Rationals
    masses: Rationals
    alpha: Rational
    cvar: Rational


_recent: deque[_Computed] = deque(maxlen=2)


def _cvar(support: Rationals, masses: Rationals, alpha: Rational) -> Rational:
    """A step asks for the CVaR of the same two laws many times, and rationals are slow to hash."""
    for seen in tuple(_recent):
        if seen.support is support and seen.masses is masses and seen.alpha is alpha:
            return seen.cvar
    cvar = rational_cvar(support, masses, alpha)
    _recent.append(_Computed(support, masses, alpha, cvar))
    return cvar


def _masses(values: Values) -> Rationals:
    return values.get("beta") or values["probs"]


def _symbolic_masses(plan: Plan) -> Enclosures:
    if "beta" not in plan.values:
        return plan.values["probs"]
    n = total(plan.values["beta"])
    return tuple(count / n for count in plan.values["beta"])


class _Mark(NamedTuple):
    """A point or the CVaR, before and after a step of the search."""

    old: Rational
    new: Rational


class _RiskLevel(Between):
    def anchors(self, values: Values) -> list[Rational]:
        """The CVaR has a kink where alpha is the mass of the lowest points."""
        held = list(accumulate(_masses(values)))
        kinks = [Rational(held[i]) / held[-1] for i in (0, len(held) // 2 - 1)]
        return [ZERO, ZERO, ZERO, ONE, ONE, *kinks]

    def peers_in(self, plan: Plan) -> list[Enclosure]:
        masses = _symbolic_masses(plan)
        return [masses[0], total(masses[: len(masses) // 2])]

    def stretched(self, value: Rational, logs: Sequence[float], values: Values) -> Rational:
        """A climb passes the kinks."""
        return Between(self.low, self.high).stretched(value, logs, values)


ALPHA = _RiskLevel(ZERO, ONE, "(]")


def risk_level(given: object) -> Field[Rational]:
    """One number, or a range of them."""
    field = fields_of({"alpha": given})["alpha"] if isinstance(given, tuple | list | Between) else None
    if field is None:
        if not 0 < (alpha := parse_exact("alpha", given)) <= 1:
            raise BadInput(f"alpha must lie in (0, 1], got {given}")
        return Fixed(alpha)
    assert isinstance(field, Between)
    if field.low is None or field.high is None or field.low < 0 or field.high > 1:
        raise BadInput(f"the range of alpha must lie in (0, 1], got {given}")
    return replace(field, ends="(" + field.ends[1]) if field.low == 0 else field


SECOND_POINT = 200  # a choice of c's anchor


@dataclass(frozen=True)
class Threshold(Anchored):
    """The level c, from the first point up to but not at the last.

    `where` may narrow that: "above" the CVaR, "below" it and above the first point, or "reached" by the
    CVaR of the second law.
    """

    where: str = "any"

    def _cvar(self, values: Values) -> Rational:
        masses = values["other"] if self.where == "reached" else _masses(values)
        return _cvar(values["support"], masses, values["alpha"])

    def span(self, values: Values) -> tuple[Rational, Rational]:
        low, high = values["support"][0], values["support"][-1]
        if self.where == "any":
            return low, high
        return (self._cvar(values), high) if self.where == "above" else (low, self._cvar(values))

    def anchors(self, values: Values) -> list[Rational]:
        (low, high), support = self.span(values), values["support"]
        points = support[bisect_left(support, low) : bisect_right(support, high)]
        return [*points, *[self._cvar(values), high] * (1 + len(points) // 3)]

    def placed(self, name: str, plan: Plan) -> Enclosure:
        """Beside a point inside the support, the unit of its distance is the smaller gap there."""
        support, is_reached = plan.values["support"], self.where == "reached"
        level = enclosed.cvar(
            support, plan.values["other"] if is_reached else _symbolic_masses(plan), plan.values["alpha"]
        )
        low = level if self.where == "above" else support[0]
        high = support[-1] if self.where in ("any", "above") else level
        gaps = [b - a for a, b in pairwise(support)]
        units = [*map(minimum, gaps, gaps[1:]), gaps[-1]]  # from the second point on
        (place, _), (choice, distance) = plan.spot(Spot(on=1)), plan.spot(Spot(reach=1000))
        any_point = picked(place, support[1:]), picked(place, units)
        first, *last = ((anchor, high - low) for anchor in (low, level, level, high))
        anchors, sizes = zip(first, (support[1], units[0]), *[any_point] * 3, *last, strict=True)
        c = picked(choice, anchors) + distance * picked(choice, sizes)
        plan.required += [c > low if self.where in ("above", "below") else c >= low, c < support[-1]]
        plan.required += [c <= high if is_reached else c < high]
        width = support[-1] - support[0]
        apart = [abs(x - c) for x in support]
        scales = total(gap / (a + b) for gap, (a, b) in zip(gaps, pairwise(apart), strict=True))
        plan.marks += [Mark(minimum(*apart) / width), Mark((c - level) / width), Mark(4**scales)]
        return c

    def follow(self, value: Rational, old: Values, new: Values) -> Rational:
        """Keep c's share of the way between its neighbours among the points and the CVaR."""
        before, after = old["support"], new["support"]
        if len(before) == len(after):
            i = bisect_right(before, value)
            under, over = _Mark(before[i - 1], after[i - 1]), _Mark(before[i], after[i])
        elif self.problem(value, new):
            under, over = _Mark(before[0], after[0]), _Mark(before[-1], after[-1])
        else:
            return value
        cvar = _Mark(self._cvar(old), self._cvar(new))
        if cvar.old <= value:
            under = cvar if cvar.old >= under.old else under
        elif cvar.old <= over.old:
            over = cvar
        near, far = (under, over) if 2 * value < under.old + over.old else (over, under)
        if near.old == near.new and far.old == far.new:
            return value
        return near.new + rounded((value - near.old) / (far.old - near.old) * (far.new - near.new), 9)

    def simpler(self, value: Rational, values: Values) -> Iterator[Rational]:
        yield from ((a + b) / 2 for a, b in pairwise(values["support"]) if a <= value <= b)
        yield from super().simpler(value, values)

    def problem(self, value: Rational, values: Values) -> str | None:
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

    def conditions(self, name: str, case: Any) -> list[Comparison]:
        first, c = case.support[0], case.c
        inside = [first < c if self.where == "below" else first <= c, c < case.support[-1]]
        if self.where == "reached":
            return [*inside, c <= quantity("cvar", case.support, case.other, case.alpha)]
        return (
            inside
            if self.where == "any"
            else [*inside, c > case.cvar if self.where == "above" else c < case.cvar]
        )

    def distances(self, value: Rational, values: Values) -> dict[str, float]:
        support, width = values["support"], span(values)
        i = bisect_right(support, value)
        nearest = min(value - support[i - 1], support[i] - value)
        return {
            "{} from a point": share_of(nearest, width),
            "{} from the CVaR": share_of(value - self._cvar(values), width),
        }

    def typical(self, values: Values) -> Rational:
        return Rational(1, 10) if self.where == "below" else Rational(2, 5)

    def niche(self, value: Rational, values: Values) -> bool:
        return value > self._cvar(values)


class Length(Anchored):
    """A positive length, searched up to the width of the support."""

    def span(self, values: Values) -> tuple[Rational, Rational]:
        return ZERO, span(values)

    def anchors(self, values: Values) -> list[Rational]:
        """A deviation probability jumps where the empirical CVaR can just reach an end of the support."""
        cvar = _cvar(values["support"], _masses(values), values["alpha"])
        return [ZERO, ZERO, span(values), cvar - values["support"][0], values["support"][-1] - cvar]

    def placed(self, name: str, plan: Plan) -> Enclosure:
        support, (choice, distance) = plan.values["support"], plan.spot(Spot())
        level, width = enclosed.cvar(support, _symbolic_masses(plan), plan.values["alpha"]), span(plan.values)
        x = picked(choice, (0, level - support[0], support[-1] - level, width)) + distance * width
        plan.required += [x > 0, x <= width]
        plan.mark(x / width)
        return x

    def follow(self, value: Rational, old: Values, new: Values) -> Rational:
        return value if span(old) == span(new) else rounded(value * span(new) / span(old), 6)

    def problem(self, value: Rational, values: Values) -> str | None:
        return None if value > 0 else "be positive"

    def own_range(self) -> Bounds:
        return Bounds(ZERO)

    def distances(self, value: Rational, values: Values) -> dict[str, float]:
        return {"{} from 0": share_of(value, span(values))}

    def in_range(self, value: Rational, values: Values) -> bool:
        return value <= span(values)

    def typical(self, values: Values) -> Rational:
        return Rational(1, 10)
