"""The laws of scipy.stats: frozen ones such as norm(0, 1), and random variables such as Normal()."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from cvartheory import _checks
from cvartheory._checks import Array
from cvartheory._errors import BadInput, BadType
from cvartheory.distributions.continuous import USUAL_TAIL, Continuous
from cvartheory.distributions.discrete import MAX_POINTS, Discrete, discrete_cvar
from cvartheory.distributions.lattice import lattice_cvar
from cvartheory.distributions.quadrature import Density

_LEVELS = np.array([1e-3, 0.02, 0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9, 0.98, 1 - 1e-3])
_POWERS = 2.0 ** np.arange(-70, 70)


@dataclass(frozen=True)
class Standard:
    """A scipy law as `loc` + `scale`·U.

    `call(method, u)` calls a method of U, by the name that it has on a frozen law.
    """

    name: str
    law: Any  # SciPy's families and its random variables share no class
    shapes: tuple[float, ...] | None  # None for a random variable
    loc: float = 0.0
    scale: float = 1.0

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

    def outside(self, low: float, high: float) -> float:
        """The mass of a law on the integers outside [low, high], or 1 if it has no cdf of its own to tell."""
        return float(self.call("cdf", low - 1) + self.call("sf", high)) if self.defines("_cdf") else 1.0


class ScipyLaw(Continuous):
    def __init__(self, standard: Standard) -> None:
        self._standard, self.origin, self.scale = standard, standard.loc, standard.scale
        self.start, self.end = map(float, standard.call("support"))
        self.low, self.high = (self.origin + self.scale * end for end in (self.start, self.end))

    def _pdf(self, u: Array) -> Array:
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

    def _mass(self, left: Array, right: Array) -> Array:
        below, above = partial(self._tail, "cdf", "sf"), partial(self._tail, "sf", "cdf")
        mass = below(right)
        lower = mass < 0.5
        mass[lower] -= below(left[lower])
        mass[~lower] = above(left[~lower]) - above(right[~lower])
        return np.maximum(mass, 0)

    def density(self) -> Density:
        return Density(self._pdf, self._mass if self._standard.defines("_cdf") else None, repr(self))

    def landmarks(self) -> Array:
        if self._standard.defines("_cdf", "_ppf"):
            parts = getattr(self._standard.law, "components", ())
            marks = [self._standard.call("ppf", _LEVELS), *(part.icdf(_LEVELS) for part in parts)]
            if np.isfinite(marks).all():
                return np.concatenate(marks)
        return self._landmarks_from_density()

    def _landmarks_from_density(self) -> Array:
        """Look at every scale, and keep the stretch in which the density shows."""
        ends = [end for end in (self.start, self.end) if math.isfinite(end)]
        marks = [anchor + sign * _POWERS for anchor in (0, *ends) for sign in (-1, 1)]
        if len(ends) == 2:
            marks.append(np.linspace(self.start, self.end, 257))
        grid = np.unique(np.concatenate(marks))
        grid = grid[(grid >= self.start) & (grid <= self.end)]
        held = np.flatnonzero(self.density().gauss_masses(grid[:-1], grid[1:]) > 1e-12)
        return grid[held[0] : held[-1] + 2] if held.size else grid

    def cvar(self, alpha: float, loss: bool) -> float:
        rule = self.rule if alpha >= USUAL_TAIL else self.rule_for(alpha)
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
            masses = self.rule.masses
            panels = rng.choice(len(masses), size, p=masses / masses.sum())
            u = self.rule.cut(panels, masses[panels] * rng.random(size))
        return self.origin + self.scale * u

    def __repr__(self) -> str:
        return self._standard.name


def _standard(name: str, law: Any) -> Standard:
    if hasattr(law, "icdf"):
        return Standard(" ".join(str(law).split()), law, None)
    if isinstance(law, stats.rv_continuous | stats.rv_discrete):
        if law.numargs:
            raise BadType(f"{name} must be frozen: call scipy.stats.{law.name} with its parameters")
        law = law.freeze()
    family = getattr(law, "dist", None)
    if not isinstance(family, stats.rv_continuous | stats.rv_discrete):
        raise BadType(f"{name} must be a law of one number from scipy.stats, such as beta(2, 5), got {law!r}")
    shapes = [shape.strip() for shape in family.shapes.split(",")] if family.shapes else []
    given = dict(zip([*shapes, "loc", "scale"], law.args, strict=False)) | law.kwds
    parameters = ", ".join(f"{key}={value}" for key, value in given.items())
    return Standard(
        name=f"{family.name}({parameters})",
        law=family,
        shapes=tuple(given[shape] for shape in shapes),
        loc=given.get("loc", 0),
        scale=given.get("scale", 1),
    )


class _Checked(NamedTuple):
    """A valid law in its standard form, with the ends of that form."""

    standard: Standard
    start: float
    end: float
    discrete: bool


def _checked(name: str, law: object) -> _Checked:
    standard = _standard(name, law)
    start, end = standard.call("support")
    loc, scale = standard.loc, standard.scale
    single = np.ndim(start) == np.ndim(loc) == np.ndim(scale) == 0
    if not (single and start <= end and np.isfinite((loc, scale)).all() and scale > 0):
        raise BadInput(f"{name} must be one law with valid parameters, got {standard.name}")
    kinds = {kind.__name__ for kind in type(standard.law).__mro__}
    discrete = "rv_discrete" in kinds or "DiscreteDistribution" in kinds
    return _Checked(standard, float(start), float(end), discrete)


def _require_bounded(name: str, standard: Standard, start: float, end: float) -> None:
    if math.isinf(end - start):
        raise BadInput(
            f"{name} must have a bounded support here, and {standard.name} has none; "
            "only cvar takes such a law"
        )


def _as_discrete(name: str, standard: Standard, start: float, end: float) -> Discrete:
    _require_bounded(name, standard, start, end)
    if hasattr(standard.law, "xk"):  # it was made from a table of points and masses
        return Discrete(standard.law.xk + standard.loc, standard.law.pk)
    _checks.within(f"the size of {name}'s support", end - start + 1, MAX_POINTS, "use a continuous law")
    points = np.arange(start, end + 1)
    return Discrete(points + standard.loc, standard.call("pmf", points))


def from_scipy(name: str, law: object) -> Discrete | ScipyLaw:
    """Our form of a bounded law."""
    standard, start, end, discrete = _checked(name, law)
    if discrete:
        return _as_discrete(name, standard, start, end)
    _require_bounded(name, standard, start, end)
    return ScipyLaw(standard)


def scipy_cvar(name: str, law: object) -> Callable[[float, bool], float]:
    """The CVaR of any law, as a function of alpha and of whether it is a loss."""
    standard, start, end, discrete = _checked(name, law)
    if not discrete:
        return ScipyLaw(standard).cvar
    if hasattr(standard.law, "xk") or end - start < 10**5:
        return partial(discrete_cvar, _as_discrete(name, standard, start, end))
    median = float(standard.call("ppf", 0.5))

    def on_the_integers(alpha: float, loss: bool) -> float:
        return standard.loc + lattice_cvar(
            name=standard.name,
            pmf=partial(standard.call, "pmf"),
            outside=standard.outside,
            start=start,
            end=end,
            median=median,
            alpha=alpha,
            loss=loss,
        )

    return on_the_integers
