"""A family of cases: a Hypothesis strategy that also knows its hypotheses and its neighbours."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from random import Random
from typing import Any

from hypothesis import strategies as st

from cvartheory.arithmetic.rationals import Values, complexity, rounded
from cvartheory.cases.case import Case
from cvartheory.engine.fields import Field

MAX_POINTS = 300


class Family(st.SearchStrategy[Any]):
    """Draws cases of one class from named fields. `.filter` adds a hypothesis and keeps the rest."""

    def __init__(
        self, kind: type[Case], fields: dict[str, Field], conditions: tuple[Callable[[Any], Any], ...] = ()
    ) -> None:
        super().__init__()
        self._kind, self._fields, self._conditions = kind, fields, conditions
        self._lists: dict[str, Any] = {name: field for name, field in fields.items() if field.per_point}

    def __repr__(self) -> str:
        return f"cases({', '.join(self._fields)})"

    def filter(self, condition: Callable[[Any], Any]) -> Family:
        return Family(self._kind, self._fields, (*self._conditions, condition))

    def _draw(self, pick: Callable[[int, int], int]) -> Values | None:
        values: Values = {}
        for name, field in self._fields.items():
            values[name] = field.draw(pick, values)
            if field.problem(values[name], values) or not field.in_range(values[name], values):
                return None
        return values

    def _unfiltered(self) -> Family:
        return Family(self._kind, self._fields)

    def do_draw(self, data: Any) -> Case:
        for _ in range(5):
            values = self._draw(lambda low, high: data.draw(st.integers(low, high)))
            if values is not None and all(condition(self._kind(values)) for condition in self._conditions):
                return self._kind(values)
        return data.draw(st.nothing())

    def _problem(self, values: Values) -> str | None:
        """The first of the fields' hypotheses that the inputs break."""
        for name, field in self._fields.items():
            if problem := field.problem(values[name], values):
                return f"{name} must {problem}"
        return None

    def _searchable(self, values: Values) -> bool:
        return not self._problem(values) and all(
            f.in_range(values[k], values) for k, f in self._fields.items()
        )

    def _parse(self, given: Any) -> Values:
        """Exact inputs from their JSON form, or from a user's numbers."""
        if not isinstance(given, dict) or set(given) != set(self._fields):
            found = ", ".join(map(str, given)) if isinstance(given, dict) else type(given).__name__
            raise ValueError(
                f"a case of this claim has {', '.join(self._fields)}; got {found[:200] or 'none'}"
            )
        values: Values = {name: field.parse(name, given[name]) for name, field in self._fields.items()}
        if len(values.get("support", ())) > MAX_POINTS:
            raise ValueError(f"support has more than the limit of {MAX_POINTS} points; shrink the case")
        return values

    def _typical(self) -> Values:
        values: Values = {}
        for name, field in self._fields.items():
            values[name] = field.typical(values)
        return values

    def _changed(self, values: Values, changes: Values) -> Values | None:
        """Some inputs changed, with the others following them. None if that breaks a hypothesis."""
        new = values | changes
        for name, field in self._fields.items():
            if name not in changes:
                new[name] = field.follow(values[name], values, new)
            if field.problem(new[name], new):
                return None
        return new

    def _without_point(self, values: Values, i: int) -> Values:
        return {name: f.tidy(values[name][:i] + values[name][i + 1 :]) for name, f in self._lists.items()}

    def _with_point(self, values: Values, i: int, rng: Random) -> Values:
        changes = {name: values[name][: i + 1] + values[name][i:] for name in self._lists}
        a, b = values["support"][i : i + 2]
        point = a + rounded((b - a) * rng.uniform(0.01, 0.99), 3)
        changes["support"] = (*values["support"][: i + 1], point, *values["support"][i + 1 :])
        return {name: self._lists[name].tidy(items) for name, items in changes.items()}

    def _neighbour(self, values: Values, rng: Random) -> Values | None:
        """The inputs after a few random steps, or None if they leave the searched region."""
        for _ in range(rng.choice((1, 1, 1, 2, 2, 3, 5))):
            name = rng.choice([*self._fields, *([""] if self._lists else [])])
            if name and rng.random() < 0.08 and name != "support":
                changes = {name: self._fields[name].draw(rng.randint, values)}
            elif name:
                changes = {name: self._fields[name].move(rng, values[name], values)}
            elif (size := len(values["support"])) > 2 and rng.random() < 0.6:
                changes = self._without_point(values, rng.randrange(size))
            else:
                changes = self._with_point(values, rng.randrange(size - 1), rng)
            kept = values | changes
            stays = rng.random() < 0.3 and not self._problem(kept)
            values = kept if stays else self._changed(values, changes) or values
        return values if self._searchable(values) else None

    def _simpler(self, values: Values) -> Iterator[Values]:
        """Candidates for a plainer case. They may break the hypotheses."""
        size = len(values.get("support", ()))
        changes = [self._without_point(values, i) for i in range(size if size > 2 else 0)]
        for name, field in self._fields.items():
            changes += [
                {name: value} for value in field.simpler(values[name], values) if value != values[name]
            ]
        for change in changes:
            yield values | change
            if (followed := self._changed(values, change)) is not None:
                for name in (
                    name for name in followed if name not in change and followed[name] != values[name]
                ):
                    yield from (
                        followed | {name: v} for v in self._fields[name].simpler(followed[name], followed)
                    )

    def _complexity(self, values: Values) -> float:
        on_a_point = "c" in values and values["c"] in values.get("support", ())  # reads as a special case
        return complexity(values) + 3 * on_a_point

    def _niches(self, values: Values) -> list[Any]:
        sizes = [("points", len(values["support"]).bit_length())] if self._lists else []
        return [*sizes, *((name, field.niche(values[name], values)) for name, field in self._fields.items())]
