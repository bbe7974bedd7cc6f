"""What `simulate` returns."""

import math
from dataclasses import dataclass
from functools import cached_property

from cvartheory.interface.checks import Array
from cvartheory.interface.display import Result, roughly


@dataclass(frozen=True, repr=False, eq=False)
class SimulationResult(Result):
    """What `simulate` returns. Its arrays hold floats, since a number of pulls may be huge.

    Attributes
    ----------
    times : numpy.ndarray
        The round of each checkpoint. The last one is the horizon.
    pulls : numpy.ndarray
        ``pulls[run, checkpoint, arm]`` is how often that run had pulled the arm by that checkpoint.
    regret : numpy.ndarray
        ``regret[run, checkpoint]`` is the sum of the gaps of the arms that were pulled.
    gaps : numpy.ndarray
        For each arm, the best arm's CVaR less its own.
    error_bound : float or None
        A bound on the distance in total variation between a simulated run and a true one, apart from
        rounding. It is 0 for the direct method, and None for an approximation that has no bound.
    policy, method : str
        The names of the policy and of the method.
    seed : int
        The seed that gives these runs again, even if none was passed.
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
