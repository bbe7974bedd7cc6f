"""`make bench`: our search against two general tools, on the variants that are false only far out.

Each rival gets the time that our whole quick search takes on the variant, and the same evaluation of a case.
It sees a case as a vector in the unit cube, with each number on its natural scale.
"""

import contextlib
import importlib
import math
import time
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any

import hypothesis
from hypothesis import strategies as st
from scipy.optimize import differential_evolution

import cvartheory as ct
from cvartheory.claims.claim import definition_of
from cvartheory.claims.fields import Whole
from cvartheory.claims.outcome import Status, evaluate, settle
from cvartheory.claims.reals import Anchored
from cvartheory.kernel.numbers import Rational
from cvartheory.search.explore import explore
from cvartheory.search.record import AFFORDABLE, EFFORTS

POINTS, SEEDS = 12, (11, 12, 13)
Objective = Callable[[Sequence[float]], float]


class _Stop(BaseException):
    pass


def _case(family: Any, vector: Sequence[float]) -> dict[str, Any] | None:
    shares = (Rational(*float(u).as_integer_ratio()) for u in vector)
    values: dict[str, Any] = {}
    for name, field in family.fields.items():
        if isinstance(field, Anchored):
            low, high = field.span(values)
            values[name] = low + (high - low) * next(shares)
        elif isinstance(field, Whole):
            values[name] = field.low + int((field.top(values) - field.low) * next(shares))
        elif name == "support":
            size = 2 + int((min(field.most, POINTS) - 2) * next(shares))
            points = [*accumulate([next(shares) for _ in range(POINTS)][:size])]
            values[name] = tuple(x / (points[-1] or 1) for x in points)
        else:
            masses = [next(shares) for _ in range(POINTS)][: len(values["support"])]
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
        hypothesis.target(-objective(vector))

    check()


def _with_evolution(objective: Objective, size: int, seed: int) -> None:
    population = max(60 // size, 2)
    differential_evolution(
        objective, [(0, 1)] * size, seed=seed, popsize=population, maxiter=10**6, tol=0, polish=False
    )


def _refutes(claim: Any, rival: Callable[[Objective, int, int], None], seconds: float, seed: int) -> bool:
    deadline, found = time.perf_counter() + seconds, []

    def objective(vector: Sequence[float]) -> float:
        if time.perf_counter() > deadline:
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


def main() -> None:
    variants = importlib.import_module("tests.mutation.variants")
    for id in ("lemma-1", "lemma-9-lower"):
        ct.probe(id)  # compiles
    print(
        "| variant | seconds | ours | Hypothesis with `target` | `differential_evolution` |\n|" + " --- |" * 5
    )
    for id in variants.FAR_OUT:
        claim, start = definition_of(variants.MUTANTS[id]), time.perf_counter()
        ours = sum(explore(claim, EFFORTS["quick"], seed, thorough=True).violated for seed in SEEDS)
        seconds = (time.perf_counter() - start) / len(SEEDS)
        rivals = (
            sum(_refutes(claim, one, seconds, seed) for seed in SEEDS)
            for one in (_with_hypothesis, _with_evolution)
        )
        print(f"| {id} | {seconds:.1f} | {' | '.join(map(str, (ours, *rivals)))} |", flush=True)


if __name__ == "__main__":
    main()
