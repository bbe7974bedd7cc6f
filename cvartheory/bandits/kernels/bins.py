"""Groups each arm's atoms (its rewards and its bound) into a few bins of neighbouring values.

The count and the extreme values of each bin are kept exact. A bin's *doubt* is its count times its range,
which is how much it can widen the interval around an index. The cuts give all bins about the same doubt, so
equal atoms share one bin and no bin straddles a wide gap between values.
"""

import numpy as np

from cvartheory.bandits.kernels.variates import gamma_spread
from cvartheory.interface.checks import Array
from cvartheory.workers.jit import compiled_inline, compiled_without_allocation

SIZE, WEIGHT, LOW, HIGH, SPREAD = range(5)  # SPREAD is the constant of a gamma draw for that size


@compiled_without_allocation
def cut(bins: Array, k: int, atoms: Array, reach: int, doubt: float) -> int:
    """Cut the lowest `reach` of the sorted atoms, and count the bins. The last one takes all the rest."""
    first, number = 0, 0
    while first < len(atoms):
        end, beyond = first + 1, reach + 1
        while beyond - end > 1:
            middle = (end + beyond) >> 1
            fits = (middle - first) * (atoms[middle - 1] - atoms[first]) <= doubt
            end, beyond = (middle, beyond) if fits else (end, middle)
        if end >= reach or number + 1 == bins.shape[1]:
            end = len(atoms)
        bins[k, number, SIZE], bins[k, number, SPREAD] = end - first, gamma_spread(end - first)
        bins[k, number, LOW], bins[k, number, HIGH] = atoms[first], atoms[end - 1]
        first, number = end, number + 1
    return number


@compiled_inline
def take(bins: Array, k: int, number: int, x: float) -> None:
    """Count an atom that is no higher than the highest. One between two bins joins the nearer."""
    b, span = 0, number - 1
    while span > 0:
        half = span >> 1
        at = np.uint64(b + half)
        b += (span - half) * (bins[k, at, HIGH] - x < x - bins[k, at + np.uint64(1), LOW])
        span = half
    bins[k, b, SIZE] += 1
    bins[k, b, SPREAD] = gamma_spread(bins[k, b, SIZE])
    bins[k, b, LOW], bins[k, b, HIGH] = min(bins[k, b, LOW], x), max(bins[k, b, HIGH], x)
