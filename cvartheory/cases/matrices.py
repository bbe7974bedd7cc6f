"""The inputs of `numbers` that are a list of vectors or a positive definite matrix, as tuples of rows."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from random import Random
from typing import Any, NoReturn

from cvartheory.arithmetic.matrices import NO_SYMBOLS, Matrix
from cvartheory.arithmetic.rationals import Values, parse_list, rounded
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
from cvartheory.cases.vectors import Vector
from cvartheory.claims.reals import Endless
from cvartheory.claims.scales import Pick, one_of
from cvartheory.kernel.numbers import ONE, ZERO, Rational
from cvartheory.kernel.work import Undecided

Rows = tuple[Points, ...]
_REAL, _POSITIVE = Endless(None, None, "()"), Endless(ZERO, None, "()")


@dataclass(frozen=True)
class Shaped(ListField[Points]):
    """The search moves its *parts*, which are vectors of numbers that are free of one another."""

    width: range | str  # the dimension

    @property
    def sources(self) -> list[range | str]:
        return [self.width]

    def _widths(self, values: Values) -> range:
        """The name of a list of rows gives the length of those."""
        given: Any = values.get(self.width) if isinstance(self.width, str) else None
        if type(given) is tuple and type(given[0]) is tuple:
            return range(len(given[0]), len(given[0]) + 1)
        return sizes_of(self.width, values)

    @abstractmethod
    def _field(self, i: int, length: int) -> Vector:
        """That of one part."""

    def _parts(self, value: Rows) -> Rows:
        return value

    def _whole(self, parts: Rows) -> Rows:
        return parts

    @abstractmethod
    def _reshaped(self, value: Rows, values: Values) -> Iterator[Rows]:
        """With a row or a dimension fewer, and then with one more."""

    def _each(self, value: Rows) -> list[tuple[Vector, Points]]:
        return [(self._field(i, len(part)), part) for i, part in enumerate(self._parts(value))]

    def _with(self, value: Rows, i: int, part: Points) -> Rows:
        return self._whole(replaced(self._parts(value), i, part))

    def parse_item(self, name: str, item: object) -> Points:
        each: Any = self._field(0, 1)
        return tuple(each.parse_item(name, x) for x in parse_list(f"each row of {name}", item))

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise Undecided(NO_SYMBOLS)

    placed = conditions = _refuse

    def received(self, value: Any) -> Any:
        return Matrix(value) if type(value) is tuple else self._refuse()

    def move(self, rng: Random, value: Rows, values: Values) -> Rows:
        others = (
            [x for x in self._reshaped(value, values) if not self.problem(x, values)]
            if rng.random() < 0.2
            else []
        )
        if others:
            return rng.choice(others)
        field, part = (each := self._each(value))[i := rng.randrange(len(each))]
        moved = field.move(rng, part, {})
        return self._with(value, i, moved) if not field.problem(moved, {}) else value

    def dimension(self, value: Rows) -> int:
        return sum(field.each.dimension(x) for field, part in self._each(value) for x in part)

    def stretched(self, value: Rows, logs: Sequence[float], values: Values) -> Rows:
        left = iter(logs)
        return self._whole(
            tuple(field.stretched(x, [*islice(left, len(x))], {}) for field, x in self._each(value))
        )

    def simpler(self, value: Rows, values: Values) -> Iterator[Rows]:
        yield from (one for one in self._reshaped(value, values) if sum(map(len, one)) < sum(map(len, value)))
        for i, (field, part) in enumerate(self._each(value)):
            yield from (self._with(value, i, x) for x in field.simpler(part, {}) if not field.problem(x, {}))

    def distances(self, value: Rows, values: Values) -> dict[str, float]:
        return least_distances(
            x for field, part in self._each(value) for x in field.distances(part, {}).items()
        )

    def in_range(self, value: Rows, values: Values) -> bool:
        return all(field.in_range(part, {}) for field, part in self._each(value))

    def niche(self, value: Rows, values: Values) -> tuple[int, int]:
        return len(value).bit_length(), len(value[0]).bit_length()

    def _shape_problem(self, value: Rows, values: Values) -> str | None:
        widths = self._widths(values)
        if not value or len({*map(len, value)}) > 1 or len(value[0]) not in widths:
            return f"have rows of one length, from {widths[0]} to {widths[-1]}"
        return None


@dataclass(frozen=True)
class Vectors(Shaped):
    count: range | str
    each: Any  # a `Between` or a `Whole`

    @property
    def sources(self) -> list[range | str]:
        return [self.width, self.count]

    def _field(self, i: int, length: int) -> Vector:
        return Vector(range(length, length + 1), self.each)

    def draw(self, pick: Pick, values: Values) -> Rows:
        """A vector may repeat the one before it. A quarter of the lists lie at a corner of their box."""
        field, rows = self._field(0, some_size(pick, self._widths(values))), list[Points]()
        count = some_size(pick, sizes_of(self.count, values))
        if (ends := [x for x in self.each.extremes() if not self.each.problem(x, {})]) and not pick(0, 3):
            return tuple(tuple(one_of(pick, ends) for _ in field.typical({})) for _ in range(count))
        for _ in range(count):
            rows.append(rows[-1] if rows and not pick(0, 3) else field.draw(pick, {}))
        return tuple(rows)

    def _reshaped(self, value: Rows, values: Values) -> Iterator[Rows]:
        for change in (without, doubled):
            yield from (change(value, i) for i in range(len(value)) if len(value) > 1 or change is doubled)
            yield from (tuple(change(row, j) for row in value) for j in range(len(value[0])))

    def follow(self, value: Rows, old: Values, new: Values) -> Rows:
        return tuple(fitted(row, self._widths(new)) for row in fitted(value, sizes_of(self.count, new)))

    def problem(self, value: Rows, values: Values) -> str | None:
        if len(value) not in (counts := sizes_of(self.count, values)):
            return f"have from {counts[0]} to {counts[-1]} vectors"
        problems = (field.problem(row, {}) for field, row in self._each(value))
        return self._shape_problem(value, values) or next(filter(None, problems), None)

    def typical(self, values: Values) -> Rows:
        row = self._field(0, self._widths(values)[0]).typical({})
        return (row,) * sizes_of(self.count, values)[0]


def _factored(matrix: Rows) -> Rows | None:
    """A = L·D·Lᵀ as the diagonal of D, and then the rows of L left of its diagonal. None unless D > 0."""
    pivots, lower = list[Rational](), list[list[Rational]]()
    for i, row in enumerate(matrix):
        lower.append(own := list[Rational]())
        for j in range(i):
            own.append((row[j] - sum(own[k] * lower[j][k] * pivots[k] for k in range(j))) / pivots[j])
        pivots.append(row[i] - sum(x * x * pivot for x, pivot in zip(own, pivots, strict=True)))
        if pivots[-1] <= 0:
            return None
    return tuple(pivots), *map(tuple, lower[1:])


@dataclass(frozen=True)
class PositiveDefinite(Shaped):
    """Its parts are its factors, so that every move keeps it positive definite."""

    def _field(self, i: int, length: int) -> Vector:
        return Vector(range(length, length + 1), _REAL if i else _POSITIVE)

    def _parts(self, value: Rows) -> Rows:
        return _factored(value) or ()

    def _whole(self, parts: Rows) -> Rows:
        pivots, lower = parts[0], [(*row, ONE) for row in ((), *parts[1:])]
        return tuple(
            tuple(
                sum((x * y * pivot for x, y, pivot in zip(a, b, pivots, strict=False)), ZERO) for b in lower
            )
            for a in lower
        )

    def draw(self, pick: Pick, values: Values) -> Rows:
        """Some are the identity, at which many bounds are equalities. Half the rest have moderate factors."""
        d = some_size(pick, self._widths(values))
        if not pick(0, 30):
            return self._resized((), d)
        if pick(0, 1):
            lower = (tuple(Rational(pick(-20, 20), 10) for _ in range(i)) for i in range(1, d))
            return self._whole((tuple(rounded(10 ** (pick(-20, 20) / 10), 2) for _ in range(d)), *lower))
        return self._whole(tuple(self._field(i, i or d).draw(pick, {}) for i in range(d)))

    def _resized(self, value: Rows, d: int) -> Rows:
        """Its first rows and columns, or itself beside an identity."""
        size = len(value)
        return tuple(
            tuple(value[i][j] if max(i, j) < size else Rational(int(i == j)) for j in range(d))
            for i in range(d)
        )

    def _reshaped(self, value: Rows, values: Values) -> Iterator[Rows]:
        yield from (
            tuple(without(row, i) for row in without(value, i)) for i in range(len(value)) if len(value) > 1
        )
        yield self._resized(value, len(value) + 1)

    def follow(self, value: Rows, old: Values, new: Values) -> Rows:
        return value if len(value) in (sizes := self._widths(new)) else self._resized(value, sizes[0])

    def problem(self, value: Rows, values: Values) -> str | None:
        if problem := self._shape_problem(value, values):
            return problem
        is_symmetric = value == tuple(zip(*value, strict=True))
        return None if is_symmetric and _factored(value) else "be symmetric and positive definite"

    def typical(self, values: Values) -> Rows:
        return self._resized((), self._widths(values)[0])
