"""Seeded claims as Python source, and the same source run on Fractions as their judge."""

import copy
import functools
import math
import re
from fractions import Fraction
from itertools import product
from random import Random
from types import SimpleNamespace

import mpmath

import cvartheory as ct

RANGES = {"x": (-1, 1), "y": (-1, 1), "n": range(-2, 3)}
_REALS = [Fraction(k, 6) for k in (-6, -3, -2, 0, 1, 3, 6)]
GRID = [dict(zip("xyn", point, strict=True)) for point in product(_REALS, _REALS, RANGES["n"])]

# In each pattern, N stands for any number, C for any condition, and R for a relation's symbol.
NUMBERS = [
    *("(N + N)", "(N - N)", "(N * N)", "abs(N)", "(-N)", "N**2", "(N / (1 + x * x))", "exp(x * N)"),
    *("(N if C else N)", "(N if C else N)", "(N * C)", "(C + C)", "(1 - C)", "min(N, N)", "max([N, N, N])"),
    *("sorted([N, N])[0]", "[N, N][C]", "{True: N, False: N}[C]", "[C, C, C].count(True)", "[N, N].count(N)"),
    *("len({C, C})", "sum(v R 0 for v in (N, N))", "sum(v for v in (N, N) if v R N)", "int(C)"),
    *("cached(N)", "copy.deepcopy(N)", "(n % 2)", "(n // 2)", "round(n / F(2))", "(N or N)"),
]
CONDITIONS = [
    *("(C == C)", "(C != C)", "(C ^ C)", "(C & C)", "(C | C)", "(C and C)", "(C or C)", "(not C)"),
    *("(C <= C)", "(C == True)", "(False != C)", "(C in (C, C))", "(N in [N, N])", "(N not in (N, N))"),
    *("((N, N) R (N, N))", "([C, C] == [C, C])", "all([C, C])", "any(v R N for v in (N, N))", "(N R N R N)"),
    *("(str(C) == 'True')", "bool(N)", "(C if C else C)"),
]
STATEMENTS = [
    *("t = N", "t = t + N", "assume(C)", "assume(C)", "if C:\n        t = N", "if C:\n        assume(C)"),
    "if C:\n        t = t - 1\n    elif C:\n        t = N\n    else:\n        t = -t",
    "for v in (N, N):\n        if v R t:\n            t = v\n            break",
    "for k in range(n):\n        t = t + x**k * C",
    "while t < 0 and steps < 2:\n        t, steps = t + F(1, 2), steps + 1",
]


def _expand(rng, pattern, depth):
    def filled(letter):
        if letter == "R":
            return rng.choice(("<", "<=", ">", ">=", "==", "!="))
        simple = rng.random() > 0.6 * depth
        if letter == "N" and simple:
            return rng.choice(("x", "y", "x", "y", "n", "0", "1", "F(1, 2)", "F(-1, 3)"))
        if letter == "C" and simple:
            return _expand(rng, f"({rng.choice('xyxyn')} R N)", 0)
        return _expand(rng, rng.choice(NUMBERS if letter == "N" else CONDITIONS), depth - 1)

    return "".join(filled(letter) if letter in "NCR" else letter for letter in pattern)


class _Unmet(Exception):
    pass


def _assume(condition):
    if not condition:
        raise _Unmet


def _exp(x):
    """To 100 digits, and always the same for the same number."""
    with mpmath.workdps(100):
        x = Fraction(x)
        return Fraction(str(mpmath.exp(mpmath.mpf(x.numerator) / x.denominator)))


def _cached(known, value):
    return known.setdefault(str(value), value)


def _compiled(source, assume, exp):
    names = {
        "F": Fraction,
        "copy": copy,
        "assume": assume,
        "exp": exp,
        "cached": functools.partial(_cached, {}),
    }
    exec(source, names)
    return names["claim"]


def judge(source, point):
    """What the source returns on exact numbers, or None outside its hypotheses."""
    try:
        return _compiled_judge(source)(
            SimpleNamespace(**{name: _exact(name, v) for name, v in point.items()})
        )
    except _Unmet:
        return None


def _exact(name, value):
    return int(value) if name == "n" else Fraction(str(value))


@functools.lru_cache(4)
def _compiled_judge(source):
    return _compiled(source, _assume, _exp)


def source_of(seed):
    """Its bound is the greatest value on the grid, or just beside it, so that a wrong branch shows."""
    rng = Random(seed)
    lines = ["x, y, n = case.x, case.y, case.n", "t, steps = x, 0"]
    lines += [_expand(rng, rng.choice(STATEMENTS), 1.5) for _ in range(rng.randint(1, 2))]
    body = "def claim(case):\n" + "".join(f"    {line}\n" for line in lines)
    total = f"0 * x + t + {_expand(rng, 'N', 2)}"
    values = [judge(f"{body}    return {total}\n", point) for point in GRID]
    top = Fraction(math.ceil(36 * max((v for v in values if v is not None), default=0)), 36)
    bound = top + rng.choice((0, 0, 1, Fraction(1, 3), Fraction(-1, 10)))
    return f"{body}    return {total} {rng.choice(('<=', '<=', '<'))} F('{bound}')\n"


def claim_of(source):
    return ct.claim("generated", over=ct.cases.numbers(**RANGES))(_compiled(source, ct.assume, ct.exp))


def judge_formula(text, point):
    """What a printed formula says at a point, read as Python."""
    conclusion, _, scope = text.replace("^", "**").partition(" for x in ")
    names = {name: Fraction(_exact(name, value)) for name, value in point.items()}
    names |= {"exp": _exp, "floor": math.floor, "mod": lambda a, b: a % b, "true": True, "false": False}

    def value(formula):
        exact = re.sub(r"(?<![\w.])\d[\d.]*(e-?\d+)?", lambda number: f"F('{number[0]}')", formula)
        return eval(exact, {"F": Fraction}, names)

    return value(conclusion) if value(scope.partition(", given ")[2] or "True") else None
