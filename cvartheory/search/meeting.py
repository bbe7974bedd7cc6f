"""Moves a case onto the hypotheses that it does not meet, by Newton's method in rationals.

Only as many numbers move as there are hypotheses to meet, so the others stay short. A linear system is then
solved by the first step, and any other rational solution shows in the continued fractions of the iterates.
"""

import math
from collections.abc import Collection

from cvartheory.arithmetic.balls import Exact, Matrix, magnitude
from cvartheory.arithmetic.rationals import Values, longest, nearest_fraction
from cvartheory.kernel.numbers import ZERO, Rational
from cvartheory.search.directions import Direction, directions_at, moved, number_at, to_bits, with_numbers
from cvartheory.search.routes import GuidedRun, Route, Runner, Slack

_ROUNDS, _HALVINGS, _HYPOTHESES = 24, 8, 12
_NUDGE, _PAST = Rational(1, 10**9), Rational(1, 1000)
_LONGEST = 2000  # bits in a solution
_BALLS = 90  # bits, to which an equation between irrational numbers is solved

Steps = list[tuple[Direction, Rational]]


def _log2(number: Exact) -> float:
    return magnitude(Rational(number)).log_size / math.log(2)


class _Newton:
    """`active` has the rows that are held at their boundary, as those that were once unmet are."""

    def __init__(self, runner: Runner, run: GuidedRun, order: list[Direction]) -> None:
        self.runner, self.values, self.route, self.order = runner, run.values, run.route, list(order)
        self.slacks = run.slacks()
        self.active: set[int] = set()
        self.nudge = _NUDGE
        self.wanted = min(4 * longest(run.values) + 100, _LONGEST)  # bits, at which a fraction shows

    def _at(self, values: Values) -> list[Slack] | None:
        return self.runner.slacks(values, self.route, len(self.slacks))

    def _size(self, direction: Direction) -> Exact:
        """That of its leading number, which may have moved far."""
        lead = direction.lead
        return (direction.rates[lead] == 1 and abs(number_at(self.values, lead))) or direction.size

    def _column(self, direction: Direction, changes: dict[int, Rational]) -> list[Rational] | None:
        """The slope of each row. A single row is taken for (a + bx)/(c + dx), with the slope to its root."""

        def slopes(step: Exact) -> list[Rational] | None:
            if (there := self._at(direction.move(self.values, step))) is None:
                return None
            return [(there[i].amount - self.slacks[i].amount) / step for i in changes]

        nudge = 1 if direction.is_whole else to_bits(self.nudge * self._size(direction), 1)
        if (near := slopes(nudge) or slopes(nudge := -nudge)) is None:
            return None
        (row, change), *others = changes.items()
        if not others and near[0] and self.slacks[row].is_exact and (far := slopes(2 * nudge)) and far[0]:
            bend = (1 / far[0] - 1 / near[0]) / nudge  # 1/slope is then linear in the step
            if start := 1 / near[0] - bend * nudge:
                return [(1 - change * bend) / start]
        return near

    def _solve(self, changes: dict[int, Rational]) -> Steps:
        """The first directions that can make these changes to the slacks, and the step along each."""
        used: list[Direction] = []
        columns: list[list[Rational]] = []
        for direction in self.order if changes else ():
            if (column := self._column(direction, changes)) is None:
                continue
            if Matrix([*columns, column]).rank() > len(columns):
                used, columns = [*used, direction], [*columns, column]
                reduced, rank = Matrix([*columns, [*changes.values()]]).transpose().rref()
                if rank == len(columns):
                    self.order = [*used, *(one for one in self.order if one not in used)]
                    return [(one, reduced[i, rank]) for i, one in enumerate(used)]
        return []

    def _changes(self, tight: Collection[int], is_first: bool) -> dict[int, Rational]:
        """An inequality aims at its boundary at first, and after that a little past it."""
        self.active |= {i for i, one in enumerate(self.slacks) if one.is_equation or not one.is_met}
        changes = {}
        for i in sorted(self.active | set(tight)):
            slack, amount = self.slacks[i], self.slacks[i].amount
            if slack.is_equation or (is_first and not slack.is_strict):
                changes[i] = -amount
            elif slack.is_met:
                changes[i] = ZERO
            else:
                size = max((one.size for one in self.order), default=Rational(1))
                changes[i] = -amount * (1 + _PAST) or size * _PAST
        self.active |= set(changes)
        return changes

    def _is_solved_by(self, values: Values) -> bool:
        if (there := self._at(values)) and all(one.is_met for one in there):
            self.values, self.slacks = values, there
            return True
        return False

    def _plainest(self, values: Values, steps: Steps, bits: float) -> Values:
        """The simplest fractions that numbers with an error of 2^−bits may stand for."""
        places, most = [at for one, _ in steps if not one.is_whole for at in one.rates], 2 ** int(bits / 2)
        return with_numbers(values, {at: nearest_fraction(number_at(values, at), most) for at in places})

    def _damped(self, steps: Steps, bits: float) -> bool:
        """Take the step, or as much of it as gains. Another number leads after a step that had to be cut."""
        unmet = {i: abs(one.amount) for i, one in enumerate(self.slacks) if not one.is_met}
        for halvings in range(_HALVINGS):
            short = [(one, one.short_step(self.values, x / 2**halvings, bits)) for one, x in steps]
            there = self._at(values := moved(self.values, short))
            if there and any(there[i].is_met or abs(there[i].amount) < size for i, size in unmet.items()):
                self.values, self.slacks = values, there
                if halvings:
                    self.order.append(self.order.pop(0))
                return True
        return False

    def solve(self, tight: Collection[int]) -> bool:
        """Whether the case now meets the route's conditions, or misses only equations and those by a hair."""
        failures = 0
        for count in range(_ROUNDS):
            steps = self._solve(self._changes(tight, is_first=not count))
            if not any(x for _, x in steps):
                break
            bits = min(_log2(self._size(one)) - _log2(x) for one, x in steps if x)
            whole = [(one, one.short_step(self.values, x, 0) if one.is_whole else x) for one, x in steps]
            guess = moved(self.values, whole)
            has_equation = any(one.is_equation for one in self.slacks)
            if longest(guess) < self.wanted and not count and self._is_solved_by(guess):
                break
            if has_equation and bits > 16 and self._is_solved_by(self._plainest(guess, steps, 1.8 * bits)):
                break
            if bits > (self.wanted / 2 if all(self.slacks[i].is_exact for i in self.active) else _BALLS):
                return all(one.is_met or one.is_equation for one in self.slacks)
            if not self._damped(steps, max(bits + 4, 16)):
                self.order.append(self.order.pop(0))
                if (failures := failures + 1) >= min(len(self.order), 3):
                    break
            if all(one.is_met for one in self.slacks):
                break
            self.nudge = min(_NUDGE, Rational(1, 2) ** int(2 * bits))
        return all(one.is_met for one in self.slacks)


def meet(
    runner: Runner,
    values: Values,
    route: Route = (),
    tight: Collection[int] = (),
    order: list[Direction] | None = None,
) -> GuidedRun | None:
    """A case nearby that starts on the route and meets all the hypotheses, with no slack in the `tight` rows.

    `order` has the directions in which it may move. By default they are all, with the whole numbers last.
    """
    if order is None:
        order = directions_at(runner.family, values)
        order.sort(key=lambda one: (one.is_whole, runner.rng.random()))
    run, is_exact = runner.run(values, route, stop=bool(route)), True
    for count in range(_HYPOTHESES):
        if run is None or run.result is not None or not run.route:
            break
        if count or not route:  # its last answer is the one that ended it
            run = run._replace(route=(*run.route[:-1], not run.route[-1]))
        newton = _Newton(runner, run, order)
        if not newton.solve(() if count else tight):
            return None
        run, is_exact = runner.run(newton.values, newton.route), all(one.is_met for one in newton.slacks)
    return run._replace(is_exact=is_exact) if run and run.result is not None else None
