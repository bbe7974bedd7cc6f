"""Random functions of one number, for the arithmetics that run a function on many values at once."""

import math

import cvartheory as ct
from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.arithmetic.enclosure import value
from cvartheory.kernel.numbers import Ball

FUNCTIONS = [
    "ct.exp({})", "ct.exp(-{})", "ct.log({})", "ct.sqrt({})", "abs({})", "(-{})", "ct.sin({})", "ct.cos({})",
    "ct.atan({})", "ct.asin(1 / {})", "ct.erfc({})", "ct.lgamma({})", "ct.digamma({})", "ct.lambertw({})",
    "ct.lambertw(-1 / {}, -1)", "ct.floor({})", "ct.ceil({})", "ct.tanh({})", "ct.log1p({})", "({})**2",
    "({})**-3", "({})**11", "({})**-0.7", "({})**ct.sqrt(2)", "0.9**({})", "ct.incomplete_gamma(2.5, {})",
    "ct.kl(1 / (1 + {}), 0.3)",
]  # fmt: skip
PAIRS = [
    *["({} + {})", "({} - {})", "({} * {})", "({} / {})"] * 3,
    "ct.maximum({}, {})", "ct.minimum({}, {})", "({} if t > 40 else {})", "({})**({})",
]  # fmt: skip
CONSTANTS = ["0.5", "1", "2", "3", "0.001", "100", "ct.pi", "1e-60", "ct.exp(-900)"]


def expression(rng, depth):
    if depth == 0:
        return "t" if rng.random() < 0.7 else f"ct.Enclosure({rng.choice(CONSTANTS)})"
    if rng.random() < 0.5:
        return rng.choice(FUNCTIONS).format(expression(rng, depth - 1))
    return rng.choice(PAIRS).format(expression(rng, depth - 1), expression(rng, rng.randrange(depth)))


def function(rng):
    text = expression(rng, rng.choice((1, 2, 2, 3)))
    return text, eval(f"lambda t: {text}", {"ct": ct})


def plain(function, x):
    """The value at a high precision. It is None where that is not finite, and raises where there is none."""
    found = value(Evaluation(1024).run(function, ct.Enclosure(x)))
    ball = Evaluation(1024).run(rounding, Ball, found)
    return ball if ball.is_finite() and abs(ball) < Ball(10) ** (10**12) else None


def lies_in(ball, low, high):
    return not (ball < Ball(low) or ball > Ball(high)) and not math.isnan(float(low))
