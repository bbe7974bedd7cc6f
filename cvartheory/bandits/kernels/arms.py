"""The arms as plain arrays, and the draw of a reward."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cvartheory.bandits.kernels.variates import normal, uniform
from cvartheory.distributions.discrete import Discrete
from cvartheory.distributions.mixture import Mixture
from cvartheory.distributions.risk import Law
from cvartheory.interface.checks import Array
from cvartheory.workers.jit import compiled_inline

POINTS, CLIPPED, RESAMPLED, TAPE = range(4)
KIND, FIRST, SIZE, LOW, HIGH, UPPER = range(6)
KEEP, ALIAS, VALUE, SD, MASS = range(5)


class Arms(NamedTuple):
    """`info` has one row for each arm, and `parts` one for each point of a law or Gaussian of a mixture.

    `tape` holds rewards that were drawn in advance, for the scipy.stats arms that a kernel cannot draw.
    """

    info: Array
    parts: Array
    tape: Array


def _alias_table(probs: Array) -> tuple[list[float], list[int]]:
    """Walker's table: part i is kept with chance keep[i], and is otherwise replaced by alias[i]."""
    size = len(probs)
    keep, alias = (probs * size).tolist(), [int(np.argmax(probs))] * size
    small = [i for i in range(size) if keep[i] < 1]
    large = [i for i in range(size) if keep[i] >= 1]
    while small and large:
        i, j = small.pop(), large[-1]
        alias[i] = j
        keep[j] -= 1 - keep[i]
        if keep[j] < 1:
            small.append(large.pop())
    return keep, alias


def pack(laws: Sequence[Law], uppers: Sequence[float], origin: float = 0.0, scale: float = 1.0) -> Arms:
    """The arrays for these arms, with an empty tape. A reward x is (x − origin)/scale in them."""
    info, parts, first, tapes = [], [np.zeros((0, 5))], 0, 0
    for law, upper in zip(laws, uppers, strict=True):
        ends = [(end - origin) / scale for end in (law.low, law.high, upper)]
        if isinstance(law, Discrete):
            kind, values, sds, probs = POINTS, law.support, np.zeros(len(law.probs)), law.probs
        elif isinstance(law, Mixture):
            law.require_drawable()
            kind = CLIPPED if law.tails == "clip" else RESAMPLED
            values, sds, probs = law.means, law.sds, law.weights
        else:
            info.append([TAPE, tapes, 0, *ends])
            tapes += 1
            continue
        table = _alias_table(probs)
        parts.append(np.column_stack((*table, (values - origin) / scale, sds / scale, probs)))
        info.append([kind, first, len(probs), *ends])
        first += len(probs)
    return Arms(np.array(info, dtype=float), np.concatenate(parts), np.zeros((tapes, 0)))


@compiled_inline
def draw_part(rng: Array, arms: Arms, k: int) -> int:
    """The position, within arm k, of a random point or mode."""
    u = uniform(rng) * arms.info[k, SIZE]
    i = int(u)
    row = np.uint64(int(arms.info[k, FIRST]) + i)
    other = int(arms.parts[row, ALIAS])
    return other + (i - other) * (u - i < arms.parts[row, KEEP])


@compiled_inline
def draw(rng: Array, arms: Arms, k: int, pulled: int) -> float:
    """A reward of arm k, which has been pulled `pulled` times before."""
    kind, first = arms.info[k, KIND], int(arms.info[k, FIRST])
    if kind == TAPE:
        return arms.tape[first, pulled]
    while True:
        row = np.uint64(first + draw_part(rng, arms, k))
        if kind == POINTS:
            return arms.parts[row, VALUE]
        x = arms.parts[row, VALUE] + arms.parts[row, SD] * normal(rng)
        clipped = min(max(x, arms.info[k, LOW]), arms.info[k, HIGH])
        if kind == CLIPPED or clipped == x:
            return clipped
