"""Cases as rows of floats, which are drawn and moved in batches.

A *gene* is a distance from something that an input can approach, so floats hold it at any depth. It is kept
to a few digits, and stands for that decimal. A block has the same gene for many cases, by case and by entry.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from cvartheory.claims.scales import DEPTH
from cvartheory.interface.checks import Array
from cvartheory.programs import CHOICES
from cvartheory.programs.recording import DIGITS


def shortened(x: Array, digits: Array | int) -> Array:
    unit = 10.0 ** (digits - 1 - np.floor(np.log10(np.abs(x) + (x == 0))))
    return np.rint(x * unit) / unit


def _signs(rng: Generator, size: int | tuple[int, ...]) -> Array:
    return np.copysign(1.0, rng.random(size) - 0.5)


def _some_shares(rng: Generator, size: int | tuple[int, ...]) -> Array:
    """Mostly within six decades of 1, and otherwise at any depth."""
    return 10.0 ** -np.interp(rng.random(size), (0, 2 / 3, 1), (0.05, 6, DEPTH))


def _nudged(rng: Generator, x: Array) -> Array:
    """By a factor near 1 or far from it, or at times with the number of leading zeros scaled."""
    chance, other = rng.random((2, len(x)))
    power = np.interp(other, (0, 0.2, 1), (-7, -2.3, 0.8))
    size = np.abs(x) + (x == 0)
    leap = size ** (2 ** (0.7 * rng.standard_normal(len(x))) - 1)
    leaps = (chance < 0.2) & ((size < 0.1) | (size > 10))
    factor = np.where(leaps, np.clip(leap, 1e-150, 1e150), np.exp(_signs(rng, len(x)) * 10**power))
    digits = np.where(leaps, 3, np.minimum(3 - np.floor(power), DIGITS - 1))
    return shortened(np.clip(np.where(x == 0, _some_shares(rng, len(x)), x * factor), -1e150, 1e150), digits)


class Gene(ABC):
    """An entry has `parts` floats, of which the last is its size."""

    parts = 1
    whole = False

    @abstractmethod
    def drawn(self, rng: Generator, lengths: Array, most: int) -> Array: ...

    @abstractmethod
    def moved(self, rng: Generator, block: Array, lengths: Array) -> Array: ...

    @abstractmethod
    def tidy(self, block: Array) -> Array:
        """Within the range that is searched. The entries past the end of a list are 0."""


@dataclass(frozen=True)
class Spot(Gene):
    """A choice of an anchor, and a distance from it. That leads up from the first and down from the last.

    It is at most `reach`. Most are drawn under 1, unless they are whole, and the share `on` is 0.
    """

    reach: float = 1.0
    whole: bool = False
    on: float = 1 / 6
    parts = 2

    def _some(self, rng: Generator, count: int) -> Array:
        style, plain, far, choice = rng.random((4, count))
        choice = np.clip(np.floor(CHOICES * (1.6 * choice - 0.3)), 0, CHOICES - 1)
        if self.whole:
            distance = np.where(style < 0.85, (self.reach + 1) ** far - 1, self.reach * plain)
        else:
            distance = _some_shares(rng, count)
            if self.reach > 1:
                distance = np.where(
                    far < 0.25, 1000 ** (4 * far), np.where(far < 0.4, 1 / distance, distance)
                )
            twentieths = np.where(style < 0.85, np.floor(1 + 19 * plain) / 20, plain)
            distance, choice = np.where(style > 2 / 3, twentieths, distance), choice * (style <= 2 / 3)
            distance[style < self.on] = 0
        return np.stack((choice, shortened(distance, 7 if self.whole else 3) * _signs(rng, count)), axis=1)

    def drawn(self, rng: Generator, lengths: Array, most: int) -> Array:
        return self._some(rng, len(lengths) * most).reshape(-1, most, 2)

    def moved(self, rng: Generator, block: Array, lengths: Array) -> Array:
        style, place = rng.random((2, len(block)))
        entry = np.arange(len(block)), (place * lengths).astype(int)
        new, (choice, distance) = self._some(rng, len(block)), block[entry].T
        nudged = _nudged(rng, distance)
        if self.whole:
            by_one = (style > 0.6) | (np.abs(nudged - distance) < 1)
            nudged = np.where(by_one, distance + _signs(rng, len(block)), nudged)
        # In turn: all anew, another anchor, onto the anchor, to its other side, and nearer or farther.
        new[:, 0] = np.where(style < 0.16, new[:, 0], choice)
        new[:, 1] = np.choose(
            np.searchsorted((0.12, 0.16, 0.21, 0.25), style),
            [new[:, 1], distance, 0 * distance, -distance, nudged],
        )
        block[entry] = new
        return block

    def tidy(self, block: Array) -> Array:
        choice, distance = block[..., 0], block[..., 1]
        sign = np.where(choice == 0, 1, np.where(choice == CHOICES - 1, -1, np.sign(distance)))
        size = np.clip(np.abs(distance), 10.0**-DEPTH * (distance != 0), self.reach)
        block[..., 1] = sign * (np.rint(shortened(size, DIGITS)) if self.whole else size) + 0.0
        return block


def ladders(rng: Generator, lengths: Array, most: int, rising: bool = False) -> Array:
    """Shares whose logs lie on a line of any slope, perhaps bent. The first few may stay at 1."""
    size, (first, slope, bend, sink) = lengths[:, None], rng.random((4, len(lengths), 1))
    i = np.arange(most) - np.minimum(1 if rising else np.floor(2 * first + 0.5), size - 1)
    slope = np.minimum(0.1 * 100**slope, DEPTH / size) * (1 if rising else _signs(rng, size.shape))
    logs = slope * i * (1 + np.where(bend < 0.5, 0, 4 * bend - 3) * (i - size) / size)
    on_it = (i >= 0) & (np.arange(most) < size)
    logs -= np.where(on_it, logs, -np.inf).max(axis=1, keepdims=True) + DEPTH**sink - 1
    return 10 ** np.where(on_it, np.maximum(logs, -DEPTH), 0)


def _bends(rng: Generator, lengths: Array, most: int) -> Array:
    """Factors that add a constant, a ramp or a parabola to a run of the logs, which alone would stall."""
    size, (a, b, c, d, e, height) = lengths[:, None], rng.random((6, len(lengths), 1))
    first = np.minimum(np.floor(np.where(a < 0.75, 4 * a, b * size)), size - 1)
    last = np.where(c < 0.5, size, first + 1 + np.floor((2 * c - 1) * (size - first)))
    pivot, i = first + np.clip(2 * d - 0.5, 0, 1) * (last - 1 - first), np.arange(most)
    x = 2 * (i - pivot) / (last - first)
    shape = np.where(e < 0.25, 1, np.where(e < 0.5, x, x * x)) * ((i >= first) & (i < last))
    return 10 ** (_signs(rng, size.shape) * 10 ** (2.2 * height - 1.5) * shape)


@dataclass(frozen=True)
class Shares(Gene):
    """A positive size for each entry, or with `zeros` perhaps 0. Whole ones have a sum of at most `total`.

    `styles` has the odds of drawing them: all even, small whole numbers, uneven, one heavy, scattered over
    all depths, and on a ladder.
    """

    styles: tuple[float, ...]
    zeros: bool = False
    whole: bool = False
    total: float = 1e12

    def _styled(self, style: int, rng: Generator, lengths: Array, most: int) -> Array:
        size, each = (len(lengths), most), rng.random((len(lengths), 1))
        if style == 1:
            return np.floor(rng.uniform(1 - (self.zeros & (each < 0.5)), 7, size))
        if style == 2:
            return np.where(each < 0.5, 10, 1000) ** rng.random(size)
        if style == 3:
            heavy = np.clip(np.floor((3 * each - 1) * lengths[:, None]), 0, lengths[:, None] - 1)
            return np.where(np.arange(most) == heavy, 1, 1e-6)
        if style == 4:
            return np.where(rng.random(size) < each - 0.3, 1, _some_shares(rng, size))
        return ladders(rng, lengths, most) if style else np.ones(size)

    def drawn(self, rng: Generator, lengths: Array, most: int) -> Array:
        odds, block = np.cumsum(self.styles), np.empty((len(lengths), most))
        styles, scale = odds.searchsorted(odds[-1] * rng.random(len(lengths))), rng.random((len(lengths), 1))
        for style in set(styles.tolist()):
            block[styles == style] = self._styled(style, rng, lengths[styles == style], most)
        block *= np.arange(most) < lengths[:, None]
        if self.whole:  # a fifth of them are all ones
            block *= self.total ** (1.25 * scale - 0.25) / block.sum(axis=1, keepdims=True)
            return block[..., None]
        return shortened(block * 10 ** np.where(scale < 2 / 3, 0, np.floor(48 * scale - 38)), 2)[..., None]

    def moved(self, rng: Generator, block: Array, lengths: Array) -> Array:
        sizes, (style, place) = block[..., 0], rng.random((2, len(block)))
        anew, bent = style < 0.06, (style >= 0.06) & (style < 0.1 + np.minimum(0.05 * lengths, 0.55))
        scaled, entry = style > 0.9, (np.arange(len(block)), (place * lengths).astype(int))
        old = sizes[entry]
        new = np.where((style > 0.83) & (self.zeros or self.whole), 1e-9 * self.whole, _nudged(rng, old))
        if self.whole:
            new = np.where(np.abs(new - old) < 1, old + 0.9 * _signs(rng, len(old)), new)
        sizes[entry] = np.where(bent | scaled, old, new)
        sizes[bent] = shortened(sizes[bent] * _bends(rng, lengths[bent], sizes.shape[1]), 4)
        sizes[scaled] = shortened(sizes[scaled] * _nudged(rng, np.ones(scaled.sum()))[:, None] ** 2, 6)
        if anew.any():
            block[anew] = self.drawn(rng, lengths[anew], sizes.shape[1])
        return block

    def tidy(self, block: Array) -> Array:
        if self.whole:
            shrink = np.minimum(1, (self.total - block.shape[1]) / block.sum(axis=1, keepdims=True))
            return np.maximum(np.rint(block * shrink), block > 0)
        least = 10 ** np.ceil(np.log10(block.max(axis=1, keepdims=True) + 1e-100) - DEPTH)
        return np.clip(block, least * (block > 0), self.total)
