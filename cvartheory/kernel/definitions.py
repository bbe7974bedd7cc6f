"""What the functions of a statement are, in the operations that the rules know.

Wherever all the parts of a definition have values, the function has that value. Some functions have a value
elsewhere too, as the gamma function has at −1/2, and no proof covers such a point.
"""

import math
import operator
from collections.abc import Callable
from functools import partial, reduce

from . import functions
from .algebra import NOUGHT, UNIT, is_rational
from .functions import ASIN, ATAN, CEIL, COS, ERFC, EXP, FLOOR, LGAMMA, LOG, SIN, SQRT, raised
from .goals import OPERATORS
from .numbers import PI, Rational
from .operations import absolute, maximum, relative_entropy
from .terms import Term, as_term, exactly
from .work import Undecided

INFINITY = as_term(math.inf)
_MULTIPLIED = 200  # the most factors or terms that are written out
_LONGEST = 500_000  # bits of an exact binomial coefficient


def whole(x: Term) -> int | None:
    """The integer, if the term is a fixed one."""
    return int(x.leaf) if is_rational(x) and x.leaf.q == 1 else None


def _log(x: Term) -> Term:
    return -INFINITY if x is NOUGHT else LOG.of(x)


def _gamma(x: Term) -> Term:
    n = whole(x)
    return as_term(math.factorial(n - 1)) if n and 0 < n <= _MULTIPLIED + 1 else EXP.of(LGAMMA.of(x))


def _binomial(n: Term, k: Term) -> Term:
    top, chosen = whole(n), whole(k)
    if top is not None and chosen is not None and top >= 0:
        if min(chosen, top - chosen) * top.bit_length() <= _LONGEST:
            return as_term(math.comb(top, chosen) if chosen >= 0 else 0)
    elif chosen is not None and 0 <= chosen <= _MULTIPLIED:
        return math.prod(((n - i) / (i + 1) for i in range(chosen)), start=UNIT)
    return _gamma(n + 1) / (_gamma(k + 1) * _gamma(n - k + 1))


def _binomial_tail(k: Term, n: Term, p: Term, *, lower: bool = False) -> Term:
    """For a p from 0 to 1. The lower tail counts the failures instead."""
    draws = whole(n)
    if draws is None or not 0 <= draws <= 10 * _MULTIPLIED or not is_rational(k):
        raise Undecided("a proof needs a fixed number of draws and of successes in a binomial tail")
    first, p = (draws - int(k.leaf.floor()), 1 - p) if lower else (int(k.leaf.ceil()), p)
    if first <= 0:
        return UNIT
    q, terms = 1 - p, range(first, draws + 1)
    powers = ((j, raised(p, Rational(j)), raised(q, Rational(draws - j))) for j in terms)
    return sum((math.comb(draws, j) * successes * failures for j, successes, failures in powers), NOUGHT)


def _incomplete_gamma(s: Term, x: Term, *, lower: bool = False) -> Term:
    if not (is_rational(s) and s.leaf > 0):
        raise Undecided("a proof needs a fixed rational s > 0 in incomplete_gamma(s, x)")
    upper = functions.upper_gamma_at(int(s.leaf.p), int(s.leaf.q)).of(x)
    return _gamma(s) - upper if lower else upper


def _kl(p: Term | list[Term], q: Term | list[Term]) -> Term:
    """A number stands for a Bernoulli law."""
    ps, qs = (law if isinstance(law, list) else [law, 1 - law] for law in (p, q))
    return sum((exactly(relative_entropy, a, b) for a, b in zip(ps, qs, strict=True)), NOUGHT)


DEFINITIONS: dict[str, Callable[..., Term]] = {
    "pi": lambda: as_term(PI),
    "e": lambda: EXP.of(1),
    "inf": lambda: INFINITY,
    **OPERATORS,
    **{function.name: function.of for function in (FLOOR, CEIL, EXP, SIN, COS, ASIN, ATAN, ERFC, LGAMMA)},
    "negative": operator.neg,
    "abs": lambda x: exactly(absolute, x),
    "maximum": lambda *terms: reduce(partial(exactly, maximum), terms),
    "minimum": lambda *terms: -reduce(partial(exactly, maximum), (-term for term in terms)),
    "mod": lambda a, b: a - FLOOR.of(a / b) * b,
    "expm1": lambda x: EXP.of(x) - 1,
    "log": _log,
    "log1p": lambda x: _log(1 + x),
    "sqrt": SQRT.of,
    "tan": lambda x: SIN.of(x) / COS.of(x),
    "acos": lambda x: 2 * ASIN.of(SQRT.of((1 - x) / 2)),
    "sinh": lambda x: (EXP.of(x) - 1 / EXP.of(x)) / 2,
    "cosh": lambda x: (EXP.of(x) + 1 / EXP.of(x)) / 2,
    "tanh": lambda x: 1 - 2 / (EXP.of(x) ** 2 + 1),
    "atanh": lambda x: (_log(1 + x) - _log(1 + -x)) / 2,
    "erf": lambda x: 1 - ERFC.of(x),
    "normal_tail": lambda x, *, lower=False: ERFC.of((-x if lower else x) * SQRT.of(2) / 2) / 2,
    "gamma": _gamma,
    "digamma": functions.polygamma(0).of,
    "factorial": lambda n: _gamma(n + 1),  # for a whole n
    "binomial": _binomial,
    "binomial_tail": _binomial_tail,
    "incomplete_gamma": _incomplete_gamma,
    "lambertw": lambda x, branch=NOUGHT: functions.lambert({0: 0, -1: -1}[branch.leaf]).of(EXP.of(1) * x),
    "kl": _kl,
}
# These have no value where their definitions have none, except that log 0 is −∞.
SAME_DOMAIN = {"/", "mod", "log", "log1p", "sqrt", "tan", "asin", "acos", "atanh"}
