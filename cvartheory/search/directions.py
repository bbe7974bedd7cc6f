"""Exact steps from a case, each of which moves one number or trades between two."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from cvartheory.arithmetic.balls import Exact, magnitude
from cvartheory.arithmetic.rationals import Values, entries_of
from cvartheory.claims.family import Family
from cvartheory.kernel.numbers import Rational

_HAIR = Rational(1, 10**200)

Place = tuple[str, int | None]  # an input, and an entry of it


def numbers_in(values: Values) -> dict[Place, Any]:
    entries = {
        name: enumerate(entries_of(x)) if type(x) is tuple else [(None, x)] for name, x in values.items()
    }
    return {(name, i): number for name, its in entries.items() for i, number in its}


def number_at(values: Values, place: Place) -> Any:
    name, i = place
    return values[name] if i is None else entries_of(values[name])[i]


def _with_entry(items: tuple[Any, ...], i: int, number: Any) -> tuple[Any, ...]:
    """The entries of a matrix count row by row."""
    if type(items[0]) is tuple:
        i, column = divmod(i, len(items[0]))
        number = _with_entry(items[i], column, number)
    return (*items[:i], number, *items[i + 1 :])


def with_numbers(values: Values, numbers: Mapping[Place, Exact]) -> Values:
    new = dict(values)
    for (name, i), number in numbers.items():
        new[name] = number if i is None else _with_entry(new[name], i, number)
    return new


def with_reals(values: Values, change: Callable[[Rational], Rational]) -> Values:
    reals = {place: change(x) for place, x in numbers_in(values).items() if type(x) is Rational}
    return with_numbers(values, reals)


def to_bits(number: Rational, bits: float, of: Rational | None = None) -> Rational:
    """A decimal that agrees with the number to about so many bits, of its own size or `of` another."""
    if not (of or number):
        return number
    power = (magnitude(of or number).log_size - bits * math.log(2)) / math.log(10)
    unit = Rational(10) ** math.floor(power)
    return (number / unit + Rational(1, 2)).floor() * unit


class Direction(NamedTuple):
    """A step of 1 adds each of `rates` to the number at its place. The first is the one that leads."""

    rates: dict[Place, Exact]
    size: Rational  # of the leading number, or of the others if it is 0
    is_whole: bool = False

    @property
    def lead(self) -> Place:
        return next(iter(self.rates))

    def move(self, values: Values, step: Exact) -> Values:
        return with_numbers(values, {at: number_at(values, at) + step * x for at, x in self.rates.items()})

    def short_step(self, values: Values, step: Rational, bits: float) -> Exact:
        """Nearly this step, to so many bits, but one that takes the leading number to a short decimal."""
        if self.is_whole:
            return int(step.ceil() if step > 0 else step.floor())
        number = number_at(values, self.lead) if step and self.rates[self.lead] == 1 else 0
        return to_bits(number + step, bits, of=step) - number

    def is_blocked(self, family: Family, values: Values, side: int) -> bool:
        """Whether the case lies on an end of its range."""
        return bool(family.problem(self.move(values, side if self.is_whole else side * _HAIR)))


def moved(values: Values, steps: Iterable[tuple[Direction, Exact]]) -> Values:
    for direction, step in steps:
        values = direction.move(values, step)
    return values


def directions_at(family: Family, values: Values, wholes: bool = True) -> list[Direction]:
    """One for each number that can move. A probability takes its gain from the largest one."""
    numbers, found = numbers_in(values), []
    sizes = [abs(number) for number in numbers.values() if type(number) is Rational and number]
    usual = min(sizes, key=lambda size: max(size, 1 / size), default=Rational(1))
    for (name, i), number in numbers.items():
        choices: list[dict[Place, Exact]] = [{(name, i): 1}]
        if i is not None and (largest := (own := entries_of(values[name])).index(max(own))) != i:
            choices.append({(name, i): 1, (name, largest): -1})
        for rates in choices if wholes or type(number) is not int else ():
            direction = Direction(rates, Rational(abs(number)) or usual, type(number) is int)
            if not all(direction.is_blocked(family, values, side) for side in (1, -1)):
                found.append(direction)
                break
    return found
