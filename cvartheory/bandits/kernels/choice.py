"""The choice of an arm from the indices."""

import math

from cvartheory.bandits.kernels.history import COUNT
from cvartheory.interface.checks import Array
from cvartheory.workers.jit import compiled_inline

TIE = 1e-11  # indices this close, relative to themselves or to the rewards seen, differ by rounding alone


@compiled_inline
def choose(index: Array, slots: Array, largest: float) -> int:
    """The arm with the highest index. Ties go to the least pulled, then to the first."""
    best, top, second = 0, index[0], -math.inf
    for k in range(1, len(index)):
        best += (k - best) * (index[k] > top)
        second, top = max(second, min(top, index[k])), max(top, index[k])
    tied = top - TIE * max(largest, abs(top)) if top < math.inf else top
    if second >= tied:
        for k in range(len(index) - 1, -1, -1):
            if index[k] >= tied and slots[k, COUNT] <= slots[best, COUNT]:
                best = k
    return best
