"""Appendix A.1: the Lévy distance against the largest gap between two CDFs."""

from itertools import accumulate

import cvartheory as ct

from ._formulas import Numbers, cdf_distance
from ._paper import STEPS


def shortfall(support: Numbers, f: Numbers, g: Numbers) -> ct.Enclosure:
    """The least ε ≥ 0 with G(x) ≤ F(x + ε) + ε at every x, from the two CDFs at the points."""
    needed = [ct.Enclosure(0)]
    for i, (x, height) in enumerate(zip(support, g, strict=True)):
        steps = zip(support[i:], f[i:], strict=True)
        needed.append(ct.minimum(*(ct.maximum(y - x, height - reached) for y, reached in steps)))
    return ct.maximum(*needed)


@ct.claim(
    "levy-distance",
    statement=r"D_L(F,G) \le \|F-G\|_\infty",
    over=ct.cases.pair(support="positive", max_points=8),
    title="The Lévy distance is at most the largest gap between the CDFs",
    group=STEPS,
    source="Appendix A.1",
    hypotheses="F and G are the CDFs of two laws on [0, B], and D_L is their Lévy distance.",
    share=0.4,
)
def levy(case: ct.cases.Law) -> ct.Comparison:
    f, g = list(accumulate(case.probs)), list(accumulate(case.other))
    return ct.maximum(shortfall(case.support, f, g), shortfall(case.support, g, f)) <= cdf_distance(case)
