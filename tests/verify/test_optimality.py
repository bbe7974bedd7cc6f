from dataclasses import replace

import pytest

from cvartheory.claims.evidence import Trial
from cvartheory.verify.baudry2021 import theorem_2
from cvartheory.verify.baudry2021._optimality import measure, optimality


@pytest.fixture(scope="module")
def runs():
    instance = theorem_2.instances()[1]
    return measure(instance, "m-cvts", 150, 0), measure(instance, "u-ucb", 10, 0, horizon=1e5)


def test_the_criterion_fails_a_policy_that_is_not_optimal(runs):
    optimal, ucb = runs
    assert optimality([optimal], ucb, Trial(0, False)).passed
    assert not optimality([ucb], ucb, Trial(0, False)).passed
    assert not optimality([optimal], optimal, Trial(0, False)).passed  # a control that passes


@pytest.mark.parametrize("factor", [0.75, 0.8, 1.25])
def test_the_criterion_fails_a_wrong_kinf(runs, factor):
    optimal, ucb = runs
    wrong = replace(optimal, kinfs={k: factor * kinf for k, kinf in optimal.kinfs.items()})
    assert " 0 of 2 arms meet" in optimality([wrong], ucb, Trial(0, False)).summary
