"""The search in batches, against the claim's own function."""

import functools
import math
import random
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import cvartheory as ct
from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.claims.catalogue import every_claim
from cvartheory.claims.claim import definition_of
from cvartheory.claims.outcome import Status, evaluate, settle
from cvartheory.kernel.work import BadInput
from cvartheory.programs import machine
from cvartheory.programs.tree import BITS
from cvartheory.search.compiled import Compiled
from cvartheory.search.explore import explore
from cvartheory.search.record import AFFORDABLE, EFFORTS
from cvartheory.tails import exact
from cvartheory.verdicts.verdict import judge
from tests.mutation.variants import MUTANTS

numbers = ct.cases.numbers
CLAIMS = {id: definition_of(one) for id, one in (every_claim() | MUTANTS).items() if one.over is not None}
MEANINGS = {machine.HOLDS: Status.HOLDS, machine.VIOLATED: Status.VIOLATED, machine.SKIPPED: Status.SKIPPED}


def claim_of(function, over, **options):
    return ct.claim("mine", over=over, **options)(function)


def searched(function, over, seed=0, **options):
    return explore(definition_of(claim_of(function, over, **options)), EFFORTS["quick"], seed, thorough=True)


def in_balls(compiled, row):
    try:
        return Evaluation(BITS).run(rounding, compiled.in_balls, row)[0]
    except (ArithmeticError, BadInput):
        return machine.STUCK


@np.errstate(all="ignore")
def compared(claim, count=24):
    """How many cases the program decides in floats or in balls. It raises if the function differs on one."""
    rng, compiled = np.random.default_rng(0), Compiled(claim, claim.family, operations=6000)
    rows = claim.family.drawn_rows(compiled.genome, rng, count)
    rows[::2] = compiled.genome.moved(rng, rows[::2].copy())
    (ends, out), decided = compiled.run(rows, eager=True), 0
    for row, end, score in zip(rows.tolist(), ends.tolist(), out[:, 0], strict=True):
        if end in (machine.OUTSIDE, machine.STUCK):
            continue
        values = compiled.values(row)
        assert claim.family.problem(values) is None
        for answer in {end, in_balls(compiled, row)} & MEANINGS.keys():
            if not (outcome := evaluate(claim, values)).final:
                outcome = settle(claim, values, AFFORDABLE)
            assert outcome.status == MEANINGS[answer] or not outcome.final, (values, outcome)
            if answer == end != machine.SKIPPED and outcome.relation and abs(outcome.score) < 1e5:
                assert score <= outcome.score + 1e-3 * (1 + abs(score)) or answer == machine.VIOLATED, values
            decided += answer != machine.SKIPPED
    return decided


@pytest.mark.parametrize("part", range(4))
def test_the_program_agrees_with_the_function_on_the_whole_catalogue(part):
    counts = [compared(claim) for claim in [*CLAIMS.values()][part::4] if claim.family]
    assert sum(count > 0 for count in counts) > 0.6 * len(counts)


def test_that_comparison_notices_a_wrong_twin(monkeypatch):
    right = exact.on_arrays

    def doubled(ends, sizes, results):
        right(ends, sizes, results)
        results[sizes > 0, 2] += 1

    monkeypatch.setattr(exact, "on_arrays", doubled)
    with pytest.raises(AssertionError):
        compared(CLAIMS["lemma-1-sharp"])


@pytest.mark.parametrize("id", ["lemma-2b", "pinsker", "lemma-7", "stirling"])
def test_batches_decide_more_cases_and_come_as_close(id):
    claim = replace(CLAIMS[id], share=0.2)
    fast, plain = (explore(replace(claim, compiled=x), EFFORTS["quick"], 0, True) for x in (True, False))
    assert fast.tally and not plain.tally and not fast.violated
    assert fast.cases > 1.2 * plain.cases and fast.closest.score > plain.closest.score - 0.02


def test_each_case_of_a_finite_family_counts_once():
    search = searched(
        lambda c: ct.sqrt(c.n * c.n + c.k * c.k) >= c.n, numbers(n=range(1, 11), k=range(-3, 4))
    )
    assert search.tally and search.cases == 70


def test_a_case_that_nothing_decides_is_not_counted():
    """Above 700 a side is 0·∞."""
    search = searched(
        lambda c: c.n * (c.n <= 700 or 0 * ct.Enclosure(math.inf)) >= 1, numbers(n=range(1, 1001))
    )
    assert search.tally and 600 < search.cases <= 700 and search.outcomes(Status.UNDECIDED)


@pytest.mark.parametrize(
    ("function", "over"),
    [
        (
            lambda c: ct.exp(c.x) >= 1 + c.x + c.x**2 / 2 + c.x**2 * 1e-11 * (c.x < 1e-40) * (c.x > 1e-45),
            numbers(x=(0, 1)),
        ),
        (lambda c: c.n * c.n % 20011 != 13137**2 % 20011, numbers(n=range(10_000, 20_000))),
        (lambda c: (c.n % 10 != 3) | (c.n < 10**29) | (c.n > 9 * 10**29), numbers(n=range(1, 10**30))),
        (lambda c: ct.sum(range(int(c.n))) != 136, numbers(n=range(1, 30), x=(0, 1))),
        (
            lambda c: ct.Enclosure(len(c.v)) != 7 + (sum(c.v) < 5.5),
            numbers(v=ct.cases.vector((0, 1), range(1, 8))),
        ),
    ],
)
def test_a_fault_in_a_small_part_of_the_range_is_refuted(function, over):
    assert judge(claim_of(function, over), "quick", 0, thorough=False).verdict == "refuted"


def test_an_error_in_a_part_that_the_conclusion_does_not_use_is_found():
    def function(case):
        ct.sqrt(abs(case.x - 0.71) - 0.002)
        return case.x >= 0

    assert "sqrt of a negative number" in searched(function, numbers(x=(0, 1))).error


def test_inputs_that_lose_their_meaning_are_an_error():
    search = searched(lambda c: c.replace(alpha=c.alpha + (c.M == 7)).kinf >= 0, ct.cases.law(max_points=8))
    assert "alpha must lie in (0, 1]" in search.error


def test_a_function_that_differs_from_its_program_gets_the_plain_search():
    rng = random.Random(0)
    search = searched(
        lambda c: c.x + 1 <= 3 + ct.Enclosure(rng.randrange(1000)), numbers(x=(0, 1)), share=0.2
    )
    assert search.tally is None and search.cases == len(search.decided) > 300


def test_a_cache_keeps_no_symbol():
    harmonic = functools.cache(lambda n: ct.sum(lambda k: 1 / k, 1, n))
    search = searched(lambda c: harmonic(int(c.n)) + c.x >= ct.log(c.n + 1), numbers(n=range(1, 9), x=(0, 1)))
    assert search.tally and not search.error and not search.violated


def test_a_seed_gives_one_search():
    first, second = (
        explore(replace(CLAIMS["lemma-1"], share=0.1), EFFORTS["quick"], 5, True) for _ in range(2)
    )
    assert [*first.seen] == [*second.seen] and first.cases == second.cases


def test_memory_does_not_grow_with_the_cases():
    def peak(share):
        tracemalloc.start()
        cases = searched(lambda c: c.x * c.y <= c.x + c.y + 1, numbers(x=(0, 1), y=(0, 1)), share=share).cases
        found, _ = tracemalloc.get_traced_memory()[::-1], tracemalloc.stop()
        return cases, found[0]

    peak(0.05)
    (few, small), (many, large) = peak(0.3), peak(3)
    assert many > 7 * few and large < 2 * small


def test_a_small_family_is_listed_and_counted_however_large_its_numbers_are():
    assert searched(lambda c: ct.log(c.n) <= 200, numbers(n=range(10**16, 10**16 + 300))).cases == 300
    assert searched(lambda c: c.n * c.k >= 1, numbers(n=range(1, 201), k=range(1, 101))).cases > 19_800


def test_hypotheses_that_few_cases_meet_get_the_plain_search():
    over = numbers(x=(0, 1), y=(0, 1)).filter(lambda c: c.x + 2 * c.y == 1)
    search = searched(lambda c: c.x * c.y <= 0.2, over, share=0.2)
    assert search.tally is None and search.cases > 100


def test_a_count_that_rests_on_an_irrational_number_takes_the_right_way():
    def function(case):
        count = int(ct.floor(case.x * ct.sqrt(8)))
        return sum(case.y > k / 4 for k in range(count + 1)) + case.x <= 2.5

    assert compared(definition_of(claim_of(function, numbers(x=(0, 1), y=(0, 1)))), count=300) > 150
