"""Our conjecture: Lemma 1 needs no factor at all."""

import cvartheory as ct
from cvartheory.verify.baudry2021._paper import OURS, about


@about("Conjecture: Lemma 1 with no factor at all", OURS)
@ct.claim(
    "conjecture-sharp-upper",
    statement=r"P_\beta \le e^{-n K_{\inf}(p,c)}, \quad c > C_\alpha(p)",
    over=ct.cases.crossing(above_cvar=True),
)
def no_factor(case: ct.cases.Crossing) -> ct.Comparison:
    """It is ours, and has no proof."""
    return case.probability <= ct.exp(-case.n * case.kinf)
