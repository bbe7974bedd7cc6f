"""What the inputs that are lists of numbers share."""

from collections.abc import Iterable
from typing import Any, TypeVar

from cvartheory.arithmetic.rationals import parse_exact, parse_list
from cvartheory.claims.fields import Field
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


class ListField(Field[tuple[_Item, ...]]):
    per_point = True

    def parse_item(self, name: str, item: object) -> Any:
        return parse_exact(name, item)

    def parse(self, name: str, value: object) -> tuple[_Item, ...]:
        return tuple(self.parse_item(name, item) for item in parse_list(name, value))

    def tidy(self, items: Iterable[Any]) -> tuple[_Item, ...]:
        """Make the list a valid one again after a change."""
        return tuple(items)
