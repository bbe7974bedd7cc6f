"""What the probability functions return, and the confidence intervals of sampled ones."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from scipy.special import betainccinv, betaincinv

from cvartheory.arithmetic.floats import computed_float
from cvartheory.interface.display import Result, from_log

MAX_DRAWS = 10**9
MAX_VARIATES = 2e10  # draws × the random numbers in one draw


class Interval(NamedTuple):
    low: float
    high: float


@dataclass(frozen=True, repr=False)
class ProbabilityResult(Result):
    """A probability with its interval. ``float(result)`` is its value.

    Attributes
    ----------
    value : float
        The probability. Below about 1e-308 a float cannot hold it, and it shows as 0.
    log_value : float
        The natural logarithm of the probability, which stays accurate however small that is.
    interval, log_interval : tuple of float
        A confidence interval around a sampled value, or the rounding error of an exact one. The second holds
        the logarithms of the two ends.
    method : str
        The method that computed it.
    draws : int or None
        The number of random draws, or None for an exact value.
    confidence : float or None
        The confidence level of the interval, or None for an exact value.
    """

    log_value: float
    log_interval: Interval
    method: str
    draws: int | None = None
    confidence: float | None = None

    @property
    def value(self) -> float:
        return computed_float(math.exp(self.log_value))

    @property
    def interval(self) -> Interval:
        low, high = map(math.exp, self.log_interval)
        return Interval(low, max(high, math.ulp(0)) if self.log_interval.high > -math.inf else 0.0)

    def __float__(self) -> float:
        return self.value

    def _rows(self) -> list[tuple[str, str]]:
        if self.confidence is None:
            return [("value", from_log(self.log_value, 10)), ("method", self.method)]
        low, high = (from_log(end, 4) for end in self.log_interval)
        return [
            ("value", from_log(self.log_value, 4)),
            (f"{100 * self.confidence:.10g}% interval", f"[{low}, {high}]"),
            ("method", f"{self.method}, {self.draws:,} draws"),
        ]


def log(x: float) -> float:
    """The logarithm, with −inf at 0 and below."""
    return math.log(x) if x > 0 else -math.inf


def exact_result(log_value: float, n: float) -> ProbabilityResult:
    """An exact sum of positive terms. The log-factorials of n bring most of its rounding error."""
    error = 2e-15 * (n * math.log(n + 2) + abs(log_value) + 8) if n and log_value > -math.inf else 0.0
    log_value = min(log_value, 0.0)
    return ProbabilityResult(log_value, Interval(log_value - error, min(log_value + error, 0.0)), "exact")


def counted_result(hits: int, draws: int, confidence: float) -> ProbabilityResult:
    """A share of hits, with its Clopper–Pearson interval."""
    tail = (1 - confidence) / 2
    low = betaincinv(hits, draws - hits + 1, tail) if hits else 0.0
    high = betainccinv(hits + 1, draws - hits, tail) if hits < draws else 1.0
    interval = Interval(log(low), log(high))
    return ProbabilityResult(log(hits / draws), interval, method="plain", draws=draws, confidence=confidence)


def bounded_mean_interval(mean: float, variance: float, draws: int, risk: float) -> Interval:
    """Maurer and Pontil's empirical Bernstein interval for a mean in [0, 1]. It misses with chance `risk`."""
    if draws < 2:
        return Interval(0.0, 1.0)
    level = math.log(4 / risk)
    radius = math.sqrt(2 * variance * level / draws) + 7 * level / (3 * (draws - 1))
    return Interval(max(mean - radius, 0.0), min(mean + radius, 1.0))
