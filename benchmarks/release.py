"""`make bench`: the search of this tree against that of an earlier release, in one run.

The release comes from git's history. A measure on one core runs under both at the same time.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent.parent
RATES = ("numbers", "laws", "samples", "suprema")


def _unpacked(commit: str, folder: Path) -> Path:
    """With its papers inside the package, as they are installed."""
    archive = subprocess.run(
        ["git", "archive", commit, "cvartheory", "verify"], cwd=ROOT, capture_output=True, check=True
    )
    with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    shutil.move(folder / "verify", folder / "cvartheory")
    return folder


def _start(tree: Path, *arguments: str) -> subprocess.Popen[bytes]:
    path = os.pathsep.join(map(str, (tree, ROOT / "tests" / "mutation")))
    command = [sys.executable, "-P", *arguments]
    return subprocess.Popen(command, env=os.environ | {"PYTHONPATH": path}, stdout=subprocess.PIPE)


def _measured(*jobs: tuple[Path, str]) -> list[dict[str, Any]]:
    running = [_start(tree, str(ROOT / "benchmarks" / "measures.py"), *words.split()) for tree, words in jobs]
    return [json.loads(one.communicate()[0]) for one in running]


def rates(release: Path, name: str) -> Iterator[str]:
    before, after = _measured((release, name), (ROOT, name))
    ratios = {id: after[id][0] / after[id][1] / (before[id][0] / before[id][1]) for id in before}
    for id, ratio in ratios.items():
        cells = (f"{cases:,.0f} cases in {seconds:.2f} s" for cases, seconds in (before[id], after[id]))
        yield f"{id} | {' | '.join(cells)} | {ratio:.1f}"
    yield f"**{name}, geometric mean** | | | {statistics.geometric_mean(ratios.values()):.1f}"


def faults(release: Path) -> Iterator[str]:
    """Half of the seeds run on each core."""
    both = [
        first | second
        for tree in (release, ROOT)
        for first, second in [_measured((tree, "faults 0"), (tree, "faults 1"))]
    ]
    missed = [[name for name, run in runs.items() if not run[0]] for runs in both]
    yield f"planted faults missed, of {len(both[0]):,} | {missed[0]} | {missed[1]} |"
    for place, what in enumerate(("the first violation", "the verdict"), 1):
        before, after = (sum(run[place] for run in runs.values()) for runs in both)
        yield f"their time to {what} | {before:.0f} s | {after:.0f} s | {before / after:.1f}"


def memory(release: Path) -> Iterator[str]:
    peaks = [
        [one["peak"] for one in _measured((tree, "memory 1"), (tree, "memory 10"))]
        for tree in (release, ROOT)
    ]
    yield f"memory, and at ten times the cases | {' | '.join(f'{a:.0f} and {b:.0f} MB' for a, b in peaks)} |"


def verify(release: Path) -> Iterator[str]:
    """On both cores. A first run of a few claims compiles the kernels."""
    found = []
    for tree in (release, ROOT):
        for ids in (
            ["theorem-1", "theorem-2", "theorem-3", "lemma-2b", "lemma-9-lower", "theorem-3-odds"],
            [],
        ):
            with tempfile.TemporaryDirectory() as out:
                start = time.perf_counter()
                _start(tree, "-m", "cvartheory", "verify", *ids, "--out", out).communicate()
                seconds, results = (
                    time.perf_counter() - start,
                    json.loads(Path(out, "results.json").read_text()),
                )
        found.append((seconds, sum(one["cases"] for one in results["claims"])))
    cells = (f"{cases:,} cases in {seconds:.0f} s" for seconds, cases in found)
    yield f"the quick `verify` | {' | '.join(cells)} | {found[0][0] / found[1][0]:.2f}"


def main() -> None:
    others = {"faults": faults, "memory": memory, "verify": verify}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", default="98f4b93")
    parser.add_argument("--only", nargs="+", choices=[*RATES, *others], default=[*RATES, *others])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        release = _unpacked(options.release, Path(folder))
        print(f"| | {options.release} | this tree | times as fast |\n| --- | ---: | ---: | ---: |")
        for name in options.only:
            for row in others[name](release) if name in others else rates(release, name):
                print(f"| {row} |", flush=True)


if __name__ == "__main__":
    main()
