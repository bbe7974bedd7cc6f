"""The rounds of a user's policy. The same functions run compiled, or as Python around its Python function."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from cvartheory.bandits.kernels.arms import Arms, draw
from cvartheory.bandits.kernels.choice import choose
from cvartheory.bandits.kernels.history import COUNT, START, History, new_history, record
from cvartheory.bandits.kernels.sorting import rank_of, shift_up
from cvartheory.bandits.problem import Problem
from cvartheory.interface.checks import Array
from cvartheory.workers.jit import compiled_without_allocation

NOTES = 8
ARM, ROUND, CHECKPOINT = range(3)


class Arm(NamedTuple):
    """What a policy that chooses is told of an arm."""

    rewards: Array
    in_order: Array
    upper: float
    notes: Array


class Shown(NamedTuple):
    """What a policy may read. `rewards` and `in_order` can't be written to, and have the same `slots`."""

    rewards: Array
    in_order: Array
    slots: Array
    uppers: Array
    notes: Array
    horizon: int
    alpha: float


class Run(NamedTuple):
    """`where` holds the arm and the round of the policy's latest call, and the next checkpoint.

    `in_order` is empty for a policy that gives indices, and `largest[0]` is the largest size of a reward.
    """

    rng: Array
    arms: Arms
    ranked: History
    in_order: History
    largest: Array
    scores: Array
    where: Array
    times: Array
    pulls: Array
    stop: Array


class Job(NamedTuple):
    """Which run to play, and where its pulls go."""

    problem: Problem
    seed: int
    number: int
    times: Array
    pulls: Array
    stop: Array


class State(NamedTuple):
    generator: np.random.Generator
    shown: Shown
    run: Run


def read_only(values: Array) -> Array:
    view = values.view()
    view.flags.writeable = False
    return view


def start(job: Job, chooses: bool) -> State:
    """The state before the first round."""
    problem, arms, horizon = job.problem, len(job.problem.laws), int(job.times[-1])
    generator = np.random.default_rng(np.random.SeedSequence(job.seed, spawn_key=(job.number, arms)))
    ranked = new_history(arms, horizon)
    in_order = new_history(arms, horizon) if chooses else History(np.zeros(0), ranked.slots)
    shown = Shown(
        rewards=read_only(ranked.values),
        in_order=read_only(in_order.values),
        slots=ranked.slots,
        uppers=np.array(problem.uppers),
        notes=np.zeros((arms, NOTES)),
        horizon=horizon,
        alpha=problem.alpha,
    )
    run = Run(
        *problem.as_given.start(job.seed, job.number, horizon),
        ranked=ranked,
        in_order=in_order,
        largest=np.zeros(1),
        scores=np.zeros(arms),
        where=np.zeros(3, np.int64),
        times=job.times,
        pulls=job.pulls,
        stop=job.stop,
    )
    return State(generator, shown, run)


@compiled_without_allocation
def pull(run: Run, t: int) -> None:
    """Pull the arm with the highest score."""
    values, slots = run.ranked
    k = choose(run.scores, slots, run.largest[0])
    size = slots[k, COUNT]
    x = draw(run.rng, run.arms, k, size)
    run.largest[0] = max(run.largest[0], abs(x))
    if len(run.in_order.values):
        record(run.in_order, k, x)
    record(run.ranked, k, x)
    place = rank_of(values, slots[k, START], size, x)
    shift_up(values, slots[k, START] + place, size - place, 1)  # type: ignore[call-arg]
    values[slots[k, START] + place] = x
    if t == run.times[run.where[CHECKPOINT]]:
        for k in range(len(run.scores)):
            run.pulls[run.where[CHECKPOINT], k] = slots[k, COUNT]
        run.where[CHECKPOINT] += 1


def score_by_index(index: Any, generator: Any, shown: Shown, t: int, scores: Array, where: Array) -> None:
    for k in range(len(scores)):
        where[ARM], start = k, shown.slots[k, START]
        rewards = shown.rewards[start : start + shown.slots[k, COUNT]]
        scores[k] = index(rewards, t, shown.horizon, shown.alpha, shown.uppers[k], generator)
        if math.isnan(scores[k]):
            raise ValueError("the index is NaN")


def score_by_choice(chooser: Any, generator: Any, shown: Shown, t: int, scores: Array, where: Array) -> None:
    """The arm that is chosen scores 1, and the others 0."""
    arms = []
    for k in range(len(scores)):
        own = slice(shown.slots[k, START], shown.slots[k, START] + shown.slots[k, COUNT])
        arms.append(Arm(shown.rewards[own], shown.in_order[own], shown.uppers[k], shown.notes[k]))
        scores[k] = 0
    chosen = chooser(arms, t, shown.horizon, shown.alpha, generator)
    if not 0 <= chosen < len(scores):
        raise ValueError("there is no such arm")
    scores[chosen] = 1
    for k in range(len(scores)):
        for i in range(NOTES):
            shown.notes[k, i] += 0.0  # compiled code may write −0.0 where Python writes 0


def play(
    score: Callable[..., None],
    function: Any,
    generator: Any,
    shown: Shown,
    run: Run,
    first: int,
    end: int,
    pulls: bool,
) -> None:
    """Score the arms in each round first ≤ t < end, and pull the best one if `pulls` is true."""
    for t in range(first, end):
        run.where[ROUND] = t
        score(function, generator, shown, t, run.scores, run.where)
        if pulls:
            pull(run, t)
        if run.stop[0]:
            return
