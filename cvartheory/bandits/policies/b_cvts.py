"""B-CVTS, round by round and with skipping.

A bracket is an interval that holds an arm's index. Each round narrows the brackets until one is the highest,
so a run has exactly the law of the plain algorithm.

Skipping is an approximation: after a direct start, the best arm's index is held at its CVaR. Another arm is
then pulled in each round with its crossing probability at that level. That is computed exactly each time the
arm's atoms grow by a 32nd, and follows the factor of Chernoff's bound in between.
"""

import math

import numpy as np

from cvartheory.bandits.kernels.arms import UPPER, Arms, draw
from cvartheory.bandits.kernels.brackets import (
    LOWER,
    WIDTH,
    Brackets,
    can_refine,
    new_brackets,
    observe,
    open_bracket,
    recut,
    refine,
    with_room,
)
from cvartheory.bandits.kernels.history import COUNT, History, new_history, record, rewards_of
from cvartheory.bandits.kernels.variates import geometric
from cvartheory.bandits.policy import Policy
from cvartheory.bandits.skip import GAVE_UP, Plan, Skipping
from cvartheory.divergence.inner import maximiser
from cvartheory.interface.checks import Array
from cvartheory.interface.errors import SolverError
from cvartheory.tails.exact import log_crossing
from cvartheory.workers.jit import compiled, compiled_without_allocation

_MAX_START = 2e7


@compiled_without_allocation
def _play(
    rng: Array,
    arms: Arms,
    history: History,
    brackets: Brackets,
    alpha: float,
    rounds: int,
    begun: bool,
    stop: Array,
) -> int:
    """Play up to `rounds` rounds, and return how many were played.

    It leaves in the middle of a round if it needs more memory. The next call passes `begun` to finish it.
    """
    ends, slots = brackets.ends, history.slots
    number = len(ends)
    for played in range(rounds):
        if played or not begun:
            for k in range(number):
                open_bracket(rng, history, brackets, k, alpha)
        while True:
            floor = -math.inf
            for k in range(number):
                floor = max(floor, ends[k, LOWER])
            rivals, widest, width = 0, 0, -1.0
            for k in range(number):
                rival = ends[k, LOWER] + ends[k, WIDTH] >= floor
                wider = rival & (ends[k, WIDTH] > width)
                rivals += rival
                widest, width = k if wider else widest, ends[k, WIDTH] if wider else width
            if rivals == 1 or width == 0:
                break
            if not can_refine(brackets, widest):
                return played
            refine(rng, history, brackets, widest)
        best = widest
        if rivals > 1:  # an exact tie
            for k in range(widest + 1, number):
                if ends[k, LOWER] == floor and slots[k, COUNT] < slots[best, COUNT]:
                    best = k
        if stop[0]:
            return played
        observe(history, brackets, best, draw(rng, arms, best, slots[best, COUNT] - 1), alpha)
    return rounds


@compiled
def b_cvts(rng: Array, arms: Arms, alpha: float, times: Array, pulls: Array, stop: Array) -> History:
    """One run. It returns each arm's atoms: its bound and its rewards."""
    number, horizon = len(arms.info), int(times[-1])
    history = new_history(number, horizon)
    brackets = new_brackets(number, horizon, alpha)
    for k in range(number):
        record(history, k, arms.info[k, UPPER])
        recut(history, brackets, k, alpha)
    t, begun = 0, False
    for checkpoint in range(len(times)):
        while t < times[checkpoint] and not stop[0]:
            t += _play(rng, arms, history, brackets, alpha, int(times[checkpoint]) - t, begun, stop)
            begun = t < times[checkpoint]
            if begun:
                brackets = with_room(brackets)
        for k in range(number):
            pulls[checkpoint, k] = history.slots[k, COUNT] - 1
    return history


@compiled
def _anchor(atoms: Array, c: float, y: float, alpha: float) -> tuple[float, float]:
    """The log of the crossing probability of sorted atoms, and the dual's maximiser at y."""
    if atoms[0] >= c:
        return 0.0, 0.0
    below = np.searchsorted(atoms, y)
    t = maximiser(atoms[:below], np.ones(below), float(len(atoms) - below), y, c, alpha, 0.0)
    return log_crossing(atoms - c, math.log(alpha), math.log1p(-alpha), False), t


@compiled
def _trail(
    rng: Array,
    arms: Arms,
    k: int,
    start: Array,
    alpha: float,
    c: float,
    y: float,
    now: float,
    times: Array,
    pulls: Array,
    stop: Array,
) -> bool:
    """Arm k's pulls at `times`, from its atoms at round `now`. It returns False if it gave up.

    c is the best CVaR, and y the point that attains the arm's Kinf.
    """
    atoms, n = np.empty(int(now)), len(start)
    for i in range(n):
        atoms[i] = start[i]
    renewal, log_chance, t, done = 0, 0.0, 0.0, 0
    while n < len(atoms) and not stop[0]:
        if n >= renewal:
            atoms[:n].sort()
            log_chance, t = _anchor(atoms[:n], c, y, alpha)
            renewal = n + 1 + n // 32
        now += geometric(rng, math.exp(min(log_chance, 0.0)))
        while times[done] < now:
            pulls[done, k] = n - 1
            done += 1
            if done == len(times):
                return True
        atoms[n] = x = draw(rng, arms, k, n - 1)
        log_chance -= math.log((1 - t) + t * max(y - x, 0.0) / (alpha * (y - c)))
        n += 1
    return False


def _play_skipping(plan: Plan, seed: int, run: int, times: Array, pulls: Array, stop: Array) -> None:
    alpha, start = plan.problem.alpha, plan.start
    while True:  # until the best arm leads; a longer start replays the shorter one
        start = min(start, times[-1])
        early = np.append(times[times < start], start)
        rng, arms = plan.problem.start(seed, run, start)
        history = b_cvts(rng, arms, alpha, early, pulls[: len(early)], stop)
        reached = pulls[len(early) - 1].copy()
        if start == times[-1] or stop[0]:
            return
        if reached[plan.best] >= start / 2:
            break
        start *= 2
        if start > _MAX_START:
            raise SolverError(GAVE_UP)
    times, late = times[len(early) - 1 :], pulls[len(early) - 1 :]
    late[:] = reached
    for k, y in plan.ys.items():
        atoms = rewards_of(history, k)
        if not _trail(rng, arms, k, atoms, alpha, plan.top, y, start, times, late, stop):
            raise SolverError(GAVE_UP)
    late[:, plan.best] = 0
    late[:, plan.best] = times - late.sum(axis=1)


_SKIPPING = Skipping(
    play=_play_skipping,
    upper=lambda problem, k: problem.uppers[k],
    work_of_a_pull=lambda problem, k: 1,
    most_work=50_000,
    error_bound=None,
)
POLICY = Policy("b-cvts", "B-CVTS", b_cvts, skipping=_SKIPPING, colour=2)
