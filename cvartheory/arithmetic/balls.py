"""Arb's balls and FLINT's rationals, at a precision of our own.

A ball is a midpoint and a radius, and every operation returns a ball that holds all the exact results. A
comparison of balls is true only if it holds for all their points. python-flint has one precision for the
whole process, so every operation on balls runs inside `rounding`, which puts the user's precision back.
"""

import decimal
import itertools
import math
import threading
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

import flint

from cvartheory._errors import SolverError
from cvartheory._limits import check_limits
from cvartheory.arithmetic.history import HISTORY
from cvartheory.arithmetic.tracer import Tracer

Ball = flint.arb
Integer = flint.fmpz
Rational = flint.fmpq
Series = flint.arb_series
Lattice = flint.fmpz_mat
Matrix = flint.fmpq_mat
Polynomial = flint.fmpq_mpoly
Polynomials = flint.fmpq_mpoly_ctx

Exact = int | Rational
Finite = Rational | Ball
Plain = Finite | float  # the float is ∞ or −∞
Operation = Callable[..., Plain]

PRECISIONS = (256, 1024, 4096)  # in bits, tried in turn on a comparison that stays undecided

_Value = TypeVar("_Value")
_LOCK = threading.RLock()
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


class Undecided(ArithmeticError):
    """The enclosures are too wide to go on, or the case is too large to enclose."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        current.get().doubt = f"the claim went on although {reason}"  # it counts if the claim catches this


def rounding(function: Callable[..., _Value], *arguments: object) -> _Value:
    """Call a function on balls, at the precision of the current evaluation."""
    with _LOCK:
        theirs = flint.ctx.prec
        flint.ctx.prec = current.get().bits
        try:
            return function(*arguments)
        finally:
            flint.ctx.prec = theirs


def to_order(terms: int, function: Callable[..., _Value], *arguments: object) -> _Value:
    """As `rounding`, for a function on power series. python-flint cuts those at one length for everybody."""
    with _LOCK:
        theirs = flint.ctx.cap
        flint.ctx.cap = terms
        try:
            return rounding(function, *arguments)
        finally:
            flint.ctx.cap = theirs


def between(low: Plain, high: Plain) -> Ball:
    """A ball around two numbers that are not negative. It does not reach below zero."""
    return Ball(low).union(Ball(high)).nonnegative_part()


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


def sign_of(value: Plain) -> int:
    """1 or −1 where that is certain, and otherwise 0."""
    if value > 0:
        return 1
    return -1 if value < 0 else 0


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
