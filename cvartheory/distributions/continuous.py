"""What the bounded continuous laws share: a quadrature rule that turns them into weighted points."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from cvartheory._checks import Array
from cvartheory._errors import BadInput

_nodes, _weights = np.polynomial.legendre.leggauss(12)
NODES, WEIGHTS = (_nodes + 1) / 2, _weights / 2  # Gauss–Legendre on [0, 1]
_HALVINGS = 0.5 ** np.arange(1, 48)
_MAX_PANELS = 200_000


class Continuous(ABC):
    """A law on [low, high] with a density inside and perhaps an atom at each end.

    The methods work on u = (x − _origin)/_scale, from `_start` to `_end`, so that an offset costs no digits.
    """

    low: float
    high: float
    _origin: float
    _scale: float
    _start: float
    _end: float

    @abstractmethod
    def _cdf(self, u: Array) -> Array:
        """P(U ≤ u), without the atom at the upper end."""

    @abstractmethod
    def _sf(self, u: Array) -> Array:
        """1 − _cdf(u), accurate where it is small."""

    @abstractmethod
    def _pdf(self, u: Array) -> Array: ...

    @abstractmethod
    def _cvar(self, alpha: float, loss: bool) -> float: ...

    @abstractmethod
    def _sample(self, rng: np.random.Generator, size: int) -> Array: ...

    def _panels(self, left: Array, right: Array) -> tuple[Array, Array, Array]:
        """The nodes and weights of each panel, and its true mass."""
        width = (right - left)[:, None]
        nodes = left[:, None] + width * NODES
        with np.errstate(all="ignore"):  # a density may be infinite at an end
            weights = np.nan_to_num(self._pdf(nodes), posinf=0) * width * WEIGHTS
        below = self._cdf(right)
        mass = np.where(below < 0.5, below - self._cdf(left), self._sf(left) - self._sf(right))
        return nodes, weights, np.maximum(mass, 0)

    @cached_property
    def _edges(self) -> Array:
        """Panels on which the rule recovers the mass that the CDF gives, halved until it does."""
        span = self._end - self._start
        edges = [np.linspace(self._start, self._end, 32)]
        left, right = edges[0][:-1], edges[0][1:]
        while len(left):
            _, weights, mass = self._panels(left, right)
            misplaced = np.abs(weights.sum(axis=1) - mass) * (right - left)
            middle = (left + right) / 2
            rough = misplaced > 1e-16 * span * np.maximum(self._cdf(right), 1e-14)
            rough &= (left < middle) & (middle < right)
            left, middle, right = left[rough], middle[rough], right[rough]
            edges.append(middle)
            left, right = np.concatenate((left, middle)), np.concatenate((middle, right))
            if len(left) > _MAX_PANELS:
                raise BadInput(f"the density of {self!r} does not integrate to its CDF")
        return np.sort(np.concatenate(edges))

    def _points(self, start: float, end: float) -> tuple[Array, Array]:
        """Weighted points for the density on [start, end], crowded toward `end`, where Kinf has a pole."""
        edges = np.concatenate(([start, end], self._edges, end - (end - start) * _HALVINGS))
        edges = np.unique(edges[(edges >= start) & (edges <= end)])
        nodes, weights, mass = self._panels(edges[:-1], edges[1:])
        weights[weights.sum(axis=1) == 0] = WEIGHTS
        return nodes.ravel(), (weights / weights.sum(axis=1)[:, None] * mass[:, None]).ravel()
