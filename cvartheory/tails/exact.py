"""The exact crossing probability in floats.

With each point repeated β times, the CVaR has the law of a uniformly weighted mean of the J + 1 lowest
atoms, J ~ Bin(n − 1, α). That mean reaches c with the probability R(m, k) that exponential clocks of
means b = x − c on k atoms outlast those of means a = c − x on the m atoms below c. See docs/methods.md.
"""

import math

import numpy as np

from cvartheory._checks import Array
from cvartheory._jit import compiled, compiled_inline

# A number is held as mantissa·_STEP^exponent, so that nothing underflows.
_STEP = 2.0**-200
_LOG_STEP = -200 * math.log(2)
WIDEST_RATIO = 1e180  # between an a and a b, for one product to stay a normal float


@compiled_inline
def log_add(a: float, b: float) -> float:
    """log(e^a + e^b)."""
    high, low = max(a, b), min(a, b)
    return high if low == -math.inf else high + math.log1p(math.exp(low - high))


@compiled_inline
def log_binomial(k: int, n: int, log_p: float, log_q: float) -> float:
    """The log of the chance of k successes in n trials."""
    value = math.lgamma(n + 1.0) - math.lgamma(k + 1.0) - math.lgamma(n - k + 1.0)
    return value + (k * log_p if k > 0 else 0.0) + ((n - k) * log_q if k < n else 0.0)


@compiled
def log_crossing(offsets: Array, log_alpha: float, log_rest: float, below: bool) -> float:
    """log P(CVaR ≥ c), or log P(CVaR < c) if `below`, from the sorted x − c of the n atoms.

    `log_rest` is log(1 − α). Some atom must lie below c.
    """
    n = len(offsets)
    m = np.searchsorted(offsets, 0.0)
    first = np.searchsorted(offsets, 0.0, side="right")
    total = -math.inf
    if below:
        for j in range(first):
            total = log_add(total, log_binomial(j, n - 1, log_alpha, log_rest))
    # One column of R, or of 1 − R, which obeys the same recurrence from the other boundary.
    mantissa, exponent = np.full(m, 1.0 if below else 0.0), np.zeros(m, np.int64)
    down, across = np.empty(m), np.empty(m)
    for j in range(first, n):
        b = offsets[j]
        if j == first or b != offsets[j - 1]:
            for i in range(m):
                down[i], across[i] = b / (b - offsets[i]), -offsets[i] / (b - offsets[i])
        r, e = 0.0 if below else 1.0, 0
        for i in range(m):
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
        weight = log_binomial(j, n - 1, log_alpha, log_rest)
        if r > 0:
            total = log_add(total, weight + math.log(r) + e * _LOG_STEP)
        if j > n * math.exp(log_alpha) and weight + math.log(n) < total - 42:
            break  # past its mode the binomial only falls: the rest is below 1e-18 of the sum
    return total
