"""The laws of scipy.stats: frozen ones such as norm(0, 1), and random variables such as Normal()."""

import math
import warnings
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from cvartheory.distributions.continuous import USUAL_TAIL, Continuous
from cvartheory.distributions.discrete import MAX_POINTS, Discrete, discrete_cvar, tail_weights
from cvartheory.distributions.quadrature import Quadrature
from cvartheory.interface import checks
from cvartheory.interface.checks import Array
from cvartheory.interface.errors import BadInput, BadType, SolverError

_LEVELS = np.array([1e-3, 0.02, 0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9, 0.98, 1 - 1e-3])
_POWERS = 2.0 ** np.arange(-70, 70)


class Standard:
    """A valid law of SciPy's as `loc` + `scale`·U, where U runs from `start` to `end`.

    `call(method, u)` calls a method of U, by the name that it has on a frozen law.
    """

    def __init__(self, argument: str, law: Any) -> None:
        self.argument = argument  # that the user gave it as
        self.shapes: list[float] | None = None  # a random variable has none
        self.law, self.loc, self.scale, self.name = law, 0.0, 1.0, " ".join(str(law).split())
        if not hasattr(law, "icdf"):
            self._thaw(law)
        start, end = self.call("support")
        single = np.ndim(start) == np.ndim(self.loc) == np.ndim(self.scale) == 0
        if not (single and start <= end and np.isfinite((self.loc, self.scale)).all() and self.scale > 0):
            raise BadInput(f"{argument} must be one law with valid parameters, got {self.name}")
        self.start, self.end = float(start), float(end)
        kinds = {kind.__name__ for kind in type(self.law).__mro__}
        self.is_discrete = "rv_discrete" in kinds or "DiscreteDistribution" in kinds

    def _thaw(self, law: Any) -> None:
        """Take a frozen law apart, into its family and its parameters."""
        if isinstance(law, stats.rv_continuous | stats.rv_discrete):
            if law.numargs:
                raise BadType(
                    f"{self.argument} must be frozen: call scipy.stats.{law.name} with its parameters"
                )
            law = law.freeze()
        self.law = family = getattr(law, "dist", None)
        if not isinstance(family, stats.rv_continuous | stats.rv_discrete):
            wanted = "a law of one number from scipy.stats, such as beta(2, 5)"
            raise BadType(f"{self.argument} must be {wanted}, got {law!r}")
        shapes = [shape.strip() for shape in family.shapes.split(",")] if family.shapes else []
        given = dict(zip([*shapes, "loc", "scale"], law.args, strict=False)) | law.kwds
        self.name = f"{family.name}({', '.join(f'{key}={value}' for key, value in given.items())})"
        self.shapes = [given[shape] for shape in shapes]
        self.loc, self.scale = given.get("loc", 0), given.get("scale", 1)

    def call(self, method: str, *arguments: float | Array) -> Array:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")  # the quadrature checks what it is given
            if self.shapes is not None:
                return getattr(self.law, method)(*arguments, *self.shapes)
            method = {"sf": "ccdf", "ppf": "icdf"}.get(method, method)
            if method in ("cdf", "ccdf"):
                return self._from_logarithm(method, *arguments)
            return getattr(self.law, method)(*arguments)

    def _from_logarithm(self, method: str, u: float | Array) -> Array:
        """A truncated law has formulas only for the logarithms of its tails, and integrates otherwise."""
        try:
            return np.exp(getattr(self.law, f"log{method}")(u))
        except IndexError:  # SciPy's formula may fail near an end, where its integral is short and sure
            if np.size(u) == 1 or np.ptp(u) < 1e-6 * np.abs(u).max():
                return getattr(self.law, method)(u)
            lower, mass = u < np.min(u) + np.ptp(u) / 2, np.empty(np.shape(u))
            for part in (lower, ~lower):
                mass[part] = self._from_logarithm(method, np.asarray(u)[part])
            return mass

    def defines(self, *methods: str) -> bool:
        """Whether the law has its own version of one of these methods.

        SciPy's general versions are slow, and right to 1e-8 at best.
        """
        if self.shapes is None:
            return True
        general = stats.rv_discrete if isinstance(self.law, stats.rv_discrete) else stats.rv_continuous
        return any(getattr(type(self.law), name, None) is not getattr(general, name) for name in methods)


class ScipyLaw(Continuous):
    def __init__(self, standard: Standard) -> None:
        self._standard, self.origin, self.scale = standard, standard.loc, standard.scale
        self.start, self.end, self.has_cdf = standard.start, standard.end, standard.defines("_cdf")
        self.low, self.high = (self.origin + self.scale * end for end in (self.start, self.end))

    def pdf(self, u: Array) -> Array:
        try:
            return self._standard.call("pdf", u.ravel()).reshape(u.shape)
        except OverflowError:  # SciPy raises it very near a pole
            return np.exp(self._standard.call("logpdf", u))
        except (TypeError, ValueError):  # a user's own density may take one number at a time
            inside, density = (self.start < u) & (u < self.end), np.zeros(u.shape)
            density[inside] = [self._standard.call("_pdf", point) for point in u[inside]]
            return density

    def _tail(self, method: str, other: str, u: Array) -> Array:
        """Where SciPy has NaN for one tail, as it has a few floats inside an end, the other one serves."""
        mass = self._standard.call(method, u)
        if (lost := np.isnan(mass)).any():
            mass[lost] = 1 - self._standard.call(other, u[lost])
        return mass

    def mass(self, left: Array, right: Array) -> Array:
        below, above = partial(self._tail, "cdf", "sf"), partial(self._tail, "sf", "cdf")
        mass = below(right)
        lower = mass < 0.5
        mass[lower] -= below(left[lower])
        mass[~lower] = above(left[~lower]) - above(right[~lower])
        return np.maximum(mass, 0)

    def landmarks(self) -> Array:
        if self._standard.defines("_cdf", "_ppf"):
            parts = getattr(self._standard.law, "components", ())
            marks = [self._standard.call("ppf", _LEVELS), *(part.icdf(_LEVELS) for part in parts)]
            if np.isfinite(marks).all():
                return np.concatenate(marks)
        # With no quantiles, look at every scale, and keep the stretch in which the density shows.
        ends = [end for end in (self.start, self.end) if math.isfinite(end)]
        marks = [anchor + sign * _POWERS for anchor in (0, *ends) for sign in (-1, 1)]
        if len(ends) == 2:
            marks.append(np.linspace(self.start, self.end, 257))
        grid = np.unique(np.concatenate(marks))
        grid = grid[(grid >= self.start) & (grid <= self.end)]
        held = np.flatnonzero(self.gauss_masses(grid[:-1], grid[1:]) > 1e-12)
        return grid[held[0] : held[-1] + 2] if held.size else grid

    def cvar(self, alpha: float, loss: bool) -> float:
        rule = self.quadrature if alpha >= USUAL_TAIL else Quadrature(self, alpha)
        mean = rule.tail_mean(alpha, loss)
        if not math.isfinite(mean):
            raise BadInput(
                f"{self!r} has no finite CVaR at alpha={alpha:g}: its tail has no mean, or barely one"
            )
        return min(max(self.origin + self.scale * mean, self.low), self.high)

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        standard = self._standard
        if standard.shapes is None:
            return standard.law.sample(size, rng=rng)
        if standard.defines("_rvs", "_ppf"):
            u = standard.law.rvs(*standard.shapes, size=size, random_state=rng)
        else:
            masses = self.quadrature.masses
            panels = rng.choice(len(masses), size, p=masses / masses.sum())
            u = self.quadrature.cut(panels, masses[panels] * rng.random(size))
        return self.origin + self.scale * u

    def __repr__(self) -> str:
        return self._standard.name


def _as_discrete(law: Standard) -> Discrete:
    if hasattr(law.law, "xk"):  # it was made from a table of points and masses
        return Discrete(law.law.xk + law.loc, law.law.pk)
    size = law.end - law.start + 1
    checks.within(f"the size of {law.argument}'s support", size, MAX_POINTS, "use a continuous law")
    points = np.arange(law.start, law.end + 1)
    return Discrete(points + law.loc, law.call("pmf", points))


def _cvar_on_the_integers(law: Standard, alpha: float, loss: bool) -> float:
    """From a window around the median, which grows until its outer halves no longer matter.

    The CDF bounds the mass outside the window. That tells a missing tail from rounding in the masses, which
    for SciPy's poisson(1e9) sum to 1 + 1e-7.
    """
    if not np.isfinite(median := float(law.call("ppf", 0.5))):
        raise SolverError(f"SciPy cannot compute the median of {law.name}, so its tail cannot be located")
    sign = -1 if loss else 1
    first, last = sorted((sign * (law.start - median), sign * (law.end - median)))
    reach = 64
    while reach <= MAX_POINTS / 2:
        steps = np.arange(max(first, -reach), min(last, reach) + 1)
        points = median + sign * steps
        p = law.call("pmf", points).astype(np.longdouble)
        whole = (
            law.defines("_cdf") and law.call("cdf", points.min() - 1) + law.call("sf", points.max()) < 1e-15
        )
        if whole and abs(p.sum() - 1) < 1e-6:
            p /= p.sum()
        weights = tail_weights(p, alpha)
        moments = np.abs(steps) * weights
        outer = 0.0  # the moment of the window's outer halves, on the sides where the support goes on
        if first < -reach:
            outer += moments[steps < -reach / 2].sum()
        if last > reach:
            outer += moments[steps > reach / 2].sum()
        missing = abs(weights.sum() / alpha - 1)
        if missing < 1e-9 and outer <= 1e-14 * moments.sum():
            return law.loc + (median + sign * float(steps @ weights / weights.sum()))
        if whole and not missing < 1e-9:
            raise SolverError(f"the masses of {law.name} sum to {p.sum():.9g}, and should sum to 1")
        reach *= 2
    raise SolverError(f"the tail of {law.name} spreads over more than {MAX_POINTS:,} points, too many to sum")


def from_scipy(argument: str, given: object) -> Discrete | ScipyLaw:
    """Our form of a bounded law."""
    law = Standard(argument, given)
    if math.isinf(law.end - law.start):
        instead = "only cvar takes such a law"
        raise BadInput(f"{argument} must have a bounded support here, and {law.name} has none; {instead}")
    return _as_discrete(law) if law.is_discrete else ScipyLaw(law)


def scipy_cvar(argument: str, given: object, alpha: float, loss: bool) -> float:
    """The CVaR of any law, bounded or not."""
    law = Standard(argument, given)
    if not law.is_discrete:
        return ScipyLaw(law).cvar(alpha, loss)
    if hasattr(law.law, "xk") or law.end - law.start < 10**5:
        return discrete_cvar(_as_discrete(law), alpha, loss)
    return _cvar_on_the_integers(law, alpha, loss)
