"""The arms of the paper's experiments. A function that takes a generator draws a random instance."""

import functools
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from cvartheory.distributions.discrete import Discrete
from cvartheory.distributions.mixture import GaussianMixture
from cvartheory.interface.checks import Array
from cvartheory.tables.cells import Reading
from cvartheory.tables.table import read_arms

Arms = dict[str, Discrete | GaussianMixture]

DATA = Path(__file__).parent / "data"
YIELDS = DATA / "yields.csv.gz"
_STEPS = np.arange(11)
# Ours. They follow the paper's words: q1 is narrow, q2 and q4 are close, and q5 is high but risky.
_WEIGHTS = {
    1: np.exp(-((_STEPS - 5) ** 2) / 2),
    2: np.ones(11),
    3: np.exp(-((_STEPS - 6) ** 2) / 10),
    4: 1 + _STEPS / 20,
    5: (_STEPS - 3.0) ** 2,
}
OUR_WEIGHTS = "exp(−(i − 5)²/2), 1, exp(−(i − 6)²/10), 1 + i/20 and (i − 3)²"
_MODES = {1: (0.2, 0.5), 2: (0.0, 1.0), 3: (0.3, 0.6), 4: (0.1, 0.65)}


def our_multinomials(numbers: Sequence[int]) -> Arms:
    return {f"our q{i}": Discrete(_STEPS / 10, _WEIGHTS[i] / _WEIGHTS[i].sum()) for i in numbers}


def random_multinomials(lowest: int, rng: np.random.Generator) -> Arms:
    support = _STEPS[lowest:] / 10
    return {f"arm {k}": Discrete(support, rng.dirichlet(np.ones(len(support)))) for k in range(5)}


def two_modes(numbers: Sequence[int], tails: str = "clip") -> Arms:
    return {f"μ{i} = {_MODES[i]}": GaussianMixture(_MODES[i], [0.1, 0.1], tails=tails) for i in numbers}


def six_mixtures(tails: str = "clip") -> Arms:
    return {
        f"{means}, σ = {sd}": GaussianMixture(means, [sd, sd], tails=tails)
        for sd in (0.05, 0.06, 0.07)
        for means in ((0.3, 0.6), (0.25, 0.65))
    }


def random_mixtures(modes: int, rng: np.random.Generator) -> Arms:
    return {
        f"arm {k}": GaussianMixture(
            rng.uniform(0.25, 1, modes), rng.uniform(0, 0.1, modes), rng.dirichlet(np.ones(modes))
        )
        for k in range(30)
    }


@functools.cache
def yields() -> dict[str, Array]:
    """Each planting day's yields in kg/ha. The days of one row share their weather."""
    return read_arms(YIELDS, Reading())


def planting_days(days: int, rng: np.random.Generator | None = None) -> Arms:
    """The first days' yields in t/ha. With a generator, from a bootstrap resample of the seasons."""
    seasons = len(next(iter(yields().values())))
    rows = np.arange(seasons) if rng is None else rng.integers(seasons, size=seasons)
    return {day: Discrete.from_samples(values[rows] / 1000) for day, values in [*yields().items()][:days]}
