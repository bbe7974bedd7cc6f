"""Random distances on a log scale.

Bounds fail at the edges, so a distance may be a minute share of its range. Shares are floats.
A value is always an exact anchor plus an exact distance, so it loses nothing.
"""

import math
from collections.abc import Callable, Sequence
from random import Random
from typing import TypeVar

from cvartheory.arithmetic.balls import Exact, magnitude
from cvartheory.arithmetic.rationals import rounded
from cvartheory.kernel.numbers import Rational

Pick = Callable[[int, int], int]  # an integer between two ends, from Hypothesis or at random
_Option = TypeVar("_Option")

DEPTH = 110  # a distance is searched down to 10^−DEPTH of its range
SMALLEST = 10.0 ** -(DEPTH + 10)


def one_of(pick: Pick, options: Sequence[_Option]) -> _Option:
    return options[pick(0, len(options) - 1)]


def some_sign(pick: Pick) -> int:
    return one_of(pick, (1, -1))


def log_uniform(pick: Pick, low: float, high: float) -> float:
    return low * (high / low) ** (pick(0, 120) / 120)


def some_share(pick: Pick) -> float:
    """Mostly within six decades of 1, and otherwise at any depth."""
    return log_uniform(pick, 0.9, 1e-6) if pick(0, 2) < 2 else 10 ** -(pick(60, 10 * DEPTH) / 10)


def factor(rng: Random) -> float:
    """A random step on a log scale, from a few parts in a thousand to a few powers of ten."""
    return math.exp(rng.choice((-1, 1)) * 10 ** rng.uniform(-2.3, 0.8))


def nudged(share: float, rng: Random) -> float:
    """A share times a small factor, or at times with its number of leading zeros scaled."""
    if share < 0.1 and rng.random() < 0.25:
        return 10 ** max(math.log10(share) * 2 ** rng.gauss(0, 0.7), -DEPTH)
    return share * factor(rng)


def share_of(distance: Exact, whole: Exact) -> float:
    """The size of a ratio of rationals. It is 0 only if the distance is."""
    try:
        return abs(float(distance / whole)) or (math.ulp(0) if distance else 0.0)
    except OverflowError:
        return math.inf


def clamped(number: Exact) -> float:
    """A float for a plot or a climb. A proof may have met a case beyond the range of floats."""
    return math.copysign(min(share_of(Rational(number), 1), 1e300), -1 if number < 0 else 1)


def length(share: float, whole: Rational, digits: int = 5) -> Rational:
    """A short decimal near that share of a positive rational."""
    if whole.height_bits() < 300 or abs(power := round(magnitude(whole).log_size / math.log(10))) < 100:
        return rounded(share * float(whole), digits)
    return rounded(share * float(whole / Rational(10) ** power), digits) * Rational(10) ** power


def stretch(distance: Rational, log: float) -> Rational:
    """A distance times exp(log), with enough digits to measure a slope."""
    return rounded(distance * rounded(math.exp(log), 10), 10) if log else distance


def depth_class(share: float) -> int:
    """One of a few classes: exactly 0, then decades that double in number."""
    return int(-math.log10(min(share, 1.0))).bit_length() if share else -1


def ladder(pick: Pick, size: int) -> list[float]:
    """Shares whose logs lie on a line of any slope, perhaps bent. The first few may stay at 1."""
    first = min(one_of(pick, (0, 1, 1, 2)), size - 1)
    slope = min(log_uniform(pick, 0.1, 10), DEPTH / size) * some_sign(pick)
    bend = slope * pick(-10, 10) / 10 * pick(0, 1) / size
    logs = [slope * i + bend * i * (i - size) for i in range(size - first)]
    top = max(logs) + min(log_uniform(pick, 1, DEPTH), DEPTH - max(logs) + min(logs))
    return [1.0] * first + [10 ** (log - top) for log in logs]


def bent(shares: list[float], rng: Random) -> list[float]:
    """Add a constant, a ramp or a parabola to a whole run of the logs. One at a time, they would stall."""
    size = len(shares)
    first = min(rng.choice((0, 1, 2, rng.randrange(size))), size - 1)
    last = rng.choice((size, rng.randint(first + 1, size)))
    power, height = rng.choice((0, 1, 2, 2)), rng.choice((-1, 1)) * 10 ** rng.uniform(-0.9, 0.7)
    pivot = rng.choice((first, last - 1, rng.uniform(first, last - 1), rng.uniform(first, last - 1)))
    changed = list(shares)
    for i in range(first, last):
        changed[i] *= 10 ** (height * (2 * (i - pivot) / (last - first)) ** power)
    return changed
