"""B-CVTS: each round brackets every arm's index, and narrows the brackets until one is the highest.

A bracket is an interval that holds the index. A run has exactly the law of the plain algorithm.
"""

import math

from cvartheory._checks import Array
from cvartheory._jit import compiled, compiled_without_allocation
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
from cvartheory.bandits.kernels.history import COUNT, History, grown, has_room, new_history, record
from cvartheory.bandits.policy import Policy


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
                rivals, widest, width = (
                    rivals + rival,
                    k if wider else widest,
                    ends[k, WIDTH] if wider else width,
                )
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
        if stop[0] or not has_room(history, best):
            return played
        observe(history, brackets, best, draw(rng, arms, best, slots[best, COUNT] - 1), alpha)
    return rounds


@compiled
def b_cvts(rng: Array, arms: Arms, alpha: float, times: Array, pulls: Array, stop: Array) -> History:
    """One run. It returns each arm's atoms: its bound and its rewards."""
    number, horizon = len(arms.info), int(times[-1])
    history = new_history(number, min(horizon, 20_000))
    brackets = with_room(new_brackets(number, horizon, alpha), history)
    for k in range(number):
        record(history, k, arms.info[k, UPPER])
        recut(history, brackets, k, alpha)
    t, begun = 0, False
    for checkpoint in range(len(times)):
        while t < times[checkpoint] and not stop[0]:
            t += _play(rng, arms, history, brackets, alpha, int(times[checkpoint]) - t, begun, stop)
            begun = t < times[checkpoint]
            if begun:
                history = grown(history, horizon - t)
                brackets = with_room(brackets, history)
        for k in range(number):
            pulls[checkpoint, k] = history.slots[k, COUNT] - 1
    return history


POLICY = Policy("b-cvts", "B-CVTS", b_cvts, colour=2)
