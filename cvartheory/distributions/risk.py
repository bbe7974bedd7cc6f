"""The Conditional Value at Risk of any law that the toolkit takes."""

from typing import Any

import numpy as np

from cvartheory.arithmetic.balls import current
from cvartheory.arithmetic.enclosure import Enclosure
from cvartheory.arithmetic.floats import computed_float
from cvartheory.distributions import enclosed
from cvartheory.distributions.continuous import Continuous, PublicLaw, law_behind
from cvartheory.distributions.discrete import Discrete, discrete_cvar, exactly, is_enclosed
from cvartheory.formulas.lists import is_symbol_list, quantity
from cvartheory.interface import checks
from cvartheory.interface.checks import Array, Real
from cvartheory.interface.errors import BadInput, BadType

Law = Discrete | Continuous


def as_law(name: str, dist: object) -> Law:
    """One of our bounded laws, from a law, a scipy.stats law or samples."""
    if isinstance(dist, Law):
        if isinstance(dist, Discrete) and is_enclosed(dist):
            raise BadType(f"{name} is a law of enclosures, which only ct.cvar, ct.kinf and ct.samples take")
        return dist
    if isinstance(dist, PublicLaw):
        return law_behind(dist)
    if hasattr(dist, "cdf"):
        from cvartheory.distributions.scipy_laws import from_scipy  # scipy.stats is slow to import

        return from_scipy(name, dist)
    checks.vector(name, dist)
    return Discrete.from_samples(dist)


def as_enclosed(name: str, dist: object) -> Discrete:
    """A discrete law in enclosures, from whatever `as_law` takes or from enclosures."""
    if enclosed.holds_enclosures(dist):
        dist = Discrete.from_samples(dist)
    law = dist if isinstance(dist, Discrete) else as_law(name, dist)
    if not isinstance(law, Discrete):
        raise BadInput(f"{name} must be a law on finitely many points for an exact answer, got {dist!r}")
    return exactly(law)


def asks_for_enclosures(dist: object, *numbers: object) -> bool:
    """Whether any input is an enclosure. In the event of a sample, any discrete law gives them."""
    if any(isinstance(number, Enclosure) for number in numbers):
        return True
    if isinstance(dist, Discrete):
        return is_enclosed(dist) or current.get().in_sample
    return enclosed.holds_enclosures(dist)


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
    bound = law.high if upper is None else checks.real("upper", upper)
    if bound < law.high:
        raise BadInput(f"{name} has rewards up to {law.high!r}, above upper={bound!r}")
    return bound


def cvar(dist: Any, alpha: Real, *, loss: bool = False) -> Any:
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
    float or Enclosure
        The CVaR. It is an enclosure if the law or `alpha` holds one, as inside a claim.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cvar([0, 1, 2, 3, 4], 0.4)
    0.5
    >>> ct.cvar([0, 1, 2, 3, 4], 0.25, loss=True)
    3.8
    >>> ct.cvar([0, 1, 2, 3, 4], ct.Enclosure(1) / 3)
    2/5
    """
    if asks_for_enclosures(dist, alpha):
        law, order = as_enclosed("dist", dist), -1 if loss else 1
        if is_symbol_list(law.probs) and not loss:
            return quantity("cvar", law.support, law.probs, alpha)
        return enclosed.cvar(law.support[::order], law.probs[::order], enclosed.level(alpha))
    if hasattr(dist, "cdf") and not isinstance(dist, Discrete):
        from cvartheory.distributions.scipy_laws import scipy_cvar

        return computed_float(scipy_cvar("dist", dist, checks.level(alpha), bool(loss)))
    return computed_float(cvar_of(as_law("dist", dist), checks.level(alpha), bool(loss)))
