"""One run of a claim, with the precision of its balls, and the small tools for those.

python-flint has one precision for the whole process, so every operation on balls runs inside `rounding`,
which puts the user's precision back.
"""

import decimal
import functools
import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

import flint

from cvartheory.arithmetic.history import HISTORY
from cvartheory.arithmetic.tracer import Tracer
from cvartheory.interface.errors import SolverError
from cvartheory.kernel.numbers import PRECISIONS, ZERO, Ball, Finite, Plain, Rational
from cvartheory.kernel.work import LOCK, Undecided, check_limits, precision

Integer = flint.fmpz
Lattice = flint.fmpz_mat
Matrix = flint.fmpq_mat
Exact = int | Rational

_LARGEST_WHOLE = Ball((1, 10**6))
_Value = TypeVar("_Value")
_UNWATCHED = Tracer()


@dataclass
class Evaluation:
    """One run of a claim. `doubt` says why a violation in it would not count, if there is a reason.

    A quantity that has a fast form in floats is proven only where that takes at most `seconds`, roughly.
    """

    bits: int = PRECISIONS[0]
    seconds: float = 0.0
    doubt: str = ""
    floats: frozenset[str] = frozenset()  # those of unknown origin that decided a branch
    is_written: Callable[[float], bool] | None = None  # of a short float, if some may have been computed
    computed: tuple[float, ...] = ()  # the floats that our own functions have returned in it
    tracer: Tracer = _UNWATCHED
    sample_terms: int = 0  # of the sum over samples that it is in
    unread: dict[int, object] = field(default_factory=dict)  # the comparisons that were made and not yet used
    serial: int = field(default_factory=itertools.count().__next__)  # 0 outside any claim

    @property
    def in_claim(self) -> bool:
        return self.serial > 0

    @property
    def in_sample(self) -> bool:
        """In an event of a sample, even a law of floats gives enclosures."""
        return self.sample_terms > 0

    @property
    def allowance(self) -> float:
        """Outside a claim, everything is proven."""
        return self.seconds if self.in_claim else math.inf

    def aside(self, tracer: Tracer) -> "Evaluation":
        """For a trial run of a user's function, whose failure must cast no doubt on this one."""
        return replace(self, seconds=self.allowance, doubt="", tracer=tracer, serial=self.serial or 1)

    def unwatched(self, function: Callable[..., _Value], *arguments: object, **options: object) -> _Value:
        """A call in this run, of which its tracer sees nothing."""
        return self.under(_UNWATCHED, function, *arguments, **options)

    def under(
        self, other: Tracer, function: Callable[..., _Value], *arguments: object, **options: object
    ) -> _Value:
        tracer, self.tracer = self.tracer, other
        try:
            return function(*arguments, **options)
        finally:
            self.tracer = tracer

    def run(self, function: Callable[..., _Value], *arguments: object) -> _Value:
        token = current.set(self)
        try:
            result = function(*arguments)
        finally:
            current.reset(token)
        check_limits(0)  # a claim's bare `except:` may have caught the limit, and then its result is void
        return result


_OUTSIDE_ANY_CLAIM = Evaluation(tracer=HISTORY)
current: ContextVar[Evaluation] = ContextVar("current", default=_OUTSIDE_ANY_CLAIM)


def _cast_doubt(reason: str) -> None:
    current.get().doubt = f"the claim went on although {reason}"  # it counts if the claim catches the error


Undecided.watchers.append(_cast_doubt)


def rounding(function: Callable[..., _Value], *arguments: object) -> _Value:
    """Call a function on balls, at the precision of the current evaluation."""
    with LOCK:  # as `precision` does, in a third of the time
        theirs = flint.ctx.prec
        flint.ctx.prec = current.get().bits
        try:
            return function(*arguments)
        finally:
            flint.ctx.prec = theirs


def to_order(terms: int, function: Callable[..., _Value], *arguments: object) -> _Value:
    """As `rounding`, for a function on power series. python-flint cuts those at one length for everybody."""
    with precision(current.get().bits, terms):
        return function(*arguments)


def total(numbers: Iterable[Finite]) -> Finite:
    """A sum that stays rational however long it grows."""
    found: Finite = ZERO
    for number in numbers:
        found += number
    return found


def hull(values: Sequence[Plain]) -> Plain:
    """A number that may be any of these, or lie between them."""
    first, *others = values
    if all(one is first or (type(one) is type(first) and one == first) for one in others):
        return first
    both = functools.reduce(Ball.union, map(Ball, values))
    return both.nonnegative_part() if all(one >= 0 for one in values) else both


def whole_part(x: Plain) -> int | None:
    """None where the ball holds a whole number inside it."""
    if not isinstance(x, Ball):
        return int(x.floor()) if isinstance(x, Rational) else math.floor(x)
    if abs(x) > _LARGEST_WHOLE:
        raise Undecided("a number of over a million bits is too large to round")
    whole = x.floor().unique_fmpz()
    return None if whole is None else int(whole)


def binary(point: Ball) -> tuple[int, int]:
    """The mantissa and the exponent of a finite ball's midpoint."""
    if not point.is_finite():
        raise SolverError("an enclosure is unbounded")
    mantissa, exponent = point.mid().man_exp()
    return int(mantissa), int(exponent)


class Magnitude(NamedTuple):
    sign: int
    log_size: float


def magnitude(value: Plain) -> Magnitude:
    """The sign and the log of the size of the middle, which a float might not hold."""
    try:
        near = float(value)
    except OverflowError:
        near = math.inf
    if 1e-300 < abs(near) < 1e300 or isinstance(value, float):
        return Magnitude(1 if near > 0 else -1, math.log(abs(near)))
    if isinstance(value, Rational):
        top, log_unit = int(value.p), -math.log(int(value.q))
    elif isinstance(value, Ball) and value.is_finite():
        top, exponent = binary(value)
        log_unit = max(min(exponent, 10**300), -(10**300)) * math.log(2)
    else:
        return Magnitude(1, math.inf)
    if top == 0:
        return Magnitude(0, -math.inf)
    return Magnitude(1 if top > 0 else -1, math.log(abs(top)) + log_unit)


def decimal_end(value: Plain, digits: int, upward: bool) -> str:
    """One end of a number's ball in decimal, rounded outward."""
    if isinstance(value, float):
        return str(value)
    ball = Ball(value)
    if not ball.is_finite():
        return "inf" if upward else "-inf"
    middle, radius, power = map(int, (ball.upper() if upward else ball.lower()).mid_rad_10exp(digits + 5))
    context = decimal.Context(digits, decimal.ROUND_CEILING if upward else decimal.ROUND_FLOOR)
    end = context.create_decimal(middle + radius if upward else middle - radius)
    if end and abs(power) > 10**5:
        return f"{end.scaleb(-end.adjusted(), context)}e{power + end.adjusted():+d}"
    return f"{end.scaleb(power, context):g}" if end else "0"
