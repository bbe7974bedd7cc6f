"""`simulate(method="skip")`: what it can reach, and one run of each policy."""

import math
from dataclasses import dataclass

import numpy as np

from cvartheory._checks import Array
from cvartheory._errors import BadInput, SolverError
from cvartheory.bandits.kernels.arms import units_of
from cvartheory.bandits.kernels.history import rewards_of
from cvartheory.bandits.policies.b_cvts import b_cvts
from cvartheory.bandits.policies.b_cvts_skip import trail
from cvartheory.bandits.policies.m_cvts_skip import LEAST_MARGIN, m_cvts_skip
from cvartheory.bandits.problem import Problem
from cvartheory.divergence.kinf import kinf

MAX_HORIZON = 1e150
ALWAYS_REACHED = 10**6  # up to this horizon, direct rounds can do what skipping cannot
MAX_POINTS = 300
MAX_WEIGHTS = 3e7  # M-CVTS: the pulls of the other arms, times their points
MAX_ATOMS = 50_000  # B-CVTS: the pulls of one other arm
_MAX_START = 2e7
_INSTEAD = "use method='direct' at a horizon of up to 1e8"
_GAVE_UP = f"the best arm did not pull clear of the others in reasonable time; {_INSTEAD}"


@dataclass(frozen=True)
class Skip:
    """`top` and `ys` are in the kernels' units. `start` is the length of B-CVTS's direct start."""

    problem: Problem
    best: int
    top: float
    ys: dict[int, float]
    start: float

    def m_cvts(self, seed: int, run: int, times: Array, pulls: Array, stop: Array) -> None:
        rng, arms = self.problem.start(seed, run, 0)
        if not m_cvts_skip(rng, arms, self.problem.alpha, self.best, self.top, times, pulls, stop):
            raise SolverError(_GAVE_UP)

    def b_cvts(self, seed: int, run: int, times: Array, pulls: Array, stop: Array) -> None:
        alpha, start = self.problem.alpha, self.start
        while True:  # a longer start replays the shorter one
            start = min(start, times[-1])
            early = np.append(times[times < start], start)
            rng, arms = self.problem.start(seed, run, start)
            history = b_cvts(rng, arms, alpha, early, pulls[: len(early)], stop)
            reached = pulls[len(early) - 1].copy()
            if start == times[-1] or stop[0]:
                return
            if reached[self.best] >= start / 2:
                break
            if (start := 2 * start) > _MAX_START:
                raise SolverError(_GAVE_UP)
        times, late = times[len(early) - 1 :], pulls[len(early) - 1 :]
        late[:] = reached
        for k, y in self.ys.items():
            if not trail(rng, arms, k, rewards_of(history, k), alpha, self.top, y, start, times, late, stop):
                raise SolverError(_GAVE_UP)
        late[:, self.best] = 0
        late[:, self.best] = times - late.sum(axis=1)


def plan_skip(problem: Problem, policy: str, horizon: float) -> Skip:
    """Refuse at once what would take too long."""
    if policy not in ("m-cvts", "b-cvts"):
        raise BadInput(f"method='skip' runs m-cvts and b-cvts, got {policy}; {_INSTEAD}")
    best, (origin, scale) = int(problem.cvars.argmax()), units_of(problem.laws)
    top, ys, costs = float(problem.cvars[best]), {}, {}
    for k, law in enumerate(problem.laws):
        points = len(getattr(law, "support", ())) if policy == "m-cvts" else 1
        if points > MAX_POINTS:
            raise BadInput(f"arms[{k}] has {points:,} points, above skip's limit of {MAX_POINTS}; use b-cvts")
        if k == best:
            continue
        upper = law.high if policy == "m-cvts" else problem.uppers[k]
        found = kinf(law, top, problem.alpha, upper=upper)
        pulls = math.log(horizon) / found.value if found.value else math.inf
        if problem.gaps[k] == 0:
            obstacle = "ties with the best arm, so no round can be skipped"
        elif abs(upper - top) < 1000 * LEAST_MARGIN * scale:
            obstacle = "has its upper bound at the best CVaR, where its chance of a pull is not stable"
        elif pulls * points > (MAX_WEIGHTS if policy == "m-cvts" else MAX_ATOMS):
            obstacle = f"has a gap of only {problem.gaps[k]:.3g}, and would need about {pulls:.2g} pulls"
        else:
            if found.y is not None:  # else it can never reach the best CVaR
                ys[k], costs[k] = (found.y - origin) / scale, 1 / found.value
            continue
        if horizon > ALWAYS_REACHED:
            raise BadInput(f"method='skip' cannot reach this horizon: arms[{k}] {obstacle}; {_INSTEAD}")
        costs[k] = horizon
    # By then the best arm's index varies by a few percent of the smallest gap.
    start = max(20_000, math.ceil(1000 * max(costs.values(), default=0) + 50 * sum(costs.values())))
    return Skip(problem, best, (top - origin) / scale, ys, float(start))
