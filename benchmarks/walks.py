"""Walks of 1,000 steps by `ct.chain`, each beside the recursion that one would write for it in NumPy."""

from collections.abc import Callable
from typing import Any

import numpy as np

import cvartheory as ct

N = 1000
PLACES = np.arange(-N, N + 1)
PULL = 0.5 - PLACES / (4 * N)
HALF = ct.Enclosure("1/2")


def recursion(up: Callable[[int], Any], barrier: Callable[[int], Any] | None = None) -> Any:
    """The last law, or with a barrier the chance to reach it."""
    law, reached = np.where(PLACES == 0, 1.0, 0.0), 0.0
    for t in range(1, N + 1):
        rising, moved = law * up(t), np.zeros(2 * N + 1)
        moved[1:] += rising[:-1]
        moved[:-1] += (law - rising)[1:]
        law = moved
        if barrier:
            first = N + int(np.ceil(barrier(t)))
            reached += law[first:].sum()
            law[first:] = 0
    return reached if barrier else law


def walk(up: Callable[[Any, Any], Any]) -> ct.Chain:
    return ct.chain(0, lambda s, t: [(s + 1, p := up(s, t)), (s - 1, 1 - p)], N)


FAIR = walk(lambda s, t: HALF)
PAIRS: dict[str, tuple[Callable[[], Any], Callable[[], Any]]] = {
    "a tail": (lambda: FAIR.probability(lambda s: s >= 50), lambda: recursion(lambda t: 0.5)[N + 50 :].sum()),
    "a moment": (lambda: FAIR.expectation(lambda s: s**2), lambda: recursion(lambda t: 0.5) @ PLACES**2),
    "a barrier": (lambda: FAIR.ever(lambda s, t: s >= 50), lambda: recursion(lambda t: 0.5, lambda t: 50)),
    "a change point": (
        lambda: walk(lambda s, t: HALF if t <= 500 else HALF + 0.1).ever(lambda s, t: s >= 150),
        lambda: recursion(lambda t: 0.5 if t <= 500 else 0.6, lambda t: 150),
    ),
    "a curved barrier": (
        lambda: FAIR.ever(lambda s, t: s >= 2 * ct.sqrt(t)),
        lambda: recursion(lambda t: 0.5, lambda t: 2 * t**0.5),
    ),
    "a chance for each step": (
        lambda: walk(lambda s, t: HALF + 1 / (t + 2)).ever(lambda s, t: s >= 50),
        lambda: recursion(lambda t: 0.5 + 1 / (t + 2), lambda t: 50),
    ),
    "a chance for each state": (
        lambda: walk(lambda s, t: HALF - s / (4 * N)).ever(lambda s, t: s >= 50),
        lambda: recursion(lambda t: PULL, lambda t: 50),
    ),
}
