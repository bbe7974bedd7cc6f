"""What the cases beyond the search need, in a claim about single numbers.

Each input in turn goes toward each end of its range, in steps of log log x. What it needs in the limit comes
from the prover's expansions, and never from a fit.
"""

import math
from dataclasses import dataclass, field, replace
from random import Random

from cvartheory.arithmetic.rationals import Values
from cvartheory.claims.outcome import Outcome
from cvartheory.kernel.numbers import Ball
from cvartheory.prover.eventually import Edge
from cvartheory.verdicts.constants.critical import NUMBERS, TINY, CriticalValues
from cvartheory.verdicts.far import depths_at, placed, profile

_PASSES, _STEPS, _RIDGE = 3, 80, 6
_SEARCHED = 5.5  # the depth at which the search ends
_GAIN = NUMBERS.margin / 20


@dataclass
class Beyond:
    """`height` is the most that a case or a limit was seen to need. `case` is the highest in rationals."""

    critical: CriticalValues
    rng: Random
    height: float = -math.inf
    edge: Edge | None = None  # toward which it is needed
    is_limit: bool = False
    case: Values | None = None
    case_height: float = -math.inf
    moved: set[str] = field(default_factory=set)  # the inputs that need more out there
    open_edge: Edge | None = None  # toward which the need still rises, to a limit that is not known
    _pinned: Values = field(default_factory=dict)  # the inputs that stay far out
    _slow: set[Edge] = field(default_factory=set)  # where the need still rises at the last depth

    def _is_more(self, height: float, than: float) -> bool:
        """By a share of the most that is needed, since a need that is near 0 has many digits to spare."""
        if not (math.isfinite(height) and math.isfinite(than)):
            return height > than
        number = self.critical.number
        unit = abs(number(self.height)) if math.isfinite(self.height) else 0
        return height > than and abs(number(height) - number(than)) > max(_GAIN * unit, TINY)

    def _with(self, pinned: Values, edge: Edge | None = None) -> CriticalValues:
        tunable = replace(self.critical.tunable, pinned=self._pinned | pinned, edge=edge, work=[])
        return CriticalValues(tunable, self.critical.direction, self.critical.family)

    def _best_of(self, critical: CriticalValues, cases: list[Values]) -> Outcome | None:
        """The highest of some cases, after a climb in the inputs that are not pinned."""
        best = critical.highest(cases, self.height)
        if best and len(best.inputs) > len(critical.tunable.pinned):
            return critical.raised(best, _STEPS, self.rng)
        return best

    def _profile(self, edge: Edge, others: Values) -> dict[float, float]:
        guess = self.height

        def height(depth: float) -> float | None:
            nonlocal guess
            far = placed(edge, depth, others)
            if (found := self._with(far).of(others, guess)) is None or found.score == -math.inf:
                return None
            case = others | self._pinned | far
            if found.score > self.case_height and Ball not in map(type, case.values()):
                self.case, self.case_height = case, found.score
            guess = found.score if math.isfinite(found.score) else guess
            return found.score

        return profile(height, depths_at(edge))

    def _raise(self, height: float, edge: Edge, is_limit: bool) -> bool:
        if is_more := self._is_more(height, self.height):
            self.height, self.edge, self.is_limit = height, edge, is_limit
            self.moved |= {edge.name, *edge.followers}
        return is_more

    def _better_others(self, edge: Edge, heights: dict[float, float], cases: list[Values]) -> Values | None:
        """Other inputs that need more out there than the first of the cases does.

        They may have to change as the depth grows, so it follows such a ridge for as long as that gains.
        """
        far = {depth: height for depth, height in heights.items() if depth >= _SEARCHED}
        if not far or len(cases[0]) == 1 + len(edge.followers):
            return None
        top = max(reversed(far), key=far.__getitem__)
        there = self._with(placed(edge, top, cases[0]))
        moves = self._is_more(far[top], min(far.values()))
        if not (moves or any(there.above(case, self.height + _GAIN) for case in cases[1:])):
            return None
        better, height = None, far[top]
        for count, depth in enumerate([top, *(depth for depth in depths_at(edge) if depth > top)]):
            found = self._best_of(self._with(placed(edge, depth, cases[0])), [better] if better else cases)
            if found and self._is_more(found.score, height):
                better, height = found.inputs, found.score
            elif count:
                break
            if count == _RIDGE:
                self.open_edge = edge
                break
        return better

    def _along(self, edge: Edge, cases: list[Values]) -> bool:
        """Whether the height rose. If it did, the first of the cases becomes the one that raised it."""
        heights = self._profile(edge, others := cases[0])
        if better := self._better_others(edge, heights, cases):
            heights = self._profile(edge, others := better)
        top = max(heights, key=heights.__getitem__, default=None)
        rose = top is not None and self._raise(heights[top], edge, is_limit=False)
        last = [height for depth, height in heights.items() if depth >= max(max(heights) / 30, _SEARCHED)]
        is_slow = bool(last) and last[-1] == max(last) and self._is_more(last[-1], last[0])
        if self.height < math.inf:
            rose |= self._in_the_limit(edge, [others, *cases[1:]], is_slow)
        if rose and top is not None:
            cases[0] = others
            self._pinned |= placed(edge, top, others)
        return rose

    def _in_the_limit(self, edge: Edge, cases: list[Values], is_slow: bool) -> bool:
        critical = self._with({name: cases[0][name] for name in (edge.name, *edge.followers)}, edge)
        excess = [critical.excess(case, self.height + _GAIN) for case in cases]
        if is_slow:
            self._slow.add(edge)
            if math.isnan(excess[0]) or len(self._slow) > 1:  # the limit of one would hold the other fixed
                self.open_edge = edge
        failing = [case for case, one in zip(cases, excess, strict=True) if one > 0]
        found = self._best_of(critical, failing[:1])
        if failing and not found:
            self.open_edge = edge
        return bool(found and self._raise(found.score, edge, is_limit=True))

    def look(self, edges: list[Edge], cases: list[Values]) -> None:
        """From the record of the search, and from some other cases."""
        if (record := self.critical.record).score > self.height:
            self.height, self.edge, self.is_limit, self._pinned = record.score, None, False, {}
        cases, waiting = [record.inputs, *cases], list(edges)
        for _ in range(_PASSES * len(edges)):
            if not waiting or self.height == math.inf:
                return
            if self._along(edge := waiting.pop(0), cases):
                others = (one for one in edges if (one.name, one.followers) != (edge.name, edge.followers))
                waiting += [one for one in others if one not in waiting]
        self.open_edge = self.open_edge or next(iter(waiting), None)
