"""M-CVTS over long horizons: only the rounds that might not pull the best arm are simulated.

Time is cut into phases that double in length. In each, the best arm's index is taken to stay above a level θ.
The run then jumps to the next round in which another arm's index is above θ, which the rejection sampler of
`posterior.py` finds. See docs/simulation.md for the error bound.
"""

import math

import numpy as np

from cvartheory._checks import Array
from cvartheory._jit import compiled, compiled_inline, compiled_without_allocation
from cvartheory.bandits.kernels.arms import MASS, Arms, draw_part
from cvartheory.bandits.kernels.posterior import (
    BETA,
    POINT,
    SPREAD,
    Posterior,
    draw_index,
    new_posterior,
    observe,
    propose,
    set_screen,
)
from cvartheory.bandits.kernels.variates import gamma_spread, huge_binomial, uniform
from cvartheory.bandits.policies.m_cvts import plan, play

ERROR_BOUND = 1e-4  # phase j may spend 1/(j(j + 1)) of it
LEAST_MARGIN = 1e-9  # of θ under the best CVaR, in units of the range, so that rounding cannot close it
_BUSY = 0.25  # above this rate of proposals, direct rounds are no slower
_PATIENCE = 300  # proposals in a row that fail before a screen is set again
_MAX_WORK = 2e10  # weights drawn, or a few minutes


@compiled_inline
def _excess(x: float, y: float, theta: float, alpha: float) -> float:
    """z(x). A law whose CVaR is at most θ has E z ≥ 0."""
    return max(y - x, 0.0) - alpha * (y - theta)


@compiled_without_allocation
def log_dip(arms: Arms, posterior: Posterior, k: int, theta: float, alpha: float) -> float:
    """The log of a bound on the chance that arm k's index is at most θ, in this round or any later one.

    It is Chernoff's bound Π(1 − t·z)^(−β), at a t for which it shrinks on average with each new reward.
    """
    table, first, end = posterior.table, int(posterior.first[k]), int(posterior.first[k + 1])
    y = held = 0.0
    for i in range(first, end):  # the α-quantile
        if held < alpha and arms.parts[i, MASS] > 0:
            y, held = table[POINT, i], held + arms.parts[i, MASS]
    largest = _excess(table[POINT, first], y, theta, alpha)
    if largest <= 0:
        return -math.inf if theta < y else 0.0
    low, high = 0.0, 1 / largest
    for _ in range(60):
        t, drift = (low + high) / 2, 0.0
        for i in range(first, end):
            z = _excess(table[POINT, i], y, theta, alpha)
            drift += arms.parts[i, MASS] * z / (1 - t * z)
        low, high = (t, high) if drift < 0 else (low, t)
    total = 0.0
    for i in range(first, end):
        total -= table[BETA, i] * math.log1p(-0.9 * low * _excess(table[POINT, i], y, theta, alpha))
    return total


@compiled_without_allocation
def _level(arms: Arms, posterior: Posterior, best: int, top: float, alpha: float, allowed: float) -> float:
    """Nearly the highest θ whose `log_dip` is allowed, or −inf."""
    margin = LEAST_MARGIN
    while margin < 1 and log_dip(arms, posterior, best, top - margin, alpha) > allowed:
        margin *= 1.2
    return top - margin if margin < 1 else -math.inf


@compiled_without_allocation
def _catch_up(rng: Array, arms: Arms, posterior: Posterior, k: int, pulls: float) -> None:
    """Count `pulls` more rewards of arm k, as one multinomial draw."""
    table, first, end = posterior.table, int(posterior.first[k]), int(posterior.first[k + 1])
    posterior.pulls[k] += pulls
    for i in range(first, end):
        rest = 0.0
        for j in range(i, end):
            rest += arms.parts[j, MASS]
        if pulls > 0 and arms.parts[i, MASS] > 0:
            count = min(max(huge_binomial(rng, pulls, arms.parts[i, MASS] / rest), 0.0), pulls)
            table[BETA, i] += count
            table[SPREAD, i] = gamma_spread(table[BETA, i])
            pulls -= count


@compiled_without_allocation
def _record(posterior: Posterior, best: int, until: float, times: Array, pulls: Array, done: int) -> int:
    """Fill in the checkpoints up to `until`. The best arm takes every round that is not counted."""
    while done < len(times) and times[done] <= until:
        others = 0.0
        for k in range(len(posterior.pulls)):
            pulls[done, k] = posterior.pulls[k]
            others += posterior.pulls[k] * (k != best)
        pulls[done, best] = times[done] - others
        done += 1
    return done


@compiled_without_allocation
def _next_above(
    rng: Array, posterior: Posterior, k: int, theta: float, alpha: float, now: float, end: float
) -> tuple[float, float, int]:
    """The next round in which arm k's index is above θ, that index, and the number of proposals made.

    Its posterior stays as it is until then. The round is past `end` if there is none in the phase.
    """
    log_miss, proposals = math.log1p(-min(posterior.rate[k], 1.0)), 0
    while log_miss < 0:
        wait = np.floor(math.log1p(-uniform(rng)) / log_miss) + 1
        now = max(now + wait, now * (1 + 2.0**-52))
        if now > end:
            break
        index, proposals = propose(rng, posterior, k, theta, alpha), proposals + 1
        if index > -math.inf:
            return now, index, proposals
        if proposals == _PATIENCE:  # a burst of rewards since the screen was set can leave it very loose
            set_screen(posterior, k, theta, alpha)
            log_miss = math.log1p(-min(posterior.rate[k], 1.0))
    return math.inf, -math.inf, proposals


@compiled
def m_cvts_skip(
    rng: Array, arms: Arms, alpha: float, best: int, top: float, times: Array, pulls: Array, stop: Array
) -> bool:
    """One run, where arm `best` has the highest CVaR, `top`. It returns False if it gave up."""
    posterior, number = new_posterior(arms), len(arms.info)
    rate, due, points = posterior.rate, np.empty(number), len(arms.parts) / number
    indices = np.empty(number)
    t, work, phase, done = 0.0, 0.0, 0, 0
    while done < len(times):
        if work > _MAX_WORK or stop[0]:
            return False
        allowed = math.log(ERROR_BOUND / ((phase + 1.0) * (phase + 2.0)) / max(t, 1.0))
        theta = _level(arms, posterior, best, top, alpha, allowed)
        busiest = 0.0
        for k in range(number):
            rate[k] = 0.0
            if k != best:
                set_screen(posterior, k, theta, alpha)
            busiest = max(busiest, rate[k])
        if busiest > _BUSY or t == 0:
            leader, theta = plan(rng, posterior, alpha)
            stretch = min(max(t // 4, 256.0), 1e6)
            end, work = t + stretch, work + stretch * len(arms.parts)
            while t < end and done < len(times):
                rounds = min(end, times[done]) - t
                play(rng, arms, posterior, alpha, leader, theta, int(rounds), stop)
                t += rounds
                done = _record(posterior, best, t, times, pulls, done)
            continue

        phase += 1
        end, counted = 2 * t, t  # the best arm's rewards are counted up to that round
        now = t
        due[:] = t
        while True:
            for k in range(number):
                if due[k] == now:
                    due[k], indices[k], proposals = _next_above(rng, posterior, k, theta, alpha, now, end)
                    work += 3 * points * proposals
            now = due.min()
            if now > min(end, times[-1]):
                break
            if work > _MAX_WORK or stop[0]:
                return False
            done = _record(posterior, best, np.nextafter(now, 0.0), times, pulls, done)
            _catch_up(rng, arms, posterior, best, max(now - 1 - counted, 0.0))
            counted, winner, index = now - 1, best, draw_index(rng, posterior, best, alpha)
            work += 10 * points
            for k in range(number):
                ahead = indices[k] == index and posterior.pulls[k] < posterior.pulls[winner]
                if due[k] == now and (indices[k] > index or ahead):
                    winner, index = k, indices[k]
            if winner != best:
                observe(posterior, winner, draw_part(rng, arms, winner), theta, alpha)
                counted = now
                if rate[winner] > 2 * _BUSY:
                    end = now
        _catch_up(rng, arms, posterior, best, end - counted)
        t = end
        done = _record(posterior, best, t, times, pulls, done)
    return True
