"""The functions of one number, one entry each. An entry serves claims, and the prover too."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from cvartheory._errors import BadInput
from cvartheory.arithmetic import operations
from cvartheory.arithmetic.balls import PRECISIONS, Ball, Evaluation, Plain, Rational, Undecided, rounding
from cvartheory.arithmetic.operations import ONE, ZERO, add, divide, multiply, order, power, subtract
from cvartheory.arithmetic.terms import Term, node

PI = Evaluation(PRECISIONS[-1] + 64).run(rounding, Ball.pi)


@dataclass(frozen=True, eq=False)
class Function:
    """`value` takes a ball, and `exact` has the rational values at whole numbers.

    `derivative` builds a term from the argument's. `trend` is 1 or −1 if the function is monotone, and
    `limits` are its values at −∞ and +∞. The argument lies above `low` and below `high`, or at them too if
    `closed`.
    """

    name: str
    value: Callable[[Plain], Plain]
    derivative: Callable[[Term], Any] | None = None
    trend: int = 0
    exact: dict[int, int] = field(default_factory=dict)
    limits: tuple[Any, Any] = (None, None)
    low: int | None = None
    high: int | None = None
    closed: bool = False

    def __call__(self, x: Plain) -> Plain:
        for small, large in ((self.low, x), (x, self.high)):
            if small is not None and large is not None and not order(small, large)[self.closed]:
                if order(large, small)[not self.closed]:
                    raise BadInput(f"the argument of {self.name} lies outside its domain")
                raise Undecided(f"the argument of {self.name} may lie outside its domain")
        if type(x) is float:
            if (limit := self.limits[x > 0]) is None:
                raise BadInput(f"{self.name} has no limit at {x}")
            return Rational(limit) if type(limit) is int else limit
        known = [result for point, result in self.exact.items() if x == point]
        return Rational(known[0]) if known else self.value(Ball(x))


def _square(x: Term) -> Term:
    return node(power, x, 2)


@functools.cache
def root_power(top: int, bottom: int) -> Function:
    """x to a positive power that is not whole."""
    exponent = Rational(top, bottom)

    def derivative(x: Term) -> Term:
        lower = root_power(abs(top - bottom), bottom)
        return node(multiply if top > bottom else divide, exponent, node(lower, x))

    name, exact = f"the power {exponent}", {0: 0, 1: 1}
    return Function(
        name, lambda x: power(x, exponent), derivative, 1, exact, (None, math.inf), 0, closed=True
    )


@functools.cache
def polygamma(k: int) -> Function:
    """The derivative of order k + 1 of log Γ."""

    def value(x: Plain) -> Plain:
        return Ball(k + 1).zeta(x) * math.factorial(k) * (-1) ** (k + 1) if k else x.digamma()

    limits = (None, 0 if k else math.inf)
    return Function(f"polygamma {k}", value, lambda x: node(polygamma(k + 1), x), (-1) ** k, {}, limits, 0)


INF = math.inf
EXP: Function = Function("exp", operations.exp, lambda x: node(EXP, x), 1, {0: 1}, (0, INF))
LOG = Function("log", operations.log, lambda x: node(divide, 1, x), 1, {1: 0}, (None, INF), 0)
SQRT = root_power(1, 2)
SIN: Function = Function("sin", Ball.sin, lambda x: node(COS, x), exact={0: 0})
COS: Function = Function("cos", Ball.cos, lambda x: node(subtract, 0, node(SIN, x)), exact={0: 1})
ATAN = Function(
    "atan",
    Ball.atan,
    lambda x: node(divide, 1, node(add, 1, _square(x))),
    1,
    {0: 0},
    tuple(Evaluation(PRECISIONS[-1]).run(rounding, multiply, PI, Rational(sign, 2)) for sign in (-1, 1)),
)
ASIN = Function(
    "asin",
    Ball.asin,
    lambda x: node(divide, 1, node(SQRT, node(subtract, 1, _square(x)))),
    1,
    {0: 0},
    low=-1,
    high=1,
    closed=True,
)
ERFC = Function(
    "erfc",
    lambda x: x.erfc().nonnegative_part(),
    lambda x: node(divide, -2, node(multiply, node(SQRT, PI), node(EXP, _square(x)))),
    -1,
    {0: 1},
    (2, 0),
)
LGAMMA = Function("lgamma", Ball.lgamma, lambda x: node(polygamma(0), x), 0, {1: 0, 2: 0}, (None, INF), 0)

# These keep their digits near 0 or infinity. In a proof, `elementary.py` writes each through those above.
EXPM1 = Function("expm1", Ball.expm1, exact={0: 0}, limits=(-1, INF))
ERF = Function("erf", Ball.erf, exact={0: 0}, limits=(-1, 1))
SINH = Function("sinh", Ball.sinh, exact={0: 0}, limits=(-INF, INF))
TANH = Function("tanh", Ball.tanh, exact={0: 0}, limits=(-1, 1))


def gamma(x: Plain) -> Plain:
    if type(x) is Rational and x.q == 1:
        if x <= 0:
            raise BadInput(f"gamma has a pole at {x}")
        return operations.factorial(x - 1)
    return x if x == INF else Ball(x).gamma()


def log1p(x: Plain) -> Plain:
    return x.log1p() if type(x) is Ball and x > -1 else operations.log(add(ONE, x))


def lower_beta(x: Plain, a: Plain, b: Plain) -> Plain:
    """The chance that a Beta(a, b) variable is at most x."""
    if not (a > 0 and b > 0):
        raise BadInput("the parameters of a beta law must be positive")
    if order(x, ZERO)[1] or order(ONE, x)[1]:
        return ONE if order(ONE, x)[1] else ZERO
    # The hypergeometric series has positive terms, and converges fast under the mean.
    if x * (a + b + 2) > a + 1:
        return 1 - lower_beta(1 - x, b, a)
    x, a, b = Ball(x), Ball(a), Ball(b)
    factor = (a * x.log() + b * (-x).log1p() + (a + b).lgamma() - (a + 1).lgamma() - b.lgamma()).exp()
    total = term = Ball(1)
    for k in range(10**6):  # the ratio of two terms moves monotonically toward x
        ratio = (x * (a + b + k) / (a + 1 + k)).max(x)
        if ratio < 1 and (rest := term * ratio / (1 - ratio)) < total.rad() + total * Ball(
            (1, -PRECISIONS[-1])
        ):
            return (factor * (total + Ball(0, rest.upper()))).nonnegative_part()
        term *= x * (a + b + k) / (a + 1 + k)
        total += term
    raise Undecided("the series of the beta tail converges too slowly")
