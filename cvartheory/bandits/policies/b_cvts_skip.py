"""B-CVTS over long horizons. This is an approximation: the best arm's index is held at its CVaR.

Another arm is then pulled in each round with its crossing probability at that level. That is computed exactly
each time the arm's atoms grow by a 32nd, and follows the factor of Chernoff's bound in between.
"""

import math

import numpy as np

from cvartheory._checks import Array
from cvartheory._jit import compiled
from cvartheory.bandits.kernels.arms import Arms, draw
from cvartheory.bandits.kernels.variates import geometric
from cvartheory.divergence.inner import maximiser
from cvartheory.tails.exact import log_crossing


@compiled
def _anchor(atoms: Array, c: float, y: float, alpha: float) -> tuple[float, float]:
    """The log of the crossing probability of sorted atoms, and the dual's maximiser at y."""
    if atoms[0] >= c:
        return 0.0, 0.0
    below = np.searchsorted(atoms, y)
    t = maximiser(atoms[:below], np.ones(below), float(len(atoms) - below), y, c, alpha, 0.0)
    return log_crossing(atoms - c, math.log(alpha), math.log1p(-alpha), False), t


@compiled
def trail(
    rng: Array,
    arms: Arms,
    k: int,
    start: Array,
    alpha: float,
    c: float,
    y: float,
    now: float,
    times: Array,
    pulls: Array,
    stop: Array,
) -> bool:
    """Arm k's pulls at `times`, from its atoms at round `now`. It returns False if it gave up.

    c is the best CVaR, and y the point that attains the arm's Kinf.
    """
    atoms, n = np.empty(int(now)), len(start)
    for i in range(n):
        atoms[i] = start[i]
    renewal, log_chance, t, done = 0, 0.0, 0.0, 0
    while n < len(atoms) and not stop[0]:
        if n >= renewal:
            atoms[:n].sort()
            log_chance, t = _anchor(atoms[:n], c, y, alpha)
            renewal = n + 1 + n // 32
        now += geometric(rng, math.exp(min(log_chance, 0.0)))
        while times[done] < now:
            pulls[done, k] = n - 1
            done += 1
            if done == len(times):
                return True
        atoms[n] = x = draw(rng, arms, k, n - 1)
        log_chance -= math.log((1 - t) + t * max(y - x, 0.0) / (alpha * (y - c)))
        n += 1
    return False
