"""The public `simulate`, and the batches of runs that it spreads over workers."""

import hashlib
import math
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from cvartheory import _checks
from cvartheory._checks import Array, Real, Seed
from cvartheory._errors import BadInput
from cvartheory._parallel import as_executor, completed, stop_flag, threads, worker_count
from cvartheory.bandits.kernels.arms import units_of
from cvartheory.bandits.policies.b_cvts import b_cvts
from cvartheory.bandits.policies.m_cvts import m_cvts
from cvartheory.bandits.policies.m_cvts_skip import ERROR_BOUND
from cvartheory.bandits.policies.ucb import cvar_ucb, u_ucb
from cvartheory.bandits.problem import Problem, as_problem
from cvartheory.bandits.result import SimulationResult
from cvartheory.bandits.skip import MAX_HORIZON, Skip, plan_skip
from cvartheory.bandits.version import kernel_version
from cvartheory.distributions.discrete import Discrete
from cvartheory.storage.hashes import require_same

POLICIES = ("m-cvts", "b-cvts", "u-ucb", "cvar-ucb")
UNFLOORED = "cvar-ucb-unfloored"  # not public: `reproduce` tries it, and `prepare` does not take it
MAX_DIRECT_HORIZON = 10**8
MAX_RUNS = 10**7
MAX_CELLS = 2 * 10**8  # of the array of pulls


@dataclass(frozen=True, eq=False)
class Simulation:
    """Everything that decides the result of `simulate`."""

    problem: Problem
    policy: str
    skip: Skip | None
    times: Array
    runs: int
    seed: int
    version: str

    def identity(self) -> str:
        """A hash of all that. It covers a scipy.stats arm by its ends alone."""
        digest = hashlib.sha256(
            repr((self.policy, bool(self.skip), self.runs, self.seed, self.version)).encode()
        )
        for array in (self.times, np.array([self.problem.alpha]), *self.problem.arms):
            digest.update(repr(array.shape).encode() + array.tobytes())
        return digest.hexdigest()

    def batch(self, first: int, end: int) -> Array:
        """The pulls of runs first ≤ i < end."""
        require_same(self.version, kernel_version())
        problem, times, stop = self.problem, self.times, stop_flag()
        pulls = np.zeros((end - first, len(times), len(problem.laws)))
        origin, scale = units_of(problem.laws)
        kernels: dict[str, tuple[Any, ...]] = {  # each with its own arguments
            "m-cvts": (m_cvts,),
            "b-cvts": (b_cvts,),
            "u-ucb": (u_ucb, (min(0.0, *(law.low for law in problem.laws)) - origin) / scale),
            "cvar-ucb": (cvar_ucb, True),
            UNFLOORED: (cvar_ucb, False),
        }
        for run, out in enumerate(pulls, first):
            if self.skip:
                skipping = self.skip.m_cvts if self.policy == "m-cvts" else self.skip.b_cvts
                skipping(self.seed, run, times, out, stop)
            else:
                play, *options = kernels[self.policy]
                play(*problem.start(self.seed, run, times[-1]), problem.alpha, *options, times, out, stop)
            if stop[0]:
                raise InterruptedError("the simulation was stopped")
        return pulls

    def batches(self, size: int) -> list[Callable[[], Array]]:
        """Tasks of `size` runs each."""
        return [
            partial(self.batch, first, min(first + size, self.runs)) for first in range(0, self.runs, size)
        ]

    def result(self, batches: Sequence[Array]) -> SimulationResult:
        pulls, method = np.concatenate(batches), "skip" if self.skip else "direct"
        error = 0.0 if not self.skip else ERROR_BOUND if self.policy == "m-cvts" else None
        return SimulationResult(self.times, pulls, self.problem.gaps, error, self.policy, method, self.seed)


def _times(horizon: Any, checkpoints: Any, most: float, instead: str) -> Array:
    last = float(_checks.count("horizon", horizon, most, instead))
    if checkpoints is None:
        checkpoints = 50
    if np.ndim(checkpoints) == 0:
        number = _checks.count("checkpoints", checkpoints, 10**6, "ask for fewer")
        times = np.minimum(np.round(np.geomspace(last, 1, number)), last)
    else:
        times = _checks.vector("checkpoints", checkpoints)
        for time in times[(times < 1) | (times > last) | (times != np.floor(times))][:1]:
            raise BadInput(f"checkpoints must be whole numbers from 1 to the horizon {last:g}, got {time:g}")
    return np.unique(np.append(times, last))


def prepare(
    problem: Problem,
    policy: str,
    horizon: Any,
    runs: int,
    seed: Seed,
    checkpoints: Any,
    method: str = "direct",
) -> Simulation:
    """Validate the rest of `simulate`'s arguments."""
    policy = _checks.choice("policy", "u-ucb" if policy == "brown-ucb" else policy, POLICIES)
    _checks.choice("method", method, ("direct", "skip"))
    for k, law in enumerate(problem.laws):
        if policy == "m-cvts" and not isinstance(law, Discrete):
            raise BadInput(f"m-cvts needs discrete arms, and arms[{k}] is continuous: {law!r}; use b-cvts")
    if method == "skip":
        times = _times(horizon, checkpoints, MAX_HORIZON, "use kinf for the limit")
    else:
        times = _times(horizon, checkpoints, MAX_DIRECT_HORIZON, "use method='skip'")
    runs = _checks.count("runs", runs, MAX_RUNS, "split the work into calls with different seeds")
    cells = runs * len(times) * len(problem.laws)
    _checks.within("runs × checkpoints × arms", cells, MAX_CELLS, "pass fewer checkpoints")
    skip = plan_skip(problem, policy, times[-1]) if method == "skip" else None
    tapes = len(problem.arms.tape) * min(times[-1], skip.start if skip else math.inf)
    _checks.within("horizon × scipy.stats arms", tapes, MAX_DIRECT_HORIZON, "use Discrete or GaussianMixture")
    return Simulation(problem, policy, skip, times, runs, _checks.entropy(seed), kernel_version())


def simulate(
    arms: Any,
    policy: str,
    alpha: Real,
    horizon: int | float,
    *,
    runs: int = 100,
    seed: Seed = None,
    upper: Any = None,
    checkpoints: Any = None,
    workers: int | None = None,
    executor: Any = None,
    method: str = "direct",
) -> SimulationResult:
    """Run a policy on a CVaR bandit.

    Parameters
    ----------
    arms : sequence
        Each is a Discrete, a GaussianMixture, a bounded scipy.stats law or an array of samples.
        A dict or a pandas DataFrame gives one arm an entry, and a DataFrame's missing values are left out.
    policy : {"m-cvts", "b-cvts", "u-ucb", "cvar-ucb"}
        "brown-ucb" is another name for "u-ucb". Ties go to the least pulled arm.
    alpha : float
        The risk level, in (0, 1].
    horizon : int
        The number of pulls in a run.
    runs : int
    seed : int or numpy.random.Generator, optional
        Run i depends on (seed, i) alone, never on `workers` or `executor`.
    upper : float or sequence, optional
        The bound on rewards that the policy knows: one, or one an arm. By default it is the top of each
        arm's support. M-CVTS knows the whole support instead. U-UCB measures its bound from 0, or from
        the lowest reward where that is negative.
    checkpoints : sequence or int, optional
        The times at which to record the pulls, or how many, spaced evenly in log T. The default is 50.
        The horizon is always the last.
    workers : int, optional
        The number of local threads. The default is one a core.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Run there instead.
    method : {"direct", "skip"}
        "direct" plays every round, up to a horizon of 1e8. "skip" reaches 1e150 by leaving out the rounds
        that pull the best arm: within `error_bound` of the true law for M-CVTS, and as an approximation
        for B-CVTS. Past a horizon of 1e6 it refuses tied best arms and gaps too small to resolve.

    Returns
    -------
    SimulationResult

    Examples
    --------
    >>> import cvartheory as ct
    >>> safe, risky = ct.Discrete([0.5], [1]), ct.Discrete([0, 1], [0.3, 0.7])
    >>> result = ct.simulate([safe, risky], "b-cvts", 0.25, 1000, runs=10, seed=0, upper=1)
    >>> result.gaps
    array([0. , 0.5])
    >>> bool(result.regret[:, -1].mean() < 30)
    True
    """
    simulation = prepare(as_problem(arms, alpha, upper), policy, horizon, runs, seed, checkpoints, method)
    pieces = 16 * worker_count(workers) if executor is None else 256
    with threads(workers) if executor is None else nullcontext(as_executor(executor)) as pool:
        done = dict(completed(simulation.batches(math.ceil(simulation.runs / pieces)), pool))
    return simulation.result([done.pop(i) for i in range(len(done))])
