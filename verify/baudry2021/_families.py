"""Families of cases that only the paper's statements need."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import cvartheory as ct
from cvartheory.cases import SECOND_LAW
from cvartheory.cases.law_fields import Counts, Probabilities, Support
from cvartheory.cases.level_fields import Threshold
from cvartheory.engine.family import Family
from cvartheory.engine.fields import ALPHA, Between, Field

OPEN_UNIT = Between(Fraction(0), Fraction(1), "()", closest=1e-5)


def extended(family: Any, **fields: Field) -> Family:
    """A public family with more inputs, or with others in place of some."""
    return Family(family._kind, family._fields | fields)


def feasible() -> Family:
    """A crossing, with a law `other` whose CVaR reaches c."""
    lists = {"support": Support(), "beta": Counts(), "other": replace(SECOND_LAW, zeros=False)}
    return Family(ct.cases.Crossing, lists | {"alpha": ALPHA, "c": Threshold("reached")})


def sample(support: str, *, ties: bool) -> Family:
    """Observations, of which beta counts the repeats."""
    return Family(
        ct.cases.Crossing, {"support": Support(support), "beta": Counts(ones=not ties), "alpha": ALPHA}
    )


def one_law(**fields: Field) -> Family:
    """A law and alpha, with no level c."""
    return Family(
        ct.cases.Law, {"support": Support(most=24), "probs": Probabilities(), "alpha": ALPHA} | fields
    )
