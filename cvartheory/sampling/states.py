"""A chain's states as keys, and as its functions receive them."""

import reprlib
from collections.abc import Callable, Hashable
from enum import Enum
from fractions import Fraction
from numbers import Number
from typing import Any

import numpy as np

from cvartheory.arithmetic.enclosure import Comparison, Enclosure, enclosing, value
from cvartheory.arithmetic.floats import Value
from cvartheory.arithmetic.rationals import fraction
from cvartheory.arithmetic.tracer import Tracer
from cvartheory.interface.errors import BadType
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.terms import Term
from cvartheory.kernel.work import Undecided
from cvartheory.sampling.linear import Key

State = Hashable


class HasSymbols(Undecided):
    def __init__(self, *_: object) -> None:
        super().__init__("it follows a chain that depends on a variable")


class NoSymbols(Tracer):
    def _refuse(self, *_: Any, **__: Any) -> Any:
        raise HasSymbols

    apply = decide = pinned = _refuse


def fixed(number: Any) -> Value:
    if type(inner := value(number)) is Term:
        raise HasSymbols
    return inner


class _Inexact:
    """A number that is known only within an interval, and so is the same state as no other."""

    def __init__(self, inner: Value) -> None:
        self.inner = inner


def _mapped(function: Callable[[Any], Any], items: tuple[Any, ...]) -> tuple[Any, ...]:
    return getattr(items, "_make", tuple)(map(function, items))


def key_of(state: Any) -> State:
    if isinstance(state, tuple):
        return _mapped(key_of, state)
    if isinstance(state, Enclosure) or (isinstance(state, Number) and not isinstance(state, bool | Enum)):
        if type(inner := fixed(state)) is not Rational:
            return inner if type(inner) is float else _Inexact(inner)
        return int(inner.p) if inner.q == 1 else fraction(inner)
    if isinstance(state, Comparison | np.bool_):
        return bool(state)
    if not isinstance(state, Hashable):
        raise BadType(f"a state must be a number, a text, or a tuple of them, got {reprlib.repr(state)}")
    return state


def as_given(state: State) -> Any:
    """What a user's function receives. Its numbers are enclosures, so that s/t is exact."""
    if isinstance(state, tuple):
        return _mapped(as_given, state)
    if type(state) is _Inexact:
        return enclosing(state.inner)
    return (
        Key(Rational(state) if type(state) is int else state)
        if type(state) in (int, Fraction, float)
        else state
    )
