"""What `benchmarks/release.py` measures. It runs under this tree and under an earlier release alike.

`python measures.py NAME [PART]` prints a line of JSON. Times are those of the processor, after a warm-up.
"""

import json
import math
import resource
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import cvartheory as ct
from cvartheory.claims.catalogue import paper_claims
from cvartheory.claims.claim import claim_from, definition_of
from cvartheory.verdicts import verdict

exp, log, numbers = ct.exp, ct.log, ct.cases.numbers
OPEN, LINE = ct.cases.interval(0, 1, "()"), (-math.inf, math.inf)
SEEDS = range(11, 31)


def _claims(table: dict[str, tuple[Any, Callable[..., Any]]]) -> list[ct.Claim]:
    return [ct.claim(id, over=over)(function) for id, (over, function) in table.items()]


def _coin(p: Any) -> ct.Discrete:
    return ct.Discrete([0, 1], [1 - p, p])


NUMBERS = {
    "the tangent of exp": (numbers(x=(0, 3)), lambda c: exp(c.x) >= 1 + c.x),
    "a lower bound on log": (numbers(x=(0, math.inf)), lambda c: c.x / (1 + c.x) <= log(1 + c.x)),
    "two means": (numbers(x=(0, 10), y=(0, 10)), lambda c: c.x * c.y <= (c.x**2 + c.y**2) / 2),
    "Pinsker for two coins": (numbers(p=(0, 1), q=OPEN), lambda c: ct.kl(c.p, c.q) >= 2 * (c.p - c.q) ** 2),
    "Hoeffding's lemma": (
        numbers(p=(0, 1), t=LINE),
        lambda c: 1 - c.p + c.p * exp(c.t) <= exp(c.p * c.t + c.t**2 / 8),
    ),
    "Young": (
        numbers(a=(0, 10), b=(0, 10), p=(1.01, 9)),
        lambda c: c.a * c.b <= c.a**c.p / c.p + c.b ** (c.p / (c.p - 1)) * (c.p - 1) / c.p,
    ),
    "a power under exp": (
        numbers(x=(0, 5), n=range(1, 1000)).filter(lambda c: c.x <= c.n),
        lambda c: (1 - c.x / c.n) ** c.n <= exp(-c.x),
    ),
}
LAWS = [
    "lemma-1",
    "lemma-1-sharp",
    "lemma-2a",
    "lemma-2b",
    "lemma-5-sharp",
    "lemma-7",
    "lemma-9-lower",
    "pinsker",
]
SAMPLES = {
    "two coins": (
        numbers(p=(0, 1), n=range(1, 201), t=(0, 1)),
        lambda c: (
            ct.samples(_coin(c.p), c.n).expectation(
                lambda a: ct.samples(_coin(c.p), c.n).probability(lambda b: a.mean - b.mean >= c.t)
            )
            <= exp(-c.n * c.t**2)
        ),
    ),
    "a bootstrap on three points": (
        ct.cases.law(support="unit", max_points=3, alpha=None, n=range(1, 41)),
        lambda c: (
            ct.samples(c.law, c.n).expectation(
                lambda a: ct.samples(a, c.n).expectation(lambda b: (b.mean - a.mean) ** 2)
            )
            <= 1 / (4 * c.n)
        ),
    ),
}
SUPREMA = {
    "a smooth peak": lambda: ct.supremum(
        lambda x: ct.supremum(lambda y: x * y * exp(-x - y * y), 0, 2), 0, 3
    ),
    "a triangle": lambda: ct.supremum(lambda x: ct.supremum(lambda y: y * (x - y) * (1 - x), 0, x), 0, 1),
    "a saddle": lambda: ct.infimum(
        lambda x: ct.supremum(lambda y: (x - 0.7) ** 2 + x * y - y * y, -1, 1), -1, 1
    ),
}


def _searched(claim: ct.Claim, seed: int = 0, thorough: bool = True) -> tuple[Any, float]:
    start = time.process_time()
    search = verdict.explore(definition_of(claim), verdict.EFFORTS["quick"], seed, thorough)
    return search, time.process_time() - start


def _warm_up(claim: ct.Claim) -> None:
    _searched(claim_from(replace(definition_of(claim), share=0.03)))


def _rates(claims: list[ct.Claim], seeds: int = 2) -> dict[str, Any]:
    """The distinct cases that a quick search decides, and its seconds."""
    found = {}
    for claim in claims:
        _warm_up(claim)
        runs = [_searched(claim, seed) for seed in range(seeds)]
        cases = sum(getattr(search, "cases", None) or len(search.decided) for search, _ in runs)
        found[claim.id] = cases / seeds, sum(seconds for _, seconds in runs) / seeds
    return found


def suprema() -> dict[str, Any]:
    """The seconds for one case of a claim."""
    from cvartheory.claims.outcome import Status, evaluate

    found = {}
    for claim in _claims({id: (numbers(c=(1, 2)), lambda c, f=f: f() <= c.c) for id, f in SUPREMA.items()}):
        definition, start = definition_of(claim), time.process_time()
        assert definition.family and evaluate(definition, definition.family.typical()).status == Status.HOLDS
        found[claim.id] = 1, time.process_time() - start
    return found


def faults(part: str) -> dict[str, Any]:
    """For each fault and seed: if it is refuted, and the seconds to a violation and to the verdict."""
    from variants import MUTANTS

    for id in ("near-one", "union-exponent", "large-n-types", "brown-lower-constant"):
        _warm_up(MUTANTS[id])
    explore, searching, found = verdict.explore, [0.0], {}

    def timed(*arguments: Any) -> Any:
        search = explore(*arguments)
        searching[0] = time.process_time()
        return search

    verdict.explore = timed  # type: ignore[assignment]
    for id, claim in MUTANTS.items():
        for seed in SEEDS[int(part) :: 2]:
            start = time.process_time()
            is_refuted = verdict.judge(claim, "quick", seed, thorough=False).verdict == "refuted"
            found[f"{id} {seed}"] = is_refuted, searching[0] - start, time.process_time() - start
    return found


def memory(share: str) -> dict[str, Any]:
    """The peak of the whole process, in MB."""
    for claim in [paper_claims()["lemma-2b"], _claims(NUMBERS)[3]]:
        _searched(claim_from(replace(definition_of(claim), share=float(share))))
    return {"peak": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024}


MEASURES: dict[str, Callable[..., dict[str, Any]]] = {
    "numbers": lambda: _rates(_claims(NUMBERS)),
    "laws": lambda: _rates([paper_claims()[id] for id in LAWS]),
    "samples": lambda: _rates(_claims(SAMPLES), seeds=1),
    "suprema": suprema,
    "faults": faults,
    "memory": memory,
}

if __name__ == "__main__":
    print(json.dumps(MEASURES[sys.argv[1]](*sys.argv[2:])))
