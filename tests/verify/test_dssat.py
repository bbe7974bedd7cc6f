import json
import os
import platform
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from cvartheory.tables.cells import Reading
from cvartheory.tables.table import read_arms
from cvartheory.verify.baudry2021.experiments import dssat, instances

DATA = os.environ.get("CVARTHEORY_DSSAT_DATA") and Path(os.environ["CVARTHEORY_DSSAT_DATA"]).resolve()
real = pytest.mark.skipif(not DATA, reason="set CVARTHEORY_DSSAT_DATA to a folder with UFGA.CLI and HC.SOL")


@real
def test_real_seasons_are_those_of_the_shipped_table(cli):
    done = cli("dssat", "--data", DATA, "--days", "57,102", "--seasons", "3", "--out", "y.csv")
    assert done.returncode == 0, done.stderr
    grown = {day: values.tolist() for day, values in read_arms(Path("y.csv"), Reading()).items()}
    assert grown["day 102"] == [4161, 1169, 4422]
    assert grown == {day: instances.yields()[day][:3].tolist() for day in ("day 57", "day 102")}
    shipped = json.loads(Path(f"{instances.YIELDS}.json").read_text())
    assert shipped["versions"].items() >= dssat.Site.of(DATA).versions().items()


@real
def test_seasons_grow_side_by_side():
    # A thread that starts a program while another writes its binary makes that binary unfit to run.
    site = dssat.Site.of(DATA)
    with ThreadPoolExecutor(16) as threads:
        harvests = list(threads.map(lambda _: site.yields(102, [1]).item(), range(150)))
    assert harvests == [4161] * 150


@real
def test_a_failed_season_is_named_and_nothing_is_written(refused):
    shutil.copy(DATA / "UFGA.CLI", ".")
    Path("HC.SOL").write_text("*SOILS: none\n")
    assert "day 57 with weather seed 1" in refused("dssat", "--data", ".", "--days", "57", "--seasons", "2")
    assert not Path("yields.csv").exists()


def test_a_missing_file_and_another_platform_are_named(refused, monkeypatch):
    Path("UFGA.CLI").touch()
    assert "HC.SOL is missing" in refused("dssat", "--data", ".")
    Path("HC.SOL").touch()
    monkeypatch.setattr(platform, "system", lambda: "Darwin")
    assert "this is Darwin" in refused("dssat", "--data", ".")
    assert "99,999" in refused("dssat", "--data", ".", "--seasons", "100000")
