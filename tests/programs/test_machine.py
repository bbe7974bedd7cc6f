"""The floats with their error must hold the value that Arb gives at a high precision."""

import operator
from random import Random

import numpy as np
import pytest

import cvartheory as ct
from cvartheory.arithmetic import operations
from cvartheory.arithmetic.balls import Evaluation
from cvartheory.arithmetic.enclosure import clauses_of
from cvartheory.interface.errors import BadInput, BadType
from cvartheory.programs import code, machine
from cvartheory.programs.recording import Recorder, exact_gene

OF_TWO = [operator.add, operator.sub, operator.sub, operator.mul, operator.truediv, operator.pow]
OF_TWO += [ct.maximum, ct.minimum, lambda a, b: ct.kl([a], [b])]
OF_ONE = [operator.neg, abs, ct.sqrt, ct.exp, ct.log, ct.floor, ct.ceil, ct.lgamma, ct.erfc, ct.sin, ct.cos]
OF_ONE += [ct.atan, ct.factorial, ct.expm1, ct.log1p, lambda a: 1 + a, lambda a: 1 - a, lambda a: a**-3]


def some_gene(rng):
    size = rng.choice(
        [0, 1, rng.randint(2, 40), rng.random(), 10 ** rng.uniform(-9, 4), 10 ** rng.uniform(-110, 110)]
    )
    return float(f"{size * rng.choice([1, 1, -1]):.{rng.choice([1, 3, 11])}g}")


def some_formula(seed, numbers):
    """Later steps reuse earlier ones, so digits often cancel."""
    rng, numbers = Random(seed), list(numbers)
    for _ in range(rng.randint(1, 5)):
        if rng.random() < 0.6:
            numbers.append(rng.choice(OF_TWO)(*rng.sample([numbers[-1], rng.choice(numbers)], 2)))
        else:
            numbers.append(rng.choice(OF_ONE)(numbers[-1]))
    return numbers[-1]


def truth_in_floats(condition, genes):
    """True, False, or None if the machine leaves it open."""
    recorder, program = Recorder(), code.Code()
    symbols = [recorder.gene(i) for i in range(len(genes))]
    test = Evaluation(tracer=recorder).run(lambda: recorder.test(clauses_of(condition(symbols))))
    at = np.array([len(program)])
    program.compute(recorder.steps, range(len(recorder.steps)))
    branch = program.branch(test)
    program.run(np.array([genes]), at, np.array([len(recorder.steps)]), marks=0)
    return {branch + 1: True, branch + 2: False}.get(int(at[0]))


def differs(seed, genes, number):
    return truth_in_floats(lambda symbols: some_formula(seed, symbols) != number, genes)


def faults_and_checks(seeds):
    """No value may be shown to differ from the true one, and none may be given where there is none."""
    faults, sharp = [], 0
    for seed in seeds:
        genes = [some_gene(Random(3 * seed + i)) for i in range(3)]
        try:
            true = Evaluation(4096).run(some_formula, seed, [ct.Enclosure(exact_gene(x)) for x in genes])
        except BadType as error:  # the factorial of a fraction, or of a ball that may hold a whole number
            if "/" not in str(error):
                continue
            true = None
        except (ZeroDivisionError, BadInput):
            true = None
        except (ArithmeticError, OverflowError, MemoryError):
            continue
        if true is None:  # it has no value
            faults += [(seed, genes)] if differs(seed, genes, 0) is not None else []
        else:
            faults += [(seed, genes)] if differs(seed, genes, true) else []
            sharp += bool(differs(seed, genes, Evaluation(4096).run(operator.mul, true, 1.000001)))
    return faults, sharp


def test_no_float_contradicts_arb_and_most_have_six_digits():
    faults, sharp = faults_and_checks(range(4000))
    assert not faults and sharp > 2000


def test_the_comparison_notices_a_wrong_operation(monkeypatch):
    monkeypatch.setitem(code._NUMBERS, operations.minimum, machine.MAXIMUM)
    assert faults_and_checks(range(200))[0]


@pytest.mark.parametrize(
    "condition",
    [
        lambda x: 1 - (1 - x[0]) > x[0] * 0.999,
        lambda x: (x[1] + x[0] + 2 * x[0]) - (x[1] + x[0]) > 1.999 * x[0],
        lambda x: ct.log((x[1] + x[0]) / x[1]) > 3.333 * x[0],
        lambda x: ct.exp(x[0]) - 1 > 0.999 * x[0],
        lambda x: ct.exp(-1e9 * x[1]) * x[0] ** 40 > ct.exp(-1.001e9 * x[1]),
    ],
)
def test_floats_see_what_lies_far_under_their_last_digit(condition):
    assert truth_in_floats(condition, [1e-110, 0.3]) is True


def test_a_difference_of_second_order_is_left_open():
    assert truth_in_floats(lambda x: ct.exp(x[0]) >= 1 + x[0], [1e-30]) is None
