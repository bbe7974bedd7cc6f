"""Checks claims in processes that can be killed, and saves each finding so that the job can resume."""

import multiprocessing.util
import signal
import threading
import uuid
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field
from functools import cache, partial

from pebble import ProcessExpired

from cvartheory.claims.claim import Claim
from cvartheory.cli import watching
from cvartheory.cli.jobs import LongJob
from cvartheory.cli.output import note, progress
from cvartheory.cli.own_imports import loaded_modules
from cvartheory.cli.sources import Source
from cvartheory.cli.user_code import diverted
from cvartheory.interface.checks import Array
from cvartheory.report.pages import versions
from cvartheory.search.explore import COMPILING, MAIN_SHARE
from cvartheory.storage.hashes import digest, package_hash, require_same
from cvartheory.storage.saved import packed, unpacked
from cvartheory.verdicts.finding import Finding
from cvartheory.verdicts.verdict import judge, longest_first, overran, unfinished
from cvartheory.workers.pools import Cluster, Processes

_PATIENCE = 2  # seconds past its limit, after which a claim's process is killed


@cache
def environment() -> dict[str, str]:
    return versions() | {"code": package_hash()}


@dataclass(frozen=True)
class Checked:
    finding: Finding
    modules: dict[str, str]  # the files of the user's modules, since a claim may import one only as it runs
    readings: watching.Readings


@dataclass(frozen=True)
class Checker:
    """The settings of one job. `environment` is that of the process that writes the report."""

    source: Source
    effort: str
    seed: int
    seconds: float
    environment: dict[str, str]
    job: str = field(default_factory=lambda: uuid.uuid4().hex)

    def processes(self, workers: int) -> Processes:
        return Processes(workers, self._load)

    def _load(self) -> None:
        if self.source.code:
            watching.watch()
        if self.seconds < COMPILING:
            from cvartheory.programs.code import load

            load()
        self.source.audit()
        self._readings()  # before the user can edit a module that has been imported

    def _readings(self) -> watching.Readings:
        if (code := self.source.code) is None:
            return {}
        beside = {*loaded_modules().values()} - {file.absolute for file in code.files}
        return watching.readings((file.text for file in code.files), beside)

    def _check(self, id: str) -> Checked | str:
        require_same(self.environment, environment())
        try:
            with diverted():
                finding = judge(self.source.audit().claims[id], self.effort, self.seed, seconds=self.seconds)
        except KeyboardInterrupt:  # this process ignores Ctrl-C
            return "The claim raised KeyboardInterrupt."
        return Checked(finding, loaded_modules(), self._readings())

    def start(self, pool: Processes | Cluster, id: str) -> Future[Checked | str]:
        if isinstance(pool, Cluster):
            return pool.submit(_check_on_a_worker, self, id)
        return pool.submit_within(self.seconds / MAIN_SHARE + _PATIENCE, partial(self._check, id))

    def outcome(self, check: Future[Checked | str]) -> Checked | str:
        """A text says why there is no finding."""
        try:
            return check.result()
        except TimeoutError:
            return f"{overran(self.seconds)} It did not stop when asked, so its process was killed."
        except ProcessExpired as error:
            if (status := error.exitcode) >= 0:
                return f"The process that checked it exited with the status {status}."
            name = signal.strsignal(-status)
            return f"The process that checked it was ended by the signal {-status} ({name})."


_turn = threading.Lock()
_child: dict[str, Processes] = {}  # of a Dask worker, under the name of its last job


def _end_child() -> None:
    while _child:
        _child.popitem()[1].shutdown()


def _check_on_a_worker(checker: Checker, id: str) -> Checked | str:
    """A Dask worker can't kill its threads, so they take turns in one process, which loads the code once."""
    with _turn:
        if checker.job not in _child:
            _end_child()
            multiprocessing.current_process().daemon = False  # a daemon may start no process
            multiprocessing.util.Finalize(None, _end_child, exitpriority=10)
            _child[checker.job] = checker.processes(1)
        return checker.outcome(checker.start(_child[checker.job], id))


def _still_holds(pool: Processes | Cluster, values: Array) -> bool:
    """A worker is asked, since it may have other files than the command."""
    checked = unpacked(Checked, values)
    if not (holds := pool.submit(watching.are_unchanged, checked.readings).result()):
        note(f"note: {checked.finding.id} is checked again, since what its code reads may have changed")
    return holds


def check_all(claims: list[Claim], checker: Checker, job: LongJob) -> list[Checked]:
    """A finding that was cut short is not saved, so one that is saved holds under any limit on the time."""
    shared = [digest(repr(checker.source)), checker.effort, checker.seed, checker.environment]
    pool = job.executor
    loaded = job.resumed([[claim.id, shared] for claim in claims], "claims", partial(_still_holds, pool))
    found = {claims[i].id: unpacked(Checked, values) for i, values in loaded.items()}
    waiting = [claim for claim in longest_first(claims) if claim.id not in found]
    running: dict[Future[Checked | str], Claim] = {}
    with progress("Checking claims", len(claims), len(found)) as shown:
        while waiting or running:
            while waiting and len(running) < max(pool.workers, 1):
                claim = waiting.pop(0)
                running[checker.start(pool, claim.id)] = claim
            shown.running([claim.id for claim in running.values()])
            for check in wait(running, return_when=FIRST_COMPLETED).done:
                claim, checked = running.pop(check), checker.outcome(check)
                if isinstance(checked, str):
                    checked = Checked(unfinished(claim, checked), {}, {})
                if not checked.finding.cut_short and (values := packed(checked)) is not None:
                    job.saved.store([claim.id, shared], values)
                found[claim.id] = checked
                shown.advance()
    return [found[claim.id] for claim in claims]
