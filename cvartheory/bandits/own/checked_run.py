"""One run of a user's policy, in which Python checks some of the compiled rounds and plays the doubtful."""

import functools
import linecache
import operator
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numba
import numpy as np

from cvartheory.bandits.own import guards, rounds
from cvartheory.bandits.own.compiler import Widens, compiled_as_python
from cvartheory.bandits.own.operations import Refused
from cvartheory.bandits.own.rounds import ARM, ROUND, Job, State, start
from cvartheory.bandits.policy import NeedsPython
from cvartheory.bandits.problem import as_problem
from cvartheory.interface.checks import Array
from cvartheory.interface.errors import BadInput
from cvartheory.storage.hashes import is_users
from cvartheory.workers.collector import collecting_seldom
from cvartheory.workers.jit import jitted
from cvartheory.workers.tasks import users_code

_OURS = os.path.dirname(__file__)
_SCORES = {False: rounds.score_by_index, True: rounds.score_by_choice}
_COMPILED_SCORES = {
    chooses: guards.for_compiled_code(score, _nrt=chooses) for chooses, score in _SCORES.items()
}
_compiled_play = jitted(rounds.play, nogil=True)


def _index(function: Callable[..., Any], *arguments: object) -> object:
    """NumPy would store None as NaN, and a text of digits as a number."""
    value = function(*arguments)
    if value is None or isinstance(value, str | bytes) or np.ndim(value):
        raise TypeError(f"the index must be one number, got {value!r:.60}")
    return value


def _choice(function: Callable[..., Any], arms: list[rounds.Arm], *arguments: object) -> int:
    count, value = len(arms), function(arms, *arguments)
    if not isinstance(value, int | np.integer) or not 0 <= value < count:
        raise ValueError(f"the choice must be an integer from 0 to {count - 1}, got {value!r:.60}")
    return operator.index(value)


def _cause(error: Exception) -> str:
    lines = re.sub(r"\x1b\[\d*m", "", str(error)).splitlines()
    cause = next((line for line in lines if line.strip() and "mode pipeline" not in line), "")
    return cause.strip()[:200] or type(error).__name__


def _users_line(error: Exception) -> str:
    """Numba's own words are of little use, but they say where it stopped."""
    for file, line in re.findall(r'(?:File "|\bat )([^"\n]+\.py)(?:", line | \()(\d+)', str(error)):
        if is_users("", os.path.abspath(file)) and not os.path.abspath(file).startswith(_OURS):
            return (
                f"line {line} of {os.path.basename(file)} is `{linecache.getline(file, int(line)).strip()}`"
            )
    return ""


def compile_policy(function: object, chooses: bool, mixes: bool = False) -> Any:
    """The compiled function, or a text that says why there is none."""
    trial = Job(as_problem([[0]], 1, None), 0, 0, np.ones(1), np.zeros((1, 1)), np.zeros(1, np.uint8))
    try:
        with collecting_seldom(10**6):
            compiled = compiled_as_python(function, mixes)
            arguments = (_COMPILED_SCORES[chooses], compiled, *start(trial, chooses), 1, 1, True)
            _compiled_play.compile(tuple(map(numba.typeof, arguments)))
    except Widens:
        return compile_policy(function, chooses, mixes=True)
    except Refused as error:
        return str(error)
    except Exception as error:
        return f"numba cannot compile it: {_users_line(error) or _cause(error)}"
    return compiled


def _checked_rounds(job: Job) -> set[int]:
    """The first run is checked from its start to its end, and each other at one round and at its last."""
    horizon = int(job.times[-1])
    if job.number:
        return {int(horizon ** (job.number * 0.6180339887 % 1)), horizon}
    early = {*range(1, 13), len(job.problem.laws) + 1, *(int(1.3**power) for power in range(80))}
    return {t for t in early if t < horizon} | {horizon}


class _Doubt(Exception):
    """Compiled code stopped in a round. Its arguments are the round and why."""


class _Outcome(NamedTuple):
    """All that scoring a round changes."""

    scores: Array
    notes: Array
    generator: Any

    @classmethod
    def of(cls, state: State) -> "_Outcome":
        return cls(state.run.scores.copy(), state.shown.notes.copy(), state.generator.bit_generator.state)


def _difference(compiled: _Outcome, python: _Outcome) -> str:
    for k, (ours, theirs) in enumerate(zip(compiled.scores.tolist(), python.scores.tolist(), strict=True)):
        if ours != theirs:
            return f"gives arms[{k}] the score {ours!r}, and Python gives {theirs!r}"
    if compiled.generator != python.generator:
        return "draws other numbers from rng than Python does"
    if not np.array_equal(compiled.notes, python.notes, equal_nan=True):
        return "writes other notes than Python does"
    return ""


@dataclass(frozen=True)
class Player:
    """`compiled` is None where Python plays every round."""

    name: str
    chooses: bool
    python: Callable[..., object]
    compiled: Any
    job: Job

    def _place(self, state: State) -> str:
        where = state.run.where
        arm = "" if self.chooses else f" for arms[{where[ARM]}]"
        return f"policy {self.name!r}{arm} in round {max(where[ROUND], 1)} of run {self.job.number}"

    def _in_python(self, state: State, first: int, end: int, pulls: bool) -> None:
        function = functools.partial(_choice if self.chooses else _index, self.python)
        try:
            rounds.play(_SCORES[self.chooses], function, *state, first, end, pulls)
        except (Exception, SystemExit) as error:
            raise BadInput(f"{self._place(state)} raised {type(error).__name__}: {error}") from error

    def _compiled(self, state: State, first: int, end: int, pulls: bool) -> None:
        try:
            _compiled_play(_COMPILED_SCORES[self.chooses], self.compiled, *state, first, end, pulls)
        except Exception as error:
            raise _Doubt(int(state.run.where[ROUND]), _cause(error)) from None

    def _both_ways(self, state: State, t: int) -> None:
        before = _Outcome.of(state)
        self._compiled(state, t, t + 1, pulls=False)
        compiled = _Outcome.of(state)
        state.shown.notes[:], state.generator.bit_generator.state = before.notes, before.generator
        self._in_python(state, t, t + 1, pulls=False)
        if difference := _difference(compiled, _Outcome.of(state)):
            raise NeedsPython(
                self.name, f"in round {t} of run {self.job.number} its compiled form {difference}"
            )
        rounds.pull(state.run, t)

    def _attempt(self, state: State, doubtful: dict[int, int]) -> None:
        """`doubtful` gives the end of each stretch of rounds that Python plays, by its first round."""
        checked, t, last = _checked_rounds(self.job), 1, state.shown.horizon
        while t <= last and not self.job.stop[0]:
            if t in doubtful:
                end = min(doubtful[t], last + 1)
                self._in_python(state, t, end, pulls=True)
            elif t in checked:
                end = t + 1
                self._both_ways(state, t)
            else:
                end = min(later for later in (*doubtful, *checked) if later > t)
                self._compiled(state, t, end, pulls=True)
            t = end

    def play(self) -> None:
        """A round that stops may have drawn from the generator, so the run starts again from its seed.

        Python is given twice as many rounds at each stop, which keeps the new starts few.
        """
        horizon = int(self.job.times[-1])
        doubtful = {} if self.compiled else {1: horizon + 1}
        while True:
            state = start(self.job, self.chooses)
            try:
                with users_code(functools.partial(self._place, state)):
                    return self._attempt(state, doubtful)
            except _Doubt as doubt:
                t, cause = doubt.args
            length = 2 ** len(doubtful)
            if length > 32 + 2 * len(self.job.problem.laws) + horizon / 16:
                raise NeedsPython(
                    self.name, f"its compiled form stops in round {t} and many before ({cause})"
                )
            doubtful[t] = t + length
