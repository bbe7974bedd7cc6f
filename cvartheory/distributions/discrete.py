"""Laws on finitely many points."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from cvartheory import _checks
from cvartheory._checks import Array

MAX_POINTS = 20_000_000
_TOO_MANY = "round the values so that repeats merge, and give their frequencies to Discrete"


class Discrete:
    """A law on finitely many points.

    Parameters
    ----------
    support : array_like
        The points, in any order. Repeats merge, and points of zero mass stay in the support.
    probs : array_like
        Their probabilities, which must sum to 1.

    Attributes
    ----------
    support, probs : numpy.ndarray
        The distinct points in increasing order, and their probabilities. Both are read-only.
    low, high : float
        The ends of the support.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.Discrete([1, 0, 1], [0.25, 0.5, 0.25])
    Discrete(support=[0., 1.], probs=[0.5, 0.5])
    """

    def __init__(self, support: Any, probs: Any) -> None:
        points, masses = _checks.vector("support", support), _checks.probabilities("probs", probs)
        _checks.same_length(support=points, probs=masses)
        _checks.within("the size of support", len(points), MAX_POINTS, _TOO_MANY)
        self._store(*merge(points, masses), given=(np.array(support), np.array(probs)))

    def _store(self, support: Array, probs: Array, given: tuple[Array, Array]) -> None:
        support.flags.writeable = probs.flags.writeable = False
        self.support, self.probs, self._given = support, probs, given
        self.low, self.high = float(support[0]), float(support[-1])

    @classmethod
    def from_samples(cls, values: Any) -> Discrete:
        """The empirical law of some samples.

        Parameters
        ----------
        values : array_like
            One-dimensional, finite and not empty.

        Examples
        --------
        >>> import cvartheory as ct
        >>> ct.Discrete.from_samples([3, 1, 3, 3])
        Discrete(support=[1., 3.], probs=[0.25, 0.75])
        """
        samples = _checks.vector("values", values)
        _checks.within("the number of values", len(samples), MAX_POINTS, _TOO_MANY)
        support, counts = np.unique(samples, return_counts=True)
        if np.asarray(values).dtype == object:  # such as Fractions, which floats would round
            given = np.array(values), np.ones(len(samples), dtype=int)
        else:
            given = support, counts
        law: Discrete = cls.__new__(cls)
        law._store(support, counts / len(samples), given)
        return law

    def __repr__(self) -> str:
        support, probs = (
            np.array2string(a, separator=", ", threshold=12) for a in (self.support, self.probs)
        )
        return f"Discrete(support={support}, probs={probs})"


def exact_law(law: Discrete) -> tuple[list[Fraction], list[Fraction]]:
    """The support and probabilities as they were given, before any rounding to floats."""
    masses: dict[Fraction, Fraction] = {}
    for point, mass in zip(*law._given, strict=True):  # noqa: SLF001
        x = _checks.exact(point)
        masses[x] = masses.get(x, Fraction(0)) + _checks.exact(mass)
    total, support = sum(masses.values()), sorted(masses)
    return support, [masses[x] / total for x in support]


def discrete_cvar(law: Discrete, alpha: float, loss: bool) -> float:
    x, p = law.support, law.probs
    if loss:
        x, p = x[::-1], p[::-1]
    weights = tail_weights(p.astype(np.longdouble), alpha)
    counted = x[weights > 0]
    return float(np.clip((weights * x).sum() / weights.sum(), counted.min(), counted.max()))


def tail_weights(masses: Array, alpha: float) -> Array:
    """The part of each mass that lies within the first alpha of the total."""
    before = np.concatenate(([0], np.cumsum(masses)[:-1]))
    return masses if alpha == 1 else np.clip(alpha - before, 0, masses)


def merge(points: Array, masses: Array) -> tuple[Array, Array]:
    """The distinct points in increasing order, each with the sum of its masses."""
    order = np.argsort(points, kind="stable")
    support, first = np.unique(points[order], return_index=True)
    return support, np.add.reduceat(masses[order], first)
