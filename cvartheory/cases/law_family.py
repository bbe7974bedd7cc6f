"""The families whose cases hold a law: moves that add or drop a point, and sweeps in n and in the scale."""

from collections.abc import Iterator
from random import Random
from typing import Any

from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Rational
from cvartheory.arithmetic.rationals import Values, rounded
from cvartheory.cases.level_fields import Length
from cvartheory.engine.family import Family
from cvartheory.engine.fields import Field, Whole

MAX_POINTS = 300
_QUICK_N = 200  # up to this n, a proven probability takes a few milliseconds


def resized(beta: tuple[int, ...], n: int) -> tuple[int, ...]:
    """Counts with the sum n, which keep their proportions as nearly as positive integers can."""
    if n < len(beta):
        raise BadInput(f"n must be at least the {len(beta)} points, got {n}")
    wanted = [Rational(count * n, sum(beta)) for count in beta]
    counts = [max(1, int(share)) for share in wanted]
    while excess := sum(counts) - n:
        movable = [i for i in range(len(beta)) if excess < 0 or counts[i] > 1]
        counts[max(movable, key=lambda i: (counts[i] - wanted[i]) * excess)] -= 1 if excess > 0 else -1
    return tuple(counts)


class LawFamily(Family):
    """Its first field is the support. The other fields with one number a point change along with it."""

    def _lists(self) -> dict[str, Any]:
        return {name: field for name, field in self.fields.items() if field.per_point}

    def _without_point(self, values: Values, i: int) -> Values:
        return {name: f.tidy(values[name][:i] + values[name][i + 1 :]) for name, f in self._lists().items()}

    def _with_point(self, values: Values, i: int, rng: Random) -> Values:
        changes = {name: values[name][: i + 1] + values[name][i:] for name in self._lists()}
        a, b = values["support"][i : i + 2]
        point = a + rounded(float(b - a) * rng.uniform(0.01, 0.99), 3)
        changes["support"] = (*values["support"][: i + 1], point, *values["support"][i + 1 :])
        return {name: field.tidy(changes[name]) for name, field in self._lists().items()}

    def step(self, values: Values, rng: Random) -> Values:
        if rng.randrange(len(self.fields) + 1):
            return super().step(values, rng)
        if (points := len(values["support"])) > 2 and rng.random() < 0.6:
            return self._without_point(values, rng.randrange(points))
        return self._with_point(values, rng.randrange(points - 1), rng)

    def simplifications(self, values: Values) -> Iterator[Values]:
        points = len(values["support"])
        yield from (self._without_point(values, i) for i in range(points if points > 2 else 0))
        yield from super().simplifications(values)

    def parse(self, given: Any) -> Values:
        if len((values := super().parse(given))["support"]) > MAX_POINTS:
            raise BadInput(f"support has more than the limit of {MAX_POINTS} points; shrink the case")
        return values

    def complexity(self, values: Values) -> float:
        on_a_point = "c" in values and values["c"] in values["support"]  # reads as a special case
        return super().complexity(values) + 3 * on_a_point

    def niches(self, values: Values) -> list[Any]:
        return [("points", len(values["support"]).bit_length()), *super().niches(values)]

    def quick_to_prove(self, values: Values) -> bool:
        return self.size(values)[1] <= _QUICK_N

    def size(self, values: Values) -> tuple[str, int]:
        n = sum(values["beta"]) if "beta" in values else values.get("n")
        return ("n", n) if n else ("points in the support", len(values["support"]))

    def measures(self, values: Values) -> Values:
        support = values["support"]
        own = {"n": sum(values["beta"])} if "beta" in values else {}
        own |= {"points": len(support), "range of the support": support[-1] - support[0]}
        return own | {name: v for name, v in super().measures(values).items() if name not in ("c", "epsilon")}

    def axes(self) -> dict[str, Field]:
        counted = "beta" in self.fields and not getattr(self.fields["beta"], "ones", False)
        sizes = {"n": Whole(10, 1000) if counted else Whole(3, 3)} if "beta" in self.fields else {}
        return super().axes() | sizes | {"scale": Length()}

    def moved(self, values: Values, place: Values) -> Values:
        new = values | {name: value for name, value in place.items() if name in self.fields}
        if "n" in place and "beta" in new:
            new["beta"] = resized(new["beta"], place["n"])
        if "scale" in place:
            new |= {name: new[name] * place["scale"] for name in ("c", "epsilon") if name in new}
            new["support"] = tuple(x * place["scale"] for x in new["support"])
        return new
