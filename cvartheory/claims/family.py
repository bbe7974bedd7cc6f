"""A family of cases: how to draw them, their hypotheses, their neighbours and their plainer forms."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, product
from random import Random
from typing import Any, Self

import numpy as np
from hypothesis import strategies as st
from numpy.random import Generator

from cvartheory.arithmetic.clauses import Clauses
from cvartheory.arithmetic.enclosure import Enclosure
from cvartheory.arithmetic.rationals import Values, complexity, entries_of
from cvartheory.claims import interior, running
from cvartheory.claims.case import Case, lifted
from cvartheory.claims.fields import Field, Whole
from cvartheory.claims.genome import Genome, Plan
from cvartheory.claims.hypotheses import under_hypotheses
from cvartheory.claims.running import UsersFunction
from cvartheory.claims.scales import SMALLEST, Pick, depth_class
from cvartheory.formulas.statement import Bounds
from cvartheory.formulas.values import Unmet
from cvartheory.interface.checks import Array
from cvartheory.interface.errors import BadInput

_CORNERS, _MOST_LISTED = 256, 200_000
_LONGEST = 3000  # bits in a number that is searched, which a certificate must be able to hold


@dataclass(frozen=True)
class Family:
    """Cases of one class, from named fields. A subclass adds what ties several fields together."""

    kind: type[Case]
    fields: dict[str, Field]
    conditions: tuple[UsersFunction, ...] = ()

    def extended(self, **fields: Field) -> Self:
        """With more inputs, or with others in place of some."""
        return replace(self, fields=self.fields | fields)

    def case(self, values: Values) -> Case:
        case = self.kind(values)
        for name, field in self.fields.items():
            if (number := field.received(values[name])) is not None:
                vars(case)[name] = number
            elif name == "replace":  # the input hides the method
                vars(case)[name] = lifted(values[name])
        return case

    def packed(self, values: Values) -> Values:
        """The inputs as the claim's author knows them."""
        return values

    def spread(self, values: Values) -> Values:
        """The inverse of `packed`."""
        return values

    def inputs_read(self, integers: Values) -> list[str]:
        """Those that a case has, once these integers are known."""
        return list(self.fields)

    def run(self, function: UsersFunction, values: Values) -> Clauses:
        """A claim's function on one case, after the filters."""
        return running.run(function, self.case(values), self.conditions)

    def bounds(self) -> dict[str, Bounds] | None:
        """The range of each input, if they are all single numbers."""
        found = {name: bounds for name, field in self.fields.items() if (bounds := field.bounds())}
        return found if len(found) == len(self.fields) else None

    def draw(self, pick: Pick) -> Values | None:
        values: Values = {}
        for name, field in self.fields.items():
            values[name] = field.draw(pick, values)
            if field.problem(values[name], values):
                return None
        return values

    def place(self, plan: Plan) -> None:
        """A whole number that gives the length of a vector is part of the shape."""
        lengths = {getattr(field, "length", None) for field in self.fields.values()}
        for name, field in self.fields.items():
            plan.owner = name
            if name in lengths and isinstance(field, Whole):
                plan.values[name] = Enclosure(plan.length(name, range(field.low, field.high + 1)))
            else:
                plan.values[name] = field.placed(name, plan)

    def drawn_rows(self, genome: Genome, rng: Generator, count: int) -> Array:
        return genome.drawn(rng, count)

    def every_row(self, genome: Genome, most: float) -> Array | None:
        """If the family has only whole numbers, and at most so many cases."""
        sizes = [
            x.high - x.low + 1 if isinstance(x, Whole) and x.strict and x.has_low else math.inf
            for x in self.fields.values()
        ]
        if math.inf in sizes or math.prod(sizes) > min(most, _MOST_LISTED):
            return None
        distances = np.indices([*map(int, sizes)]).reshape(len(sizes), -1).T
        rows = np.zeros((len(distances), genome.width))
        rows[:, [slot.first + 1 for slot in genome.slots]] = distances
        return rows

    def corners(self) -> Iterator[Values]:
        """The first corners of a box. A climb only nears one, and a strict bound may fail there alone."""
        for corner in islice(product(*(field.extremes() for field in self.fields.values())), _CORNERS):
            if not self.problem(values := dict(zip(self.fields, corner, strict=True))):
                yield values

    def problem(self, values: Values) -> str | None:
        """The first of the fields' hypotheses that the inputs break."""
        for name, field in self.fields.items():
            if problem := field.problem(values[name], values):
                return f"{name} must {problem}"
        return None

    def distances(self, values: Values) -> dict[str, float] | None:
        """How near a case comes to each edge. None if it lies outside the region that is searched."""
        found = {}
        for name, field in self.fields.items():
            value = values[name]
            if not field.in_range(value, values):
                return None
            for x in entries_of(value):
                if type(x) is not int and x.height_bits() > _LONGEST:
                    return None
            for label, share in field.distances(value, values).items():
                if 0 < share < SMALLEST:
                    return None
                found[label.replace("{}", name)] = share
        return found

    def is_interior(self, values: Values, distances: dict[str, float]) -> bool:
        """Whether a case keeps clear of the edges, where many bounds are trivial equalities."""
        return min(distances.values(), default=1) >= interior.SHARE and all(
            interior.is_clear(field, values[name], values) for name, field in self.fields.items()
        )

    def parse(self, given: object) -> Values:
        """Exact inputs from their JSON form, or from a user's numbers."""
        if not isinstance(given, dict) or set(given) != set(self.fields):
            found = ", ".join(map(str, given)) if isinstance(given, dict) else type(given).__name__
            raise BadInput(f"a case of this claim has {', '.join(self.fields)}; got {found[:200] or 'none'}")
        return {name: field.parse(name, given[name]) for name, field in self.fields.items()}

    def typical(self) -> Values:
        values: Values = {}
        for name, field in self.fields.items():
            values[name] = field.typical(values)
        return values

    def changed(self, values: Values, changes: Values) -> Values | None:
        """Some inputs changed, with the others following them. None if that breaks a hypothesis."""
        new, moved = values | changes, False
        for name, field in self.fields.items():  # a field's hypotheses speak only of those before it
            if moved and name not in changes:
                new[name] = field.follow(values[name], values, new)
            moved = moved or name in changes
            if moved and field.problem(new[name], new):
                return None
        return new

    def step(self, values: Values, rng: Random) -> Values:
        """A random change to some of the inputs."""
        name, field = rng.choice([*self.fields.items()])
        fresh = field.redrawn and rng.random() < 0.08
        return {name: field.draw(rng.randint, values) if fresh else field.move(rng, values[name], values)}

    def neighbour(self, values: Values, rng: Random) -> Values:
        """The inputs after a few random steps. They meet the hypotheses."""
        for _ in range(rng.choice((1, 1, 1, 1, 1, 2, 2, 4)) if self.fields else 0):
            changes = self.step(values, rng)
            if rng.random() < 0.3 and not self.problem(values | changes):  # the other inputs do not follow
                values = values | changes
            else:
                values = self.changed(values, changes) or values
        return values

    def dimensions(self, values: Values) -> list[int]:
        """How many distances place each input, among those that can move smoothly."""
        return [field.dimension(values[name]) for name, field in self.fields.items()]

    def dimension(self, values: Values) -> int:
        return sum(self.dimensions(values))

    def stretched(self, values: Values, logs: Sequence[float]) -> Values | None:
        """Each of those distances multiplied by exp(log). None if that breaks a hypothesis."""
        new, left = dict(values), iter(logs)
        for name, field in self.fields.items():
            if own := [*islice(left, field.dimension(values[name]))]:
                new[name] = field.stretched(field.follow(values[name], values, new), own, new)
            if field.problem(new[name], new):
                return None
        return new

    def simplifications(self, values: Values) -> Iterator[Values]:
        """Changes that may make a case plainer."""
        for name, field in self.fields.items():
            yield from ({name: v} for v in field.simpler(values[name], values) if v != values[name])

    def simpler(self, values: Values) -> Iterator[Values]:
        """Candidates for a plainer case. They may break the hypotheses."""
        for change in self.simplifications(values):
            yield values | change
            followed = self.changed(values, change) or {}
            for name, value in followed.items():
                if name not in change and value != values[name]:
                    yield from (followed | {name: v} for v in self.fields[name].simpler(value, followed))

    def prunings(self, values: Values) -> Iterator[Values]:
        """The plainer cases that no smooth move leads to: those with an entry fewer or with other counts."""
        for change in self.simplifications(values):
            shorter = self.dimension(values | change) < self.dimension(values)
            counts = not any(self.fields[name].dimension(value) for name, value in change.items())
            if (shorter or counts) and (pruned := self.changed(values, change)):
                yield pruned

    def complexity(self, values: Values) -> float:
        return complexity(values)

    def niches(self, values: Values, distances: dict[str, float]) -> list[Hashable]:
        """The coarse classes that a case belongs to. The search keeps the best case of each."""
        classes: list[Hashable] = [
            (name, field.niche(values[name], values)) for name, field in self.fields.items()
        ]
        return classes + [(label, depth_class(share)) for label, share in distances.items()]

    def size(self, values: Values) -> tuple[str, int] | None:
        """What measures a case on the axis of a plot, and its value: the first count, if there is one."""
        return next(((name, values[name]) for name, field in self.fields.items() if field.counts), None)

    def measures(self, values: Values) -> Values:
        """The numbers whose ranges describe what a search has covered."""
        found = {}
        for name, value in values.items():
            if type(value) is tuple:
                found[f"the length of {name}"] = len(value)
            else:
                found[name] = value
        return found

    def features(self, values: Values) -> Values:
        """The numbers that a further hypothesis may speak of."""
        found = self.measures(values)
        for name, value in values.items():
            if type(value) is not tuple:
                found[name] = value
            elif value:
                found |= {
                    f"the least entry of {name}": min(entries_of(value)),
                    f"the largest entry of {name}": max(entries_of(value)),
                }
        return found

    def endless(self) -> list[str]:
        """The measures whose size has no bound but that of the search."""
        ranges = {name: field.bounds() for name, field in self.fields.items()}
        return [name for name, ends in ranges.items() if ends and (ends.low is None or ends.high is None)]

    def axes(self) -> dict[str, Field]:
        """What a sweep can vary."""
        return {name: field for name, field in self.fields.items() if not field.per_point}

    def moved(self, values: Values, place: Values) -> Values:
        """The case at a place on those axes. A list follows the integer that gives its length."""
        new = values | place
        for name, field in self.fields.items():
            if field.per_point and field.problem(new[name], new) and min(place.values(), default=1) >= 1:
                new[name] = field.follow(values[name], values, new)
        return new


class Strategy(st.SearchStrategy[Any]):
    """A family as a Hypothesis strategy. `.filter` adds a hypothesis, and keeps it a family."""

    def __init__(self, family: Family) -> None:
        super().__init__()
        self.family = family

    def __repr__(self) -> str:
        return f"cases({', '.join(self.family.fields)})"

    def filter(self, condition: UsersFunction) -> Strategy:
        return Strategy(replace(self.family, conditions=(*self.family.conditions, condition)))

    def do_draw(self, data: Any) -> Case:
        for _ in range(5):
            values = self.family.draw(lambda low, high: data.draw(st.integers(low, high)))
            if values and self.family.distances(values) is not None:
                with suppress(Unmet):
                    return under_hypotheses(
                        lambda case: case, self.family.case(values), self.family.conditions
                    )
        return data.draw(st.nothing())
