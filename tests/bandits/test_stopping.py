"""Ctrl-C stops a policy that loops for ever, says where it was, and loses no finished run."""

import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

POLICIES = """
import os, time
import cvartheory as ct

def spin(x):
    while x < 1:
        x *= 0.5
    return x

@ct.policy("compiled")
def compiled(rewards, t, horizon, alpha, upper, rng):
    return spin(0.5) if t == 77 else 1.0

begun = []

@ct.policy("stubborn", chooses=True)
def stubborn(arms, t, horizon, alpha, rng):
    if t == 1:
        begun.append(print("a run begins"))
        if len(begun) == 4 and os.path.exists("loop"):
            time.sleep(1)
            print("looping", flush=True)
            while True:
                try:
                    time.sleep(1000)
                except BaseException:
                    pass
    return rng.integers(2)
"""
PROGRAM = """
import os, signal, threading, time
from concurrent.futures import ThreadPoolExecutor
from mine import ct, compiled, spin

python = ct.policy("python")(lambda rewards, t, *_: spin(0.5) if t == 77 else len({t}))
for policy, executor in ((compiled, None), (python, None), (compiled, ThreadPoolExecutor(1))):
    ct.simulate([[0], [1]], policy, 0.5, 50, runs=1)
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    try:
        ct.simulate([[0], [1]], policy, 0.5, 100, runs=3, workers=1, executor=executor)
    except KeyboardInterrupt as stop:
        print(*stop.__notes__)
executor.shutdown()
for thread in set(threading.enumerate()) - {threading.main_thread()}:
    thread.join()
print(ct.simulate([[0], [1]], compiled, 0.5, 76, runs=1).pulls[0, -1])
"""


@contextmanager
def python(*words):
    with subprocess.Popen(
        [sys.executable, *words],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        try:
            yield child
        finally:
            child.kill()


def test_the_command_ends_and_keeps_the_runs_of_an_unfinished_piece(cli, monkeypatch):
    for name, text in {"mine.py": POLICIES, "arms.csv": "a,b\n1,3\n2,4\n", "loop": ""}.items():
        Path(name).write_text(text)
    command = ["simulate", "arms.csv", "--alpha", "0.5", "--horizon", "100", "--runs", "6", "--json"]
    command += ["--policy-file", "mine.py", "--workers", "2", "--out", "out", "--policies"]
    with python("-m", "cvartheory", *command, "compiled,stubborn") as job:
        assert "looping\n" in job.stderr
        job.send_signal(signal.SIGINT)
        assert job.wait(timeout=20) == 130
        said = job.stderr.read()
    assert "policy 'compiled' for arms[0] in round 77 of run 0" in said
    assert "policy 'stubborn' in round 1 of run 3" in said and "Traceback" not in said
    Path("loop").unlink()
    monkeypatch.setattr("cvartheory.report.simulation.write_simulation", lambda *_, **__: None)
    resumed, fresh = cli(*command, "stubborn"), cli(*command, "stubborn")
    assert [done.stderr.count("a run begins") for done in (resumed, fresh)] == [3, 6]
    assert resumed.stdout == fresh.stdout != ""


def test_in_python_the_threads_end_and_the_next_simulation_is_compiled(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(POLICIES)
    with python("-c", PROGRAM) as child:
        output, errors = child.communicate(timeout=120)
    places = re.findall(r"policy '(\w+)' for arms\[0\] in round 77 of run 0", output)
    assert places == ["compiled", "python", "compiled"] and output.endswith("[38. 38.]\n"), errors
    assert child.returncode == 0 and "'compiled' runs as Python" not in errors
