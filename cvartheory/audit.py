"""What the audit of a whole paper needs: a description of the paper, and checks by sampling."""

from numpy.typing import ArrayLike

from cvartheory.claims.claim import study
from cvartheory.claims.evidence import Chart, Evidence, Series, Table, Trial
from cvartheory.claims.paper import Paper, Step
from cvartheory.interface import checks
from cvartheory.interface.errors import BadInput

__all__ = ["Chart", "Evidence", "Paper", "Series", "Step", "Table", "Trial", "mean_interval", "study"]


def mean_interval(samples: ArrayLike, risk: float) -> tuple[float, float]:
    """A confidence interval for the mean of independent samples that lie in [0, 1].

    It is Maurer and Pontil's empirical Bernstein interval, which is valid for any number of samples.

    Parameters
    ----------
    samples : array_like
        Two or more numbers in [0, 1].
    risk : float
        The largest chance with which the interval may miss the true mean.

    Examples
    --------
    >>> import cvartheory as ct
    >>> low, high = ct.audit.mean_interval([0, 1] * 5000, risk=0.01)
    >>> bool(0.48 < low < 0.5 < high < 0.52)
    True
    """
    from cvartheory.tails.result import bounded_mean_interval  # SciPy is slow to import

    values = checks.vector("samples", samples)
    if len(values) < 2 or values.min() < 0 or values.max() > 1 or not 0 < checks.real("risk", risk) < 1:
        raise BadInput("mean_interval needs two or more samples in [0, 1], and a risk in (0, 1)")
    return bounded_mean_interval(values.mean(), values.var(ddof=1), len(values), risk)
