"""A quadrature rule that follows a density's mass, however wide its support is.

Panels start at the law's landmarks, double in width away from them, and halve toward a finite end. Each is
then split until a Gauss rule on it agrees with the rule on its halves, and with the CDF where the law has
one.
"""

import math
import time
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from cvartheory.interface.checks import Array
from cvartheory.interface.errors import SolverError

_nodes, _weights = np.polynomial.legendre.leggauss(12)
NODES, WEIGHTS = (_nodes + 1) / 2, _weights / 2  # Gauss–Legendre on [0, 1]
_MAX_PANELS = 400_000
_PATIENCE = 60
_BATCH = 2.0 ** np.arange(1, 9)
_LOOSEST = 1e-7  # a density or a CDF that is noisier than this is refused


class Beyond(NamedTuple):
    """What lies past the panels on one side.

    Its mean is infinite where the tail has none, and NaN where that is unclear.
    """

    mass: float
    mean: float


class Density(ABC):
    """A density from `start` to `end`. With the atoms at those ends, its mass is 1."""

    start: float
    end: float
    mass_at_start = mass_at_end = 0.0
    has_cdf = True

    @abstractmethod
    def pdf(self, u: Array) -> Array: ...

    @abstractmethod
    def mass(self, left: Array, right: Array) -> Array:
        """The mass of each interval, from the CDF. It is asked only if the law has one."""

    @abstractmethod
    def landmarks(self) -> Array:
        """Points among which the mass lies, as close together as the features of the density."""

    def gauss(self, left: Array, right: Array) -> tuple[Array, Array]:
        """The nodes and the weights of the rule on each panel."""
        width = (right - left)[:, None]
        nodes = left[:, None] + width * NODES
        with np.errstate(all="ignore"):  # a density may be infinite at an end, and overflow far out
            return nodes, np.nan_to_num(self.pdf(nodes), posinf=0).clip(0) * width * WEIGHTS

    def rule(self, left: Array, right: Array) -> tuple[Array, Array]:
        """The same, but a panel that is too narrow for floats to place its nodes takes the CDF's mass."""
        nodes, weights = self.gauss(left, right)
        if not self.has_cdf:
            return nodes, weights
        found, grain = weights.sum(axis=1), _grain(left, right)
        coarse = (found * grain > 1e-12) | (grain > 1e-3)
        if coarse.any():
            shares = np.where(found[:, None] > 0, weights, WEIGHTS)[coarse]
            weights[coarse] = shares * (self.mass(left[coarse], right[coarse]) / shares.sum(axis=1))[:, None]
        return nodes, weights

    def gauss_masses(self, left: Array, right: Array) -> Array:
        """The mass of each panel, by `gauss`."""
        _, weights = self.gauss(left, right)
        return weights.sum(axis=1)

    def rule_masses(self, left: Array, right: Array) -> Array:
        """The mass of each panel, by `rule`."""
        _, weights = self.rule(left, right)
        return weights.sum(axis=1)

    def refuse(self, reason: str) -> SolverError:
        return SolverError(f"{self!r} cannot be integrated accurately: {reason}")


def _grain(left: Array, right: Array) -> Array:
    """The relative error in a panel's mass that the rounding of its nodes may cause."""
    step = np.maximum(8 * np.spacing(np.maximum(np.abs(left), np.abs(right))), 1e-300)
    return step / np.maximum(right - left, step)


def _toward_end(density: Density, start: float, end: float, step: float, negligible: float) -> list[float]:
    """Edges from a landmark to a finite end."""
    edges, side = [start], math.copysign(1, end - start)
    while 2 * step < abs(end - start):
        edges.append(start + side * step)
        step *= 2
    while True:
        batch = end + (edges[-1] - end) / _BATCH
        edges += batch.tolist()
        left, right = np.sort(batch[-2:])[:, None]
        arrived = batch[-1] == batch[-2] or abs(batch[-1] - end) < 1e-300
        if arrived or density.gauss_masses(left, right).item() < negligible:
            return [*edges, end]


def _toward_infinity(
    density: Density, start: float, step: float, negligible: float
) -> tuple[list[float], Beyond]:
    """Edges from a landmark outward, and what lies past the last of them.

    A tail that falls like a power loses the same share at each doubling, which gives the sum of the rest.
    """
    edges = [start, start + step]
    while True:
        batch = np.array([edges[-1], *(start + (edges[-1] - start) * _BATCH)])
        nodes, weights = density.gauss(np.minimum(batch[:-1], batch[1:]), np.maximum(batch[:-1], batch[1:]))
        masses, moments = weights.sum(axis=1), (weights * (nodes - start) / step).sum(axis=1)
        small = np.flatnonzero(moments <= negligible)
        if small.size:
            k = small[0]
            # A tail that drops from a visible size to nothing has only left the range of floats.
            lost = k > 0 and abs(batch[k] - start) > 1e30 * abs(step) and moments[k - 1] > 1e-12
            beyond = Beyond(mass=negligible, mean=math.nan) if lost else Beyond(mass=0.0, mean=start)
            return [*edges, *batch[1 : k + 2]], beyond
        edges += batch[1:].tolist()
        before, ratio = moments[-2:] / moments[-3:-1]
        if abs(ratio - before) < 1e-12 and masses[-1] < min(masses[-2], negligible):
            rest = masses[-1] / (masses[-2] / masses[-1] - 1)
            moment = moments[-1] * ratio / (1 - ratio) if ratio < 1 - 1e-4 else math.inf
            return edges, Beyond(mass=rest, mean=start + step * moment / rest)
        if abs(edges[-1]) > 1e140:
            return edges, Beyond(mass=masses[-1], mean=math.nan)


def _refined(density: Density, edges: Array, negligible: float) -> Array:
    """The edges, with more of them wherever a panel is rough: its rule disagrees with that of its halves."""
    left, right, found = edges[:-1], edges[1:], [edges]
    masses = density.rule_masses(left, right)
    tail = np.minimum(masses.cumsum(), masses[::-1].cumsum()[::-1])  # errors count against the nearer tail
    before, cdf_noise = np.full(len(left), np.inf), 1e-15
    deadline = time.monotonic() + _PATIENCE
    while len(left):
        middle = left + (right - left) / 2
        whole = density.gauss_masses(left, right)
        first, second = density.gauss_masses(left, middle), density.gauss_masses(middle, right)
        error, grain = np.abs(whole - first - second), _grain(left, right)
        relative = error / np.maximum(np.maximum(whole, error), 5e-324)
        noisy = (relative < _LOOSEST / 10) & (relative > before / 2)  # splitting has stopped helping
        rough = (error > whole * grain + 1e-14 * tail + negligible) & ~noisy
        if density.has_cdf:  # it shows mass that falls between the nodes
            missed = np.abs(density.mass(left, right) - first - second) - whole * grain - 1e-10 * tail
            while np.count_nonzero((missed > cdf_noise) & ~rough) > 500 and cdf_noise < _LOOSEST:
                cdf_noise *= 10
            rough |= missed > cdf_noise
        rough &= grain < 1e-1
        left, middle, right = left[rough], middle[rough], right[rough]
        left, right = np.concatenate((left, middle)), np.concatenate((middle, right))
        found.append(middle)
        masses = np.minimum(tail, np.maximum(tail - whole, 0) + np.stack((first, second)) + negligible)
        tail, before = masses[:, rough].ravel(), np.tile(relative[rough], 2)
        if len(left) and time.monotonic() > deadline:
            raise density.refuse(f"its density is too slow or too noisy to settle in {_PATIENCE} seconds")
        if sum(map(len, found)) > _MAX_PANELS:
            raise density.refuse("its density is too rough, or does not integrate to its CDF")
    return np.unique(np.concatenate(found))


class Quadrature:
    """Panels for a density, right for any tail down to the mass `smallest`.

    `beyond` has what lies past the panels, below them and then above.
    """

    def __init__(self, density: Density, smallest: float) -> None:
        start, end, landmarks = density.start, density.end, density.landmarks()
        marks = np.unique(landmarks[np.isfinite(landmarks)].clip(start, end))
        gaps, negligible = np.diff(marks), max(1e-17 * smallest, 1e-320)
        edges, self.beyond = [marks], []
        for mark, limit, gap in ((marks[0], start, gaps[:1]), (marks[-1], end, gaps[-1:])):
            step = max(gap.sum(), 16 * np.spacing(abs(mark)))
            if math.isinf(limit):
                outward, rest = _toward_infinity(density, mark, math.copysign(step, limit), negligible)
            else:
                outward = _toward_end(density, mark, limit, step, negligible)
                rest = Beyond(mass=0.0, mean=float(mark))
            edges.append(np.array(outward))
            self.beyond.append(rest)
        self.density, self.edges = density, _refined(density, np.unique(np.concatenate(edges)), negligible)
        self.nodes, self.weights = density.rule(self.edges[:-1], self.edges[1:])
        self.masses = self.weights.sum(axis=1)
        found = self.masses.sum() + sum(side.mass for side in self.beyond)
        total = 1 - (density.mass_at_start + density.mass_at_end)
        if not abs(found - total) <= _LOOSEST:
            raise density.refuse(f"its density integrates to {found:.9g}, and not to {total:.9g}")

    def cut(self, panels: Array, masses: Array, from_top: bool = False) -> Array:
        """The point of each panel that has the given mass between it and the lower edge.

        With `from_top`, the mass is measured from the upper edge.
        """
        left, right = self.edges[panels], self.edges[panels + 1]
        low, high = left, right
        for _ in range(50):
            middle = low + (high - low) / 2
            stretch = (middle, right) if from_top else (left, middle)
            held = self.density.rule_masses(*stretch)
            raise_it = (held < masses) != from_top
            low, high = np.where(raise_it, middle, low), np.where(raise_it, high, middle)
        return low + (high - low) / 2

    def tail_mean(self, alpha: float, top: bool) -> float:
        """The mean of the lowest or the highest `alpha` of a total mass of 1."""
        order = slice(None, None, -1 if top else 1)
        near, far = self.beyond[order]
        masses, moments = self.masses[order], (self.nodes * self.weights).sum(axis=1)[order]
        parts = [(near.mass, near.mass * near.mean)]  # each is a mass and its moment
        if alpha == 1:
            parts += [(masses.sum(), math.fsum(moments)), (far.mass, far.mass * far.mean)]
        else:
            # What the tail lacks at the start of each panel. Sums from the nearer end keep their digits.
            if alpha <= 0.5:
                lacking = alpha - near.mass - masses.cumsum() + masses
            else:
                lacking = far.mass + masses[::-1].cumsum()[::-1] - (1 - alpha)
            k = np.flatnonzero(lacking > 0)[-1]
            panel = np.arange(len(masses))[order][k : k + 1]
            quantile = self.cut(panel, lacking[k : k + 1], top)
            ends = (quantile, self.edges[panel + 1]) if top else (self.edges[panel], quantile)
            nodes, weights = self.density.gauss(*ends)
            mean = (nodes * (weights / weights.sum())).sum() if weights.any() else quantile[0]
            parts += [(masses[:k].sum(), math.fsum(moments[:k])), (lacking[k], lacking[k] * mean)]
        return float(sum(moment for _, moment in parts) / sum(mass for mass, _ in parts))

    def points(self, start: float, end: float) -> tuple[Array, Array]:
        """Weighted points for the mass on [start, end], crowded toward `end`, where Kinf has a pole."""
        held = np.flatnonzero(self.masses)
        low, high = self.edges[[held[0], held[-1] + 1]] if held.size else (end, start)
        first, last = max(start, low), min(end, high)
        if first >= last:
            return np.empty(0), np.empty(0)
        heaviest = self.masses.argmax()
        closest = min(end - first, self.edges[heaviest + 1] - self.edges[heaviest])
        halvings = np.arange(1, 48 + math.log2(end - first) - math.log2(closest))
        edges = np.concatenate(([first, last], self.edges, end - (end - first) * 0.5**halvings))
        edges = np.unique(edges[(edges >= first) & (edges <= last)])
        nodes, weights = self.density.rule(edges[:-1], edges[1:])
        return nodes[weights > 0], weights[weights > 0]

    def mass_above(self, point: float) -> float:
        k = int(self.edges.searchsorted(point))
        if k == len(self.edges):
            return 0.0
        partial = self.density.rule_masses(np.array([point]), self.edges[k : k + 1]).item() if k else 0.0
        return float(partial + self.masses[k:].sum())
