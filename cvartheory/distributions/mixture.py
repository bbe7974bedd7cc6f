"""Gaussian mixtures confined to an interval."""

from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from cvartheory import _checks
from cvartheory._checks import Array, Real
from cvartheory._errors import BadInput
from cvartheory.distributions.continuous import NODES, WEIGHTS, Continuous


def _phi(z: Array) -> Array:
    return np.exp(-z * z / 2) / np.sqrt(2 * np.pi)


def _moments(a: Array, width: Array) -> tuple[Array, Array]:
    """∫ φ(z) dz and ∫ (b − z)·φ(z) dz from a to b = a + width."""
    b = a + width
    mass = np.where(a > 0, ndtr(-a) - ndtr(-b), ndtr(b) - ndtr(a))
    shortfall = b * mass + _phi(b) - _phi(a)
    # On a narrow interval those differences cancel, and one Gauss rule is exact to rounding.
    narrow = width * (1 + np.abs(a)) < 0.5
    density = _phi(a[..., None] + width[..., None] * NODES) * WEIGHTS
    return (
        np.where(narrow, width * density.sum(axis=-1), mass),
        np.where(narrow, width**2 * (density @ (1 - NODES)), shortfall),
    )


class GaussianMixture(Continuous):
    """A mixture of Gaussians, confined to [low, high].

    Parameters
    ----------
    means : array_like
        The mean of each mode.
    sds : array_like or float
        The standard deviation of each mode, or one for all.
    weights : array_like, optional
        The probability of each mode. They are equal by default.
    low, high : float
        The ends of the support.
    tails : {"clip", "resample"}
        "clip" moves a draw outside the interval to the nearer end, which becomes an atom.
        "resample" draws again from the whole mixture.

    Examples
    --------
    >>> import cvartheory as ct
    >>> round(ct.cvar(ct.GaussianMixture([0.3, 0.6], 0.05), 0.01), 3)
    0.179
    """

    def __init__(
        self,
        means: Any,
        sds: Any,
        weights: Any = None,
        *,
        low: Real = 0.0,
        high: Real = 1.0,
        tails: str = "clip",
    ) -> None:
        self.means = _checks.vector("means", means)
        modes = len(self.means)
        self.sds = _checks.vector("sds", [sds] * modes if np.ndim(sds) == 0 else sds)
        self.weights = _checks.probabilities("weights", [1 / modes] * modes if weights is None else weights)
        _checks.same_length(means=self.means, sds=self.sds, weights=self.weights)
        _checks.positive("sds", self.sds)
        for array in (self.means, self.sds, self.weights):
            array.flags.writeable = False
        self.low, self.high = _checks.real("low", low), _checks.real("high", high)
        if self.low >= self.high:
            raise BadInput(f"low must be below high, got low={self.low:g} and high={self.high:g}")
        self.tails = _checks.choice("tails", tails, ("clip", "resample"))

        self._origin, self._scale, self._start, self._end = self.low, self.high - self.low, 0.0, 1.0
        self._sds = self.sds / self._scale
        self._z_low, self._z_high = (self.low - self.means) / self.sds, (self.high - self.means) / self.sds
        self._kept = 1.0  # the chance that a draw is kept
        self._atoms = (float(ndtr(self._z_low) @ self.weights), float(ndtr(-self._z_high) @ self.weights))
        if tails == "resample":
            self._kept = float(_moments(self._z_low, 1 / self._sds)[0] @ self.weights)
            self._atoms = (0.0, 0.0)
            if self._kept < 1e-280:
                raise BadInput(f"means={self.means} leave no mass between low={low} and high={high}")

    def _tail(self, length: Any, top: bool) -> tuple[Array, Array]:
        """The mass within `length` of one end, and the integral of that mass over the length."""
        width = np.asarray(length)[..., None] / self._sds
        mass, shortfall = _moments(np.broadcast_to(-self._z_high if top else self._z_low, width.shape), width)
        weights, atom = self.weights / self._kept, self._atoms[top]
        return atom + mass @ weights, atom * length + shortfall @ (weights * self._sds)

    def _cdf(self, u: Array) -> Array:
        return self._tail(u, top=False)[0]

    def _sf(self, u: Array) -> Array:
        return self._tail(1 - u, top=True)[0]

    def _pdf(self, u: Array) -> Array:
        return _phi(self._z_low + u[..., None] / self._sds) @ (self.weights / self._sds) / self._kept

    def _cvar(self, alpha: float, loss: bool) -> float:
        def excess(length: float) -> float:
            return float(self._tail(length, loss)[0]) - alpha

        if excess(0.0) >= 0:
            quantile = 0.0
        elif excess(1.0) <= 0:
            quantile = 1.0
        else:
            quantile = brentq(excess, 0, 1, xtol=1e-300, rtol=1e-15, maxiter=2000)
        depth = max(quantile - float(self._tail(quantile, loss)[1]) / alpha, 0.0) * self._scale
        return self.high - depth if loss else self.low + depth

    def _require_drawable(self) -> None:
        if self._kept < 1e-3:
            raise BadInput(
                f"{self!r} keeps only {self._kept:.2g} of its draws, too few to resample; "
                "use scipy.stats.truncnorm"
            )

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        self._require_drawable()
        values, missing = np.empty(size), np.arange(size)
        while len(missing):
            modes = self.weights.cumsum()[:-1].searchsorted(rng.random(len(missing)), "right")
            values[missing] = drawn = self.means[modes] + self.sds[modes] * rng.standard_normal(len(missing))
            missing = missing[((drawn < self.low) | (drawn > self.high)) & (self.tails == "resample")]
        return np.clip(values, self.low, self.high)

    def __repr__(self) -> str:
        return (
            f"GaussianMixture(means={self.means.tolist()}, sds={self.sds.tolist()}, "
            f"weights={self.weights.tolist()}, low={self.low}, high={self.high}, tails={self.tails!r})"
        )
