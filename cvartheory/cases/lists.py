"""What the inputs that are lists of numbers share."""

from collections.abc import Iterable
from typing import Any

from cvartheory.arithmetic.rationals import parse_exact, parse_list
from cvartheory.claims.fields import Field

Points = tuple[Any, ...]


def replaced(items: Points, i: int, item: Any) -> Points:
    return (*items[:i], item, *items[i + 1 :])


class ListField(Field):
    per_point = True

    @staticmethod
    def parse(name: str, value: Any) -> Any:
        return tuple(parse_exact(name, item) for item in parse_list(name, value))

    def tidy(self, items: Iterable[Any]) -> Points:
        """Make the list a valid one again after a change."""
        return tuple(items)
