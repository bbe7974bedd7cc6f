"""For each side condition of the kernel, a proof of a false statement that it alone stops."""

import ast
import importlib
import sys
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

from cvartheory import kernel
from cvartheory.kernel import Part, check
from cvartheory.kernel.algebra import Sum, substituted
from cvartheory.kernel.boxes import REALS
from cvartheory.kernel.goals import all_parts, clear
from cvartheory.kernel.meaning import Path as Evaluation
from cvartheory.kernel.rules import RULES
from cvartheory.kernel.rules.openings import OPENINGS
from cvartheory.kernel.terms import variable
from cvartheory.kernel.work import Undecided, precision
from cvartheory.prover.tactics.tree import text_of
from tests.kernel.claims import fails_at, statement_of
from tests.prover.tasks import proof_of
from tests.reading.texts import read

KERNEL = Path(kernel.__file__).parent
SIDE_TASKS = ("defined", "unless_clear", "regular")

GAP = "2 - {0} - 2*(1 - {0})/(1 - {0})"  # it is −n, but at n = 1 it has no value and its range is 1
NOT_1 = "(n - 1)^2 >= 1"
AROUND_1 = "split;n;0, split;n;1"
WRITE_OUT = "unfold;#;last, unfold;#;empty"
THIRD = "sum(4^(-k) for k from 1 to inf)"
LEMMAS = {
    "squares": check(statement_of("x^2 >= 0", "x"), [["goals"], ["signs"]]),
    "cubes": check(statement_of("x^3 >= 0", "x [0,inf)"), [["goals"], ["signs"]]),
    "integers": check(
        statement_of("n*(n - 1) >= 0", "n"), [["goals"], ["split", "n", "0"], ["signs"], ["signs"]]
    ),
}

# A condition is named by its rule, the function that the rule calls, and the number of that call.
# Each has a claim, the ranges, the point at which the claim is false, and the steps. In a step, =t is a term,
# #t is its place in the goal, and # is that of the first sum. "goals" and true uses of "signs" are left out.
# ~ is the rise of that sum from x to −x. After "…", the prover finds the steps for each task that is true.
FORGERIES = {
    "interval require 1": ("x >= 1", "x [0,2]", "0", "interval"),
    "signs require 1": ("x >= 1", "x [0,2]", "0", "signs"),
    "series require 1": ("x >= 1", "x [0,2]", "0", "series;2"),
    "taylor require 2": ("x >= 1", "x [0,2]", "0", "taylor"),
    "split require 1": ("(n - 1)^2 > 0", "n [0,3]", "1", "split;n;1/2"),
    "induction require 1": ("x*(x - 1) >= 0", "x [0,1]", "1/2", "induction;x"),
    "each require 1": ("x*(x - 1) >= 0", "x [0,1]", "1/2", "each;x"),
    "narrow require 1": ("x >= 0 | x >= gamma(-1/2)", "x", "-1", "narrow;0;0, omit;0"),
    "narrow require 2": ("x <= 0 | x <= 0^((log(4) - 2*log(2))^2)", "x", "1/2", "narrow;0;0, omit;0"),
    "widened require 1": ("x < 0 or y >= 0", "x; y", "0 -1", "between;x;y;0;"),
    "_solved require 1": ("x^2 < 1 or x^2 >= 3", "x (0,inf)", "1", "between;x;s;0;, forget;#s;x"),
    "_solved require 2": ("x > 0 or x >= 0", "x", "-1", "between;x;s;0;"),
    "rescale require 1": ("x <= 1", "x (0,inf)", "2", "rescale;x;s;=1/x, forget;#s;x"),
    "rescale require 2": ("x <= 0", "x", "1", "rescale;x;s;=0"),
    "rescale require 3": ("x*y >= 0", "x [0,inf); y", "1 -1", "rescale;x;s;=1 + sqrt(y)"),
    "forget require 1": ("x^3 > 0", "x [-1,1]", "-1", "forget;#3;m, rescale;m;s;=1"),
    "remainder require 1": ("exp(x) < log(x)", "x [1,2]", "1", "remainder;#exp(x);s;1"),
    "through require 1": ("x >= 0", "x", "-1", "through;0;0;=1"),
    "integers require 1": ("x >= 0", "x (-1,1)", "-1/2", "integers;0"),
    "integers require 2": ("n > 0", "n [0,3]", "0", "integers;0"),
    "unfold require 1": ("x + 1 <= 0", "x [2,3]", "2", "unfold;#x + 1;empty"),
    "cases defined 1": ("x >= 0", "x", "-1", "cases;=-1 - sqrt(x);>=, scale;1;=sqrt(x)"),
    "scale unless_clear 1": ("x >= 0", "x", "-1", "scale;0;=x"),
    "scale defined 1": ("x >= 0", "x", "-1", "scale;0;=sqrt(x)"),
    "through unless_clear 1": ("x >= 0", "x", "-1", "through;0;2;=x"),
    "through defined 1": ("x >= 0", "x", "-1", "through;0;1;=sqrt(x)^2"),
    "combine unless_clear 1": ("x > 0 or x >= 0", "x", "-1", "combine;1;0;=-1"),
    "combine defined 1": ("x > 0 or x >= 0", "x", "-1", "combine;1;0;=sqrt(x)"),
    "bound defined 1": ("x >= 0", "x", "-1", "bound;0;=sqrt(x)^2"),
    "_at_end unless_clear 1": ("x*y >= 0", "x [0,inf); y [-1,9]", "1 -1", "concave;x"),
    "_smooth unless_clear 1": (
        *("-1/x >= 0 | x^2 >= 1/4", "x [-1,1]", "1"),
        "split;x;-1/4, split;x;1/4, choose;1, slope;x;+;limit",
    ),
    "induction unless_clear 1": (
        *(f"{GAP.format('n')} >= 0 | {NOT_1}", "n [0,2]", "2"),
        f"{AROUND_1}, choose;1, induction;n, simplify;0, split;n;0",
    ),
    "unfold unless_clear 1": ("sum(1 for k from 1 to n) <= 0", "n [0,3]", "1", "unfold;#;empty"),
    "unfold unless_clear 2": ("sum(1 for k from n to 0) >= 1", "n [1,2]", "1", WRITE_OUT),
    "unfold defined 1": (
        *(f"sum({GAP.format('k')} for k from n to n) >= 0 | {NOT_1}", "n [0,2]", "2"),
        f"split;k;0, split;k;1, {AROUND_1}, choose;1, induction;n, {WRITE_OUT}, {WRITE_OUT}, "
        f"simplify;0, {WRITE_OUT}, split;n;0",
    ),
    "between require 1": ("x <= 0 or x >= 1", "x", "1/2", "between;x;s;0;;whole"),
    "use require 1": ("x*(x - 1) >= 0", "x [0,1]", "1/2", "use;integers;=x, …"),
    "use unless_clear 1": ("x^3 >= 0", "x", "-1", "use;cubes;=x, …"),
    "use defined 1": ("x >= 0", "x", "-1", "use;squares;=sqrt(x), scale;1;=sqrt(x)"),
    "telescope require 1": ("x*(x - 1) >= 0", "x [0,1]", "1/2", "telescope;j;=j*(j - 1);=0;=x, …"),
    "telescope unless_clear 1": ("n >= 0", "n", "-1", "telescope;j;=j;=0;=n, …"),
    "telescope defined 1": ("n >= 0", "n", "-1", "telescope;j;=j;=0;=ceil(sqrt(n)), scale;1;=sqrt(n)"),
    "telescope defined 2": ("x >= 0", "x", "-1", "telescope;j;=j + sqrt(x);=0;=0, scale;1;=sqrt(x)"),
    "endless require 1": ("sum(2^(-k) for k from 1 to n) >= 1/2", "n [0,3]", "0", "endless;#;j;1;=1/2;=1, …"),
    "endless unless_clear 1": (f"y > 0 or {THIRD} >= 1", "y [-1,9]", "-1", "endless;#;j;0;=y*j;=1, …"),
    "endless defined 1": (
        *(f"y >= 0 or {THIRD} < 0", "y", "-1"),
        "endless;#;j;0;=0;=1 + sqrt(y), scale;2;=sqrt(y), scale;0;=sqrt(y), …",
    ),
    "_smooth unless_clear 2": (
        *("sum(x/sqrt(x^2) for k from n to n) <= -1", "x (0,inf); n [0,2]", "1 1"),
        "bound;0;~, slope;x;+;limit, …",
    ),
}
# The theorems of these rules need the condition, but no forgery is known that it alone stops.
UNFORGED = {
    "taylor require 1": "next to a pole or a kink, the range of a derivative has no bound",
    "_solved require 3": "a slope with one sign has had a value wherever its term has, in every case tried",
}


def calls_in(tree, names):
    """The outermost calls of these functions, in the order of the text."""
    if isinstance(tree, ast.Call) and getattr(tree.func, "id", getattr(tree.func, "attr", None)) in names:
        return [tree]
    return [call for child in ast.iter_child_nodes(tree) for call in calls_in(child, names)]


def conditions():
    """The file and the call of each `require` in the kernel, and of each side task in the rules."""
    found, seen = {}, Counter()
    for path in sorted(KERNEL.rglob("*.py")):
        names = ("require", *SIDE_TASKS) if path.parent.name == "rules" else ("require",)
        for top in ast.parse(path.read_text(encoding="utf-8")).body:
            for call in calls_in(top, names):
                seen[key := f"{getattr(top, 'name', path.stem)} {ast.unparse(call.func)}"] += 1
                found[f"{key} {seen[key]}"] = path, call
    return found


CONDITIONS = conditions()


def switch_off(condition, monkeypatch):
    path, call = CONDITIONS[condition]
    module = importlib.import_module(".".join(path.relative_to(KERNEL.parents[1]).with_suffix("").parts))
    real = getattr(module, call.func.id)

    def elsewhere(*arguments):
        return [] if sys._getframe(1).f_lineno == call.lineno else real(*arguments)

    monkeypatch.setattr(module, call.func.id, elsewhere)


def setting(word, task):
    parts = all_parts(task.goal)
    if word in ("#", "~"):
        part = next(part for part in parts if isinstance(part.operation, Sum))
        x = variable("x")
        return (
            str(parts.index(part)) if word == "#" else text_of(substituted(part, {x: -x}) - part, task.goal)
        )
    if not word.startswith(("#", "=")):
        return word
    term = Evaluation(task.box | {"j": REALS}, {}, []).number(read(f"{word[1:]} >= 0").arguments[0])
    return text_of(term, task.goal, "j") if word[0] == "=" else str(parts.index(term))


def written_out(open_, script):
    """The steps that close a part or a task. They use up the start of the script."""
    if isinstance(open_, Part):
        name, *settings = script.pop(0) if script and script[0][0] in OPENINGS else ["goals"]
        left = OPENINGS[name](open_, *settings)
    elif ["…"] in script and (found := proof_of(open_)):
        return [*found.steps()]
    else:
        has_ranges = all(x in open_.box for sign in open_.goal for x in sign.term.variables())
        name, *words = ["signs"] if has_ranges and clear(*open_) else script.pop(0)
        settings = [setting(word, open_) for word in words]
        if name == "use":
            left = RULES[name](*open_, *LEMMAS[words[0]].tasks, *settings[1:])
            settings.insert(1, "0")
        else:
            left = RULES[name](*open_, *settings)
    return [[name, *settings], *(step for one in left for step in written_out(one, script))]


@pytest.mark.parametrize("condition", FORGERIES)
def test_a_condition_alone_stops_a_forgery(condition, monkeypatch):
    claim, ranges, point, script = FORGERIES[condition]
    statement = statement_of(claim, ranges)
    (part,) = statement.parts
    assert fails_at(part, dict(zip(part.variables, map(Fraction, point.split()), strict=True)))
    with monkeypatch.context() as patch, precision(256):
        switch_off(condition, patch)
        steps = written_out(part, [step.split(";") for step in script.split(", ")])
        assert check(statement, steps, LEMMAS).statement == statement
    with pytest.raises(Undecided):
        check(statement, steps, LEMMAS)


def test_every_condition_has_a_forgery():
    assert sorted([*FORGERIES, *UNFORGED]) == sorted(CONDITIONS)


def test_no_condition_is_two_in_one():
    joined = [
        name for name, (_, call) in CONDITIONS.items() if type(getattr(call.args[0], "op", None)) is ast.And
    ]
    assert not joined
