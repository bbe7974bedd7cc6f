"""Runs the DSSAT binary that the DSSATTools wheel ships."""

import csv
import os
import platform
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

import numpy as np

from cvartheory.interface.checks import Array
from cvartheory.interface.errors import BadInput
from cvartheory.storage.hashes import digest, require_same
from cvartheory.verify.baudry2021.experiments import maize

SEEDS = 99_999  # DSSAT's weather seeds run from 1 to this
BATCH = 40  # an experiment file holds up to 99 treatments, but DSSAT reads it again for each
DAYS = range(maize.START + 1, 366)
USER_FILES = ("UFGA.CLI", "HC.SOL")
_BINARY = "dscsm048"
# DSSAT goes on without some of these, and gives other yields, so each is required.
_WHEEL_FILES = (
    *("DATA.CDE", "DETAIL.CDE", "SIMULATION.CDE", "MZCER048.CUL", "MZCER048.ECO", "MZCER048.SPE"),
    *("CO2048.WDA", "FERCH048.SDA", "RESCH048.SDA"),
)
_TIMEOUT = 600


def installed() -> dict[str, Path]:
    """The binary and its standard files, found without importing the package."""
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        here = f"{platform.system()} {platform.machine()}"
        raise BadInput(
            f"DSSAT runs here only on Linux x86_64, and this is {here}; `reproduce` needs no DSSAT"
        )
    try:
        files = metadata.files("DSSATTools") or []
    except metadata.PackageNotFoundError:
        raise BadInput("DSSATTools is not installed; install cvartheory with its [dssat] extra") from None
    found = {file.name: Path(str(file.locate())) for file in files if file.name in (_BINARY, *_WHEEL_FILES)}
    for name in (_BINARY, *_WHEEL_FILES):
        if name not in found or not found[name].is_file():
            raise BadInput(f"DSSATTools lacks its file {name}; install the [dssat] extra again")
    return found


@dataclass(frozen=True)
class Site:
    """The user's weather and soil. They travel with each task, so that a worker needs no shared disk."""

    files: dict[str, bytes]

    @classmethod
    def of(cls, folder: Path) -> "Site":
        for name in USER_FILES:
            if not (folder / name).is_file():
                raise BadInput(
                    f"{folder / name} is missing; --data needs UFGA.CLI and HC.SOL, from Weather/Climate "
                    "and Soil in the public repository DSSAT/dssat-csm-data"
                )
        return cls({name: (folder / name).read_bytes() for name in USER_FILES})

    def versions(self) -> dict[str, str]:
        """What decides the yields, beside the day and the seed."""
        inputs = self.files | {_BINARY: installed()[_BINARY].read_bytes()}
        inputs["experiment"] = maize.experiment_file(100, [1]).encode()
        digests = {f"{name} sha256": digest(data) for name, data in inputs.items()}
        return {"DSSATTools": metadata.version("DSSATTools")} | digests

    def yields(self, day: int, seeds: Sequence[int], versions: dict[str, str] | None = None) -> Array:
        """The harvest of one season for each weather seed, in kg/ha. A worker checks `versions` first."""
        if versions:
            require_same(versions, self.versions())
        with tempfile.TemporaryDirectory(prefix="dssat-") as name:
            folder = Path(name)
            _install(folder)
            for file, data in self.files.items():
                (folder / file).write_bytes(data)
            (folder / "DSSATPRO.L48").write_text(f"MMZ // . {_BINARY} MZCER048\nPSD // .\n")
            (folder / maize.NAME).write_text(maize.experiment_file(day, seeds))
            problem = _run(folder)
            summary = folder / "summary.csv"
            rows = csv.DictReader(summary.read_text("latin-1").splitlines() if summary.exists() else [])
            harvests = [float(row.get("HWAM") or maize.UNKNOWN) for row in rows]
        good = next((i for i, harvest in enumerate(harvests) if not harvest >= 0), len(harvests))
        if problem or good != len(seeds):
            seed = seeds[min(good, len(seeds) - 1)]
            raise BadInput(
                f"DSSAT failed on day {day} with weather seed {seed}: {problem or 'it gave no yield'}"
            )
        return np.array(harvests)


def _install(folder: Path) -> None:
    """Copies the binary and its standard files, in a process of its own.

    A file that this process had open for writing would stay open in any program that another thread
    starts meanwhile, and Linux refuses to run a file that is open for writing.
    """
    command = ["install", "-m", "700", *map(str, installed().values()), str(folder)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 0:
        raise OSError(f"DSSAT could not be copied to {folder}: {' '.join(done.stderr.split())}")


def _run(folder: Path) -> str:
    """What went wrong, if anything. DSSAT cuts long paths short, so it is given only relative ones."""
    try:
        done = subprocess.run(
            [f"./{_BINARY}", "A", maize.NAME],
            cwd=folder,
            env=os.environ | {"DSSAT_HOME": "./"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_TIMEOUT,
        )
    except subprocess.TimeoutExpired:
        return f"it did not end in {_TIMEOUT} s"
    if done.returncode == 0:
        return ""
    errors = folder / "ERROR.OUT"
    said = errors.read_bytes() if errors.exists() else done.stderr or done.stdout
    return f"status {done.returncode}: {' '.join(said.decode('latin-1').split())[-300:]}"
