"""Limits on the time and on the work that a block of code may take, inside this process.

Each operation on enclosures and terms calls `check_limits`. A user's code may run for ever without one, so in
the main thread a timer's signal interrupts it a little later, as Ctrl-C would.
"""

import math
import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass
from types import FrameType

from cvartheory.kernel.work import check_limits, counter

_LATE = 0.1  # seconds after a deadline at which the signal comes, and between its repeats
_LONGEST_TIMER = 1e8


class OverLimit(BaseException):
    """It is no Exception, so that a claim's `except Exception` lets it pass."""


@dataclass
class Limit:
    """On the time and the work of a block of code. `operations` counts down.

    After the block, `reached` says that it was ended early, and `late` that time ran out in it or in a part.
    """

    deadline: float
    operations: float
    reached: bool = False
    late: bool = False
    done: int = 0
    outer: "Limit | None" = None

    def count(self, operations: int) -> None:
        self.operations -= operations
        self.done += operations
        if self.operations < 0 or time.monotonic() > self.deadline:
            raise OverLimit


current_limit: ContextVar[Limit | None] = ContextVar("limit", default=None)


def allow_more(seconds: float) -> None:
    """For time that no limit should count, such as that of compiling a kernel once."""
    now = current_limit.get()
    while now:
        now.deadline, now = now.deadline + seconds, now.outer


def meter() -> Callable[[], int]:
    """Tells how many operations the current limit has counted since this call."""
    now = current_limit.get() or Limit(math.inf, math.inf)
    start = now.done
    return lambda: now.done - start


class TooCostly(BaseException):
    """A case would cost more than a search has left to spend."""


@dataclass
class Budget:
    """Spreads the long sums of a search over its cases.

    Costs are estimates in seconds that depend on the case alone, so a search is the same on every machine.
    """

    income: float  # for each case
    balance: float = 0.0
    used: bool = False
    _floor: float = 0.0

    @contextmanager
    def case(self) -> Iterator[None]:
        """A case may run up any debt. Until that is paid off, only those that help to pay it are allowed."""
        self.balance += self.income
        self._floor = -math.inf if self.balance > 0 else self.balance - self.income / 2
        token = _budget.set(self)
        try:
            yield
            self.pay(0)  # a claim's bare `except:` may have caught the refusal
        finally:
            _budget.reset(token)

    @contextmanager
    def at_most(self, seconds: float) -> Iterator[None]:
        """End a part of a case early, and without an error, before it costs more than this."""
        floor = self._floor
        self._floor = own = max(floor, self.balance - seconds)
        try:
            yield
        except TooCostly:
            if own == floor:
                raise
        self._floor = floor

    def pay(self, seconds: float) -> None:
        if self.balance - seconds < self._floor:
            self._floor = math.inf
            raise TooCostly
        self.balance -= seconds
        self.used |= seconds > 0


_budget: ContextVar[Budget | None] = ContextVar("budget", default=None)


def spend(seconds: float) -> None:
    """Announce some work before it is done."""
    check_limits()
    if (budget := _budget.get()) is not None:
        budget.pay(seconds)


def _interrupt(_: int, frame: FrameType | None) -> None:
    """A library is left to finish an import or a compilation, and a `with` to enter or to leave its block."""
    stack = traceback.walk_stack(frame)
    packages = [str(one.f_globals.get("__name__")).partition(".")[0] for one, _ in stack]
    if {"importlib", "numba"}.isdisjoint(packages) and {"contextlib", "warnings", "weakref"}.isdisjoint(
        packages[:2]
    ):
        check_limits(0)


@contextmanager
def _alarm(deadline: float) -> Iterator[None]:
    """Whoever had the timer, such as pytest-timeout, gets it back afterwards."""
    start = time.monotonic()
    handler = signal.signal(signal.SIGALRM, _interrupt)
    delay, interval = signal.setitimer(signal.ITIMER_REAL, max(deadline - start, 0) + _LATE, _LATE)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        if delay:
            signal.setitimer(signal.ITIMER_REAL, max(delay - (time.monotonic() - start), _LATE), interval)


def _has_alarm() -> bool:
    """A handler that was not set from Python could not be put back."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    return in_main_thread and hasattr(signal, "setitimer") and signal.getsignal(signal.SIGALRM) is not None


@contextmanager
def limit(seconds: float = math.inf, *, share: float = 1.0, operations: float = math.inf) -> Iterator[Limit]:
    """End the block early, and without an error, at this limit or at a `share` of the time that is left."""
    start, outer = time.monotonic(), current_limit.get() or Limit(math.inf, math.inf)
    allotted = share * (outer.deadline - start)
    this = Limit(start + min(seconds, allotted), operations, outer=outer)
    timed = this.deadline < start + _LONGEST_TIMER and _has_alarm()
    with _alarm(this.deadline) if timed else nullcontext():
        token, counting = current_limit.set(this), counter.set(this.count)
        try:
            yield this
        except OverLimit:
            this.reached, this.late = True, this.late or this.operations >= 0
        finally:
            counter.reset(counting)
            current_limit.reset(token)
            outer.late |= this.late and allotted < seconds  # a limit of its own is no cut of the outer block
