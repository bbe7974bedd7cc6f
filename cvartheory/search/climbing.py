"""Raises a case's score by three kinds of move: at random, on one input, and along the slope."""

import math
from collections.abc import Callable
from random import Random
from typing import Self

import numpy as np

from cvartheory.arithmetic.rationals import Values, rounded
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Outcome, Status
from cvartheory.claims.reals import Anchored
from cvartheory.interface.checks import Array
from cvartheory.kernel.numbers import Rational
from cvartheory.search.ascent import ascend, ways_to_move

Evaluate = Callable[[Values], Outcome | None]  # it gives None for a case that it will not try

FLAT = 1e-12  # a score under this in size is that of equal sides
_FIRST, _LAST = Rational(1, 30), Rational(1, 10**9)  # moves, beside the distance from the nearest anchor
_FARTHEST = 300.0  # the change of a logarithm


def is_flat(outcome: Outcome) -> bool:
    """Equal sides often fill a whole plateau, which would take every niche and lead nowhere."""
    return abs(outcome.score) < FLAT and outcome.status != Status.VIOLATED


class Climb:
    """`best` is the best case so far. Each kind of move returns the climb, so that another can follow."""

    def __init__(self, evaluate: Evaluate, family: Family, start: Outcome) -> None:
        self.evaluate, self.family, self.start, self.best = evaluate, family, start, start
        self.tried = 0

    @property
    def gain(self) -> float:
        return self.best.score - self.start.score

    def offer(self, values: Values | None, ties: bool = False) -> float:
        """The score of a case, which becomes the best if it is better, or with `ties` no worse."""
        self.tried += 1
        outcome = self.evaluate(values) if values else None
        if outcome is None or outcome.status == Status.UNDECIDED:
            return -math.inf
        is_better = outcome.score > self.best.score or (ties and outcome.score == self.best.score)
        if is_better and (is_flat(self.best) or not is_flat(outcome)):
            self.best = outcome
        return outcome.score

    def at_random(self, steps: int, rng: Random) -> Self:
        """Steps to a random neighbour. One that gains is taken again."""
        seed = rng.getrandbits(64)
        for _ in range(steps):
            before = self.best.score
            self.offer(self.family.neighbour(self.best.inputs, Random(seed)), ties=True)
            seed = seed if self.best.score > before + 1e-3 else rng.getrandbits(64)
        return self

    def _shifted(self, name: str, move: Rational) -> Values | None:
        """The other inputs stay, unless they must follow."""
        values, old = self.best.inputs, self.best.inputs[name]
        whole = int(move.ceil() if move > 0 else move.floor())
        change = {name: old + (whole if type(old) is int else rounded(move, 2))}
        alone = values | change
        return self.family.changed(values, change) if self.family.problem(alone) else alone

    def on_one_input(self, name: str, move: Rational, least: Rational, steps: int = 40) -> Self:
        """A bisection. The move grows until the score first falls, and then shrinks at each fall."""
        growth = 3
        for _ in range(steps):
            if abs(move) < least:
                break
            before = self.best
            self.offer(self._shifted(name, move))
            if self.best is before:
                move, growth = move / 3, 1
            move *= growth
        return self

    def to_an_edge(self) -> Self:
        """A probability is a step function of its threshold, so a bound is tightest just before a step.

        Random moves come within about a part in a thousand of one. Each real input has its turn here, from
        the last, which is most often the threshold.
        """
        for name, field in reversed(self.family.fields.items()):
            if isinstance(field, Anchored):
                values, score = self.best.inputs, self.best.score
                distances = (abs(values[name] - anchor) for anchor in field.anchors(values))
                unit = min(filter(None, distances), default=Rational(1))
                least = unit * _LAST
                rising = (side for side in (1, -1) if self.offer(self._shifted(name, side * least)) > score)
                self.on_one_input(name, next(rising, 0) * unit * _FIRST, least)
        return self

    def uphill(self, steps: float, degree: int | None = None, enough: float = math.inf) -> Self:
        """About so many cases along the slope, in the logs of all the distances that place a case.

        Random steps stall on a ridge, where many inputs must move together. This ends early at `enough`, or
        once it rises far too slowly to get there.
        """
        origin, last = self.best.inputs, self.tried + steps
        shapes = ways_to_move(self.family.dimensions(origin), degree)

        def height(place: Array) -> float:
            is_near = np.abs(logs := place @ shapes).max() < _FARTHEST
            score = self.offer(self.family.stretched(origin, logs.tolist()) if is_near else None)
            return score if math.isfinite(score) else -math.inf

        def goes_on() -> bool:
            done = steps - (last - self.tried)
            gap, is_early = enough - self.best.score, done <= 2 * len(shapes) + 10
            return (
                done < steps and gap >= 0 and (is_early or not 3 * self.gain * steps / done < gap < math.inf)
            )

        if 0 < 2 * len(shapes) <= steps:
            ascend(height, len(shapes), goes_on)
        return self
