"""The public `chain`, and the choice between rationals and balls, and floats with a proven error."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any, NamedTuple

from cvartheory.arithmetic import operations
from cvartheory.arithmetic.balls import Evaluation, current, rounding, total
from cvartheory.arithmetic.enclosure import Enclosure, computed, enclosing, value
from cvartheory.arithmetic.floats import Doubtful, doubtful, face, wide
from cvartheory.arithmetic.functions.entry import varies, whole
from cvartheory.arithmetic.functions.extremes import maximum
from cvartheory.claims.running import refuse_identity
from cvartheory.interface.errors import BadInput, BadType
from cvartheory.kernel.numbers import ONE, ZERO, Ball, Plain, Rational
from cvartheory.sampling import tables
from cvartheory.sampling.calls import Events, Moves, arrival
from cvartheory.sampling.carrying import Carried
from cvartheory.sampling.meter import Meter, Slow
from cvartheory.sampling.proven import with_undecided
from cvartheory.sampling.states import HasSymbols, NoSymbols, State, as_given, fixed, key_of

# Seconds, as `Meter` estimates them: a state and a move in the plain sum, and the most for each kind of sum.
_A_STATE, _A_MOVE, _IN_FLOATS, _PLAINLY, _EXACTLY = 2e-6, 1.5e-6, 60, 600, 0.5
_SHORT = 200  # steps, up to which a chain outside a claim is first tried in rationals
_EXACT, _EXACT_IN_A_SEARCH = 4000, 100  # bits in an exact law, for each bit of the precision


class _Outcome(NamedTuple):
    """The true masses differ from these by a share of at most `error`, and by `raised` in all."""

    carried: Carried
    error: Enclosure  # an interval around 0
    raised: float = 0.0


def _error(moves: Moves, roundings: int = 0) -> Enclosure:
    """Each path's chance is a product of one chance for each step."""

    def around_0(log: Any) -> Plain:
        return Ball(0, Ball(log).expm1().upper()) if log else ZERO

    rounded = rounding(around_0, roundings * tables.UNIT)
    if not moves.floats:
        return enclosing(rounded)
    slack = rounding(around_0, 1.001 * (roundings * tables.UNIT + moves.meter.steps * moves.slack))
    return enclosing(Doubtful(rounded, slack, moves.floats))


def _plainly(start: State, moves: Moves, events: Events | None) -> _Outcome:
    """It runs inside `rounding`. The masses become balls once they are long."""
    meter, carried, evaluation = moves.meter, Carried({start: ONE}, {}), current.get()
    most = evaluation.bits * (_EXACT if evaluation.allowance > 0.1 else _EXACT_IN_A_SEARCH)

    meets = (lambda state, t: events.at(state, t).result) if events else None

    def moved(state: State, t: int) -> list[tuple[State, Any]]:
        found = moves.at(state, t).result
        meter.add(_A_STATE + _A_MOVE * len(found))
        return [(arrival(state, target), chance) for target, chance in found]

    for t in range(1, meter.steps + 1):
        law, taken = carried = carried.stepped(moved, meets, t)
        if sum(mass.height_bits() for mass in law.values() if type(mass) is Rational) > most:
            carried = Carried({state: Ball(mass) for state, mass in law.items()}, taken)
        meter.count(len(law))
        meter.add(_A_STATE)
        meter.end_step(len(law))
    return _Outcome(carried, _error(moves))


def _in_floats(start: State, calls: Callable[[], tuple[Moves, Events | None]]) -> _Outcome:
    table = tables.tabulated(start, calls)
    law = {table.state(place): Ball(table.mass[place]) for place in table.mass.nonzero()[0].tolist()}
    taken = {answer: Ball(mass) for answer, mass in zip((True, None), table.taken, strict=True) if mass}
    return _Outcome(Carried(law, taken), _error(table.moves, table.roundings), table.raised)


def _dot(masses: Iterable[Plain], *values: Any) -> Any:
    return reduce(operations.add, map(operations.multiply, masses, values))


def _with_error(outcome: _Outcome, masses: list[Any], values: list[Any]) -> Enclosure:
    """Σ mass·value. It raises Slow if the raised masses show in it, and there is time to do better."""
    found = computed(partial(_dot, masses), *values)
    if type(face(value(found))) is float or (value(outcome.error) is ZERO and not outcome.raised):
        return found
    size = computed(lambda *all: _dot(masses, *map(abs, all)), *values)
    found += outcome.error * size
    if not outcome.raised:
        return found
    spread: Any = rounding(
        lambda: Ball(0, (Ball(outcome.raised) * total(abs(Ball(wide(x))) for x in values)).upper())
    )
    if current.get().allowance > 0 and not rounding(lambda: spread * 2**50 <= face(value(size))):
        raise Slow
    return found + spread


def _chance(outcome: _Outcome, totals: dict[bool | None, Any]) -> Enclosure:
    """From the mass that meets an event, that may, and that does not. A chance near 1 is 1 less the last."""

    def mass(answer: bool | None) -> Enclosure:
        return maximum(0, _with_error(outcome, [totals[answer]], [ONE])) if answer in totals else Enclosure(0)

    if None not in totals and totals.get(True, ZERO) > totals.get(False, ZERO):
        return 1 - mass(False)
    return with_undecided(mass(True), mass(None) if None in totals else None)


def _probability(event: Callable[[Any], Any], outcome: _Outcome) -> Enclosure:
    events, masses = Events(lambda state, _: event(state), Meter(1, math.inf)), dict[bool | None, list[Any]]()
    for state, mass in outcome.carried.law.items():
        masses.setdefault(events.at(state, 1).result, []).append(mass)
    return _chance(outcome, {answer: rounding(total, each) for answer, each in masses.items()})


def _ever(outcome: _Outcome) -> Enclosure:
    law, taken = outcome.carried
    return _chance(outcome, taken | ({False: rounding(total, law.values())} if law else {}))


def _expectation(statistic: Callable[[Any], Any], outcome: _Outcome) -> Enclosure:
    law = outcome.carried.law
    return _with_error(outcome, [*law.values()], [fixed(statistic(as_given(x))) for x in law])


@dataclass(frozen=True, repr=False, eq=False)
class Chain:
    """A process that moves step by step, as `chain` gives it.

    Each method takes a function of the state, and returns an `Enclosure`. It is ordinary claim code.
    """

    _start: Any
    _step: Callable[[Any, Any], Any]
    _steps: int

    def probability(self, event: Callable[[Any], Any]) -> Enclosure:
        """The chance that the last state meets the event, which returns a comparison or True or False."""
        return self._answer(event, partial(_probability, event))

    def expectation(self, statistic: Callable[[Any], Any]) -> Enclosure:
        """The expected value of a number that is computed from the last state."""
        return self._answer(statistic, partial(_expectation, statistic))

    def ever(self, event: Callable[[Any, Any], Any]) -> Enclosure:
        """The chance that ``event(state, t)`` holds after some step t from 1 to n."""
        return self._answer(event, _ever, event)

    def _followed(self, answer: Callable[[_Outcome], Enclosure], event: Any, seconds: float) -> Enclosure:
        """The plain sum if it takes at most so long, then the floats, and the plain sum where those fail."""
        start = key_of(self._start)

        def calls(most: float, may_give_up: bool = False) -> tuple[Moves, Events | None]:
            meter = Meter(self._steps, most, may_give_up)
            return Moves(self._step, meter), event and Events(event, meter)

        if seconds < math.inf:
            with suppress(Slow):
                if seconds > 0:
                    return answer(rounding(_plainly, start, *calls(seconds, may_give_up=True)))
            with suppress(Slow):
                return answer(_in_floats(start, partial(calls, _IN_FLOATS)))
        return answer(rounding(_plainly, start, *calls(_PLAINLY if seconds == math.inf else _IN_FLOATS)))

    def _answer(self, function: Any, answer: Callable[[_Outcome], Enclosure], event: Any = None) -> Enclosure:
        if not callable(function):
            raise BadType(f"give a function of the state, such as lambda s: s >= 3, got {function!r}")
        if (evaluation := current.get()).in_claim:
            tracer = NoSymbols() if evaluation.tracer.has_symbols else evaluation.tracer
            return evaluation.under(tracer, self._followed, answer, event, evaluation.seconds)
        evaluation = Evaluation(seconds=math.inf, sample_terms=1)
        found = evaluation.run(self._followed, answer, event, _EXACTLY if self._steps <= _SHORT else 0)
        evaluation.run(refuse_identity, [self._step, function])
        near: Any = face(value(found))  # a float that decided a branch makes it one of unknown origin
        return (
            enclosing(doubtful(near, repr(found))) if evaluation.doubt and type(near) is not float else found
        )

    def __repr__(self) -> str:
        return f"<a chain of {self._steps:,} steps>"


def chain(start: Any, step: Callable[[Any, Any], Any], n: Any) -> Chain:
    """A process over finitely many states, for proven probabilities and expectations.

    It serves for draws from different laws, martingales, change points, stopping times and policies. The work
    grows with the number of states times the number of steps, and too much of it is refused.

    Parameters
    ----------
    start : number, text or tuple
        The state before the first step. Equal states merge, so keep in one only what the future depends on.
    step : callable
        ``step(state, t)`` gives the moves of step t, from 1 on, as pairs of the next state and its chance. It
        receives numbers as enclosures, and is called only where no earlier call has settled its result.
    n : int or Enclosure
        The number of steps.

    Returns
    -------
    Chain
        It has the methods ``probability``, ``expectation`` and ``ever``.

    Examples
    --------
    >>> import cvartheory as ct
    >>> walk = ct.chain(0, lambda s, t: [(s + 1, 0.5), (s - 1, 0.5)], 10)
    >>> walk.probability(lambda s: s >= 4), walk.expectation(lambda s: s**2)
    (11/64, 10)
    >>> walk.ever(lambda s, t: s >= 4)
    29/128
    """
    if not callable(step):
        raise BadType(f"step must be a function such as lambda s, t: [(s + 1, p), (s, 1 - p)], got {step!r}")
    if isinstance(n, Enclosure) and varies(n):
        raise HasSymbols
    if isinstance(n, bool | str) or (count := whole(n)) is None or count < 0:
        raise BadInput(f"n must be a whole number of steps, got {n!r}")
    return Chain(start, step, count)
