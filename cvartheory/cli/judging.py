"""Checks claims in processes that can be killed, and saves each finding so that the job can resume."""

import functools
import multiprocessing.util
import signal
import threading
import uuid
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pebble import ProcessExpired

from cvartheory._checks import Array
from cvartheory._processes import Processes
from cvartheory.claims.claim import Claim
from cvartheory.cli import watching
from cvartheory.cli.jobs import resumed
from cvartheory.cli.output import note, progress
from cvartheory.cli.own_imports import libraries
from cvartheory.cli.sources import Source, environment
from cvartheory.cli.user_code import diverted, imported_modules
from cvartheory.search.explore import MAIN_SHARE
from cvartheory.storage.hashes import file_hash, require_same, users_files
from cvartheory.storage.records import packed, unpacked
from cvartheory.storage.saved import SavedWork
from cvartheory.verdicts.finding import Finding
from cvartheory.verdicts.verdict import judge, longest_first, overran, unfinished

_PATIENCE = 2  # seconds past its limit, after which a claim's process is killed
# These read files through Python, where it can be seen. Another library may do so in compiled code.
_WATCHED_LIBRARIES = {
    *("cvartheory", "cvxpy", "flint", "gmpy2", "hypothesis", "matplotlib", "mpmath", "numba", "numpy"),
    *("openpyxl", "pandas", "pytest", "scipy", "sympy", "tqdm", "yaml"),
}


@dataclass(frozen=True)
class Settings:
    """`environment` is that of the process that writes the report."""

    source: Source
    effort: str
    seed: int
    seconds: float
    environment: dict[str, str]
    job: str = field(default_factory=lambda: uuid.uuid4().hex)


@dataclass(frozen=True)
class Checked:
    """`imported` has the hash of each of the user's modules, since a claim may import one only as it runs."""

    finding: Finding
    imported: dict[str, str]
    modules: dict[str, str]  # the files of those modules, by their names
    readings: watching.Readings


def is_current(imported: dict[str, str], readings: watching.Readings) -> bool:
    """It runs where the claims would, since a worker may have other files than the command."""
    return all(file_hash(file) == wanted for file, wanted in imported.items()) and watching.are_unchanged(
        readings
    )


_first_hash = functools.cache(file_hash)


def load(source: Source) -> None:
    """The first thing that a process does, if it is to check claims."""
    if source.code:
        watching.watch()
    source.audit()


def _readings(source: Source) -> watching.Readings:
    if source.code is None:
        return {}
    texts = [file.text for file in source.code.files]
    texts += [Path(file).read_bytes() for file in users_files() if Path(file).is_file()]
    unwatched = libraries(texts) - _WATCHED_LIBRARIES
    return watching.readings() | {f"library:{name}": watching.UNKNOWN for name in unwatched}


def _judged(settings: Settings, id: str) -> Checked | str:
    require_same(settings.environment, environment())
    try:
        with diverted():
            claim = settings.source.audit().claims[id]
            finding = judge(claim, settings.effort, settings.seed, seconds=settings.seconds)
    except KeyboardInterrupt:  # this process ignores Ctrl-C
        return "The claim raised KeyboardInterrupt."
    imported = {file: _first_hash(file) for file in users_files()}
    return Checked(finding, imported, imported_modules(), _readings(settings.source))


def start_check(processes: Processes, settings: Settings, id: str) -> Future[Checked | str]:
    seconds = settings.seconds / MAIN_SHARE + _PATIENCE
    return processes.submit_within(seconds, functools.partial(_judged, settings, id))


def _outcome(check: Future[Checked | str], seconds: float) -> Checked | str:
    """A text says why there is no finding."""
    try:
        return check.result()
    except TimeoutError:
        return f"{overran(seconds)} It did not stop when asked, so its process was killed."
    except ProcessExpired as error:
        if (status := error.exitcode) >= 0:
            return f"The process that checked it exited with the status {status}."
        return f"The process that checked it was ended by the signal {-status} ({signal.strsignal(-status)})."


class _Child:
    """A Dask worker can't kill its threads, so they take turns in one process, which loads the code once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._by_job: dict[str, Processes] = {}

    def _close(self) -> None:
        while self._by_job:
            self._by_job.popitem()[1].shutdown()

    def check(self, settings: Settings, id: str) -> Checked | str:
        with self._lock:
            if settings.job not in self._by_job:
                self._close()
                multiprocessing.current_process().daemon = False  # a daemon may start no process
                multiprocessing.util.Finalize(None, self._close, exitpriority=10)
                self._by_job[settings.job] = Processes(1, functools.partial(load, settings.source))
            return _outcome(start_check(self._by_job[settings.job], settings, id), settings.seconds)


_CHILD = _Child()


def check_on_a_worker(settings: Settings, id: str) -> Checked | str:
    return _CHILD.check(settings, id)


def _still_holds(cluster: Executor | None, values: Array) -> bool:
    checked = unpacked(Checked, values)
    test = functools.partial(is_current, checked.imported, checked.readings)
    if not (holds := cluster.submit(test).result() if cluster else test()):
        note(f"note: {checked.finding.id} is checked again, since what its code reads may have changed")
    return holds


def findings_of(
    claims: list[Claim],
    settings: Settings,
    saved: SavedWork,
    start: Callable[[str], Future[Any]],
    at_once: Callable[[], int],
    cluster: Executor | None,
) -> tuple[list[Finding], dict[str, str]]:
    """The findings, and the files of the user's modules that their checks imported.

    A finding that was cut short is not saved, so one that is saved holds under any limit on the time.
    """
    shared = [settings.source.fingerprint(), settings.effort, settings.seed, settings.environment]
    identities = [[claim.id, shared] for claim in claims]
    loaded = resumed(identities, saved, "claims", functools.partial(_still_holds, cluster))
    earlier = [unpacked(Checked, values) for values in loaded.values()]
    found = {checked.finding.id: checked.finding for checked in earlier}
    modules = {name: file for checked in earlier for name, file in checked.modules.items()}
    waiting = [claim for claim in longest_first(claims) if claim.id not in found]
    running: dict[Future[Any], Claim] = {}
    with progress("Checking claims", len(claims), len(found)) as shown:
        while waiting or running:
            while waiting and len(running) < max(at_once(), 1):
                claim = waiting.pop(0)
                running[start(claim.id)] = claim
            shown.running([claim.id for claim in running.values()])
            for check in wait(running, return_when=FIRST_COMPLETED).done:
                claim, outcome = running.pop(check), _outcome(check, settings.seconds)
                found[claim.id] = unfinished(claim, outcome) if isinstance(outcome, str) else outcome.finding
                modules |= {} if isinstance(outcome, str) else outcome.modules
                if not found[claim.id].cut_short and (values := packed(outcome)) is not None:
                    saved.store([claim.id, shared], values)
                shown.advance()
    return [found[claim.id] for claim in claims], modules
