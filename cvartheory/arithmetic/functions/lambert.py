"""Lambert's W. Each branch is a function of y = e·x, so that its domain starts at a whole number."""

import math

import numpy as np

from cvartheory._checks import Array
from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Ball
from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import UP_TO_1, Function, special, whole
from cvartheory.arithmetic.functions.exponential import EXP, LOG, e
from cvartheory.arithmetic.names import named
from cvartheory.arithmetic.operations import add, divide, multiply
from cvartheory.arithmetic.terms import Term, node


def _slope(w: Term) -> Term:
    """From y = w·exp(w + 1)."""
    return node(divide, 1, node(multiply, node(add, w, 1), node(EXP, node(add, w, 1))))


def _twin(y: Array, branch: int) -> Array:
    """Floats lose digits near the point at which the branches meet."""
    return np.where(y > -0.999, special().lambertw(y / math.e, branch, tol=1e-14).real, np.nan)


PRINCIPAL: Function = Function(
    "lambertw of x/e",
    value=lambda y: (y / Ball.const_e()).lambertw(),
    derivative=lambda y: _slope(node(PRINCIPAL, y)),
    low=-1,
    closed=True,
    needs="lambertw(x) needs x ≥ −1/e",
    trend=1,
    exact={-1: -1, 0: 0},
    at_infinity=math.inf,
    series=lambda y: (y / Ball.const_e()).lambertw(),
    asymptote=lambda y: node(multiply, UP_TO_1, node(LOG, y)),
    twin=lambda y: _twin(y, 0),
)
LOWER: Function = Function(
    "the lower lambertw of x/e",
    value=lambda y: (y / Ball.const_e()).lambertw(-1),
    derivative=lambda y: _slope(node(LOWER, y)),
    low=-1,
    high=0,
    needs="lambertw(x, branch=-1) needs −1/e < x < 0",
    trend=-1,
    series=lambda y: (y / Ball.const_e()).lambertw(-1),
    twin=lambda y: _twin(y, -1),
)


@named(latex="W")
def lambertw(x: Number, branch: Number = 0) -> Enclosure:
    """Lambert's W, which is a number w with w·exp(w) = x.

    Branch 0 gives the solution w ≥ −1, for x ≥ −1/e. Branch −1 gives the one below −1, for −1/e < x < 0.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.lambertw(1), ct.lambertw(-0.1, branch=-1)
    ([0.567143290409, 0.567143290410], [-3.57715206396, -3.57715206395])
    """
    if (which := whole(branch)) not in (0, -1):
        raise BadInput(f"the branch of lambertw must be 0 or -1, got {branch}")
    return computed(LOWER if which else PRINCIPAL, e * x)
