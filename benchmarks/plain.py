"""The policies in plain NumPy: a loop over rounds, vectorised over atoms.

The kernels are tested and timed against these. They share no code with the kernels.
Each returns the number of pulls of each arm.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

import cvartheory as ct
from cvartheory.distributions.risk import as_law, sample_of

Array = NDArray[Any]


def cvar(atoms: Array, weights: Array, alpha: float) -> float:
    """The CVaR of weights on sorted atoms."""
    held = weights.cumsum()
    k = min(int(held.searchsorted(alpha)), len(atoms) - 1)
    return atoms[k] - weights[:k] @ (atoms[k] - atoms[:k]) / alpha


def reward_tables(arms: Sequence[Any], horizon: int, rng: np.random.Generator) -> list[Array]:
    """Every reward that each arm could give, drawn in one go."""
    return [sample_of(as_law("arm", arm), rng, horizon) for arm in arms]


def choose(indices: list[float], pulls: list[int], tie: float = 0.0) -> int:
    """The highest index. Ties go to the least pulled arm."""
    top = max(indices) - tie
    return min((k for k, index in enumerate(indices) if index >= top), key=pulls.__getitem__)


def insert(atoms: Array, reward: float) -> Array:
    place = atoms.searchsorted(reward)
    return np.concatenate((atoms[:place], [reward], atoms[place:]))


def m_cvts(
    arms: Sequence[ct.Discrete], rewards: list[Array], alpha: float, upper: float, rng: Any
) -> list[int]:
    betas, pulls = [np.ones(len(arm.support)) for arm in arms], [0] * len(arms)
    for _ in rewards[0]:
        indices = [
            cvar(arm.support, rng.dirichlet(beta), alpha) for arm, beta in zip(arms, betas, strict=True)
        ]
        k = choose(indices, pulls)
        betas[k][arms[k].support.searchsorted(rewards[k][pulls[k]])] += 1
        pulls[k] += 1
    return pulls


def b_cvts(arms: Sequence[Any], rewards: list[Array], alpha: float, upper: float, rng: Any) -> list[int]:
    atoms, pulls = [np.array([upper], dtype=float) for _ in arms], [0] * len(arms)
    for _ in rewards[0]:
        k = choose([cvar(x, rng.dirichlet(np.ones(len(x))), alpha) for x in atoms], pulls)
        atoms[k] = insert(atoms[k], rewards[k][pulls[k]])
        pulls[k] += 1
    return pulls


def _ucb(
    rewards: list[Array], value: Callable[[Array], float], bonus: Callable[[int, int], float], cached: bool
) -> list[int]:
    """The index is value(atoms) + bonus(n, t). If `cached`, only the pulled arm's value is computed again."""
    atoms, pulls, values = [np.empty(0) for _ in rewards], [0] * len(rewards), [0.0] * len(rewards)
    for t in range(len(rewards[0])):
        k = t
        if t >= len(rewards):
            values = values if cached else [value(x) for x in atoms]
            k = choose([v + bonus(n, t) for v, n in zip(values, pulls, strict=True)], pulls, tie=1e-11)
        atoms[k] = insert(atoms[k], rewards[k][pulls[k]])
        pulls[k] += 1
        if cached:
            values[k] = value(atoms[k])
    return pulls


def u_ucb(
    arms: Sequence[Any], rewards: list[Array], alpha: float, upper: float, rng: Any, cached: bool = False
) -> list[int]:
    def value(x: Array) -> float:
        return cvar(x, np.full(len(x), 1 / len(x)), alpha)

    return _ucb(rewards, value, lambda n, t: upper / alpha * math.sqrt(2 * math.log(t) / (2 * n)), cached)


def cvar_ucb(
    arms: Sequence[Any], rewards: list[Array], alpha: float, upper: float, rng: Any, cached: bool = False
) -> list[int]:
    level = math.log(2 * len(rewards[0]) ** 2)

    def value(x: Array) -> float:
        n = len(x)
        cdf = np.maximum(np.arange(n + 2) / n - math.sqrt(level / (2 * n)), 0)
        cdf[-1] = 1
        return cvar(np.append(x, upper), cdf[1:] - cdf[:-1], alpha)

    return _ucb(rewards, value, lambda n, t: 0.0, cached)


POLICIES: dict[str, Callable[..., list[int]]] = {
    "m-cvts": m_cvts,
    "b-cvts": b_cvts,
    "u-ucb": u_ucb,
    "cvar-ucb": cvar_ucb,
}


def run(policy: str, arms: Sequence[Any], alpha: float, horizon: int, upper: float, rng: Any) -> list[int]:
    """One run."""
    return POLICIES[policy](arms, reward_tables(arms, horizon, rng), alpha, upper, rng)
