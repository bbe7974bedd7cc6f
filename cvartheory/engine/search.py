"""The hunt for a counterexample: Hypothesis, steered by the log ratio of the sides, then a local search.

A bound often has a trivial best case, such as 1 ≤ 1, that would trap a single climb. So the local search
keeps the best case of each niche (each decade of n, of alpha, of the scale, of the bound, …) and climbs from
them all.
"""

import contextlib
import math
import threading
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from random import Random
from typing import Any
from unittest import mock

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis.errors import Unsatisfiable
from hypothesis.internal.conjecture import providers

from cvartheory.engine import foreign
from cvartheory.engine.claim import Claim
from cvartheory.engine.family import Family
from cvartheory.engine.outcome import Outcome, Status, evaluate, failure

_LOCK = threading.RLock()


@dataclass(frozen=True)
class Effort:
    drawn: int  # cases from Hypothesis
    refined: int  # steps of the local search
    exact: int  # overlapping cases that are evaluated again, rigorously


EFFORTS = {"quick": Effort(400, 2500, 40), "full": Effort(3000, 25_000, 300)}


@dataclass
class Search:
    """The cases tried so far. With `thorough` it goes on after a violation, to find the worst."""

    claim: Claim
    effort: Effort
    thorough: bool
    seen: dict[str, Outcome] = field(default_factory=dict)
    elites: dict[Any, Outcome] = field(default_factory=dict)
    rechecked: Counter[Status] = field(default_factory=Counter)
    violated: bool = False
    error: str | None = None

    @property
    def finished(self) -> bool:
        return self.error is not None or (self.violated and not self.thorough)

    def outcomes(self, *statuses: Status) -> list[Outcome]:
        return [outcome for outcome in self.seen.values() if outcome.status in statuses]

    @property
    def decided(self) -> list[Outcome]:
        return self.outcomes(Status.HOLDS, Status.TIED, Status.VIOLATED)

    @property
    def closest(self) -> Outcome | None:
        """The worst violation, or else the case nearest to one."""
        return max(self.decided, key=lambda o: (o.status == Status.VIOLATED, o.score), default=None)

    def attempt(self, inputs: Any) -> Outcome:
        """Evaluate a case once, and keep it if it is the best of a niche."""
        key = repr(inputs)
        if key in self.seen:
            return self.seen[key]
        outcome = evaluate(self.claim, inputs)
        if outcome.status in (Status.TIED, Status.UNDECIDED) and size(inputs) <= 200:
            self.rechecked[outcome.status] += 1
            if self.rechecked[outcome.status] <= self.effort.exact * (
                1 if outcome.status == Status.TIED else 10
            ):
                exact = evaluate(self.claim, inputs, rigorous=True)
                outcome = outcome if exact.status == Status.UNDECIDED else exact
        self.seen[key] = outcome
        self.violated |= outcome.status == Status.VIOLATED
        if outcome.status == Status.ERROR:
            self.error = outcome.message
        elif isinstance(self.claim.over, Family) and outcome.status not in (Status.SKIPPED, Status.UNDECIDED):
            for niche in (*self.claim.over._niches(inputs), ("depth", _depth(outcome))):
                if niche not in self.elites or outcome.score >= self.elites[niche].score:
                    self.elites[niche] = outcome
        return outcome


def _depth(outcome: Outcome) -> int:
    """How far out in a tail the bound lies. An exponent that is too strong fails only far out."""
    log_size = abs(outcome.relation.right._magnitude()[1]) if outcome.relation else 0.0
    return int(2 * math.log10(1 + log_size)) if log_size < 1e4 else 0


def size(inputs: Any) -> int:
    """A case's n, or else its number of points, or else 0."""
    if not isinstance(inputs, dict):
        return 0
    n = sum(inputs["beta"]) if isinstance(inputs.get("beta"), tuple) else inputs.get("n")
    return (
        n if isinstance(n, int) else len(inputs["support"]) if isinstance(inputs.get("support"), tuple) else 0
    )


@contextlib.contextmanager
def _without_source_constants() -> Iterator[None]:
    """Hypothesis sometimes draws the literals of whichever modules are loaded.

    That would feed it counterexamples written in the code, and make its cases depend on more than the seed.
    """
    with _LOCK, contextlib.ExitStack() as stack:
        if hasattr(providers, "_get_local_constants") and hasattr(providers, "CONSTANTS_CACHE"):
            stack.enter_context(mock.patch.object(providers, "_get_local_constants", providers.Constants))
            stack.enter_context(mock.patch.object(providers, "CONSTANTS_CACHE", {}))
        yield


class _Found(Exception):
    """Ends Hypothesis's generation, and has it shrink the case where we cannot."""


def _draw(search: Search, seed: int) -> None:
    claim = search.claim
    family = claim.over if isinstance(claim.over, Family) else None
    ours = family is not None  # a strategy has no truth value
    examples = search.effort.drawn + (0 if ours else search.effort.refined // 2)

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=math.ceil(examples * claim._share),
        phases=[Phase.generate, Phase.target, *([] if ours else [Phase.shrink])],
        database=None,
        deadline=None,
        derandomize=False,
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @hypothesis.given(family._unfiltered() if family is not None else claim.over)  # type: ignore[arg-type]
    def check(drawn: Any) -> None:
        outcome = search.attempt(drawn._values if ours else foreign.encode(drawn))
        hypothesis.assume(outcome.status != Status.SKIPPED)
        if outcome.status == Status.ERROR or (
            outcome.status == Status.VIOLATED and not (ours and search.thorough)
        ):
            shrunk[:] = [outcome]
            raise _Found
        if math.isfinite(outcome.score):
            hypothesis.target(outcome.score)

    shrunk: list[Outcome] = []
    try:
        with _without_source_constants():
            check()
    except (_Found, Unsatisfiable):
        if shrunk and not ours:
            search.elites["shrunk"] = shrunk[0]
    except Exception as error:  # the strategy itself failed
        search.error = failure(claim, error, None)


def _refine(search: Search, family: Family, rng: Random) -> None:
    steps = math.ceil(search.effort.refined * search.claim._share)
    for step in range(steps):
        if search.finished or not search.elites:
            return
        elites = list(search.elites.values())
        if rng.random() < 0.1:
            values = family._draw(rng.randint)
        else:  # the best case gets more and more of the steps
            best = rng.random() < 0.1 + 0.5 * step / steps
            start = max(elites, key=lambda elite: elite.score) if best else rng.choice(elites)
            values = family._neighbour(start.inputs, rng)
        if values is not None:
            search.attempt(values)


def explore(claim: Claim, effort: Effort, seed: int, thorough: bool) -> Search:
    """Run both stages."""
    search = Search(claim, effort, thorough)
    _draw(search, seed)
    if isinstance(claim.over, Family):
        _refine(search, claim.over, Random(seed))
    return search
