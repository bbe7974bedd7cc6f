"""The Conditional Value at Risk of any law that the toolkit takes."""

from typing import Any

import numpy as np

from cvartheory import _checks
from cvartheory._checks import Array, Real
from cvartheory._errors import BadInput
from cvartheory.distributions.continuous import Continuous, PublicLaw, law_behind
from cvartheory.distributions.discrete import Discrete, discrete_cvar

Law = Discrete | Continuous


def as_law(name: str, dist: object) -> Law:
    """One of our bounded laws, from a law, a scipy.stats law or samples."""
    if isinstance(dist, Law):
        return dist
    if isinstance(dist, PublicLaw):
        return law_behind(dist)
    if hasattr(dist, "cdf"):
        from cvartheory.distributions.scipy_laws import from_scipy  # scipy.stats is slow to import

        return from_scipy(name, dist)
    _checks.vector(name, dist)
    return Discrete.from_samples(dist)


def cvar_of(law: Law, alpha: float, loss: bool = False) -> float:
    """`cvar`, for arguments that are validated."""
    return discrete_cvar(law, alpha, loss) if isinstance(law, Discrete) else law.cvar(alpha, loss)


def sample_of(law: Law, rng: np.random.Generator, size: int) -> Array:
    """`size` independent draws."""
    return rng.choice(law.support, size, p=law.probs) if isinstance(law, Discrete) else law.sample(rng, size)


def origin_of(low: float, high: float) -> float:
    """The point of [low, high] nearest to 0. Measured from there, no value in that range loses a digit."""
    return min(max(0.0, low), high)


def upper_bound(name: str, law: Law, upper: object) -> float:
    """A bound on the rewards of `law`: its own top unless `upper` is given."""
    bound = law.high if upper is None else _checks.real("upper", upper)
    if bound < law.high:
        raise BadInput(f"{name} has rewards up to {law.high!r}, above upper={bound!r}")
    return bound


def cvar(dist: Any, alpha: Real, *, loss: bool = False) -> float:
    """The conditional value at risk (CVaR) of a law, which is the mean of the lowest `alpha` of its mass.

    A point on the boundary counts by the fraction of its mass that is needed to make up `alpha`.

    Parameters
    ----------
    dist : Discrete, GaussianMixture, scipy.stats law or array_like of samples
        The law. A scipy.stats law may be unbounded, but one whose tail has no mean is refused.
    alpha : float
        The mass of the tail, in (0, 1]. At 1 the CVaR is the mean.
    loss : bool
        If true, the values are losses, and the CVaR is the mean of the highest `alpha` of the mass.

    Returns
    -------
    float
        The CVaR.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cvar([0, 1, 2, 3, 4], 0.4)
    0.5
    >>> ct.cvar([0, 1, 2, 3, 4], 0.25, loss=True)
    3.8
    """
    if hasattr(dist, "cdf"):
        from cvartheory.distributions.scipy_laws import scipy_cvar

        return scipy_cvar("dist", dist)(_checks.level(alpha), bool(loss))
    return cvar_of(as_law("dist", dist), _checks.level(alpha), bool(loss))
