"""Bounded scipy.stats laws."""

import math
from typing import Any

import numpy as np
from scipy import stats

from cvartheory import _checks
from cvartheory._checks import Array
from cvartheory._errors import BadInput, BadType
from cvartheory.distributions.continuous import Continuous
from cvartheory.distributions.discrete import MAX_POINTS, Discrete


class Frozen(Continuous):
    """A frozen continuous law, split into its standard form, its `loc` and its `scale`."""

    def __init__(self, frozen: Any) -> None:
        family = frozen.dist
        shapes = [name.strip() for name in family.shapes.split(",")] if family.shapes else []
        self._arguments = dict(zip([*shapes, "loc", "scale"], frozen.args, strict=False)) | frozen.kwds
        self._family, self._shapes = family, [self._arguments[name] for name in shapes]
        self._origin = float(self._arguments.get("loc", 0))
        self._scale = float(self._arguments.get("scale", 1))
        self._start, self._end = map(float, family.support(*self._shapes))
        self.low, self.high = map(float, frozen.support())

    def _cdf(self, u: Array) -> Array:
        return self._family.cdf(u, *self._shapes)

    def _sf(self, u: Array) -> Array:
        return self._family.sf(u, *self._shapes)

    def _pdf(self, u: Array) -> Array:
        return self._family.pdf(u, *self._shapes)

    def _cvar(self, alpha: float, loss: bool) -> float:
        quantile = float((self._family.isf if loss else self._family.ppf)(alpha, *self._shapes))
        start, end = (quantile, self._end) if loss else (self._start, quantile)
        nodes, weights = self._points(start, end)
        return self._origin + self._scale * (quantile + float((nodes - quantile) @ weights) / alpha)

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._origin + self._scale * self._family.rvs(*self._shapes, size=size, random_state=rng)

    def __repr__(self) -> str:
        return f"{self._family.name}({', '.join(f'{k}={v}' for k, v in self._arguments.items())})"


def from_scipy(name: str, law: Any) -> Discrete | Frozen:
    """Our form of a scipy.stats law, which must be bounded."""
    if isinstance(law, stats.rv_continuous | stats.rv_discrete):
        if law.numargs:
            raise BadType(f"{name} must be frozen: call scipy.stats.{law.name} with its parameters")
        law = law.freeze()
    if not isinstance(getattr(law, "dist", None), stats.rv_continuous | stats.rv_discrete):
        raise BadType(f"{name} must be a frozen scipy.stats law such as beta(2, 5), got {law!r}")
    low, high = law.support()
    if np.ndim(low) or not (math.isfinite(low) and math.isfinite(high)):
        raise BadInput(
            f"{name} must be one law with valid parameters and a bounded support, "
            f"got {law.dist.name} on [{low}, {high}]"
        )
    if isinstance(law.dist, stats.rv_continuous):
        return Frozen(law)
    if hasattr(law.dist, "xk"):
        return Discrete(law.dist.xk + (low - law.dist.xk[0]), law.dist.pk)
    _checks.within(f"the size of {name}'s support", high - low + 1, MAX_POINTS, "use a continuous law")
    support = np.arange(low, high + 1)
    return Discrete(support, law.pmf(support))
