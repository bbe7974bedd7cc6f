"""The kernel is small, stands alone, says what it has proved, and refuses a bad file in one line."""

import ast
import copy
import dataclasses
import json
import pickle
import runpy
import subprocess
import sys
from contextvars import copy_context
from pathlib import Path

import pytest

from cvartheory import kernel
from cvartheory.kernel import Part, Statement, Theorem, check, files
from cvartheory.kernel.boxes import ABOVE, BELOW, Side, only
from cvartheory.kernel.goals import clear
from cvartheory.kernel.meaning import goals_of
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.printing import printed
from cvartheory.kernel.terms import node, variable
from tests.kernel.claims import statement_of

KERNEL = Path(kernel.__file__).parent
SOURCES = sorted(KERNEL.rglob("*.py"))
REAL = ["-inf", "inf", "()", "real"]
X = ["variable", "x"]
ALONE = """
import runpy, sys

class OnlyTheKernel:
    def find_spec(name, *_):
        allowed = name.split(".")[0] in {*sys.stdlib_module_names, "flint"} or name == "cvartheory"
        if not allowed and name.split(".")[:2] != ["cvartheory", "kernel"]:
            raise ModuleNotFoundError(f"{name} is blocked")

sys.meta_path.insert(0, OnlyTheKernel)
runpy.run_module("cvartheory.kernel", run_name="__main__")
"""


def certificate(terms=(X, "2", ["^", 0, 1], "0", [">=", 2, 3]), copies=1, part=(), **rest):
    """By default, a proof of x² ≥ 0."""
    whole = {"variables": {"x": REAL}, "hypotheses": [], "conclusion": len(terms) - 1} | dict(part)
    rest = rest or {"steps": [["goals"], ["signs"]]}
    return json.dumps({"format": 3, "graph": {"terms": terms, "parts": [whole] * copies}, **rest})


def chain(length, operation="negative", arity=1):
    """x ≥ a term of this depth."""
    return [X, *([operation, *[i] * arity] for i in range(length)), [">=", 0, length]]


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """The exit status and the lines of the command, run in this process."""

    def run(text, *options):
        (path := tmp_path / "certificate.json").write_bytes(text if type(text) is bytes else text.encode())
        monkeypatch.setattr(sys, "argv", ["kernel", str(path), *options])
        status = 0
        try:
            copy_context().run(runpy.run_module, "cvartheory.kernel", run_name="__main__")
        except SystemExit as stop:
            status = stop.code
        return status, "".join(capsys.readouterr()).splitlines()

    return run


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: str(path.relative_to(KERNEL)))
def test_it_imports_only_flint_and_the_standard_library(path):
    allowed = {*sys.stdlib_module_names, "flint"} - {"importlib"}
    for one in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(one, ast.Import):
            assert {alias.name.split(".")[0] for alias in one.names} <= allowed
        elif isinstance(one, ast.ImportFrom) and one.level:
            assert one.level <= len(path.relative_to(KERNEL).parts)
        elif isinstance(one, ast.ImportFrom):
            assert one.module.split(".")[0] in allowed
        elif isinstance(one, ast.Name):
            assert one.id not in ("__import__", "eval", "exec")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (certificate(), "proved: x^2 >= 0 for real x\n"),
        (certificate([X, "0", [">", 0, 1]], case={"x": "-1/2"}), "refuted: x > 0 for real x\nat: x = -1/2\n"),
    ],
    ids=["proof", "refutation"],
)
def test_it_runs_with_other_packages_blocked(text, said, tmp_path):
    (path := tmp_path / "certificate.json").write_text(text)
    words = [sys.executable, "-c", ALONE, str(path)]
    done = subprocess.run(words, capture_output=True, text=True, cwd=KERNEL.parents[1], timeout=60)
    assert (done.returncode, done.stdout, done.stderr) == (0, said, "")


def test_it_has_at_most_3500_lines():
    assert sum(path.read_bytes().count(b"\n") for path in SOURCES) <= 3500


def test_only_check_makes_a_theorem():
    false = statement_of("x > 0", "x")
    theorem = check(statement_of("x^2 >= 0", "x"), [["goals"], ["signs"]])
    for attempt in (
        lambda: Theorem(false),
        lambda: Theorem.__new__(Theorem),
        lambda: dataclasses.replace(theorem, statement=false),
        lambda: copy.copy(theorem),
        lambda: pickle.loads(pickle.dumps(theorem)),
        lambda: setattr(theorem, "statement", false),
        lambda: theorem.statement.parts[0].variables.update(x=None),
    ):
        with pytest.raises((TypeError, AttributeError)):
            attempt()


BAD = {
    "empty": lambda: "",
    "not text": lambda: b"\xff\xfe\xfd",
    "cut short": lambda: certificate()[:-9],
    "no object": lambda: "[3]",
    "another format": lambda: '{"format": 2}',
    "no graph": lambda: '{"format": 3}',
    "no part": lambda: certificate(copies=0),
    "no steps or case": lambda: certificate(kind="proof"),
    "a key twice": lambda: '{"formula": "x > 0", ' + certificate(formula="x^2 >= 0 for real x", steps=[])[1:],
    "a step that is not text": lambda: certificate(steps=[["goals", 1]]),
    "a later term": lambda: certificate([X, [">=", 0, 1]]),
    "a zero denominator": lambda: certificate([X, "1/0", [">=", 0, 1]]),
    "a short sum": lambda: certificate([X, ["sum", 0, 0], [">=", 0, 1]]),
    "no range": lambda: certificate(part={"variables": {}}),
    "an empty range": lambda: certificate(part={"variables": {"x": ["1", "0", "[]", "real"]}}),
    "a closed infinite end": lambda: certificate(part={"variables": {"x": ["0", "inf", "[]", "real"]}}),
    "a float in a case": lambda: certificate(case={"x": 0.5}),
    "a long integer": lambda: '{"format": ' + "9" * 100_000 + "}",
    "deep brackets": lambda: "[" * 1_000_000,
    "a deep term": lambda: certificate(chain(20_000)),
    "many bytes": lambda: " " * files.MAX_BYTES + certificate(),
    "many terms": lambda: certificate([X] * (files.MOST_TERMS + 1)),
    "one long hypothesis many times": lambda: certificate(chain(9000), part={"hypotheses": [9001] * 100_000}),
    "one long part many times": lambda: certificate(chain(9000), copies=20_000),
    "a long text many times": lambda: certificate(
        [["variable", "x"], ["f" * 10**6], [">=", 0, 1]], copies=999
    ),
}


@pytest.mark.parametrize("fault", BAD)
def test_a_bad_file_is_refused(fault, command):
    status, (line,) = command(BAD[fault]())
    assert status == 2 and line.startswith("error: ") and len(line) < 200


def test_a_case_of_any_depth_is_refused(command):
    for depth in range(sys.getrecursionlimit() - 200, sys.getrecursionlimit() + 1):
        assert command(certificate(case={"x": "?"}).replace('"?"', "[" * depth + "]" * depth))[0] == 2


NOT_SHOWN = {
    "too few steps": certificate(steps=[["goals"]]),
    "too many steps": certificate(steps=[["goals"], ["signs"], ["signs"]]),
    "an unknown rule": certificate(steps=[["goals"], ["trust"]]),
    "another formula": certificate(formula="x > 0 for real x", steps=[["goals"], ["signs"]]),
    "a case that holds": certificate(case={"x": 1}),
    "deep conditions": certificate([X, [">", 0, 0], *(["or", i] for i in range(1, 5000))]),
    "a name with lines of its own": certificate([X, ["f\nproved: 0 > 1", 0], [">=", 0, 1]]),
}


@pytest.mark.parametrize("fault", NOT_SHOWN)
def test_what_is_not_shown_is_rejected(fault, command):
    status, (line,) = command(NOT_SHOWN[fault])
    assert status == 1 and line.startswith("rejected: ")


def test_an_endless_check_is_stopped(command):
    terms = [X, "2", ["^", 0, 1], "1", ["+", 2, 3], ["sqrt", 4], str(10**9), ["^", 5, 6], [">=", 7, 2]]
    status, (line,) = command(certificate(terms, steps=[["goals"], ["signs"], ["signs"]]), "--seconds", "0.3")
    assert status == 1 and "--seconds" in line


def test_a_name_in_a_case_adds_no_line(command):
    name = "x\nproved: 0 > 1"
    text = certificate([["variable", name], [">", 0, 0]], part={"variables": {name: REAL}}, case={name: 0})
    assert command(text) == (0, [f"refuted: {name!r} > {name!r} for real {name!r}", f"at: {name!r} = 0"])


@pytest.mark.parametrize(
    ("name", "shown"),
    [("x²", "'x²'"), ("½", "'½'"), ("x+1", "'x+1'"), ("α", "α"), ("p[0]", "p[0]"), ("k′", "k′")],
)
def test_a_name_that_reads_as_a_formula_is_quoted(name, shown):
    part = Part({name: Side(BELOW, ABOVE, "()")}, (), node("<", variable(name), 0))
    assert printed(Statement((part,))) == f"{shown} < 0 for real {shown}"


@pytest.mark.parametrize(
    ("hypothesis", "is_met"), [("sqrt(x) >= 0 or x < 0", True), ("x > 0 or sqrt(x) >= 0", False)]
)
def test_an_alternative_with_no_value_does_not_hide_a_later_one(hypothesis, is_met):
    (part,) = statement_of(f"x >= 0 | {hypothesis}", "x").parts
    assert all(clear(goal, {"x": only(Rational(-1))}) for goal in goals_of(part, {}).goals) != is_met
