"""Decides a batch of cases: in floats with their error, then in balls, and then by the claim's function.

Each of the three takes only what the one before it left open. The last two are slower, so they may take only
a random part of that. A case that none of them decides is not counted.
"""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.claims.outcome import Outcome, Status
from cvartheory.claims.scales import SMALLEST
from cvartheory.interface.checks import Array
from cvartheory.kernel.numbers import PRECISIONS
from cvartheory.kernel.work import BadInput, Undecided, check_limits
from cvartheory.programs.machine import HOLDS, OUTSIDE, SKIPPED, STUCK, VIOLATED
from cvartheory.programs.tree import BITS
from cvartheory.search.compiled import Compiled
from cvartheory.search.record import Search, log_size_of_bound
from cvartheory.search.tally import Tally

_ENDS = {Status.HOLDS: HOLDS, Status.TIED: HOLDS, Status.VIOLATED: VIOLATED, Status.SKIPPED: SKIPPED}
# Where the open cases hold the record, more of them are taken for so many batches.
_WHILE_RISING, _PATIENCE = 0.6, 5
_FIRST_FEW = 3
_INCOME = 1.0  # operations on balls that each case of a batch earns


class Judged(NamedTuple):
    """`ends` has the machine's HOLDS and so on, or more for a case that is open. Its score is then NaN."""

    rows: Array
    ends: Array
    scores: Array
    depths: Array
    marks: Array


class Batches:
    """At least the share `rate` of the open cases is decided slowly.

    Some cases are kept in the search, for which the claim's own function runs on them. `agrees` tells whether
    it then gave what the program gave.
    """

    def __init__(self, search: Search, compiled: Compiled, rng: Generator, rate: float) -> None:
        self.search, self.compiled, self.rng, self.rate = search, compiled, rng, rate
        self.tally = search.tally = Tally(rate)
        self.by_the_program = 0  # cases that held or failed there
        self._seen = Counter[int](), Counter[int]()  # the reasons for which cases came to balls, and further
        self._record, self._rising = -math.inf, 0
        self._contradicted, self._alike = False, list[bool]()

    @property
    def agrees(self) -> bool:
        """A score may differ where a side is only known to be tiny."""
        return not self._contradicted and 2 * sum(self._alike) >= len(self._alike)

    def _plainly(self, row: Array) -> Outcome | None:
        try:
            values = self.compiled.values(row.tolist())
        except ArithmeticError:  # such as for masses that are all 0
            return None
        return (
            None if self.search.error or self.compiled.family.problem(values) else self.search.attempt(values)
        )

    def keep(self, row: Array, end: int, score: float) -> None:
        if outcome := self._plainly(row):
            self._contradicted |= outcome.status != Status.TIED and _ENDS.get(outcome.status, end) != end
            self._alike += [math.isclose(outcome.score, score, rel_tol=1e-3, abs_tol=1e-6)]

    def _in_balls(self, rows: Array, places: Array, at: Array, out: Array) -> Array:
        """It returns which of them have no value there."""
        check_limits(len(places))
        have_none = np.zeros(len(places), bool)
        for i, (j, row) in enumerate(zip(places.tolist(), rows[places].tolist(), strict=True)):
            try:
                at[j], relation = self.compiled.in_balls(row)
            except (ArithmeticError, BadInput) as error:
                have_none[i], relation = not isinstance(error, Undecided), None
            if relation:
                out[j, 0], out[j, 1] = relation.score(), log_size_of_bound(relation)
        return have_none

    def _some(self, reasons: Array, rate: float, seen: Counter[int]) -> Array:
        """A share of the open cases, and always the first few that are open for a new reason."""
        chosen = self.rng.random(len(reasons)) < rate
        for reason in set(reasons.tolist()):
            if seen[reason] < _FIRST_FEW:
                first = np.flatnonzero(reasons == reason)[: _FIRST_FEW - seen[reason]]
                chosen[first], seen[reason] = True, seen[reason] + len(first)
        return chosen

    def _slowly(self, rows: Array, places: Array, at: Array, out: Array) -> None:
        has_twins = bool(self.compiled.code.twins)
        least = max(self.rate, _WHILE_RISING if self._rising > 0 else 0)
        affordable = 0 if has_twins else _INCOME * len(rows) / self.compiled.cost(rows[places[0]].tolist())
        rate = min(max(affordable / len(places), least), 1)
        places = places[self._some(at[places], rate, self._seen[0])]
        evaluation = Evaluation(PRECISIONS[0] if has_twins else BITS)
        have_none = evaluation.run(rounding, self._in_balls, rows, places, at, out)
        reasons, places = (2 * at[places] + have_none)[at[places] > STUCK], places[at[places] > STUCK]
        for j in places[self._some(reasons, least / rate, self._seen[1])]:
            outcome = self._plainly(rows[j])
            at[j] = _ENDS.get(outcome.status, STUCK) if outcome else OUTSIDE
            if outcome and outcome.relation:
                out[j, :2] = outcome.score, log_size_of_bound(outcome.relation)
                self.by_the_program -= 1

    def _confirm(self, rows: Array, scores: Array) -> None:
        """Of some violations, the two plainest and the worst."""
        digits = np.where(rows == 0, 0, 3 + np.abs(np.log10(np.abs(rows)))).sum(axis=1)
        for j in (*digits.argsort()[:2], scores.argmax()):
            self.keep(rows[j], VIOLATED, scores[j])

    def judge(self, rows: Array, in_floats: bool = False) -> Judged:
        """With `in_floats`, the cases that floats cannot decide all stay open."""
        at, out = self.compiled.run(rows, eager=in_floats)
        sizes = np.abs(marks := out[:, 3:])
        at[((sizes < SMALLEST) & (sizes > 0)).any(axis=1)] = OUTSIDE
        keys = self.tally.keys(out[:, 2:])
        self._record = max(self._record, out[at == HOLDS, 0].max(initial=-math.inf))
        if not in_floats and len(places := np.flatnonzero((at > STUCK) & self.tally.are_new(keys))):
            self._slowly(rows, places, at, out)
            best = out[at == HOLDS, 0].max(initial=-math.inf)
            self._rising = _PATIENCE if -1e3 < self._record < best - 0.05 else self._rising - 1
            self._record = max(self._record, best)
        self.tally.add(keys[:, is_decided := at <= VIOLATED])
        self.by_the_program += int(is_decided.sum())
        scores = np.where(is_decided, out[:, 0], np.nan)
        if not self.search.violated and len(failing := np.flatnonzero(at == VIOLATED)):
            self._confirm(rows[failing], scores[failing])
        return Judged(rows, at, scores, out[:, 1], marks)
