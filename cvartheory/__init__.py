"""Puts the theory of Thompson Sampling for CVaR bandits to the test.

The names in `__all__` are the public interface, and the subpackages are private. Each name loads on first
use, so that importing the package is quick and checking a certificate needs no numba.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cvartheory import audit, cases
    from cvartheory._errors import SolverError
    from cvartheory.arithmetic.elementary import (
        acos,
        asin,
        atan,
        atanh,
        cos,
        cosh,
        erf,
        erfc,
        expm1,
        gamma,
        lgamma,
        log1p,
        sin,
        sinh,
        tan,
        tanh,
    )
    from cvartheory.arithmetic.enclosure import Comparison, Enclosure
    from cvartheory.arithmetic.functions import exp, factorial, log, maximum, minimum, pi, sqrt
    from cvartheory.arithmetic.probability import beta_tail, binomial, binomial_tail, kl, normal_tail
    from cvartheory.bandits.index_policy import policy
    from cvartheory.bandits.result import SimulationResult
    from cvartheory.bandits.simulate import simulate
    from cvartheory.distributions.discrete import Discrete
    from cvartheory.distributions.mixture import GaussianMixture
    from cvartheory.distributions.risk import cvar
    from cvartheory.divergence.kinf import kinf
    from cvartheory.divergence.result import KinfResult
    from cvartheory.engine.claim import Claim, assume, claim
    from cvartheory.engine.proving import ProofResult
    from cvartheory.engine.sweep import TightestCase
    from cvartheory.engine.testing import assert_holds
    from cvartheory.report.probe import ProbeResult
    from cvartheory.tails.crossing import crossing_probability
    from cvartheory.tails.deviation import deviation_probability
    from cvartheory.tails.result import ProbabilityResult
    from cvartheory.verify._public import probe, prove, tightest

__version__ = "0.1.0"

__all__ = [
    "Claim",
    "Comparison",
    "Discrete",
    "Enclosure",
    "GaussianMixture",
    "KinfResult",
    "ProbabilityResult",
    "ProbeResult",
    "ProofResult",
    "SimulationResult",
    "SolverError",
    "TightestCase",
    "acos",
    "asin",
    "assert_holds",
    "assume",
    "atan",
    "atanh",
    "audit",
    "beta_tail",
    "binomial",
    "binomial_tail",
    "cases",
    "claim",
    "cos",
    "cosh",
    "crossing_probability",
    "cvar",
    "deviation_probability",
    "erf",
    "erfc",
    "exp",
    "expm1",
    "factorial",
    "gamma",
    "kinf",
    "kl",
    "lgamma",
    "log",
    "log1p",
    "maximum",
    "minimum",
    "normal_tail",
    "pi",
    "policy",
    "probe",
    "prove",
    "simulate",
    "sin",
    "sinh",
    "sqrt",
    "tan",
    "tanh",
    "tightest",
]

_HOMES = {
    "bandits.index_policy": "policy",
    "bandits.result": "SimulationResult",
    "bandits.simulate": "simulate",
    "cases": "cases",
    "audit": "audit",
    "engine.claim": "Claim assume claim",
    "arithmetic.enclosure": "Comparison Enclosure",
    "arithmetic.functions": "exp factorial log maximum minimum pi sqrt",
    "engine.testing": "assert_holds",
    "distributions.discrete": "Discrete",
    "distributions.mixture": "GaussianMixture",
    "distributions.risk": "cvar",
    "divergence.kinf": "kinf",
    "divergence.result": "KinfResult",
    "_errors": "SolverError",
    "engine.sweep": "TightestCase",
    "report.probe": "ProbeResult",
    "verify._public": "probe prove tightest",
    "engine.proving": "ProofResult",
    "arithmetic.elementary": "acos asin atan atanh cos cosh erf erfc expm1 gamma lgamma log1p sin sinh tan "
    "tanh",
    "arithmetic.probability": "beta_tail binomial binomial_tail kl normal_tail",
    "tails.crossing": "crossing_probability",
    "tails.deviation": "deviation_probability",
    "tails.result": "ProbabilityResult",
}


def _load(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names.split():
            module = importlib.import_module(f"{__name__}.{home}")
            globals()[name] = module if name == home else getattr(module, name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if not TYPE_CHECKING:  # a type checker should still catch a misspelt name
    __getattr__ = _load


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
