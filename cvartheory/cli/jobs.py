"""Where a command's work runs, and how a long job resumes."""

import logging
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cvartheory.cli.output import note, progress
from cvartheory.interface.checks import Array
from cvartheory.interface.errors import BadInput
from cvartheory.storage.atomic import require_folder
from cvartheory.storage.saved import Piece, SavedWork
from cvartheory.workers.pools import Cluster, threads
from cvartheory.workers.tasks import Steps, run_all

_PATIENCE = 20  # seconds, for a scheduler to answer and then for a first worker


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise BadInput("--scheduler needs Dask; install cvartheory with its [cluster] extra") from None
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Mismatched versions")  # those that matter are errors
            client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BadInput(f"no Dask scheduler answers at {address}: {error}") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # each failure reaches us as an exception
    with client:
        executor = Cluster(client)
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise BadInput(f"{address} has no workers; start one with `dask worker`") from None
        try:
            yield executor
        except ImportError as error:
            raise BadInput(f"{error}; install the same cvartheory on every worker") from None
        except Exception as error:
            if isinstance(error, CancelledError) or type(error).__module__.startswith("distributed"):
                raise OSError(f"the cluster lost the work ({error!r}); run the command again") from None
            raise


@dataclass(frozen=True)
class LongJob:
    executor: Any
    saved: SavedWork

    def resumed(
        self, identities: Sequence[object], what: str, holds: Callable[[Array], bool] = lambda _: True
    ) -> dict[int, Array]:
        """The results that are on the disk, by their positions."""
        loaded, folder = enumerate(map(self.saved.load, identities)), self.saved.folder
        results = {i: values for i, values in loaded if values is not None and holds(values)}
        if results:
            note(f"Resuming: {len(results):,} of {len(identities):,} {what} are saved in {folder}")
        if others := self.saved.others():
            note(
                f"note: {others:,} pieces in {folder} were saved by another version of the code or with "
                "other settings, so they are not used; delete them if you no longer need them"
            )
        return results

    def finish(self, groups: Sequence[list[Piece]], label: str) -> list[list[Array]]:
        """The results of each group of pieces, from the disk or else computed and then saved.

        A piece of several steps that Ctrl-C cuts short is saved as far as it got, and goes on from there.
        """
        pieces, saved = [piece for group in groups for piece in group], self.saved
        parts = {i: piece.compute for i, piece in enumerate(pieces) if isinstance(piece.compute, Steps)}
        begun = {i: done for i in parts if (done := saved.load([pieces[i].identity, "begun"])) is not None}
        results = self.resumed([piece.identity for piece in pieces], "pieces")
        missing = [i for i in range(len(pieces)) if i not in results]
        for i in begun.keys() - results.keys():
            parts[i].done = begun[i]
        if count := sum(len(part.done) for part in parts.values()):
            note(f"Resuming: {count:,} runs of unfinished pieces are saved in {saved.folder}")

        def keep(position: int, values: Array) -> None:
            saved.store(pieces[missing[position]].identity, values)
            results[missing[position]] = values
            shown.advance()

        try:
            with progress(label, len(pieces), len(results)) as shown:
                run_all([pieces[i].compute for i in missing], self.executor, keep)
        except KeyboardInterrupt:
            for i in parts.keys() - results.keys():
                if steps := [*parts[i].done]:
                    saved.store([pieces[i].identity, "begun"], np.array(steps))
            raise
        ordered = (results.pop(i) for i in range(len(pieces)))
        return [[next(ordered) for _ in group] for group in groups]


@contextmanager
def long_job(
    folder: Path, scheduler: str | None, workers: int | None, local: Callable[[int | None], Any] = threads
) -> Iterator[LongJob]:
    """Its pieces stay in the folder until the block has ended without an error."""
    if scheduler is not None and workers is not None:
        raise BadInput("--workers counts local workers, so it does not go with --scheduler")
    require_folder(folder.parent)
    try:
        with local(workers) if scheduler is None else _cluster(scheduler) as executor:
            yield LongJob(executor, saved := SavedWork(folder))
    except KeyboardInterrupt as stop:
        for line in [*getattr(stop, "__notes__", ()), "Stopped. The same command will resume the job."]:
            note(line)
        raise
    saved.clear()
