"""The public surface, and the kinds of input that it takes."""

import inspect
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import cvartheory as ct

LAW = ct.Discrete([0, 0.5, 1], [0.25, 0.5, 0.25])
KINDS = {
    "list": list,
    "array": np.array,
    "float32": lambda values: np.array(values, np.float32),
    "column": lambda values: pd.Series(values, index=range(9, 9 - len(values), -1)),
    "nullable column": lambda values: pd.Series(values, dtype="Float64"),
    "fractions": lambda values: [*map(Fraction, values)],
}


@pytest.mark.parametrize("name", ct.__all__)
def test_a_public_name_loads_and_a_function_has_an_example(name):
    value = getattr(ct, name)
    assert inspect.getdoc(value)
    assert ">>>" in value.__doc__ or not inspect.isfunction(value)


def test_help_loads_nothing_heavy():
    program = (
        "import sys; sys.modules.update(cvxpy=None, matplotlib=None, numba=None);"
        "from cvartheory.cli.app import main; main()"
    )
    assert b"reproduce" in subprocess.check_output([sys.executable, "-c", program, "--help"])


def answers(kind, number):
    support, probs, half, c = kind([0, 0.5, 1]), kind([0.25, 0.5, 0.25]), number(0.5), number(0.375)
    law = ct.Discrete(support, probs)
    return [
        ct.cvar(support, half),
        ct.cvar(ct.GaussianMixture(support, half, probs), half),
        ct.kinf(law, c, half, upper=number(2)).value,
        ct.kinf(support, c, half, digits=20).value,
        ct.crossing_probability(support, kind([3, 4, 3]), c, half).value,
        ct.deviation_probability(support, 10, number(0.125), half, side="upper").value,
        ct.simulate([support, probs], "u-ucb", half, 50, runs=2, seed=0, upper=kind([1, 2])).pulls.tolist(),
        ct.probe("lemma-1", {"n": kind([10, 20])}, support=support, beta=kind([3, 4, 3]), c=c).truth.tolist(),
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_sequence_gives_the_same_answers(kind):
    assert answers(KINDS[kind], Fraction if kind == "fractions" else np.float64) == answers(tuple, float)


def test_a_data_frame_gives_arms_and_a_missing_value_is_named():
    frame = pd.DataFrame({"a": [0, 1.0], "b": [0.5, 0.25]})
    assert ct.simulate(frame, "u-ucb", 0.5, 10, runs=1).gaps.tolist() == [0.25, 0]
    with pytest.raises((ValueError, TypeError), match=r"dist\[1\]"):
        ct.cvar(pd.Series([1, None], dtype="Float64"), 0.5)


@pytest.mark.parametrize(
    "sample",
    [
        lambda seed: ct.crossing_probability([0, 1], [3, 3], 0.6, 1, method="tilted", seed=seed).value,
        lambda seed: ct.deviation_probability(LAW, 9, 0.1, 1, side="upper", method="plain", seed=seed).value,
        lambda seed: ct.simulate([LAW, LAW], "u-ucb", 1, 500, runs=5, seed=seed).pulls.tolist(),
    ],
)
def test_a_generator_seeds_and_is_advanced(sample):
    rng = np.random.default_rng(0)
    assert sample(np.random.default_rng(0)) == sample(rng) != sample(rng)


def test_results_print_in_a_terminal_and_a_notebook():
    results = [
        ct.kinf(LAW, 0.4, 0.5),
        ct.crossing_probability([0, 1], [2, 2], 0.5, 1),
        ct.simulate([LAW, [0.5]], "u-ucb", 0.5, 10, runs=2),
        ct.probe("lemma-1", {"n": [10, 20]}),
    ]
    for result, word in zip(results, ("enclosure", "exact", "standard error", "2 holds"), strict=True):
        assert word in repr(result) and repr(result).count("\n") < 8
        assert word in result._repr_html_() and result._repr_html_().startswith("<table>")


@pytest.mark.parametrize(
    ("call", "instead"),
    [
        (lambda: ct.kinf(np.arange(1000), 600, 0.5, method="primal"), "method='dual'"),
        (lambda: ct.kinf(LAW, 0.4, 0.5, digits=10**6), "fewer"),
        (lambda: ct.kinf(np.arange(1000), 600, 0.5, digits=30), "floats"),
        (lambda: ct.crossing_probability([0, 1], [10**9, 10**9], 0.6, 1), "tilted"),
        (lambda: ct.crossing_probability([0, 1], [2, 2], 0.6, 1, method="plain", draws=10**12), "tilted"),
        (lambda: ct.deviation_probability(np.arange(50), 1000, 0.1, 0.5, side="upper"), "plain"),
        (lambda: ct.simulate([LAW, LAW], "b-cvts", 0.5, 10**12), "skip"),
        (lambda: ct.simulate([LAW, LAW], "m-cvts", 0.5, 1e200, method="skip"), "kinf"),
        (lambda: ct.simulate([LAW, LAW], "b-cvts", 0.5, 10, runs=10**9), "seeds"),
        (lambda: ct.simulate([LAW, LAW], "b-cvts", 0.5, 10**4, runs=10**7), "fewer checkpoints"),
        (lambda: ct.probe("lemma-1", {"n": range(10, 1000), "c": np.linspace(0.4, 0.9, 1000)}), "coarser"),
    ],
)
def test_a_refusal_past_a_limit_names_what_to_use(call, instead):
    with pytest.raises(ValueError, match=f"above the limit.*{instead}"):
        call()
