"""`make bench`: the time to the first counterexample, for our search and two general tools.

A rival sees a case as a vector in the unit cube, with each number on its natural scale, and evaluates it as
our plain search does. Hypothesis runs as a user would first run it, with no `target` and no shrinking.
"""

import contextlib
import importlib
import math
import multiprocessing
import statistics
import time
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate, product
from typing import Any

import hypothesis
from hypothesis import strategies as st
from scipy.optimize import differential_evolution

from cvartheory.arithmetic.rationals import Values
from cvartheory.cases.vectors import Vector
from cvartheory.claims.claim import definition_of
from cvartheory.claims.fields import Whole
from cvartheory.claims.outcome import Status, evaluate, settle
from cvartheory.claims.reals import Endless
from cvartheory.kernel.numbers import Rational
from cvartheory.search.explore import explore
from cvartheory.search.record import AFFORDABLE, EFFORTS

POINTS, SEEDS, SECONDS = 12, [11], 3.0
_FAR = Rational(1000)
Objective = Callable[[Sequence[float]], float]


class _Stop(BaseException):
    pass


def _number(field: Any, share: Rational, values: Values) -> Any:
    if isinstance(field, Whole):
        return field.low + int((field.top(values) - field.low) * share)
    low, high = field.span(values)
    if isinstance(field, Endless):  # as far as a thousand
        low, high = (-_FAR if field.low is None else low), (_FAR if field.high is None else high)
    return low + (high - low) * share


def _case(family: Any, vector: Sequence[float]) -> Values | None:
    shares = (Rational(*float(u).as_integer_ratio()) for u in vector)
    values: Values = {}
    for name, field in family.fields.items():
        size, *entries = [next(shares) for _ in range(POINTS + 1 if field.per_point else 1)]
        if not field.per_point:
            values[name] = _number(field, size, values)
        elif isinstance(field, Vector):
            lengths = [len(values[field.length])] if isinstance(field.length, str) else field.length
            values[name] = tuple(
                _number(field.each, x, {})
                for x in entries[: lengths[int(float(size) * 0.999 * len(lengths))]]
            )
        elif name == "support":
            points = [*accumulate(entries[: 2 + int((min(field.most, POINTS) - 2) * size)])]
            values[name] = tuple(x / (points[-1] or 1) for x in points)
        else:
            masses = entries[: len(values["support"])]
            values[name] = tuple(
                int(100 ** float(m)) if name == "beta" else m / (sum(masses) or 1) for m in masses
            )
        if field.problem(values[name], values):
            return None
    return values


def _with_hypothesis(objective: Objective, size: int, seed: int) -> None:
    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=4000, database=None, deadline=None, suppress_health_check=list(hypothesis.HealthCheck)
    )
    @hypothesis.given(st.lists(st.floats(0, 1), min_size=size, max_size=size))
    def check(vector: list[float]) -> None:
        objective(vector)

    check()


def _with_evolution(objective: Objective, size: int, seed: int) -> None:
    population = max(60 // size, 2)
    differential_evolution(
        objective, [(0, 1)] * size, seed=seed, popsize=population, maxiter=10**6, tol=0, polish=False
    )


def _refutes(rival: Callable[[Objective, int, int], None], claim: Any, seed: int) -> bool:
    deadline, found = time.process_time() + SECONDS, []

    def objective(vector: Sequence[float]) -> float:
        if time.process_time() > deadline:
            raise _Stop
        if (values := _case(claim.over.family, vector)) is None:
            return 1e9
        if (outcome := evaluate(claim, values)).status in (Status.TIED, Status.UNDECIDED):
            outcome = settle(claim, values, AFFORDABLE)
        if outcome.status == Status.VIOLATED:
            found.append(values)
            raise _Stop
        return -outcome.score if math.isfinite(outcome.score) else 1e9

    size = sum(POINTS + 1 if field.per_point else 1 for field in claim.over.family.fields.values())
    with contextlib.suppress(_Stop):
        for restart in range(1000):
            rival(objective, size, 1000 * seed + restart)
    return bool(found)


def _ours(claim: Any, seed: int) -> bool:
    return explore(claim, EFFORTS["quick"], seed, thorough=False).violated


SEARCHES: dict[str, Callable[[Any, int], bool]] = {
    "ours": _ours,
    "Hypothesis": partial(_refutes, _with_hypothesis),
    "`differential_evolution`": partial(_refutes, _with_evolution),
}


def _seconds(search: str, id: str, seed: int) -> float:
    """They are infinite if it finds nothing."""
    claim = definition_of(importlib.import_module("tests.mutation.variants").MUTANTS[id])
    start = time.process_time()
    is_found = SEARCHES[search](claim, seed)
    return seconds if is_found and (seconds := time.process_time() - start) <= SECONDS else math.inf


def main() -> None:
    ids = [*importlib.import_module("tests.mutation.variants").MUTANTS]
    for id in ("conjecture", "brown-lower-constant", "large-n-types"):
        _seconds("ours", id, 0)  # compiles
    print(f"| search | found within {SECONDS:g} s, of {len(ids) * len(SEEDS)} | within 0.1 s | median time |")
    print("| --- | ---: | ---: | ---: |")
    with multiprocessing.get_context("fork").Pool(2) as pool:
        for search in SEARCHES:
            times = pool.starmap(_seconds, product([search], ids, SEEDS), chunksize=1)
            found = " | ".join(str(sum(one <= most for one in times)) for most in (SECONDS, 0.1))
            print(f"| {search} | {found} | {statistics.median(times):.3f} s |", flush=True)


if __name__ == "__main__":
    main()
