"""What the steps about plain numbers share. Each is shown as the formula that the kernel proves."""

import math
from collections.abc import Callable
from typing import Any

import cvartheory as ct

from ._paper import OUR_NUMBERS

FROM_1, FROM_2 = ct.cases.integers(1), ct.cases.integers(2)
POSITIVE, UP_TO_1 = ct.cases.interval(0, math.inf, "()"), ct.cases.interval(0, 1, "(]")


def step(
    id: str, title: str, hypotheses: str, **ranges: Any
) -> Callable[[Callable[..., ct.Comparison]], ct.Claim]:
    return ct.claim(
        id, over=ct.cases.numbers(**ranges), title=title, hypotheses=hypotheses, group=OUR_NUMBERS, share=0.02
    )
