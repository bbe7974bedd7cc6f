"""The laws of scipy.stats: frozen ones such as norm(0, 1), and random variables such as Normal()."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from cvartheory import _checks
from cvartheory._checks import Array
from cvartheory._errors import BadInput, BadType
from cvartheory.distributions.continuous import USUAL_TAIL, Continuous
from cvartheory.distributions.discrete import MAX_POINTS, Discrete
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
    law: Any
    shapes: tuple[Any, ...] | None  # None for a random variable
    loc: float = 0.0
    scale: float = 1.0

    def call(self, method: str, *arguments: Any) -> Any:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")  # the quadrature checks what it is given
            if self.shapes is None:
                return getattr(self.law, {"sf": "ccdf", "ppf": "icdf"}.get(method, method))(*arguments)
            return getattr(self.law, method)(*arguments, *self.shapes)

    def defines(self, *methods: str) -> bool:
        """Whether the law has its own version of one of these methods.

        SciPy's general versions are slow, and right to 1e-8 at best.
        """
        general = stats.rv_discrete if isinstance(self.law, stats.rv_discrete) else stats.rv_continuous
        own = (getattr(type(self.law), name, None) is not getattr(general, name) for name in methods)
        return self.shapes is None or any(own)

    def outside(self, low: float, high: float) -> float:
        """The mass of a law on the integers outside [low, high], or 1 if it has no cdf of its own to tell."""
        return float(self.call("cdf", low - 1) + self.call("sf", high)) if self.defines("_cdf") else 1.0


class ScipyLaw(Continuous):
    def __init__(self, standard: Standard) -> None:
        self._standard, self._origin, self._scale = standard, standard.loc, standard.scale
        self._start, self._end = map(float, standard.call("support"))
        self.low, self.high = (self._origin + self._scale * end for end in (self._start, self._end))

    def _pdf(self, u: Array) -> Array:
        try:
            return self._standard.call("pdf", u.ravel()).reshape(u.shape)
        except OverflowError:  # SciPy raises it very near a pole
            return np.exp(self._standard.call("logpdf", u))
        except (TypeError, ValueError):  # a user's own density may take one number at a time
            inside, density = (self._start < u) & (u < self._end), np.zeros(u.shape)
            density[inside] = [self._standard.call("_pdf", point) for point in u[inside]]
            return density

    def _mass(self, left: Array, right: Array) -> Array:
        call = self._standard.call
        mass = call("cdf", right)
        lower = mass < 0.5
        mass[lower] -= call("cdf", left[lower])
        mass[~lower] = call("sf", left[~lower]) - call("sf", right[~lower])
        return np.maximum(mass, 0)

    def _density(self) -> Density:
        return Density(self._pdf, self._mass if self._standard.defines("_cdf") else None, repr(self))

    def _landmarks(self) -> Array:
        if self._standard.defines("_cdf", "_ppf"):
            parts = getattr(self._standard.law, "components", ())
            marks = [self._standard.call("ppf", _LEVELS), *(part.icdf(_LEVELS) for part in parts)]
            if np.isfinite(marks).all():
                return np.concatenate(marks)
        # With a density alone, look at every scale and keep the stretch in which it shows.
        ends = [end for end in (self._start, self._end) if math.isfinite(end)]
        marks = [anchor + sign * _POWERS for anchor in (0, *ends) for sign in (-1, 1)]
        grid = np.unique(
            np.concatenate([*marks, np.linspace(ends[0], ends[1], 257) if len(ends) == 2 else []])
        )
        grid = grid[(grid >= self._start) & (grid <= self._end)]
        held = np.flatnonzero(self._density().gauss(grid[:-1], grid[1:])[1].sum(axis=1) > 1e-12)
        return grid[held[0] : held[-1] + 2] if held.size else grid

    def _cvar(self, alpha: float, loss: bool) -> float:
        rule = self._rule if alpha >= USUAL_TAIL else self._rule_for(alpha)
        if not math.isfinite(mean := rule.tail_mean(alpha, loss)):
            raise BadInput(
                f"{self!r} has no finite CVaR at alpha={alpha:g}: its tail has no mean, or barely one"
            )
        return min(max(self._origin + self._scale * mean, self.low), self.high)

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        standard = self._standard
        if standard.shapes is None:
            return standard.law.sample(size, rng=rng)
        if standard.defines("_rvs", "_ppf"):
            return self._origin + self._scale * standard.law.rvs(
                *standard.shapes, size=size, random_state=rng
            )
        masses = self._rule.masses
        panels = rng.choice(len(masses), size, p=masses / masses.sum())
        return self._origin + self._scale * self._rule.cut(panels, masses[panels] * rng.random(size))

    def __repr__(self) -> str:
        return self._standard.name


def _standard(name: str, law: Any) -> Standard:
    if hasattr(law, "icdf"):
        return Standard(" ".join(str(law).split()), law, None)
    if isinstance(law, stats.rv_continuous | stats.rv_discrete):
        if law.numargs:
            raise BadType(f"{name} must be frozen: call scipy.stats.{law.name} with its parameters")
        law = law.freeze()
    if not isinstance(family := getattr(law, "dist", None), stats.rv_continuous | stats.rv_discrete):
        raise BadType(f"{name} must be a law of one number from scipy.stats, such as beta(2, 5), got {law!r}")
    shapes = [shape.strip() for shape in family.shapes.split(",")] if family.shapes else []
    given = dict(zip([*shapes, "loc", "scale"], law.args, strict=False)) | law.kwds
    text = f"{family.name}({', '.join(f'{key}={value}' for key, value in given.items())})"
    return Standard(
        text, family, tuple(given[shape] for shape in shapes), given.get("loc", 0), given.get("scale", 1)
    )


def _checked(name: str, law: Any) -> tuple[Standard, float, float, bool]:
    """The standard form, its ends, and whether it is discrete."""
    standard = _standard(name, law)
    start, end = standard.call("support")
    shifts = (standard.loc, standard.scale)
    if any(map(np.ndim, (start, *shifts))) or not (
        start <= end and np.isfinite(shifts).all() and shifts[1] > 0
    ):
        raise BadInput(f"{name} must be one law with valid parameters, got {standard.name}")
    kinds = {kind.__name__ for kind in type(standard.law).__mro__}
    return standard, float(start), float(end), bool(kinds & {"rv_discrete", "DiscreteDistribution"})


def from_scipy(name: str, law: Any) -> Discrete | ScipyLaw:
    """Our form of a bounded law."""
    standard, start, end, discrete = _checked(name, law)
    if math.isinf(end - start):
        raise BadInput(
            f"{name} must have a bounded support here, and {standard.name} has none; only cvar takes such a "
            f"law"
        )
    if not discrete:
        return ScipyLaw(standard)
    if hasattr(standard.law, "xk"):
        return Discrete(standard.law.xk + standard.loc, standard.law.pk)
    _checks.within(f"the size of {name}'s support", end - start + 1, MAX_POINTS, "use a continuous law")
    points = np.arange(start, end + 1)
    return Discrete(points + standard.loc, standard.call("pmf", points))


def scipy_cvar(name: str, law: Any) -> Callable[[float, bool], float]:
    """The CVaR of any law, as a function of alpha and of whether it is a loss."""
    standard, start, end, discrete = _checked(name, law)
    if not discrete:
        return ScipyLaw(standard)._cvar
    if hasattr(standard.law, "xk") or end - start < 10**5:
        return from_scipy(name, law)._cvar
    pmf, median = partial(standard.call, "pmf"), float(standard.call("ppf", 0.5))
    return lambda alpha, loss: (
        standard.loc + lattice_cvar(standard.name, pmf, standard.outside, start, end, median, alpha, loss)
    )
