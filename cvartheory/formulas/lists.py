"""A list of numbers that is one symbol in a formula, and the named quantities that take such lists."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, NoReturn

from cvartheory.arithmetic.balls import current
from cvartheory.arithmetic.enclosure import Enclosure, enclosing
from cvartheory.arithmetic.functions.entry import varies
from cvartheory.arithmetic.functions.extremes import minimum
from cvartheory.kernel.terms import Term, node
from cvartheory.kernel.work import Undecided

# Each takes enclosures and tuples of them. The modules that compute the others add those.
QUANTITIES: dict[str, Callable[..., Any]] = {
    "entry": lambda items, i: items[i],
    "len": lambda items: Enclosure(len(items)),
    "total": lambda items: sum(items, Enclosure(0)),
    "least_gap": lambda items: minimum(float("inf"), *(b - a for a, b in pairwise(items))),
    "frequencies": lambda counts: tuple(count / sum(counts) for count in counts),
}


class Entries(tuple[Enclosure, ...]):
    """A list of a known length."""

    term: Term


class AnyLength:
    """A list whose length is a variable."""

    def __init__(self, term: Term) -> None:
        self.term = term

    def __getitem__(self, i: Any) -> Enclosure:
        return enclosing(node("entry", self.term, i)) if type(i) is int else self._refuse()

    def __iter__(self) -> Iterator[Enclosure]:
        self._refuse()

    def _refuse(self, *_: object) -> NoReturn:
        raise Undecided("it takes the entries of a list one at a time, so it has a formula for each length")

    __len__ = __add__ = __radd__ = __eq__ = __hash__ = _refuse


def symbol_list(term: Term, length: int | None) -> Any:
    if length is None:
        return AnyLength(term)
    entries = Entries(enclosing(node("entry", term, i)) for i in range(length))
    entries.term = term
    return entries


def is_symbol_list(item: object) -> bool:
    return isinstance(item, Entries | AnyLength)


def length_of(items: Any) -> int | None:
    return None if isinstance(items, AnyLength) else len(items)


def has_variables(*items: Any) -> bool:
    """Whether one of these numbers or lists has a symbol in it."""
    return any(
        is_symbol_list(item) or varies(*(item if isinstance(item, tuple | list) else [item]))
        for item in items
    )


def is_written(*items: Any) -> bool:
    """Whether a formula of their symbols is being written down."""
    return current.get().tracer.writes and has_variables(*items)


def is_on_arrays(*items: Any) -> bool:
    return current.get().tracer.on_arrays and has_variables(*items)


def written(name: str, *arguments: Any) -> Term:
    """A quantity of symbols, by its name."""
    return node(name, *map(current.get().tracer.written, arguments))


def quantity(name: str, *arguments: Any) -> Enclosure:
    """It is computed, unless it goes into a formula."""
    return enclosing(written(name, *arguments)) if is_written(*arguments) else QUANTITIES[name](*arguments)
