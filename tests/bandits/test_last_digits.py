"""Compiled code gives Python's value to the last digit, or raises an error, or is refused."""

import functools
import math
import sys
import types
from contextlib import suppress

import numba
import numpy as np
import pytest

from cvartheory.bandits.own.compiler import Widens, compiled_as_python

# x and y are floats, i and j integers, v and w arrays of floats, and k one of integers.
COMPILED = [
    "r = x**2 + 2**y",
    "r = float(3 * i**3 * j**2)",
    "r = i ** (j % 70 - 1) % 7",
    "r = np.exp(x) + np.log1p(y)",
    "r = (v**x).sum()",
    "r = v.std()",
    "a = None if x > 1 else i; r = a * j * j % 7 if a is not None else 1",
    "k[0] = x; r = k[0]",
    "v += w; r = v[0]",
    "r = ((v + 1) * overwrite(v))[0]",
    "r = rng.integers(i, j)",
    "r = rng.normal(0.0, x)",
    "r = rng.beta(x * x, y * y)",
]
# In each of these, numba holds an integer of Python's as a float.
MIXED = [
    "r = (k * max(j, x))[0] % 7",
    "r = (k ** (j % 5 - 2 if x > 1 else y))[0]",
    "r = k[0] ** -1 if x > 2 else 1.0",
    "r = (2.0 * max(i, x)) ** 4 + np.full(1, 0.0)[0]",
    "r = (1 / (v * -max(0, x)))[0]",
    "a = np.full(1, max(i, x)); a[0] = 0.5; r = a[0]",
    "r = cube(max(i, x)) % 7",
    "a = [x]; a.append(i); r = cube(a[1]) % 7",
    "r = cube(either(i, x)) % 7",
    "r = (k[0] if x > 1 else y) ** -1",
    "a = np.array([i if x > 1 else y]); a[0] = 0.5; r = a[0]",
    "r = cube(sum(v[:0]) + i) % 7",
]
REFUSED = [
    "r = i << j",
    "r = np.dot(v, w)",
    "r = math.hypot(x, y)",
    "r = np.arange(x, y, 0.1)[-1]",
    "r = math.copysign(1, -max(0, x))",
    "a = v[0] > 0 if x > 0 else 2; r = a + a",
    "r = 1.0 if x is y else 0.0",
    "r = np.zeros((2, 2))[0, 0]",
    "r = max([x, math.nan])",
    "r = 1.0 if 2**60 + 1 == x else 0.0",
    "r = x; print(x)",
    "settings.W[0] = x; r = x",
    "r = by_name(x, y)",
]
HELPERS = """
def cube(a):
    return a * a * a

def either(a, b):
    if b > 1:
        return a
    return b

def overwrite(values):
    values[0] = 5.0
    return 1.0

def by_name(a, *, b):
    return a + b
"""
FLOATS = [0.0, -0.0, 1.0, -1.0, 2.0, 0.5, 0.03, 1e-320, 1e19, 1e308, math.inf, -math.inf, math.nan]
INTEGERS = [0, 1, -1, 2, 3, 5, 64, -70, 1_000_003, 2**31 + 1]


def function_of(lines):
    """One function for all the lines, so that they share a compilation."""
    body = "".join(f"    if line == {n}:\n        {text}; return float(r)\n" for n, text in enumerate(lines))
    names = {
        "np": np,
        "math": math,
        "settings": types.ModuleType("mine"),
        "__name__": "mine",
    }
    vars(names["settings"]).update(W=np.ones(2))
    exec(f"{HELPERS}\ndef f(line, i, j, x, y, v, w, k, rng):\n{body}    return 0.0", names)
    return names["f"]


def cases(count):
    rng = np.random.default_rng(0)

    def real():
        return FLOATS[rng.integers(len(FLOATS))] if rng.random() < 0.2 else rng.uniform(-1, 3)

    for _ in range(count):
        size = rng.choice([0, 1, 2, 3, 20])
        v, w = (np.array([real() for _ in range(n)]) for n in (size, rng.choice([size, size, 2])))
        yield *rng.choice(INTEGERS, 2).tolist(), real(), real(), v, w, rng.choice(INTEGERS, 2)


CASES = [*cases(2000)]


def compiled(function, mixes):
    inner = compiled_as_python(function, mixes)
    entry = numba.njit(lambda line, i, j, x, y, v, w, k, rng: inner(line, i, j, x, y, v, w, k, rng))
    return entry.compile(tuple(map(numba.typeof, (0, *CASES[0], np.random.default_rng()))))


@functools.cache
def both(mixes):
    function = function_of(MIXED if mixes else COMPILED)
    return function, compiled(function, mixes)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("text", COMPILED + MIXED)
def test_compiled_code_gives_pythons_value_or_raises(text):
    functions, line = both(text in MIXED), (MIXED if text in MIXED else COMPILED).index(text)
    generators, agreed = [np.random.default_rng(0), np.random.default_rng(0)], 0
    for case in CASES:
        generators[1].bit_generator.state, values = generators[0].bit_generator.state, ["error", None]
        for side, (function, rng) in enumerate(zip(functions, generators, strict=True)):
            with suppress(Exception):
                copies = [one.copy() if isinstance(one, np.ndarray) else one for one in case]
                values[side] = function(line, *copies, rng)
        if values[1] is not None:
            assert values[0] == values[1], case
            agreed += 1
    assert agreed > len(CASES) / 10


@pytest.mark.parametrize("text", MIXED)
def test_an_integer_that_becomes_a_float_is_noticed(text):
    with pytest.raises(Widens):
        compiled(function_of([text]), mixes=False)


@pytest.mark.parametrize("text", REFUSED)
def test_what_may_differ_is_not_compiled(text, monkeypatch):
    monkeypatch.setitem(sys.modules, "mine", types.ModuleType("mine"))
    with pytest.raises(
        Exception, match=r"not known to give|mixes a|it uses a|read-?only|positional argument"
    ):
        compiled(function_of([text]), mixes=True)
