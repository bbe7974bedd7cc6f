"""`@ct.policy`: a user's index function as a policy."""

import functools
import inspect
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import cloudpickle
import numba
import numpy as np

from cvartheory._checks import Array
from cvartheory._errors import BadInput, BadType
from cvartheory.bandits.fingerprint import fingerprint
from cvartheory.bandits.kernels import indexed
from cvartheory.bandits.kernels.arms import units_of
from cvartheory.bandits.kernels.history import new_history
from cvartheory.bandits.policy import Policy, built_in
from cvartheory.bandits.problem import Problem

_ARGUMENTS = ("rewards", "t", "horizon", "alpha", "upper", "rng")
Index = Callable[..., Any]  # a user's function
_compiled: dict[str, Index | None] = {}  # by fingerprint; None where numba cannot compile the function


def _compile(function: Index) -> Index:
    """With checked indexing. Sums may be reordered, which lets them use vector instructions."""
    types = numba.types
    rewards = types.Array(types.float64, 1, "C", readonly=True)
    generator = numba.typeof(np.random.default_rng(0))
    signature = types.float64(rewards, types.int64, types.int64, types.float64, types.float64, generator)
    return numba.njit(signature, boundscheck=True, error_model="numpy", fastmath={"reassoc"})(function)


def _compiled_once(policy: "IndexPolicy", warn: bool) -> Index | None:
    if policy.version not in _compiled:
        try:
            _compiled[policy.version] = _compile(policy.kernel)
        except Exception as error:
            _compiled[policy.version] = None
            lines = re.sub(r"\x1b\[\d*m", "", str(error)).splitlines()
            cause = next((line for line in lines if line.strip() and "mode pipeline" not in line), "")
            if warn:
                warnings.warn(
                    f"policy {policy.name!r} runs as Python, which is slower, since numba cannot compile "
                    f"it: {cause.strip()[:200] or type(error).__name__}",
                    stacklevel=5,
                )
    return _compiled[policy.version]


@functools.cache
def _compiled_play() -> Callable[..., bool]:
    return numba.njit(nogil=True)(indexed.play)


@functools.lru_cache(4)
def _given(problem: Problem) -> tuple[tuple[float, float], Array, Array]:
    """What takes a reward back to the user's units: each arm's ends, and its points in both units."""
    origin, scale = units_of(problem.laws)
    supports = [getattr(law, "support", np.zeros(0)) for law in problem.laws]
    last, points = np.cumsum([len(support) for support in supports]), np.concatenate(supports)
    ends = [
        [law.low, law.high, end - len(s), end]
        for law, s, end in zip(problem.laws, supports, last, strict=True)
    ]
    return (origin, scale), np.array([(points - origin) / scale, points]), np.array(ends, dtype=float)


def _number(index: Index, *arguments: object) -> object:
    """NumPy would store None as NaN, and a text of digits as a number."""
    value = index(*arguments)
    if value is None or isinstance(value, str | bytes) or np.ndim(value):
        raise TypeError(f"the index must be one number, got {value!r:.60}")
    return value


@dataclass(frozen=True, repr=False)
class IndexPolicy(Policy):
    """`kernel` is the user's function, and `version` its fingerprint once it is prepared."""

    version: str = ""

    def __call__(self, *arguments: object, **options: object) -> Any:
        return self.kernel(*arguments, **options)

    def __reduce__(self) -> tuple[object, ...]:
        return _restored, (self.name, cloudpickle.dumps(self.kernel), self.version)

    def prepared(self) -> "IndexPolicy":
        """Numba freezes the globals that a function reads, so a change to one compiles it again."""
        ready = replace(self, version=fingerprint(self.kernel))
        _compiled_once(ready, warn=True)
        return ready

    def identity(self) -> str:
        return f"{self.name} {self.version}"

    def play(self, problem: Problem, seed: int, run: int, times: Array, pulls: Array, stop: Array) -> None:
        generator = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(run, len(problem.laws))))
        history = new_history(len(problem.laws), int(times[-1]))
        where = np.zeros(2, np.int64)  # the kernel keeps the arm and the round of its latest call here
        shown = history.values.view()
        shown.flags.writeable = False
        if index := _compiled_once(self, warn=False):
            play = _compiled_play()
        else:
            play, index = indexed.play, functools.partial(_number, self.kernel)
        rng, arms = problem.start(seed, run, times[-1])
        setting = (rng, arms, _given(problem), np.array(problem.uppers), problem.alpha)

        def failure(what: str) -> BadInput:
            arm, t = where
            return BadInput(
                f"the index of policy {self.name!r} for arms[{arm}] in round {t} of run {run} {what}"
            )

        try:
            finished = play(index, generator, *setting, history, shown, times, pulls, stop, where)
        except Exception as error:
            if not where.any():  # the function was never called
                raise
            raise failure(f"raised {type(error).__name__}: {error}") from error
        if not finished:
            raise failure("is NaN")


def _restored(name: str, function: bytes, version: str) -> IndexPolicy:
    return IndexPolicy(name, name, cloudpickle.loads(function), version=version)


def policy(name: str) -> Callable[[Index], IndexPolicy]:
    """A decorator that turns a function into a policy for `simulate`.

    The function takes `(rewards, t, horizon, alpha, upper, rng)` and returns a score for one arm, called its
    *index*. Each round pulls the arm with the highest index, and ties go to the least pulled arm. `rewards`
    holds that arm's rewards so far, sorted and read-only, and is empty before its first pull. `t` counts the
    rounds from 1, `upper` is the bound on the arm's rewards, and `rng` is a seeded `numpy.random.Generator`.

    The function runs compiled if numba can compile it. Otherwise it runs as Python, and one warning says why.

    Parameters
    ----------
    name : str
        The policy's name in results and reports.

    Examples
    --------
    >>> import math
    >>> import cvartheory as ct
    >>> @ct.policy("greedy")
    ... def greedy(rewards, t, horizon, alpha, upper, rng):
    ...     return rewards[0] if len(rewards) else math.inf
    >>> ct.simulate([[0.2], [0.7]], greedy, 0.5, 100, runs=1).pulls[0, -1]
    array([ 1., 99.])
    """
    if not isinstance(name, str):
        raise BadType(f'a policy needs a name, as in @ct.policy("mine"); got {name!r}')
    if not name.strip() or name != name.strip() or "," in name or not name.isprintable():
        raise BadInput(f"a policy's name must be one line with no comma and no outer spaces, got {name!r}")
    if name in built_in():
        raise BadInput(f"{name!r} is the name of a built-in policy; choose another")

    def decorate(function: Index) -> IndexPolicy:
        function = getattr(function, "py_func", function)
        try:
            inspect.signature(function).bind(*_ARGUMENTS)
        except TypeError:
            raise BadType(f"policy {name!r} must be a function of ({', '.join(_ARGUMENTS)})") from None
        return IndexPolicy(name, name, function)

    return decorate
