"""M-CVTS, round by round.

The most pulled arm draws first. Where its index is above a level θ, another arm can win only from above θ,
so that arm goes through its screen, the rejection sampler of `posterior.py`. Otherwise every arm draws its
index in full. Either way, the run has exactly the law of the plain algorithm.
"""

import math

import numpy as np

from cvartheory._checks import Array
from cvartheory._jit import compiled, compiled_without_allocation
from cvartheory.bandits.kernels.arms import Arms, draw_part
from cvartheory.bandits.kernels.posterior import (
    Posterior,
    draw_index,
    new_posterior,
    observe,
    propose,
    set_screen,
)
from cvartheory.bandits.kernels.variates import uniform
from cvartheory.bandits.policy import Policy

_SCREENED_POINTS = 64  # tuning a screen takes time quadratic in the points
_USEFUL_RATE = 0.7


@compiled_without_allocation
def plan(rng: Array, posterior: Posterior, alpha: float) -> tuple[int, float]:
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
def play(
    rng: Array,
    arms: Arms,
    posterior: Posterior,
    alpha: float,
    leader: int,
    theta: float,
    rounds: int,
    stop: Array,
) -> None:
    """Play some rounds under one plan."""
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
    """One run. The plan is renewed each time the round count grows by a quarter."""
    posterior = new_posterior(arms)
    t, renewal, leader, theta = 0, 100, 0, math.inf
    for checkpoint in range(len(times)):
        while t < times[checkpoint] and not stop[0]:
            if t == renewal:
                leader, theta = plan(rng, posterior, alpha)
                renewal += renewal // 4
            rounds = min(renewal, int(times[checkpoint])) - t
            play(rng, arms, posterior, alpha, leader, theta, rounds, stop)
            t += rounds
        for k in range(len(arms.info)):
            pulls[checkpoint, k] = posterior.pulls[k]


POLICY = Policy("m-cvts", "M-CVTS", m_cvts, discrete=True, bytes_a_round=0, colour=3)
