"""What the continuous laws share: a quadrature rule that turns them into weighted points."""

from abc import abstractmethod
from functools import cached_property

import numpy as np

from cvartheory.distributions.quadrature import Density, Quadrature
from cvartheory.interface.checks import Array

USUAL_TAIL = 1e-15  # the kept rule is right for tails down to this mass


class Continuous(Density):
    """A law on [low, high] with a density inside and perhaps an atom at each end.

    The density is that of u = (x − origin)/scale, from `start` to `end`, so that an offset costs no digits.
    Users never see this class. They pass a `PublicLaw` or a scipy.stats law.
    """

    low: float
    high: float
    origin: float
    scale: float

    @abstractmethod
    def cvar(self, alpha: float, loss: bool) -> float: ...

    @abstractmethod
    def sample(self, rng: np.random.Generator, size: int) -> Array: ...

    @cached_property
    def quadrature(self) -> Quadrature:
        return Quadrature(self, USUAL_TAIL)


class PublicLaw:
    """A continuous law that users make. It shows its parameters, and hides the law that does the work."""

    def __init__(self, law: Continuous) -> None:
        self._law = law

    def __repr__(self) -> str:
        return repr(self._law)


def law_behind(public: PublicLaw) -> Continuous:
    return public._law  # noqa: SLF001
