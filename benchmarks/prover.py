"""`make bench`: our prover beside the paving of the interval library codac, on the same inequalities.

codac's paving bisects the box and contracts each part, to close in on the points where the inequality might
fail. It has a proof when no part is left. We run it at finer and finer widths until a time limit.
"""

import itertools
import math
import time
from types import SimpleNamespace
from typing import Any

import codac

import cvartheory as ct
from benchmarks.inequalities import INEQUALITIES, Inequality

SECONDS = 2
codac.ScalarExpr.__abs__ = lambda x: codac.abs(x)
FUNCTIONS = SimpleNamespace(
    sqrt=lambda x: codac.sqrt(codac.Interval(x) if isinstance(x, int) else x),
    exp=codac.exp,
    log=codac.log,
    pi=codac.Interval.pi(),
    kl=lambda p, q: p * codac.log(p / q) + (1 - p) * codac.log((1 - p) / (1 - q)),
)


def paving(inequality: Inequality) -> str:
    sides: list[Any] = [*inequality.ranges.values()]
    if any(isinstance(side, range) or math.inf in side for side in sides):
        return "needs a bounded box of reals"
    x = codac.VectorVar(len(sides))
    small, large = inequality.sides(FUNCTIONS, *(x[i] for i in range(len(sides))), 1)
    failing = codac.CtcInverse(codac.AnalyticFunction([x], large - small), codac.Interval(-math.inf, 0))
    box, start = codac.IntervalVector([list(side) for side in sides]), time.perf_counter()
    for depth in itertools.count():
        before = time.perf_counter()
        parts = codac.pave(box, failing, box.max_diam() / 2**depth).boxes(codac.PavingOut.outer)
        left = sum(not part.is_empty() for part in parts)
        if not left:
            return f"proved in {time.perf_counter() - before:.2g} s"
        if time.perf_counter() - start > SECONDS or depth == 40:
            break
    return f"not proved (open boxes: {left:,})"


def main() -> None:
    print("| inequality | ours | codac |\n| --- | --- | --- |")
    for name, inequality in INEQUALITIES.items():
        start = time.perf_counter()
        verdict = ct.prove(inequality.claim()).verdict
        print(
            f"| {name} | {verdict} in {time.perf_counter() - start:.2g} s | {paving(inequality)} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
