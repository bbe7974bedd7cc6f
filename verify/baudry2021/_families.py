"""Families of cases that only the paper's statements need."""

from dataclasses import replace
from typing import Any

import cvartheory as ct
from cvartheory.arithmetic.balls import Rational
from cvartheory.cases import SECOND_LAW
from cvartheory.cases.law_family import LawFamily
from cvartheory.cases.law_fields import Counts, Probabilities, Support
from cvartheory.cases.level_fields import ALPHA, Threshold
from cvartheory.engine.family import Strategy
from cvartheory.engine.fields import Between, Field

OPEN_UNIT = Between(Rational(0), Rational(1), "()", closest=1e-5)


def family(kind: type[ct.cases.Law], **fields: Field) -> Strategy:
    return Strategy(LawFamily(kind, fields))


def extended(cases: Any, **fields: Field) -> Strategy:
    """A public family with more inputs, or with others in place of some."""
    return Strategy(cases.family.extended(**fields))


def feasible() -> Strategy:
    """A crossing, with a law `other` whose CVaR reaches c."""
    other, c = replace(SECOND_LAW, zeros=False), Threshold("reached")
    return family(ct.cases.Crossing, support=Support(), beta=Counts(), other=other, alpha=ALPHA, c=c)


def sample(support: str, *, ties: bool) -> Strategy:
    """Observations, of which beta counts the repeats."""
    return family(ct.cases.Crossing, support=Support(support), beta=Counts(ones=not ties), alpha=ALPHA)


def one_law(**fields: Field) -> Strategy:
    """A law and alpha, with no level c."""
    return extended(
        family(ct.cases.Law, support=Support(most=24), probs=Probabilities(), alpha=ALPHA), **fields
    )
