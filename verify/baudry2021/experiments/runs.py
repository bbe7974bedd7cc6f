"""Cuts the runs of a setting into pieces that can be saved, and run on any worker."""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np

from cvartheory.bandits.problem import as_problem
from cvartheory.bandits.simulate import prepare
from cvartheory.bandits.version import kernel_version
from cvartheory.interface.checks import Array
from cvartheory.storage.hashes import digest, require_same
from cvartheory.storage.saved import Piece
from cvartheory.verify.baudry2021.experiments.instances import YIELDS
from cvartheory.verify.baudry2021.experiments.settings import SETTINGS, Setting

RESAMPLES = 20


@functools.cache
def _version() -> str:
    return kernel_version(__name__, data=YIELDS.read_bytes())


@dataclass(frozen=True)
class Runs:
    """The runs of one setting. A `bootstrap` job spreads them evenly over resampled tables of yields."""

    table: str
    position: int
    runs: int
    seed: int
    bootstrap: bool = False

    @property
    def setting(self) -> Setting:
        return SETTINGS[self.table][self.position]

    @property
    def times(self) -> Array:
        horizon = max(self.setting.rows.values())
        spread = [np.geomspace(10, horizon / 20, 8), np.linspace(0, horizon, 21)[1:]]
        return np.unique(np.round(np.concatenate([*spread, [*self.setting.rows.values()]])))

    def _seed(self, *labels: object) -> int:
        text = repr((self.seed, self.table, self.position, self.bootstrap, *labels))
        return int(digest(text.encode())[:32], 16)

    def _regret(self, first: int, end: int) -> Array:
        """Of runs that share an instance."""
        setting, drawn = self.setting, self.bootstrap or self.setting.kind == "random"
        arms = setting.arms(np.random.default_rng(self._seed(first))) if drawn else setting.arms()
        problem, times, pulls = as_problem(arms, setting.alpha, setting.upper), self.times, []
        for policy in setting.policies:
            simulation = prepare(
                problem, policy, times[-1], runs=self.runs, seed=self._seed(policy), checkpoints=times
            )
            pulls.append(simulation.batch(first, end))
        return (np.stack(pulls, axis=1) * problem.gaps).sum(axis=-1)

    def regret(self, first: int, end: int, version: str) -> Array:
        """[run, policy, checkpoint]."""
        require_same(version, _version())
        if self.setting.kind == "random":
            return np.concatenate([self._regret(run, run + 1) for run in range(first, end)])
        return self._regret(first, end)

    def pieces(self) -> list[Piece]:
        usual = 10 if self.setting.kind == "random" else 100
        size = self.runs // RESAMPLES if self.bootstrap else usual
        spans = [(first, min(first + size, self.runs), _version()) for first in range(0, self.runs, size)]
        name = [self.table, self.position, self.seed, self.bootstrap]
        return [Piece([*name, *span], functools.partial(self.regret, *span)) for span in spans]


def runs_of(table: str, runs: int, seed: int) -> list[Runs]:
    jobs = [Runs(table, position, runs, seed) for position in range(len(SETTINGS[table]))]
    spread = RESAMPLES * max(math.ceil(runs / RESAMPLES), 2)
    return jobs + [
        replace(job, runs=spread, bootstrap=True) for job in jobs if job.setting.kind == "estimated"
    ]
