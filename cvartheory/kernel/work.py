"""What a calculation needs around it: its errors, a count of its work, and the precision of its balls."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import ClassVar

import flint

LOCK = threading.RLock()  # python-flint has one precision for the whole process


class BadInput(ValueError):
    """A value that the user gave, or the content of their file, cannot be used."""


class NoValue(BadInput):
    """A function was given a number outside its domain."""


class Undecided(ArithmeticError):
    """Something could not be shown. The `watchers` hear of it, even if a user's code catches the error."""

    watchers: ClassVar[list[Callable[[str], None]]] = []

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        for tell in self.watchers:
            tell(reason)


counter: ContextVar[Callable[[int], None]] = ContextVar("counter", default=lambda operations: None)


def check_limits(operations: int = 1) -> None:
    """Tell the `counter` of some work. A caller may set one that raises when its time is up."""
    counter.get()(operations)


@contextmanager
def precision(bits: int = 0, terms: int = 0) -> Iterator[None]:
    """Balls have this many bits in the block, and power series this many terms. 0 changes nothing."""
    with LOCK:
        before = flint.ctx.prec, flint.ctx.cap
        flint.ctx.prec, flint.ctx.cap = bits or before[0], terms or before[1]
        try:
            yield
        finally:
            flint.ctx.prec, flint.ctx.cap = before


def require(condition: object) -> None:
    """A side condition of a rule. For each one, a test has a forged proof that it alone stops."""
    if not condition:
        raise Undecided("the rule does not apply")


def expect(condition: object) -> None:
    """That a step is well formed, and not too costly."""
    if not condition:
        raise Undecided("its settings are out of range")
