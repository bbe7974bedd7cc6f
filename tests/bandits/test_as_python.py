"""A user's policy gives what a plain loop in Python gives, or stops as it does."""

import math
import multiprocessing
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

import numba
import numpy as np
import pytest

import cvartheory as ct
from cvartheory.bandits.own import checked_run, digits, vetted

VALUES = [0.5, 0.8]  # each arm always gives the same reward, so the plain loop needs no generator
WIDTH = 1.0


def plain(index, horizon):
    counts = [0, 0]
    for t in range(1, horizon + 1):
        scores = [
            index(np.full(n, x), t, horizon, 0.5, 1.0, None) for n, x in zip(counts, VALUES, strict=True)
        ]
        counts[max((0, 1), key=lambda k: (scores[k], -counts[k]))] += 1
    return counts


def simulated(index, horizon, **options):
    """The pulls, and the reason why the policy ran as Python."""
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        arms = [[value] for value in VALUES]
        result = ct.simulate(arms, ct.policy("mine")(index), 0.5, horizon, runs=1, upper=1, **options)
    return result.pulls[0, -1].tolist(), " ".join(
        str(one.message) for one in notes if one.category is UserWarning
    )


def ucb(level):
    def index(rewards, t, horizon, alpha, upper, rng):
        n = len(rewards)
        return rewards.mean() + math.sqrt(level(rewards, t, horizon) / n) if n else math.inf

    return index


@pytest.fixture
def unchecked(monkeypatch):
    """Only the first round is compared with Python, so that the guards alone are tested."""
    monkeypatch.setattr(checked_run, "_checked_rounds", lambda job: {1, int(job.times[-1]) + 1})


def textbook(rewards, t, horizon, alpha, upper, rng):
    level = math.log(2 * horizon**2) + math.log(9 * t * float(horizon) ** 8)
    return rewards.mean() + math.sqrt(level / len(rewards)) if len(rewards) else math.inf


def late_overflow(rewards, t, horizon):
    return (t**8 % 7 if t in (300, 301) else 3) + (9 if t == 400 and t * 2**32 * 2**32 > 0 else 0)


def mixed_and_overlapping(rewards, t, horizon):
    steps = np.arange(6.0)
    steps[1:] -= steps[:-1]
    return steps[5] + (max(t * 2**20 + 1, 0.5) * (2**31 + 1) % 7 if t > 995 else max(t / 701 - 1, 0))


@pytest.mark.parametrize("index", [textbook, ucb(late_overflow), ucb(mixed_and_overlapping)])
def test_arithmetic_keeps_its_meaning_and_the_policy_stays_compiled(unchecked, index):
    assert simulated(index, 1000) == (plain(index, 1000), "")


def list_of_integers(rewards, t, horizon):
    levels = [0] * 2
    levels[1] = 0.9
    return levels[1]


def with_a_handler(rewards, t, horizon):
    try:
        return math.log(t - 50)
    except ValueError:
        return 1.0


def set_in_a_loop(rewards, t, horizon):
    for reward in rewards:
        last = reward
    return last


def recursive(rewards, t, horizon):
    return 1.0 if t < 2 else 1 + recursive(rewards, t // 2, horizon)


@pytest.mark.parametrize(
    ("level", "reason"),
    [
        (lambda rewards, t, horizon: t**9 % 11, "too large"),
        (lambda rewards, t, horizon: 1.0 * ((rewards[0] > 0) + (rewards[0] < 1)), "add(bool, bool)"),
        (list_of_integers, "write 0.0"),
        (with_a_handler, "`try`"),
        (recursive, "recursive"),
        (set_in_a_loop, "may read last before it is set"),
        (lambda rewards, t, horizon: math.log(9 * t * horizon**8), "write float(t)**9"),
        (lambda rewards, t, horizon: 1 + round(0.3 * 0.5, 1), "round(float64, int64)"),
        (lambda rewards, t, horizon: np.argsort(np.arange(40) % 3)[5], "np.argsort(array"),
        (lambda rewards, t, horizon: max([t, 5], key=abs), "test_as_python.py is `(lambda"),
    ],
)
def test_what_cannot_be_compiled_faithfully_runs_as_python(unchecked, level, reason):
    pulls, note = simulated(ucb(level), 400)
    assert pulls == plain(ucb(level), 400) and reason in note


def faulty(rewards, t, horizon):
    """The horizon chooses the fault, so that one compilation serves for all."""
    fault = horizon - 100
    if t != 77:
        return 1.0
    if fault == 0:
        return rewards[len(rewards)]
    if fault == 1:
        return 2 / int(0.001 * t)
    if fault == 2:
        return min(1.0, math.sqrt(-t))
    if fault == 3:
        return min(1.0, math.exp(10 * t))
    if fault == 4:
        return min(1, abs(int(t * math.inf)))
    return [1.0, 2.0][t] if fault == 5 else rewards[np.array([True])].sum()


@pytest.mark.parametrize("horizon", range(100, 107))
def test_a_policy_stops_where_python_stops(unchecked, horizon):
    assert simulated(ucb(faulty), 76)[1] == ""
    with pytest.raises(Exception) as python:
        plain(ucb(faulty), horizon)
    with pytest.raises(ValueError, match=f"in round 77 of run 0 raised {python.typename}"):
        simulated(ucb(faulty), horizon)


def test_a_draw_is_refused_where_numpy_refuses_it(unchecked):
    def index(rewards, t, horizon, alpha, upper, rng):
        return rng.integers(3) + rng.uniform(0, t) + rng.normal(0.0, scale=77.5 - t)

    assert simulated(index, 77)[1] == ""
    with pytest.raises(ValueError, match=r"round 78 .*scale < 0"):
        simulated(index, 99)


def test_a_difference_in_the_last_digit_is_found_in_a_round_that_is_compared(monkeypatch):
    monkeypatch.setattr(vetted, "ROWS", [(["pow"], "fi", None), *vetted.ROWS])
    note = simulated(lambda rewards, t, *_: (t / 7) ** 5, 50)[1]
    assert "of run 0 its compiled form gives arms[0] the score" in note


@numba.njit
def jitted_width():
    return WIDTH


def test_a_changed_constant_is_seen_everywhere(unchecked, monkeypatch, tmp_path):
    (tmp_path / "my_settings.py").write_text("C = 1.0\n\ndef doubled():\n    return 2 * C\n")
    monkeypatch.syspath_prepend(tmp_path)
    settings = __import__("my_settings")
    index = ucb(lambda rewards, t, horizon: settings.C + settings.doubled() + jitted_width())
    jitted_width()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for c, width, executor in ((1.0, 1.0, None), (3.0, 1.0, None), (3.0, 9.0, None), (0.5, 2.0, pool)):
            settings.C = c
            monkeypatch.setitem(globals(), "WIDTH", width)
            wanted = plain(ucb(lambda *_, level=3 * c + width: level), 500)
            assert simulated(index, 500, executor=executor) == (wanted, "")
    del sys.modules["my_settings"]


def test_a_compiled_sum_has_every_digit_of_numpys():
    both = numba.njit(lambda values: (digits.total(values), digits.mean(values[::-2])))
    values = np.random.default_rng(0).random(20_000)
    for size in (*range(1, 2200), 8193, 20_000):
        assert both(values[:size]) == (values[:size].sum(), values[:size][::-2].mean())
