"""The chance that an empirical CVaR misses the true one by epsilon."""

import math
from typing import Any

import numpy as np
import scipy

from cvartheory.distributions.discrete import Discrete
from cvartheory.distributions.risk import Law, as_law, cvar_of, origin_of, sample_of
from cvartheory.divergence.inner import spread_of
from cvartheory.interface import checks
from cvartheory.interface.checks import Array, Real, Seed
from cvartheory.interface.errors import BadInput
from cvartheory.tails.exact import log_binomial, with_term, write_chance
from cvartheory.tails.result import MAX_DRAWS, MAX_VARIATES, ProbabilityResult, counted_result, exact_result
from cvartheory.tails.sampled import chunks
from cvartheory.workers.jit import compiled

MAX_N = 10**7
MAX_TERMS = 2e8
TIE = 1e-12  # relative: a deviation this close to epsilon reaches it
_MOST_ON_ARRAYS = 2000  # terms
_SLACK = 1e-14  # relative. It covers the rounding in an empirical CVaR.


@compiled
def log_deviation(x: Array, p: Array, n: int, tail: float, goal: float, sign: float) -> float:
    """log P(sign·(mean of the lowest `tail` of n draws − goal) ≥ 0), for positive masses p.

    It walks over the counts of the points from the lowest up, and stops where they fill the tail.
    """
    size = len(x)
    rest = np.cumsum(p[::-1])[::-1]
    count, used = np.full(size, -1), np.zeros(size, np.int64)
    total, weight = np.zeros(size), np.zeros(size)
    peak, times, i = -math.inf, 0.0, 0
    while i >= 0:
        filled = sign * ((total[i] + (tail - used[i]) * x[i]) / tail - goal) >= 0
        count[i] += 1
        k, left = count[i], n - used[i]
        if i == size - 1 or k > left or (used[i] + k >= tail and not filled):
            if i == size - 1 and filled:
                peak, times = with_term(peak, times, weight[i])
            count[i], i = -1, i - 1
            continue
        term = weight[i] + log_binomial(k, left, math.log(p[i] / rest[i]), math.log(rest[i + 1] / rest[i]))
        if used[i] + k >= tail:
            peak, times = with_term(peak, times, term)
        else:
            used[i + 1], total[i + 1], weight[i + 1] = used[i] + k, total[i] + k * x[i], term
            i += 1
    return peak + math.log(times) if times else -math.inf


@compiled
def on_arrays(ends: Array, sizes: Array, results: Array) -> None:
    """The twin of the chance that the empirical CVaR is at least the level, with n for its setting.

    With −n, it is the chance that it is at most the level. That CVaR rises with α and with each point.
    """
    room = np.empty((3, ends.shape[1]))
    for j in range(len(sizes)):
        own, points, held, terms = ends[j], (sizes[j] - 2) // 3, 0, 1.0
        if sizes[j] <= 0 or own[0, 0] != own[0, 1] or own[0, 0] % 1:
            continue
        n, sign, spread = (
            abs(own[0, 0]),
            math.copysign(1, own[0, 0]),
            spread_of(own[3 + points : 3 + 2 * points], 1e-140),
        )
        for i in range(points):
            mass = own[3 + points + i, 0]
            if mass > 0:
                low, high = own[3 + i, 0], own[3 + i, 1]
                room[0, held], room[1, held], room[2, held] = (
                    low - _SLACK * abs(low),
                    high + _SLACK * abs(high),
                    mass,
                )
                terms, held = terms * (1 + n / held if held else 1), held + 1
        if spread + spread_of(own[1:2], 1e-140) < 1e-9 and terms < _MOST_ON_ARRAYS:
            p, tails = room[2, :held], (n * own[1, 0] * (1 - _SLACK), min(n * own[1, 1] * (1 + _SLACK), n))
            a = log_deviation(room[0, :held], p, int(n), tails[0], 0.0, sign)
            b = log_deviation(room[1, :held], p, int(n), tails[1], 0.0, sign)
            error = 2e-15 * (n * points * math.log(n * points + 2) + 8) + 2 * n * points * spread
            write_chance(min(a, b), max(a, b), error, results[j])


def _empirical_cvars(
    law: Law, origin: float, n: int, alpha: float, size: int, rng: np.random.Generator
) -> Array:
    """The CVaRs of `size` samples, less `origin`."""
    tail = n * alpha
    if isinstance(law, Discrete) and len(law.support) < n:
        counts = rng.multinomial(n, law.probs, size)
        before = np.cumsum(counts, axis=1) - counts
        return np.clip(tail - before, 0, counts) @ (law.support - origin) / tail
    k = math.ceil(tail) - 1
    lowest = np.partition(sample_of(law, rng, size * n).reshape(size, n) - origin, k, axis=1)
    return (lowest[:, :k].sum(axis=1) + (tail - k) * lowest[:, k]) / tail


def _exact_deviation(law: Law, n: int, alpha: float, goal: float, sign: float) -> ProbabilityResult:
    if not isinstance(law, Discrete):
        raise BadInput(f"method='exact' needs a discrete law, got {law!r}; use method='plain'")
    # The counts under the last two points sum to at most k, and the next count takes up to n + 1 values.
    points, k = len(law.support), max(math.ceil(n * alpha), 1)
    terms = (n + 2) * scipy.special.binom(k + points - 2, k) if points > 1 else 1
    checks.within("the number of terms in the exact sum", terms, MAX_TERMS, "use method='plain'")
    return exact_result(log_deviation(law.support, law.probs, n, n * alpha, goal, sign), n * points)


def deviation_probability(
    dist: Any,
    n: int,
    epsilon: Real,
    alpha: Real,
    *,
    side: str,
    method: str = "exact",
    draws: int = 100_000,
    confidence: Real = 0.99,
    seed: Seed = None,
) -> ProbabilityResult:
    """The chance that the CVaR of a random sample misses the true CVaR by `epsilon` or more, on one side.

    Parameters
    ----------
    dist : Discrete, GaussianMixture, bounded scipy.stats law or array_like of samples
        The law from which the sample is drawn.
    n : int
        The size of the sample.
    epsilon : float
        The size of the deviation, which must not be negative. A deviation within a relative 1e-12 of it
        counts as reaching it, so that 0.1 means one tenth. An epsilon that is too small to be told
        from 0 in that way is refused.
    alpha : float
        The risk level, in (0, 1]. The CVaR is the mean of the lowest `alpha` of the mass.
    side : {"upper", "lower"}
        "upper" asks whether the sample's CVaR is too high, and "lower" whether it is too low.
    method : {"exact", "plain"}
        "exact" sums over all the samples of a law on a few points. "plain" is Monte Carlo, for any law.
    draws : int
        The number of random draws, for a method that samples.
    confidence : float
        The confidence level of the interval around a sampled value.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same draws.

    Returns
    -------
    ProbabilityResult
        The probability, with its interval.

    Examples
    --------
    >>> import cvartheory as ct
    >>> coin = ct.Discrete([0, 1], [0.5, 0.5])
    >>> round(ct.deviation_probability(coin, 10, 0.1, 1, side="upper").value * 1024)
    386
    """
    law, level = as_law("dist", dist), checks.level(alpha)
    n = checks.count("n", n, MAX_N, "use a concentration bound there")
    gap = checks.real("epsilon", epsilon)
    if gap < 0:
        raise BadInput(f"epsilon must not be negative, got {gap:g}; choose the direction with side")
    sign = 1.0 if checks.choice("side", side, ("upper", "lower")) == "upper" else -1.0
    checks.choice("method", method, ("exact", "plain"))
    draws = checks.count("draws", draws, MAX_DRAWS, "use method='exact' on a rounded law")
    coverage, rng = checks.confidence_level(confidence), np.random.default_rng(checks.entropy(seed))

    # Values are measured from an origin within their range, so that an offset costs no digits.
    if isinstance(law, Discrete):
        points, probs = law.support[law.probs > 0], law.probs[law.probs > 0]
        law = Discrete(points - origin_of(points[0], points[-1]), probs)
        origin, magnitude = 0.0, float(np.abs(law.support) @ law.probs)
    else:
        origin, magnitude = origin_of(law.low, law.high), 0.0
    centre = cvar_of(law, level) - origin
    tie = TIE * (gap + abs(centre) + magnitude)
    if 0 < gap < 2 * tie:
        raise BadInput(f"epsilon is too small beside the law's values to be told from 0, got {gap:g}")
    goal = centre + sign * (gap - tie)
    if method == "exact":
        return _exact_deviation(law, n, alpha=level, goal=goal, sign=sign)

    width = min(n, len(law.support)) if isinstance(law, Discrete) else n
    checks.within("draws × n", draws * width, MAX_VARIATES, "use fewer draws")
    hits = 0
    for size in chunks(draws, width):
        cvars = _empirical_cvars(law, origin=origin, n=n, alpha=level, size=size, rng=rng)
        hits += int((sign * (cvars - goal) >= 0).sum())
    return counted_result(hits, draws, coverage)
