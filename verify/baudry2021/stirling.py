"""Appendix E.3: the steps from Lemma 2's second bound to its third."""

import math

import cvartheory as ct
from cvartheory.cases.law_fields import Counts, Support
from cvartheory.verify.baudry2021._families import family
from cvartheory.verify.baudry2021._paper import APPENDIX, MISPRINT, REPAIR, about

COUNTS = family(ct.cases.Crossing, support=Support("unit"), beta=Counts())


@about("Stirling’s formula, from both sides", APPENDIX, "Appendix E.3", share=0.5)
@ct.claim(
    "stirling",
    statement=r"1 \le \frac{n!}{\sqrt{2\pi n}\,(n/e)^n} \le 1 + \frac{1}{12n} + \frac{1}{288n^2}",
    over=ct.cases.numbers(n=range(1, 100_001)),
)
def both_sides(case: ct.cases.Case) -> ct.Comparison:
    n = case.n
    ratio = ct.factorial(n) / (ct.sqrt(2 * ct.pi * n) * ct.exp(n * (ct.log(n) - 1)))
    return (ratio >= 1) & (ratio <= 1 + 1 / (12 * n) + 1 / (288 * n**2))


@about(
    "Equal counts minimise the product of the counts",
    APPENDIX,
    "Appendix E.3",
    share=0.3,
    fault=MISPRINT,
    repair="stirling-product-repaired",
    effect="None. The word should be “maximised”, and that is the direction that the proof uses.",
)
@ct.claim("stirling-product", statement=r"\prod_j \beta_j \ge (n/M)^M", over=COUNTS, expect="refuted")
def minimised(case: ct.cases.Crossing) -> ct.Comparison:
    return math.prod(case.beta) >= (case.n / case.M) ** case.M


@about(
    "Equal counts maximise the product of the counts",
    REPAIR,
    share=0.3,
    proof="A geometric mean is at most the arithmetic mean.",
)
@ct.claim("stirling-product-repaired", statement=r"\prod_j \beta_j \le (n/M)^M", over=COUNTS)
def maximised(case: ct.cases.Crossing) -> ct.Comparison:
    return math.prod(case.beta) <= (case.n / case.M) ** case.M
