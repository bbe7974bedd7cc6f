"""Huge numbers and endless claims get a verdict. Without the limits, these tests hang or abort."""

import math
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

import cvartheory as ct
from cvartheory.claims.claim import definition_of
from cvartheory.claims.outcome import Status, settle
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.work import check_limits
from cvartheory.verdicts import verdict
from cvartheory.workers.limits import limit
from tests.prover.tasks import run, task_of


def claim_of(function, **ranges):
    return ct.claim("mine", over=ct.cases.numbers(**ranges))(function)


@pytest.mark.parametrize(
    ("function", "side"),
    [
        (lambda c: c.x**10000 <= c.x, (0, 1)),
        (lambda c: c.x**10**10 <= c.x, (0, 1)),
        (lambda c: (3 * c.x) ** 10**10 <= 3 * c.x, (0, 0.3)),
        (lambda c: (c.x**10**9 - 1) / (c.x - 2) >= 0, (0, 1)),
        (lambda c: c.x >= 1, (10**16, math.inf)),
        (lambda c: c.x <= -1, (-math.inf, -(10**400))),
    ],
)
def test_huge_numbers_are_no_obstacle(function, side):
    assert ct.prove(claim_of(function, x=side)).verdict == "proved"


def test_a_polynomial_that_is_slow_to_factor_is_left_alone():
    """FLINT could not be interrupted in it."""
    (slow,), box = task_of("x^199 - y^199 >= 0")
    (quick,), _ = task_of("x^9 - y^9 >= 0")
    assert [len(run(algebra_on(box).factors, sign.term).powers) for sign in (slow, quick)] == [1, 3]


def endless(case):
    while True:
        pass


def long_sum(case):
    return sum(case.x**j for j in range(1, 10**9)) <= 10**9


def test_a_proof_ends_at_its_limit_and_gives_the_timer_back():
    handler = signal.getsignal(signal.SIGALRM)
    with ThreadPoolExecutor(1) as pool:  # which no signal reaches
        in_a_thread = pool.submit(ct.prove, claim_of(long_sum, x=(0, 1)), 0.1).result()
    for result in (ct.prove(claim_of(endless, x=(0, 1)), 0.1), in_a_thread):
        assert (result.verdict, result.open_share) == ("inconclusive", 1) and "time ran out" in result.reason
    assert signal.getsignal(signal.SIGALRM) is handler and signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_a_proof_that_uses_up_its_own_time_does_not_cut_short_its_caller():
    with limit(600) as allowed:
        assert ct.prove(claim_of(endless, x=(0, 1)), 0.1).verdict == "inconclusive"
    assert not allowed.late


def test_a_claim_that_catches_the_limit_gives_no_outcome():
    def catching(case):
        try:
            return case.x + 1 >= 0
        except BaseException:
            return case.x > 5

    with limit(operations=0) as allowed:
        settle(definition_of(claim_of(catching, x=(0, 1))), {"x": ct.Enclosure(1)._value})
    assert allowed.reached and not allowed.late


def test_the_short_proof_counts_the_work_inside_a_claim(monkeypatch):
    runs = []

    def heavy(case):
        runs.append(check_limits(10**4))
        return sum(ct.binomial(case.n, j) for j in range(case.k, case.k + 1)) <= 2**case.n

    claim = claim_of(heavy, n=range(400), k=range(400))
    monkeypatch.setitem(verdict.EFFORTS, "quick", type(verdict.EFFORTS["quick"])(10, 10, 0, 1))
    found = verdict.judge(claim, "quick", 0)
    assert found.verdict == "supported" and not found.cut_short and len(runs) < 1000


def test_a_number_that_would_not_fit_in_memory_is_never_written_out():
    with pytest.raises(ArithmeticError, match="too large to round"):
        math.floor(ct.Enclosure(2) ** 10**12)
    mass = ct.exp(-(10**15))
    assert 0.5 < ct.cases.build([0, 1], probs=[mass, 1 - mass], alpha=0.5).cvar < 1.5
    huge = claim_of(
        lambda c: ct.cases.build([0, ct.exp(10**15 * c.x)], probs=[0, 1], alpha=1).cvar >= 0, x=(0, 1)
    )
    assert settle(definition_of(huge), {"x": ct.Enclosure(1)._value}).status == Status.UNDECIDED
