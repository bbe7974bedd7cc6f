"""`@ct.policy`: a user's function as a policy."""

import inspect
import logging
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import cloudpickle

from cvartheory.bandits.own.checked_run import Player, compile_policy
from cvartheory.bandits.own.rounds import Job
from cvartheory.bandits.own.snapshot import snapshot
from cvartheory.bandits.policy import NeedsPython, Policy, built_in
from cvartheory.bandits.problem import Problem
from cvartheory.interface.checks import Array
from cvartheory.interface.errors import BadInput, BadType

_OF_AN_INDEX = ("rewards", "t", "horizon", "alpha", "upper", "rng")
_OF_A_CHOICE = ("arms", "t", "horizon", "alpha", "rng")
# By `version` and `chooses`. A text says why there is no compiled form.
_compiled: dict[tuple[str, bool], Any] = {}


@dataclass(frozen=True, repr=False)
class OwnPolicy(Policy):
    """`kernel` is the user's function, and `version` its fingerprint once it is prepared."""

    chooses: bool = False
    version: str = ""
    is_compiled: bool = True

    def __call__(self, *arguments: object, **options: object) -> Any:
        return self.kernel(*arguments, **options)

    def __reduce__(self) -> tuple[object, ...]:
        return _restored, (cloudpickle.dumps(vars(self) | {"kernel": snapshot(self.kernel).function}),)

    def compiled(self) -> Any:
        if (key := (self.version, self.chooses)) not in _compiled:
            logging.getLogger("cvartheory").warning("Compiling the policy %r.", self.name)
            _compiled[key] = compile_policy(self.kernel, self.chooses)
        return _compiled[key]

    def prepared(self) -> "OwnPolicy":
        """A helper under `@numba.njit` may hold old constants, so Python then runs the copy too."""
        now = snapshot(self.kernel)
        ready = replace(
            self, kernel=now.function if now.has_compiled_helper else self.kernel, version=now.fingerprint
        )
        if isinstance(reason := ready.compiled(), str):
            warnings.warn(str(NeedsPython(self.name, reason)), stacklevel=4)
            return ready.in_python()
        return ready

    def in_python(self) -> "OwnPolicy":
        return replace(self, is_compiled=False)

    def identity(self) -> str:
        return f"{self.name} {self.version} {self.chooses} {self.is_compiled}"

    def play(self, problem: Problem, seed: int, run: int, times: Array, pulls: Array, stop: Array) -> None:
        compiled = self.compiled() if self.is_compiled else None
        if isinstance(compiled, str):  # on a worker
            raise NeedsPython(self.name, compiled)
        Player(
            self.name, self.chooses, self.kernel, compiled, Job(problem, seed, run, times, pulls, stop)
        ).play()


def _restored(fields: bytes) -> OwnPolicy:
    return OwnPolicy(**cloudpickle.loads(fields))


def policy(name: str, *, chooses: bool = False) -> Callable[[Callable[..., Any]], OwnPolicy]:
    """A decorator that turns a function into a policy for `simulate`.

    The function takes `(rewards, t, horizon, alpha, upper, rng)` and returns a score for one arm, called its
    *index*. Each round pulls the arm with the highest index, and ties go to the least pulled arm. `rewards`
    holds that arm's rewards so far, sorted and read-only, and is empty before its first pull. `t` counts the
    rounds from 1, `upper` is the bound on the arm's rewards, and `rng` is a seeded `numpy.random.Generator`.

    With `chooses=True`, the function takes `(arms, t, horizon, alpha, rng)` and returns the position of the
    arm to pull. Each of `arms` has its `rewards` sorted, the same `in_order` of arrival, its `upper` bound,
    and `notes`. These are eight floats that start each run at 0, and that the function may write to.

    The function gives the result that it gives in Python. It runs compiled where it can, with its helpers.
    Otherwise it runs as Python, and one warning says why.

    Parameters
    ----------
    name : str
        The policy's name in results and reports.
    chooses : bool
        Whether the function sees all the arms and chooses one, and does not give an index.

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

    arguments = _OF_A_CHOICE if chooses else _OF_AN_INDEX

    def decorate(function: Callable[..., Any]) -> OwnPolicy:
        function = getattr(function, "py_func", function)
        try:
            inspect.signature(function).bind(*arguments)
        except TypeError:
            other = "" if chooses else f", or of ({', '.join(_OF_A_CHOICE)}) with chooses=True"
            raise BadType(f"policy {name!r} must be a function of ({', '.join(arguments)}){other}") from None
        return OwnPolicy(name, name, function, chooses=bool(chooses), bytes_a_round=36 if chooses else 18)

    return decorate
