"""The state of a run of a user's policy before its first round."""

import functools
from typing import NamedTuple

import numpy as np

from cvartheory._checks import Array
from cvartheory.bandits.kernels.arms import units_of
from cvartheory.bandits.kernels.history import History, new_history
from cvartheory.bandits.own.rounds import NOTES, Given, Run, Shown
from cvartheory.bandits.problem import Problem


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


@functools.lru_cache(4)
def _given(problem: Problem) -> Given:
    origin, scale = units_of(problem.laws)
    supports = [getattr(law, "support", np.zeros(0)) for law in problem.laws]
    last, points = np.cumsum([len(support) for support in supports]), np.concatenate(supports)
    ends = [
        [law.low, law.high, end - len(s), end]
        for law, s, end in zip(problem.laws, supports, last, strict=True)
    ]
    both = np.array([(points - origin) / scale, points])
    return Given(float(origin), float(scale), both, np.array(ends, dtype=float))


def read_only(values: Array) -> Array:
    view = values.view()
    view.flags.writeable = False
    return view


def start(job: Job, chooses: bool) -> State:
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
        *problem.start(job.seed, job.number, horizon),
        given=_given(problem),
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
