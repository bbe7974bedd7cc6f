"""The inputs of `numbers` that are vectors, whose length may vary."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import Any, SupportsFloat

from cvartheory.arithmetic.balls import Exact
from cvartheory.arithmetic.enclosure import Comparison, Enclosure
from cvartheory.arithmetic.functions.extremes import minimum
from cvartheory.arithmetic.rationals import Values
from cvartheory.cases.lists import (
    ListField,
    Points,
    doubled,
    fitted,
    least_distances,
    replaced,
    sizes_of,
    some_size,
    without,
)
from cvartheory.cases.masses import Probabilities
from cvartheory.claims.fields import Entries, Field
from cvartheory.claims.genome import Mark, Plan
from cvartheory.claims.reals import Between
from cvartheory.claims.scales import Pick
from cvartheory.distributions.enclosed import Enclosures
from cvartheory.formulas.lists import is_symbol_list, quantity
from cvartheory.formulas.statement import Bounds
from cvartheory.kernel.numbers import Rational


@dataclass(frozen=True)
class Sized(ListField[Rational]):
    """`length` is a range, or the name of the earlier input that sets it."""

    length: range | str

    def _lengths(self, values: Values) -> range:
        return sizes_of(self.length, values)

    def _some_length(self, pick: Pick, values: Values) -> int:
        return some_size(pick, self._lengths(values))

    def _length_in(self, name: str, plan: Plan) -> str:
        """The name under which the plan knows its length."""
        if isinstance(self.length, range):
            plan.length(name, self.length)
        return plan.tied(name, name if isinstance(self.length, range) else self.length)

    def _resized(self, value: Points, rng: Random) -> Points:
        i = rng.randrange(len(value))
        shorter = len(value) > 1 and rng.random() < 0.5
        return self.tidy(without(value, i) if shorter else doubled(value, i))

    def dimension(self, value: Points) -> int:
        return len(value)

    def follow(self, value: Points, old: Values, new: Values) -> Points:
        lengths = self._lengths(new)
        return value if len(value) in lengths else self.tidy(fitted(value, lengths))

    def simpler(self, value: Points, values: Values) -> Iterator[Points]:
        if len(value) > 1:
            yield from (self.tidy(without(value, i)) for i in range(len(value)))

    def problem(self, value: Points, values: Values) -> str | None:
        lengths = self._lengths(values)
        return None if len(value) in lengths else f"have a length from {lengths[0]} to {lengths[-1]}"

    def conditions(self, name: str, case: Any) -> list[Comparison]:
        size = quantity("len", getattr(case, name))
        if isinstance(self.length, range):
            return [size >= self.length[0], size <= self.length[-1]]
        other = getattr(case, self.length)
        return [size == (quantity("len", other) if is_symbol_list(other) else other)]

    def niche(self, value: Points, values: Values) -> int:
        return len(value).bit_length()


@dataclass(frozen=True)
class Vector(Sized):
    each: Any  # a `Between` or a `Whole`

    def parse_item(self, name: str, item: object) -> Exact:
        return self.each.parse(name, item)

    def entries(self) -> Entries | None:
        return Entries(self.length, self.each) if isinstance(self.each, Between) else None

    def own_range(self) -> Bounds:
        return self.each.own_range()

    def _beside(self, entry: Exact) -> tuple[Field, Values]:
        """An entry may come near another."""
        return replace(self.each, peers=("another entry",)), {"another entry": entry}

    def draw(self, pick: Pick, values: Values) -> Points:
        entries = [self.each.draw(pick, {})]
        for _ in range(self._some_length(pick, values) - 1):
            field, neighbour = self._beside(entries[-1])
            entries.append(field.draw(pick, neighbour))
        return tuple(entries)

    def move(self, rng: Random, value: Points, values: Values) -> Points:
        if isinstance(self.length, range) and rng.random() < 0.2:
            return self._resized(value, rng)
        i = rng.randrange(len(value))
        field, neighbour = self._beside(rng.choice(value))
        return replaced(value, i, field.move(rng, value[i], neighbour))

    def placed(self, name: str, plan: Plan) -> Enclosures:
        """Each entry may come near the one before it. The marks are the least among the entries."""
        entries, marks = list[Enclosure](), list[list[Mark]]()
        for spot in plan.spots(self.each.gene, self._length_in(name, plan)):
            entry, own = self.each.at(spot, entries[-1:], plan)
            entries, marks = [*entries, entry], [*marks, own]
        plan.marks += [
            Mark(minimum(*(abs(one.number) for one in each)), each[0].clear)
            for each in zip(*marks, strict=False)
        ]
        return tuple(entries)

    def stretched(self, value: Points, logs: Sequence[float], values: Values) -> Points:
        return tuple(self.each.stretched(entry, [log], {}) for entry, log in zip(value, logs, strict=True))

    def simpler(self, value: Points, values: Values) -> Iterator[Points]:
        yield from super().simpler(value, values)
        for i, entry in enumerate(value):
            yield from (replaced(value, i, plainer) for plainer in self.each.simpler(entry, {}))

    def problem(self, value: Points, values: Values) -> str | None:
        problems = filter(None, (self.each.problem(entry, {}) for entry in value))
        return super().problem(value, values) or next((f"have entries that {one}" for one in problems), None)

    def distances(self, value: Points, values: Values) -> dict[str, float]:
        each = (pair for entry in value for pair in self.each.distances(entry, {}).items())
        return least_distances((label.replace("{}", "an entry of {}"), share) for label, share in each)

    def in_range(self, value: Points, values: Values) -> bool:
        """A long float at an end leaves the numbers beside it in doubt."""
        return all(self.each.in_range(entry, {}) and self.each.received(entry) is None for entry in value)

    def typical(self, values: Values) -> Points:
        return (self.each.typical({}),) * self._lengths(values).start


@dataclass(frozen=True)
class Simplex(Sized):
    """A probability vector. `peer` names an earlier one that it may come near."""

    zeros: bool
    peer: str = ""

    def entries(self) -> Entries:
        return Entries(self.length, Between(Rational(0), Rational(1), "[]" if self.zeros else "(]"), True)

    def own_range(self) -> Bounds:
        return self.entries().each.own_range()

    def conditions(self, name: str, case: Any) -> list[Comparison]:
        return [*super().conditions(name, case), quantity("total", getattr(case, name)) == 1]

    def _law(self, size: int, values: Values) -> tuple[Probabilities, Values]:
        peer = self.peer if self.peer != "support" else ""
        return Probabilities(self.zeros, peer=peer), values | {"support": range(size)}

    def tidy(self, items: Iterable[SupportsFloat]) -> Points:
        return Probabilities().tidy(items)

    def draw(self, pick: Pick, values: Values) -> Points:
        field, known = self._law(self._some_length(pick, values), values)
        return field.draw(pick, known)

    def move(self, rng: Random, value: Points, values: Values) -> Points:
        if isinstance(self.length, range) and rng.random() < 0.2:
            return self._resized(value, rng)
        field, known = self._law(len(value), values)
        return field.move(rng, value, known)

    def placed(self, name: str, plan: Plan) -> Enclosures:
        return Probabilities(self.zeros, peer=self.peer).placed(name, plan, self._length_in(name, plan))

    def stretched(self, value: Points, logs: Sequence[float], values: Values) -> Points:
        return Probabilities().stretched(value, logs, values)

    def simpler(self, value: Points, values: Values) -> Iterator[Points]:
        yield from super().simpler(value, values)
        yield from Probabilities().simpler(value, values)

    def problem(self, value: Points, values: Values) -> str | None:
        if not value or min(value) < 0 or sum(value) != 1 or not (self.zeros or all(value)):
            return f"be {'' if self.zeros else 'positive '}probabilities with a sum of 1"
        return super().problem(value, values)

    def distances(self, value: Points, values: Values) -> dict[str, float]:
        field, known = self._law(len(value), values)
        return field.distances(value, known)

    def typical(self, values: Values) -> Points:
        return self.tidy([1] * self._lengths(values).start)
