"""Appendix E.3: the steps from Lemma 2's second bound to its third."""

import math
from pathlib import Path

import cvartheory as ct

from ._paper import REPAIRS, STEPS

ANY_COUNTS = ct.cases.crossing(support="unit", without=["alpha", "c"])


@ct.claim(
    "stirling",
    statement=r"1 \le \frac{n!}{\sqrt{2\pi n}\,(n/e)^n} \le 1 + \frac{1}{12n} + \frac{1}{288n^2}",
    over=ct.cases.numbers(n=ct.cases.integers(1)),
    title="Stirling’s formula, from both sides",
    group=STEPS,
    source="The proof of Lemma 2, Appendix E.3",
    hypotheses="n is a positive integer.",
    share=0.5,
)
def both_sides(case: ct.cases.Case) -> ct.Comparison:
    n = case.n
    ratio = ct.factorial(n) / (ct.sqrt(2 * ct.pi * n) * ct.exp(n * (ct.log(n) - 1)))
    return (ratio >= 1) & (ratio <= 1 + 1 / (12 * n) + 1 / (288 * n**2))


@ct.claim(
    "stirling-product",
    statement=r"\prod_j \beta_j \ge (n/M)^M",
    over=ANY_COUNTS,
    expect="refuted",
    title="Equal counts minimise the product of the counts",
    group=STEPS,
    source="The proof of Lemma 2, Appendix E.3",
    printed="The product of the βⱼ is “minimized” when they all equal n/M.",
    hypotheses="β holds M positive integers with the sum n.",
    share=0.3,
    fault="misprint",
    repair="stirling-product-repaired",
    effect="None. The word should be “maximised”, and that is the direction that the proof uses.",
)
def minimised(case: ct.cases.Crossing) -> ct.Comparison:
    return math.prod(case.beta) >= (case.n / case.M) ** case.M


@ct.claim(
    "stirling-product-repaired",
    statement=r"\prod_j \beta_j \le (n/M)^M",
    over=ANY_COUNTS,
    title="Equal counts maximise the product of the counts",
    group=REPAIRS,
    hypotheses="β holds M positive integers with the sum n.",
    share=0.3,
    proof=Path("stirling-product-repaired.md"),
)
def maximised(case: ct.cases.Crossing) -> ct.Comparison:
    return math.prod(case.beta) <= (case.n / case.M) ** case.M
