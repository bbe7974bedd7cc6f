"""What a policy is, and the built-in ones. Each is the POLICY of one file in `policies`."""

import functools
import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cvartheory.interface import checks
from cvartheory.interface.checks import Array
from cvartheory.interface.errors import BadInput

if TYPE_CHECKING:
    from cvartheory.bandits.problem import Problem
    from cvartheory.bandits.skip import Skipping

_FOLDER = importlib.import_module("cvartheory.bandits.policies")
MODULES = tuple(file.name for file in pkgutil.iter_modules(_FOLDER.__path__, f"{_FOLDER.__name__}."))


class NeedsPython(Exception):
    """Compiled runs of a policy can't be trusted, or can't be had. Its arguments are the name and why."""

    def __str__(self) -> str:
        name, reason = self.args
        return f"policy {name!r} runs as Python, which is slower, since {reason}"


@dataclass(frozen=True, repr=False)
class Policy:
    """`kernel(rng, arms, alpha, *options(problem), times, pulls, stop)` plays one run."""

    name: str
    label: str
    kernel: Callable[..., object]
    options: Callable[["Problem"], tuple[object, ...]] = lambda problem: ()
    aliases: tuple[str, ...] = ()
    skipping: "Skipping | None" = None
    discrete: bool = False  # it needs discrete arms
    bytes_a_round: int = 18  # that a run holds at its peak
    colour: int | None = None  # its place in the palette of a chart

    def __repr__(self) -> str:
        return f"<policy {self.name!r}>"

    def __reduce__(self) -> tuple[object, ...]:
        return named, (self.name,)

    def prepared(self) -> "Policy":
        """The policy as it is to run now."""
        return self

    def in_python(self) -> "Policy":
        """The policy as it is to run after it raised NeedsPython."""
        return self

    def identity(self) -> str:
        """What tells its runs from those of another policy, beside the version of our kernels."""
        return self.name

    def play(self, problem: "Problem", seed: int, run: int, times: Array, pulls: Array, stop: Array) -> None:
        rng, arms = problem.start(seed, run, times[-1])
        self.kernel(rng, arms, problem.alpha, *self.options(problem), times, pulls, stop)


@functools.cache
def built_in() -> dict[str, Policy]:
    """By name, and by each other name."""
    found = [importlib.import_module(module).POLICY for module in MODULES]
    return {name: one for one in found for name in (one.name, *one.aliases)}


def named(policy: object) -> Policy:
    """The policy that an argument stands for."""
    if isinstance(policy, Policy):
        return policy
    if callable(policy):
        raise BadInput(f'policy must be a name, or a function under @ct.policy("name"), got {policy!r}')
    return built_in()[checks.choice("policy", policy, tuple(built_in()))]
