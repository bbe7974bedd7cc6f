"""What the continuous laws share: a quadrature rule that turns them into weighted points."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from cvartheory._checks import Array
from cvartheory.distributions.quadrature import Density, Quadrature

USUAL_TAIL = 1e-15  # the kept rule is right for tails down to this mass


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
    _atoms: tuple[float, float] = (0.0, 0.0)

    @abstractmethod
    def _density(self) -> Density: ...

    @abstractmethod
    def _landmarks(self) -> Array:
        """Points among which the mass lies, as close together as the features of the density."""

    @abstractmethod
    def _cvar(self, alpha: float, loss: bool) -> float: ...

    @abstractmethod
    def _sample(self, rng: np.random.Generator, size: int) -> Array: ...

    def _rule_for(self, smallest: float) -> Quadrature:
        return Quadrature(
            self._density(), self._start, self._end, self._landmarks(), 1 - sum(self._atoms), smallest
        )

    @cached_property
    def _rule(self) -> Quadrature:
        return self._rule_for(USUAL_TAIL)
