"""Runs a claim on symbols, once for each way through its branches."""

import contextlib
import inspect
import io
import itertools
import math
import threading
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from cvartheory.arithmetic.balls import PRECISIONS, Evaluation, Undecided, current
from cvartheory.arithmetic.clauses import Clauses
from cvartheory.arithmetic.tracer import Tracer
from cvartheory.formulas.digests import labels

TOO_MANY = "the claim has too many branches"
_MOST_PATHS, _MOST_BRANCHES = 300, 40
_FICKLE = "the claim does not compute the same thing each time that it runs"
_TEXT = (
    "the claim turns a number into text and does not print it, and a proof cannot follow text; leave out "
    "str(), repr() and f-strings, as in the keys of a cache"
)
_ONLY_MESSAGES = ("logging", "mpmath")  # they make text for a log, or for an error that they catch
_numbers = itertools.count(1)
_LOCK = threading.RLock()  # standard output belongs to the whole process


class Unmet(Exception):
    """The case lies outside the claim's hypotheses."""


class Branch(NamedTuple):
    condition: Clauses
    answer: bool


@dataclass
class Path:
    """One way through a claim. It ends in a `result`, or as `unmet`, or else in an error.

    `lost` says why it could not be followed to its end, if it could not.
    """

    branches: list[Branch] = field(default_factory=list)
    result: Clauses | None = None
    unmet: bool = False
    lost: str = ""

    def labels(self) -> list[object]:
        branches = [[labels(condition), answer] for condition, answer in self.branches]
        return [branches, self.result and labels(self.result), self.unmet]


class Follower(Tracer):
    """Follows one path. It takes the branches in `script`, and then the true ones."""

    has_symbols = True

    def __init__(self, script: list[Branch]) -> None:
        self.script, self.path = script, Path()
        self.texts: list[str] = []

    def decide(self, clauses: Clauses) -> bool:
        taken, answer = self.path.branches, True
        if len(taken) < len(self.script):
            condition, answer = self.script[len(taken)]
            if labels(condition) != labels(clauses):
                raise Undecided(_FICKLE)
        if len(taken) == _MOST_BRANCHES:
            raise Undecided(TOO_MANY)
        taken.append(Branch(clauses, answer))
        return answer

    def text(self) -> str:
        """No two are alike, so that a cache never returns the value of one symbol for another."""
        text = f"<symbol {next(_numbers)}>"
        frames = traceback.walk_stack(inspect.currentframe())
        callers = (frame.f_globals.get("__name__", "") for frame, _ in frames)
        if not any(name.partition(".")[0] in _ONLY_MESSAGES for name in itertools.islice(callers, 4)):
            self.texts.append(text)
        return text

    def finish(self, result: Clauses | None) -> None:
        """The claim has returned a comparison, or with None it has raised an error."""
        self.path.result = result

    def doubt(self) -> str:
        """Why the path that was just run cannot be trusted, if there is a reason."""
        return current.get().doubt

    def _follow(self, run: Callable[[], Clauses], printed: io.StringIO) -> None:
        result, unmet = None, False
        try:
            result = run()
        except Unmet:
            unmet = True
        except Undecided:
            raise
        except (Exception, SystemExit) as error:
            printed.write(repr(error))
        if doubt := self.doubt():
            raise Undecided(doubt)
        if not all(text in printed.getvalue() for text in self.texts):
            raise Undecided(_TEXT)
        if len(self.path.branches) < len(self.script):
            raise Undecided(_FICKLE)
        self.path.unmet = unmet
        if not unmet:
            self.finish(result)

    def follow(self, run: Callable[[], Clauses]) -> None:
        evaluation, printed = Evaluation(PRECISIONS[0], math.inf, tracer=self), io.StringIO()
        with _LOCK, contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            try:
                evaluation.run(self._follow, run, printed)
            except Undecided as error:
                self.path.lost = str(error)


_Follower = TypeVar("_Follower", bound=Follower)


def explore(run: Callable[[], Clauses], make: Callable[[list[Branch]], _Follower]) -> Iterator[_Follower]:
    """A follower for each path, with the true branches first."""
    scripts: list[list[Branch]] = [[]]
    for _ in range(_MOST_PATHS):
        follower = make(script := scripts.pop())
        follower.follow(run)
        if follower.path.lost in (_FICKLE, TOO_MANY):
            raise Undecided(follower.path.lost)
        yield follower
        taken = follower.path.branches
        scripts += [[*taken[:i], Branch(taken[i].condition, False)] for i in range(len(script), len(taken))]
        if not scripts:
            return
    raise Undecided(TOO_MANY)
