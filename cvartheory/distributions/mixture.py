"""Gaussian mixtures confined to an interval."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from scipy.special import ndtr

from cvartheory.distributions.continuous import Continuous, PublicLaw
from cvartheory.distributions.quadrature import NODES, WEIGHTS
from cvartheory.interface import checks
from cvartheory.interface.checks import Array, Real
from cvartheory.interface.errors import BadInput

_TO_THE_LAST_DIGIT = {"xtol": 1e-300, "rtol": 1e-15, "maxiter": 5000}


def _phi(z: Array) -> Array:
    return np.exp(-z * z / 2) / np.sqrt(2 * np.pi)


def _moments(left: Array, right: Array, means: Array, sds: Array) -> tuple[Array, Array]:
    """The mass and the integral of x that each Gaussian has from `left` to `right`."""
    a, b = ((end - means).clip(-40 * sds, 40 * sds) / sds for end in (left, right))
    mass = np.where(a > 0, ndtr(-a) - ndtr(-b), ndtr(b) - ndtr(a))
    moment = means * mass + sds * (_phi(a) - _phi(b))
    # On a narrow interval those differences cancel, and one Gauss rule is exact to rounding.
    narrow = right - left < 0.5 * sds / (1 + np.abs(a))
    width = np.where(narrow, right - left, 0)
    density = _phi(a[..., None] + (width / sds)[..., None] * NODES) * WEIGHTS
    held = width / sds * density.sum(axis=-1)
    held_moment = left * held + width / sds * width * (density @ NODES)
    return np.where(narrow, held, mass), np.where(narrow, held_moment, moment)


class GaussianMixture(PublicLaw):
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
        self.means = checks.vector("means", means)
        modes = len(self.means)
        self.sds = checks.vector("sds", [sds] * modes if np.ndim(sds) == 0 else sds)
        self.weights = checks.probabilities("weights", [1 / modes] * modes if weights is None else weights)
        checks.same_length(means=self.means, sds=self.sds, weights=self.weights)
        checks.positive("sds", self.sds)
        for array in (self.means, self.sds, self.weights):
            array.flags.writeable = False
        self.low, self.high = checks.real("low", low), checks.real("high", high)
        if self.low >= self.high:
            raise BadInput(f"low must be below high, got low={self.low:g} and high={self.high:g}")
        self.tails = checks.choice("tails", tails, ("clip", "resample"))
        law = Mixture(self.means, self.sds, self.weights, low=self.low, high=self.high, tails=self.tails)
        if law.kept < 1e-280:
            raise BadInput(f"means={self.means} leave no mass between low={low} and high={high}")
        super().__init__(law)


@dataclass(eq=False, repr=False)
class Mixture(Continuous):
    """The law behind a `GaussianMixture`, from its validated parameters."""

    means: Array
    sds: Array
    weights: Array
    low: float
    high: float
    tails: str

    def __post_init__(self) -> None:
        # The origin moves only if all the mass lies far from 0, where the offset would cost digits.
        inside = self.means.clip(self.low, self.high)
        nearest = min(max(0.0, inside.min()), inside.max())
        far = abs(nearest) > 100 * min(self.sds.max(), self.high - self.low)
        self.origin, self.scale = float(nearest) if far else 0.0, 1.0
        self.start, self.end = self.low - self.origin, self.high - self.origin
        self.centres = self.means - self.origin
        self.kept = 1.0  # the chance that a draw is kept
        if self.tails == "resample":
            self.kept = float(self.mass(np.array(self.start), np.array(self.end)))
        else:
            with np.errstate(over="ignore"):
                below, above = (self.low - self.means) / self.sds, (self.means - self.high) / self.sds
            self.mass_at_start = float(ndtr(below) @ self.weights)
            self.mass_at_end = float(ndtr(above) @ self.weights)

    def mass(self, left: Array, right: Array) -> Array:
        masses, _ = _moments(left[..., None], right[..., None], self.centres, self.sds)
        return masses @ self.weights / self.kept

    def pdf(self, u: Array) -> Array:
        return _phi((u[..., None] - self.centres) / self.sds) @ (self.weights / self.sds) / self.kept

    def landmarks(self) -> Array:
        return (self.centres[:, None] + self.sds[:, None] * [-8, -4, -2, 0, 2, 4, 8]).ravel()

    def cvar(self, alpha: float, loss: bool) -> float:
        sign = -1 if loss else 1  # the loss is the reward of the mirrored law
        means = sign * self.centres
        start, end = sorted((sign * self.start, sign * self.end))
        first, last = (self.mass_at_start, self.mass_at_end)[::sign]
        if first >= alpha:
            return self.high if loss else self.low

        def part(left: float, right: float) -> list[float]:
            """The mass on an interval, and the integral of x over it."""
            of_modes = np.array(_moments(np.array(left), np.array(right), means, self.sds))
            return (of_modes @ self.weights / self.kept).tolist()

        def excess(quantile: float) -> float:
            """The mass up to `quantile`, less α. A mass keeps its digits if counted from the nearer end."""
            mass, _ = part(start, quantile) if alpha <= 0.5 else part(quantile, end)
            return first + mass - alpha if alpha <= 0.5 else 1 - alpha - last - mass

        low, high = np.clip([(means - 40 * self.sds).min(), (means + 40 * self.sds).max()], start, end)
        low, high = np.nextafter(low, start), np.nextafter(high, end)
        if alpha == 1 or excess(high) <= 0:
            quantile, lacking = end, min(max(last - (1 - alpha), 0), last)
        else:
            quantile = (
                low if excess(low) >= 0 else scipy.optimize.brentq(excess, low, high, **_TO_THE_LAST_DIGIT)
            )
            lacking = -excess(quantile)
        _, inner = part(start, quantile)
        moment = first * start + inner + lacking * quantile
        return float(np.clip(self.origin + sign * moment / alpha, self.low, self.high))

    def require_drawable(self) -> None:
        if self.kept < 1e-3:
            raise BadInput(
                f"{self!r} keeps only {self.kept:.2g} of its draws, too few to resample; "
                "use scipy.stats.truncnorm"
            )

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        self.require_drawable()
        values, missing = np.empty(size), np.arange(size)
        while len(missing):
            modes = self.weights.cumsum()[:-1].searchsorted(rng.random(len(missing)), "right")
            values[missing] = drawn = self.means[modes] + self.sds[modes] * rng.standard_normal(len(missing))
            if self.tails == "clip":
                break
            missing = missing[(drawn < self.low) | (drawn > self.high)]
        return np.clip(values, self.low, self.high)

    def __repr__(self) -> str:
        return (
            f"GaussianMixture(means={self.means.tolist()}, sds={self.sds.tolist()}, "
            f"weights={self.weights.tolist()}, low={self.low}, high={self.high}, tails={self.tails!r})"
        )
