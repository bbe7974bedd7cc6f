"""No claim can take `verify` down. A limit is tested by what comes back, and never by a clock."""

import json
import os
import signal
from pathlib import Path

import pytest

import cvartheory as ct
from cvartheory.claims.catalogue import every_claim
from cvartheory.interface.errors import BadInput
from cvartheory.report.verification import Run, write_verification
from cvartheory.storage.saved import packed, unpacked
from cvartheory.verdicts.finding import Finding
from cvartheory.verdicts.verdict import judge
from cvartheory.workers.pools import as_executor
from tests.cli.background import start

HEAD = """\
import itertools, os, time
import cvartheory as ct

def claim(function):
    return ct.claim(function.__name__, over=ct.cases.numbers(x=(0, 1)))(function)
"""
UNRULY = f"""{HEAD}
@claim
def true(case):
    return case.x**2 <= case.x

@claim
def endless(case):
    try:
        while True:
            pass
    except:
        return case.x < 0

@claim
def deaf(case):
    return sum(itertools.repeat(0)) <= case.x

@claim
def rude(case):
    raise KeyboardInterrupt

@claim
def fatal(case):
    os._exit(7)

@claim
def slow_and_false(case):
    time.sleep(0.01)
    return case.x <= 0.5
"""


def test_a_claim_that_overruns_or_dies_is_inconclusive_and_the_others_finish(cli):
    Path("mine.py").write_text(UNRULY)
    done = cli("verify", "--claims", "mine.py", "--seconds", 3, "--json")
    found = {claim["id"]: claim for claim in json.loads(done.stdout)["claims"]}
    assert done.returncode == 1 and found["true"]["verdict"] == "supported"
    for id, verdict, words in (
        ("endless", "inconclusive", "limit of 3 seconds"),
        ("deaf", "inconclusive", "was killed"),
        ("rude", "inconclusive", "KeyboardInterrupt"),
        ("fatal", "inconclusive", "status 7"),
        ("slow_and_false", "refuted", "cut short"),
    ):
        assert (found[id]["verdict"], found[id]["cut_short"]) == (verdict, True) and words in found[id][
            "reason"
        ]
        assert any(line.startswith("Running: ") and id in line for line in done.stderr.splitlines())


WAITING = f"""{HEAD}
@claim
def waits(case):
    while not os.path.exists("go"):
        time.sleep(0.01)
    return case.x <= 1

@claim
def quick(case):
    from lib import helper
    return case.x <= helper.BOUND
"""


@pytest.mark.parametrize("bound", ["1", "0.5"])
def test_a_stopped_check_resumes_unless_a_helper_has_changed(cli, bound):
    Path("mine.py").write_text(WAITING)
    Path("lib").mkdir()
    Path("lib/helper.py").write_text("BOUND = 1")
    words = ["verify", "--claims", "mine.py", "--out", "out", "--json"]
    job = start(*words)
    job.send_signal(signal.SIGINT)
    assert "Traceback" not in job.communicate()[1] and job.returncode == 130
    Path("go").touch()
    Path("lib/helper.py").write_text(f"BOUND = {bound}")
    again = cli(*words)
    assert ("Resuming: 1 of 2 claims" in again.stderr) == (bound == "1")
    assert json.loads(again.stdout)["claims"][1]["verdict"] == ("supported" if bound == "1" else "refuted")


def test_a_saved_finding_gives_the_same_report(tmp_path):
    grows = ct.claim("grows", over=ct.cases.numbers(n=ct.cases.integers(1)), constant="C", share=0.2)
    claims = [grows(lambda case, C=9: ct.sqrt(case.n) <= C), every_claim()["polynomial-factor"]]
    findings = refuted, proved = [judge(claim, "quick", 0) for claim in claims]
    assert refuted.constant.growth and refuted.constant.bolder and refuted.failure.repair and proved.proved
    for name, some in (("fresh", findings), ("saved", [unpacked(Finding, packed(one)) for one in findings])):
        write_verification(some, Run(0, "quick", ["mine"], None), tmp_path / name)
    for name in ("index.html", "results.json"):
        assert (tmp_path / "fresh" / name).read_bytes() == (tmp_path / "saved" / name).read_bytes()


def test_a_worker_with_four_threads_loads_once_and_outlives_a_claim(cli, cluster):
    Path("draft").mkdir()
    Path("draft/_slow.py").write_text(
        f"{HEAD}\nopen({os.path.abspath('loads')!r}, 'a').write('x')\ntime.sleep(0.5)"
    )
    for name in "abcd":
        Path(f"draft/{name}.py").write_text(
            f"from _slow import *\n@claim\ndef {name}(case): return case.x <= 1"
        )
    there = ("--claims", "draft", "--scheduler", cluster.scheduler_address)
    assert cli("verify", *there).returncode == 0 and Path("loads").read_text() == "xx"  # here and there
    Path("draft/d.py").write_text("from _slow import *\n@claim\ndef d(case): os.abort()")
    done = cli("verify", "c", "d", *there)
    assert [line.split()[1] for line in done.stdout.splitlines()] == ["proved", "inconclusive"]


def test_another_python_is_named_before_any_code_is_sent(cluster, monkeypatch):
    with cluster.get_client() as client:
        executor = as_executor(client)
        with monkeypatch.context() as patch, pytest.raises(BadInput, match="the scheduler runs Python 3"):
            patch.setattr("cvartheory.workers.pools._python", lambda: "4.0")
            as_executor(client)
        client.run(exec, "import sys; sys.real, sys.version_info = sys.version_info, (3, 99, 0)", {})
        with pytest.raises(BadInput, match=r"a worker runs Python 3\.99"):
            executor.submit(print).result()
        client.run(exec, "import sys; sys.version_info = sys.real", {})
