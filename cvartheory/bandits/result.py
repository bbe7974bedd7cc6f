"""What `simulate` returns."""

import math
from dataclasses import dataclass
from functools import cached_property

from cvartheory._checks import Array
from cvartheory._display import Result, roughly


@dataclass(frozen=True, repr=False, eq=False)
class SimulationResult(Result):
    """The pulls and the regret of a policy, over several runs. The arrays are float64.

    Attributes
    ----------
    times : ndarray[checkpoint]
        The last checkpoint is the horizon.
    pulls : ndarray[run, checkpoint, arm]
    regret : ndarray[run, checkpoint]
        The pulls weighted by the gaps.
    gaps : ndarray[arm]
        The best CVaR less each arm's.
    error_bound : float or None
        A bound on the distance in total variation from the true law of one run, rounding aside.
        It is 0 for "direct", and None where the method is an approximation without a bound.
    policy, method : str
    seed : int
        Gives these runs again, also where no seed was passed.
    """

    times: Array
    pulls: Array
    gaps: Array
    error_bound: float | None
    policy: str
    method: str
    seed: int

    @cached_property
    def regret(self) -> Array:
        return (self.pulls * self.gaps).sum(axis=-1)

    def _rows(self) -> list[tuple[str, str]]:
        runs, final = len(self.pulls), self.regret[:, -1]
        error = " (one run)"
        if runs > 1:
            error = f" ± {roughly(final.std(ddof=1) / math.sqrt(runs))} (standard error)"
        if self.error_bound is None:
            law = "an approximation, with no error bound"
        else:
            law = f"within {self.error_bound:g} in total variation" if self.error_bound else "exact law"
        return [
            ("policy", self.policy),
            ("method", f"{self.method}, {law}"),
            ("runs", f"{runs:,} to a horizon of {self.times[-1]:g}"),
            ("regret", f"{final.mean():.4g}{error}"),
            ("mean pulls", ", ".join(f"{pulls:.5g}" for pulls in self.pulls[:, -1].mean(axis=0))),
            ("gaps", ", ".join(f"{gap:.4g}" for gap in self.gaps)),
        ]
