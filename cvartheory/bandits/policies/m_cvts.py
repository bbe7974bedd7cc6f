"""M-CVTS, round by round and with skipping.

In a round, the most pulled arm draws first. Where its index is above a level θ, another arm can win only from
above θ, so that arm goes through its screen, the rejection sampler of `posterior.py`. Otherwise every arm
draws its index in full. Either way, the run has exactly the law of the plain algorithm.

Skipping simulates only the rounds that might not pull the best arm. Time is cut into phases that double in
length. In each, the best arm's index is taken to stay above a level θ, and the run jumps to the next round in
which another arm's screen finds an index above θ. See docs/simulation.md for the error bound.
"""

import math

import numpy as np

from cvartheory.bandits.kernels.arms import Arms, draw_part
from cvartheory.bandits.kernels.long_run import catch_up, log_dip
from cvartheory.bandits.kernels.posterior import (
    Posterior,
    draw_index,
    new_posterior,
    observe,
    propose,
    set_screen,
)
from cvartheory.bandits.kernels.variates import geometric, uniform
from cvartheory.bandits.policy import Policy
from cvartheory.bandits.problem import Problem
from cvartheory.bandits.skip import GAVE_UP, LEAST_MARGIN, Plan, Skipping
from cvartheory.interface.checks import Array
from cvartheory.interface.errors import BadInput, SolverError
from cvartheory.workers.jit import compiled, compiled_without_allocation

_SCREENED_POINTS = 64  # tuning a screen takes time quadratic in the points
_USEFUL_RATE = 0.7

ERROR_BOUND = 1e-4  # phase j may spend 1/(j(j + 1)) of it
_BUSY = 0.25  # above this rate of proposals, direct rounds are no slower
_PATIENCE = 300  # proposals in a row that fail before a screen is set again
_MAX_WORK = 2e10  # weights drawn, or a few minutes
_MAX_POINTS = 300
_SETTLED = 1e22  # with this many rewards over α², the best arm's index stays within LEAST_MARGIN of its CVaR


@compiled_without_allocation
def _set_screens(rng: Array, posterior: Posterior, alpha: float) -> tuple[int, float]:
    """The leader, and a level that its index seldom falls under. The other arms' screens are set to it."""
    leader, theta = int(np.argmax(posterior.pulls)), math.inf
    for _ in range(16):
        theta = min(theta, draw_index(rng, posterior, leader, alpha))
    for k in range(len(posterior.pulls)):
        posterior.rate[k] = math.inf
        if k != leader and posterior.first[k + 1] - posterior.first[k] <= _SCREENED_POINTS:
            set_screen(posterior, k, theta, alpha)
    return leader, theta


@compiled_without_allocation
def _play(
    rng: Array,
    arms: Arms,
    posterior: Posterior,
    alpha: float,
    leader: int,
    theta: float,
    rounds: int,
    stop: Array,
) -> None:
    """Play some rounds with the screens as they are."""
    pulls, rate = posterior.pulls, posterior.rate
    for _ in range(rounds):
        best, top = leader, draw_index(rng, posterior, leader, alpha)
        for k in range(len(pulls)):
            if k == leader:
                continue
            if rate[k] > _USEFUL_RATE or top <= theta:
                index = draw_index(rng, posterior, k, alpha)
            elif uniform(rng) < rate[k]:
                index = propose(rng, posterior, k, theta, alpha)
            else:
                continue
            if index > top or (index == top and (pulls[k], k) < (pulls[best], best)):
                best, top = k, index
        observe(posterior, best, draw_part(rng, arms, best), theta, alpha)
        if stop[0]:
            return


@compiled
def m_cvts(rng: Array, arms: Arms, alpha: float, times: Array, pulls: Array, stop: Array) -> None:
    """One run. The screens are set again each time the round count grows by a quarter."""
    posterior = new_posterior(arms)
    t, renewal, leader, theta = 0, 100, 0, math.inf
    for checkpoint in range(len(times)):
        while t < times[checkpoint] and not stop[0]:
            if t == renewal:
                leader, theta = _set_screens(rng, posterior, alpha)
                renewal += renewal // 4
            rounds = min(renewal, int(times[checkpoint])) - t
            _play(rng, arms, posterior, alpha, leader, theta, rounds, stop)
            t += rounds
        for k in range(len(arms.info)):
            pulls[checkpoint, k] = posterior.pulls[k]


@compiled_without_allocation
def _level(arms: Arms, posterior: Posterior, best: int, top: float, alpha: float, allowed: float) -> float:
    """Nearly the highest θ whose `log_dip` is allowed, or −inf."""
    margin = LEAST_MARGIN
    while margin < 1 and log_dip(arms, posterior, best, top - margin, alpha) > allowed:
        margin *= 1.2
    return top - margin if margin < 1 else -math.inf


@compiled_without_allocation
def _record(posterior: Posterior, best: int, until: float, times: Array, pulls: Array, done: int) -> int:
    """Fill in the checkpoints up to `until`. The best arm takes every round that is not counted."""
    while done < len(times) and times[done] <= until:
        others = 0.0
        for k in range(len(posterior.pulls)):
            pulls[done, k] = posterior.pulls[k]
            if k != best:
                others += posterior.pulls[k]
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
    proposals = 0
    while True:
        now = max(now + geometric(rng, min(posterior.rate[k], 1.0)), now * (1 + 2.0**-52))
        if now > end:
            return math.inf, -math.inf, proposals
        index, proposals = propose(rng, posterior, k, theta, alpha), proposals + 1
        if index > -math.inf:
            return now, index, proposals
        if proposals == _PATIENCE:  # a burst of rewards since the screen was set can leave it very loose
            set_screen(posterior, k, theta, alpha)


@compiled_without_allocation
def _highest_due(due: Array, indices: Array, now: float) -> float:
    highest = -math.inf
    for k in range(len(due)):
        if due[k] == now:
            highest = max(highest, indices[k])
    return highest


@compiled
def _skip(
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
            leader, theta = _set_screens(rng, posterior, alpha)
            stretch = min(max(t // 4, 256.0), 1e6)
            end, work = t + stretch, work + stretch * len(arms.parts)
            while t < end and done < len(times):
                rounds = min(end, times[done]) - t
                _play(rng, arms, posterior, alpha, leader, theta, int(rounds), stop)
                t += rounds
                done = _record(posterior, best, t, times, pulls, done)
            continue

        phase += 1
        end, counted = 2 * t, t  # the best arm's rewards are counted up to that round
        now, settled = t, posterior.pulls[best] * alpha**2 > _SETTLED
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
            winner, index = best, top + LEAST_MARGIN
            if not (settled and _highest_due(due, indices, now) > index):
                catch_up(rng, arms, posterior, best, max(now - 1 - counted, 0.0))
                counted, index = now - 1, draw_index(rng, posterior, best, alpha)
            work += 10 * points
            for k in range(number):
                ahead = indices[k] == index and posterior.pulls[k] < posterior.pulls[winner]
                if due[k] == now and (indices[k] > index or ahead):
                    winner, index = k, indices[k]
            if winner != best:
                observe(posterior, winner, draw_part(rng, arms, winner), theta, alpha)
                counted += 1
                if rate[winner] > 2 * _BUSY:
                    end = now
        catch_up(rng, arms, posterior, best, end - counted)
        t = end
        done = _record(posterior, best, t, times, pulls, done)
    return True


def _play_skipping(plan: Plan, seed: int, run: int, times: Array, pulls: Array, stop: Array) -> None:
    rng, arms = plan.problem.start(seed, run, rounds=0)
    if not _skip(rng, arms, plan.problem.alpha, plan.best, plan.top, times, pulls, stop):
        raise SolverError(GAVE_UP)


def _points(problem: Problem, k: int) -> int:
    points = len(getattr(problem.laws[k], "support", ()))
    if points > _MAX_POINTS:
        raise BadInput(f"arms[{k}] has {points:,} points, above skip's limit of {_MAX_POINTS}; use b-cvts")
    return points


_SKIPPING = Skipping(
    play=_play_skipping,
    upper=lambda problem, k: problem.laws[k].high,
    work_of_a_pull=_points,
    most_work=3e7,
    error_bound=ERROR_BOUND,
)
POLICY = Policy("m-cvts", "M-CVTS", m_cvts, skipping=_SKIPPING, discrete=True, bytes_a_round=0, colour=3)
