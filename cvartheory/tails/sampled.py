"""Crossing probabilities by sampling: plain Monte Carlo, and exponential tilting for rare events."""

from collections.abc import Iterator

import numpy as np
from scipy.special import logsumexp

from cvartheory.divergence.inner import masses_above, maximiser
from cvartheory.interface.checks import Array
from cvartheory.tails.result import Interval, ProbabilityResult, bounded_mean_interval, counted_result, log


def chunks(draws: int, width: int) -> Iterator[int]:
    """Sizes that add up to `draws`, each small enough for its rows of `width` to fit in cache."""
    size = max(1, 2**18 // width)
    for start in range(0, draws, size):
        yield min(size, draws - start)


def _gammas(rng: np.random.Generator, beta: Array, size: int) -> tuple[Array, Array]:
    """Rows of Gamma(beta) draws, as a row and its scale. A small shape would underflow by itself."""
    shape, least = (size, len(beta)), beta.min()
    if least >= 0.5:
        return rng.standard_gamma(beta, shape), np.ones(size)
    # Gamma(β) = Gamma(β + 1)·exp(−Exp/β). The logs are held times `least`, since they may overflow too.
    logs = least * np.log(rng.standard_gamma(beta + 1, shape))
    logs -= rng.standard_exponential(shape) * (least / beta)
    largest = logs.max(axis=1)
    with np.errstate(over="ignore"):
        return np.exp((logs - largest[:, None]) / least), np.exp(largest / least)


def _margins(weights: Array, x: Array, c: float, alpha: float) -> Array:
    """Z_m = Σ w·z_m(x) for each row and each point above c. A row lies in S_m where Z_m ≥ 0."""
    held = np.cumsum(weights, axis=1)
    first = np.searchsorted(x, c, "right")
    if alpha == 1:  # the last set holds all the others
        return (weights @ ((x - c) / (x[-1] - c)))[:, None]
    shortfall = np.cumsum(held[:, :-1] * np.diff(x), axis=1)[:, first - 1 :]
    return held[:, -1:] - shortfall / (x[first:] - c) / alpha


def plain(
    x: Array, beta: Array, c: float, alpha: float, draws: int, confidence: float, rng: np.random.Generator
) -> ProbabilityResult:
    """The share of Dirichlet draws that cross, for x[0] < c < x[-1]."""
    hits = 0
    for size in chunks(draws, len(x)):
        weights, _ = _gammas(rng, beta, size)
        hits += int((_margins(weights, x, c, alpha) >= 0).any(axis=1).sum())
    return counted_result(hits, draws, confidence)


def tilted(
    x: Array, beta: Array, c: float, alpha: float, draws: int, confidence: float, rng: np.random.Generator
) -> ProbabilityResult:
    """Importance sampling from a mixture of one tilt for each S_m, for x[0] < c < x[-1].

    The score exp(−t_m·Z_m)·1{Z_m ≥ 0}, over the number of sets that hold the draw, lies in [0, 1],
    and its mean times Σ exp(−n·K_m) is the probability.
    """
    sets = np.flatnonzero(x > c)
    if alpha == 1:  # the last set holds all the others
        sets = sets[-1:]
    p = beta / beta.sum()
    above = masses_above(p)
    t = np.array([maximiser(x[:m], p[:m], above[m], x[m], c, alpha, 0.0) for m in sets])

    def tilt(j: int) -> Array:
        return t[j] * (np.maximum(x[sets[j]] - x, 0) / alpha / (x[sets[j]] - c) - 1)

    log_bounds = np.array([-beta @ np.log1p(tilt(j)) for j in range(len(sets))])
    log_total = float(logsumexp(log_bounds))
    shares = np.exp(log_bounds - log_bounds.max())
    total = squares = 0.0
    for j, count in enumerate(rng.multinomial(draws, shares / shares.sum())):
        for size in chunks(count, len(x)):
            weights, scale = _gammas(rng, beta, size)
            margins = _margins(weights / (1 + tilt(j)), x, c, alpha)
            inside = margins[:, j] >= 0
            scores = np.exp(-t[j] * margins[inside, j] * scale[inside]) / (margins[inside] >= 0).sum(axis=1)
            total, squares = total + scores.sum(), squares + scores @ scores
    mean = total / draws
    variance = max(squares - total * mean, 0.0) / max(draws - 1, 1)
    low, high = bounded_mean_interval(mean, variance, draws, 1 - confidence)
    log_value, log_low, log_high = (min(log(share) + log_total, 0.0) for share in (mean, low, high))
    interval = Interval(log_low, log_high)
    return ProbabilityResult(log_value, interval, method="tilted", draws=draws, confidence=confidence)
