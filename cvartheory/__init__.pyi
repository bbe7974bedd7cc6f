"""The public names. Each is listed here alone, and loads on first use."""

from . import audit as audit, cases as cases
from .arithmetic.enclosure import Comparison as Comparison, Enclosure as Enclosure
from .arithmetic.functions.beta import beta_tail as beta_tail, binomial_tail as binomial_tail
from .arithmetic.functions.entropy import kl as kl
from .arithmetic.functions.exponential import (
    e as e,
    exp as exp,
    expm1 as expm1,
    log as log,
    log1p as log1p,
    sqrt as sqrt,
)
from .arithmetic.functions.extremes import maximum as maximum, minimum as minimum
from .arithmetic.functions.factorials import (
    binomial as binomial,
    digamma as digamma,
    factorial as factorial,
    gamma as gamma,
    lgamma as lgamma,
)
from .arithmetic.functions.gaussian import erf as erf, erfc as erfc, normal_tail as normal_tail
from .arithmetic.functions.hyperbolic import atanh as atanh, cosh as cosh, sinh as sinh, tanh as tanh
from .arithmetic.functions.incomplete_gamma import incomplete_gamma as incomplete_gamma
from .arithmetic.functions.lambert import lambertw as lambertw
from .arithmetic.functions.rounding import ceil as ceil, floor as floor
from .arithmetic.functions.trigonometric import (
    acos as acos,
    asin as asin,
    atan as atan,
    cos as cos,
    pi as pi,
    sin as sin,
    tan as tan,
)
from .arithmetic.matrices import (
    Matrix as Matrix,
    det as det,
    identity as identity,
    inverse as inverse,
    outer as outer,
    quadratic_form as quadratic_form,
    trace as trace,
)
from .bandits.forecast.pulls import Forecast as Forecast, forecast_pulls as forecast_pulls
from .bandits.own.decorator import policy as policy
from .bandits.result import SimulationResult as SimulationResult
from .bandits.simulate import simulate as simulate
from .calculus.extrema import infimum as infimum, supremum as supremum
from .calculus.roots import root as root
from .calculus.sums import integral as integral, sum as sum
from .claims.claim import Claim as Claim, assume as assume, claim as claim
from .distributions.discrete import Discrete as Discrete
from .distributions.mixture import GaussianMixture as GaussianMixture
from .distributions.risk import cvar as cvar
from .divergence.kinf import kinf as kinf
from .divergence.result import KinfResult as KinfResult
from .interface.errors import SolverError as SolverError
from .report.best_constant import BestConstant as BestConstant, best_constant as best_constant
from .report.probe import ProbeResult as ProbeResult, probe as probe
from .sampling.chains import Chain as Chain, chain as chain
from .sampling.draws import Draws as Draws, samples as samples
from .sampling.known_laws import Exponential as Exponential, Normal as Normal, Poisson as Poisson
from .sampling.means import Means as Means
from .sampling.sample import Sample as Sample
from .tails.bounds import CrossingBounds as CrossingBounds, crossing_bounds as crossing_bounds
from .tails.crossing import crossing_probability as crossing_probability
from .tails.deviation import deviation_probability as deviation_probability
from .tails.result import ProbabilityResult as ProbabilityResult
from .verdicts.constants.growth import Growth as Growth
from .verdicts.proving import ProofResult as ProofResult, prove as prove
from .verdicts.testing import assert_holds as assert_holds
from .verdicts.tightest import TightestCase as TightestCase, tightest as tightest
from .verdicts.variant import Variant as Variant

__version__: str
