"""The exact crossing probability in floats.

With each point repeated β times, the CVaR has the law of a uniformly weighted mean of the J + 1 lowest
atoms, J ~ Bin(n − 1, α). That mean reaches c with the probability R(m, k) that exponential clocks of
means b = x − c on k atoms outlast those of means a = c − x on the m atoms below c. See docs/quantities.md.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cvartheory.divergence.inner import spread_of
from cvartheory.interface.checks import Array
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import Rational
from cvartheory.tails.result import ProbabilityResult, exact_result, log
from cvartheory.workers.jit import compiled, compiled_inline

# A number is held as mantissa·_STEP^exponent, so that nothing underflows.
_STEP = 2.0**-200
_LOG_STEP = -200 * math.log(2)
_WIDEST_RATIO = 1e180  # between an a and a b, for one product to stay a normal float
_LONGEST_RACE = 150_000  # cells, in a twin


class Column(NamedTuple):
    """R(i, k) for each i, and the weights of R(i − 1, k) and R(i, k − 1) in it."""

    mantissa: Array
    exponent: Array
    down: Array
    across: Array


@compiled_inline
def with_term(peak: float, times: float, term: float) -> tuple[float, float]:
    """times·e^peak + e^term, in that form. A large running logarithm would lose digits with each term."""
    if term > peak:
        return term, times * math.exp(peak - term) + 1
    return peak, times + (math.exp(term - peak) if term > -math.inf else 0.0)


@compiled_inline
def log_binomial(k: int, n: int, log_p: float, log_q: float) -> float:
    """The log of the chance of k successes in n trials."""
    value = math.lgamma(n + 1.0) - math.lgamma(k + 1.0) - math.lgamma(n - k + 1.0)
    return value + (k * log_p if k > 0 else 0.0) + ((n - k) * log_q if k < n else 0.0)


@compiled_inline
def _one_column(column: Column, start: float, ends: Array) -> int:
    """Move the column on by one b-clock. Its last mantissa goes to `ends`, and its exponent is returned."""
    mantissa, exponent, down, across = column
    r, e = start, 0
    for i in range(len(mantissa)):
        side, side_e = across[i] * mantissa[i], exponent[i]
        if side_e == e or side == 0:
            r = down[i] * r + side
        elif r == 0 or side_e < e:
            r, e = down[i] * r * _STEP ** max(e - side_e, 0) + side, side_e
        else:
            r = down[i] * r + side * _STEP ** (side_e - e)
        while 0 < r < _STEP:
            r, e = r / _STEP, e + 1
        mantissa[i], exponent[i] = r, e
    ends[0] = r
    return e


@compiled_inline
def _eight_columns(column: Column, start: float, ends: Array) -> int:
    """The same for eight more clocks like the last one, whose chains the processor can overlap.

    They share the exponent of their row. Each such clock multiplies R by at most n, and 1 − R by at least
    the least of `across`, so the mantissas stay normal floats.
    """
    mantissa, exponent, down, across = column
    r0 = r1 = r2 = r3 = r4 = r5 = r6 = r7 = start
    e = 0 if start else exponent[0]
    for i in range(len(mantissa)):
        d, a = down[i], across[i]
        if exponent[i] != e:
            d, e = d * _STEP ** (e - exponent[i]), exponent[i]
        r0 = d * r0 + a * mantissa[i]
        r1 = d * r1 + a * r0
        r2 = d * r2 + a * r1
        r3 = d * r3 + a * r2
        r4 = d * r4 + a * r3
        r5 = d * r5 + a * r4
        r6 = d * r6 + a * r5
        mantissa[i] = r7 = d * r7 + a * r6
        while not _STEP <= mantissa[i] <= 2:
            shift = 1 if mantissa[i] < 1 else -1
            mantissa[i], exponent[i] = mantissa[i] / _STEP**shift, exponent[i] + shift
    ends[0], ends[1], ends[2], ends[3], ends[4], ends[5], ends[6], ends[7] = r0, r1, r2, r3, r4, r5, r6, r7
    return e


@compiled
def log_crossing(offsets: Array, log_alpha: float, log_rest: float, below: bool) -> float:
    """log P(CVaR ≥ c), or log P(CVaR < c) if `below`, from the sorted x − c of the n atoms.

    `log_rest` is log(1 − α). Some atom must lie below c.
    """
    n = len(offsets)
    m = first = 0
    for offset in offsets:
        m, first = m + (offset < 0), first + (offset <= 0)
    peak, times, start, mode = -math.inf, 0.0, 0.0 if below else 1.0, n * math.exp(log_alpha)
    for j in range(first if below else 0):
        peak, times = with_term(peak, times, log_binomial(j, n - 1, log_alpha, log_rest))
    # One column of R, or of 1 − R, which obeys the same recurrence from the other boundary.
    column = Column(np.empty(m), np.empty(m, np.int64), np.empty(m), np.empty(m))
    for i in range(m):
        column.mantissa[i], column.exponent[i] = 1 - start, 0
    ends, j = np.empty(8), first
    negligible = log_binomial(min(int(mode), n - 1), n - 1, log_alpha, log_rest) - math.log(n) - 42
    while j < n:
        b, repeated = offsets[j], j > first and offsets[j] == offsets[j - 1]
        for i in range(0 if repeated else m):
            column.down[i], column.across[i] = b / (b - offsets[i]), -offsets[i] / (b - offsets[i])
        even = min(column.across[m - 1], column.down[0]) > 1e-20
        count = 8 if repeated and even and j + 8 <= n and offsets[j + 7] == b else 1
        e = _eight_columns(column, start, ends) if count == 8 else _one_column(column, start, ends)
        weight = log_binomial(j + count - 1, n - 1, log_alpha, log_rest)
        # R rises with k, so a term before the mode is under the mode's by at least the ratio of their
        # weights.
        for k in range(count if below or j + count > mode or weight > negligible else 0):
            if ends[k] > 0:
                term = log_binomial(j + k, n - 1, log_alpha, log_rest) if k < count - 1 else weight
                peak, times = with_term(peak, times, term + math.log(ends[k]) + e * _LOG_STEP)
        j += count
        if j - 1 > mode and weight + math.log(n) < peak - 42:
            break  # past its mode the binomial only falls: the rest is below 1e-18 of the sum
    return peak + math.log(times) if times else -math.inf


def exact_crossing(
    offsets: Sequence[float] | Array,
    beta: Sequence[int] | Array,
    alpha: Fraction | Rational,
    below: bool = False,
) -> ProbabilityResult:
    """P(CVaR ≥ c), or P(CVaR < c) if `below`, from the increasing x − c. The first is negative."""
    sizes = [abs(offset) for offset in offsets if offset]
    nearest, farthest = min(sizes), max(sizes)
    if nearest < farthest / _WIDEST_RATIO:
        raise BadInput(
            f"c lies within {nearest:g} of one point and {farthest:g} from another, "
            f"a ratio above {_WIDEST_RATIO:g}; move c onto the nearer point"
        )
    atoms = np.array([offset / farthest for offset in offsets]).repeat(beta)
    level, rest = float(alpha), float(1 - alpha)
    log_alpha = math.log(level) if level < 0.5 else math.log1p(-rest)
    log_rest = math.log1p(-level) if level < 0.5 else log(rest)
    return exact_result(log_crossing(atoms, log_alpha, log_rest, below), len(atoms))


@compiled_inline
def write_chance(low: float, high: float, error: float, result: Array) -> None:
    """From the logs of its ends, as a twin gives it."""
    scale = high // math.log(2) if -math.inf < high < -200 else 0.0
    error += 2e-15 * abs(high) if high > -math.inf else 0.0
    result[0], result[1], result[2] = (
        math.exp(low - error - scale * math.log(2)),
        math.exp(min(high + error, 0.0) - scale * math.log(2)),
        scale,
    )


@compiled
def on_arrays(ends: Array, sizes: Array, results: Array) -> None:
    """The twin of the crossing probability, or with the setting 1 of its complement, for short races.

    An error in the offsets moves each weight of a path through the race by at most twice as much.
    """
    for j in range(len(sizes)):
        if sizes[j] <= 0:
            continue
        own, points = ends[j], (sizes[j] - 2) // 3
        below, offsets, counts = own[0, 0] == 1, own[3 : 3 + points], own[3 + points : 3 + 2 * points]
        spread, n, under, above, nearest, farthest = spread_of(own[1:3], 1e-175), 0.0, 0.0, 0.0, math.inf, 0.0
        for i in range(points):
            low, high, count = offsets[i, 0], offsets[i, 1], counts[i, 0]
            if count != counts[i, 1] or count % 1 or count < 0 or (low <= 0 <= high and low != high):
                spread = math.inf
            elif count and low:
                spread = max(spread, (high - low) / min(abs(low), abs(high)))
                nearest, farthest = min(nearest, abs(low)), max(farthest, abs(low))
            n, under, above = n + count, under + count * (high < 0), above + count * (low > 0)
        if not (
            spread < 1e-9
            and n
            and farthest < nearest * _WIDEST_RATIO
            and under * (n - under) + 100 * n < _LONGEST_RACE
        ):
            continue
        if not (under and above):
            results[j, 0] = results[j, 1] = (under > 0) == below
            results[j, 2] = 0
            continue
        atoms, filled = np.empty(int(n)), 0
        for i in range(points):
            for _ in range(int(counts[i, 0])):
                atoms[filled], filled = offsets[i, 0] / farthest, filled + 1
        alpha, rest = own[1, 0], own[2, 0]
        log_alpha = math.log(alpha) if alpha < 0.5 else math.log1p(-rest)
        found = log_crossing(atoms, log_alpha, math.log1p(-alpha) if alpha < 0.5 else math.log(rest), below)
        write_chance(found, found, 2e-15 * (n * math.log(n + 2) + 8) + 4 * n * spread, results[j])
