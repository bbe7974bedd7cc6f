"""What the inputs that are lists of numbers share."""

from collections.abc import Iterable
from typing import Any, TypeVar

from cvartheory.arithmetic.rationals import Values, parse_exact, parse_list
from cvartheory.claims.fields import Field
from cvartheory.claims.scales import Pick, one_of
from cvartheory.kernel.numbers import Rational

Points = tuple[Rational, ...]
_Item = TypeVar("_Item")


def replaced(items: tuple[_Item, ...], i: int, item: _Item) -> tuple[_Item, ...]:
    return (*items[:i], item, *items[i + 1 :])


def without(items: tuple[_Item, ...], i: int) -> tuple[_Item, ...]:
    return items[:i] + items[i + 1 :]


def doubled(items: tuple[_Item, ...], i: int) -> tuple[_Item, ...]:
    """With one item twice."""
    return items[: i + 1] + items[i:]


def sizes_of(size: range | str, values: Values) -> range:
    """A name gives that integer, or the length of that list."""
    if isinstance(size, range):
        return size
    given = values[size]
    length = len(given) if type(given) is tuple else given
    return range(length, length + 1)


def some_size(pick: Pick, sizes: range) -> int:
    return one_of(pick, sizes[: one_of(pick, (3, 9, len(sizes)))])


def fitted(items: tuple[_Item, ...], sizes: range) -> tuple[_Item, ...]:
    """Cut or repeated to the least of the sizes, unless it has one of them."""
    return items if len(items) in sizes else (items * sizes[0])[: sizes[0]]


def least_distances(distances: Iterable[tuple[str, float]]) -> dict[str, float]:
    """For each label the least that is above 0, if one is."""
    found: dict[str, float] = {}
    for label, share in distances:
        before = found.get(label, 0.0)
        found[label] = min(before, share) if before and share else before or share
    return found


class ListField(Field[tuple[_Item, ...]]):
    per_point = True

    def parse_item(self, name: str, item: object) -> Any:
        return parse_exact(name, item)

    def parse(self, name: str, value: object) -> tuple[_Item, ...]:
        return tuple(self.parse_item(name, item) for item in parse_list(name, value))

    def tidy(self, items: Iterable[Any]) -> tuple[_Item, ...]:
        """Make the list a valid one again after a change."""
        return tuple(items)
