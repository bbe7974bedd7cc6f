"""The parts of NumPy whose compiled form gives NumPy's values. A policy that uses another runs as Python.

Numba has more, such as `argsort`, `partition` and `histogram`, which treat ties and edges in its own way.
"""

from cvartheory.bandits.own.guards import chance, finite, not_negative, positive

# Functions of NumPy and methods of arrays, beside the ufuncs such as np.log.
FUNCTIONS = frozenset(
    """
    array asarray arange linspace empty zeros ones full empty_like zeros_like ones_like full_like copy astype
    fill item append concatenate flip repeat reshape ravel flatten take int64 float64
    sum mean prod cumsum cumprod std var dot diff median quantile percentile min max amin amax argmin argmax
    sort searchsorted unique where nonzero flatnonzero count_nonzero any all clip round isclose
    """.split()  # noqa: SIM905
)

# The methods of `rng`, with a guard for each parameter, since numba does not check them.
DRAWS: dict[str, dict[str, object]] = {
    **{name: {} for name in ("random", "standard_normal", "standard_exponential")},
    **{name: {} for name in ("integers", "permutation", "shuffle")},
    **{name: {"loc": finite, "scale": not_negative} for name in ("normal", "laplace", "logistic")},
    "lognormal": {"mean": finite, "sigma": not_negative},
    "uniform": {"low": finite, "high": finite},
    "exponential": {"scale": not_negative},
    "standard_gamma": {"shape": not_negative},
    "gamma": {"shape": not_negative, "scale": not_negative},
    "beta": {"a": positive, "b": positive},
    "chisquare": {"df": positive},
    "standard_t": {"df": positive},
    "poisson": {"lam": not_negative},
    "binomial": {"n": not_negative, "p": chance},
}
