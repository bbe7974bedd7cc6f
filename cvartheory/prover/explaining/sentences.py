"""What an outline says of each rule's step.

Each function takes the step's node, a function that says why one of its tasks holds, and the step's settings.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from cvartheory.kernel.boxes import finite
from cvartheory.kernel.functions import CEIL, FLOOR
from cvartheory.kernel.goals import all_parts, read_term
from cvartheory.kernel.operations import absolute, add, divide, maximum, multiply, subtract
from cvartheory.kernel.rules.changes import substitution
from cvartheory.kernel.rules.ends import limit_of
from cvartheory.kernel.terms import node, variable
from cvartheory.prover.explaining.phrases import LONG, inequality, listed, place, plainly, text
from cvartheory.prover.lemmas import Lemma
from cvartheory.prover.tactics.guesses import parts_of
from cvartheory.prover.tactics.tree import Node

Why = Callable[[Node], str]


class Said(NamedTuple):
    """`rest` is the task with which the paragraph goes on, if any."""

    words: str
    rest: Node | None = None


def _setting(one: Node, written: str) -> str:
    return plainly(read_term(written, one.task.goal), one.task.box)


def _signed(one: Node, why: Why, rising: bool = True) -> str:
    """That a term, such as a derivative, has its sign."""
    ((term, strict),) = one.task.goal
    shown = plainly(term if rising else node(subtract, 0, term), one.task.box, in_factors=True)
    sign = ("positive" if strict else "at least 0") if rising else ("negative" if strict else "at most 0")
    return f"{'' if shown == LONG else f', which is {shown},'} is {sign} {why(one)}"


def _value(one: Node, why: Why, where: str) -> str:
    ((term, strict),) = one.task.goal
    shown, reason = plainly(term, one.task.box, in_factors=True), why(one)
    if re.fullmatch(r"[\d./]+", shown):
        return f"{shown} {where}"
    return f"{shown} {where}, which is {'positive' if strict else 'at least 0'} {reason}"


def _end(one: Node, why: Why, name: str, lower: bool) -> str:
    ((f, _),), box = one.task
    side, value = box[name], limit_of(f, box, name, lower)[0]
    end, included = (side.low, side.has_low) if lower else (side.high, side.has_high)
    where = (
        f"at {name} = {end}" if included else f"as {name} → {end if finite(end) else '-∞' if lower else '∞'}"
    )
    if value is limit_of(node(add, f, 1), box, name, lower)[0]:  # so the limit is not finite
        return f"tends to ∞ {where}"
    task = next(child for child in one.children if child.task.goal[0].term is value)
    return f"{'is' if included else 'tends to'} {_value(task, why, where)}"


def slope(one: Node, why: Why, name: str, trend: str, _: str) -> Said:
    end, derivative = _end(one, why, name, trend == "+"), _signed(one.children[0], why, trend == "+")
    return Said(f"The difference {end}, and its derivative in {name}{derivative}.")


def _both_ends(one: Node, why: Why, name: str) -> str:
    return f"The difference {_end(one, why, name, True)}, and it {_end(one, why, name, False)}."


def concave(one: Node, why: Why, name: str) -> Said:
    curvature = _signed(one.children[0], why, rising=False)
    return Said(
        f"{_both_ends(one, why, name)} It is concave, since its second derivative in {name}{curvature}."
    )


def critical(one: Node, why: Why, name: str) -> Said:
    words = f"So only the points count at which its derivative in {name} is 0."
    return Said(f"{_both_ends(one, why, name)} {words}", one.children[0])


def cases(one: Node, why: Why, *_: str) -> Said:
    first, second = (
        f"{inequality(x.task.goal[0], x.task.box, denied=True)} it holds {why(x)}" for x in one.children[:2]
    )
    return Said(f"Where {first}, and where {second}.")


def branch(one: Node, why: Why, _: str) -> Said:
    kink = text(parts_of(one.task.goal, absolute, maximum)[0])
    if LONG in (words := f"Take the two cases of {kink}. {cases(one, why).words}"):
        words = (
            f"Its first absolute value or maximum has two cases, which hold {listed(map(why, one.children))}."
        )
    return Said(words)


def _subject(one: Node, index: str) -> str:
    return "" if int(index) == len(one.task.goal) - 1 else " in a hypothesis"


def scale(one: Node, _: Why, index: str, written: str) -> Said:
    """Several steps in a row are told as one. That of a hypothesis goes without saying."""
    w, rest = read_term(written, one.task.goal), one.children[0]
    while rest.step[:2] == ("scale", index) and len(rest.children) == 1:
        w, rest = node(multiply, w, read_term(rest.step[2], rest.task.goal)), rest.children[0]
    by, inverse = (plainly(term, one.task.box, in_factors=True) for term in (w, node(divide, 1, w)))
    if by == "1" or _subject(one, index):
        return Said("", rest)
    return Said(f"Multiply by {inverse}." if by.startswith("1/") else f"Divide by {by}.", rest)


def through(one: Node, _: Why, index: str, function: str, written: str) -> Said:
    verb = {"log": "take logarithms", "exp": "exponentiate", "2": "square both sides"}.get(
        function, f"raise both sides to the power {function}"
    )
    return Said(f"With {_setting(one, written)} on one side, {verb}{_subject(one, index)}.", one.children[0])


def combine(one: Node, _: Why, index: str, other: str, written: str) -> Said:
    others = [sign for i, sign in enumerate(one.task.goal) if i != int(index)]
    hypothesis = inequality(others[int(other)], one.task.box, denied=True)
    times = f", times {_setting(one, written)}".removesuffix(", times 1")
    return Said(f"Add the hypothesis {hypothesis}{times}.", one.children[0])


def bound(one: Node, why: Why, _: str, written: str) -> Said:
    rest, own, *_others = one.children
    subtracted = min(text(g := read_term(written, one.task.goal)), plainly(g, one.task.box, True), key=len)
    return Said(f"Subtract {subtracted} from the larger side. That is at least 0 {why(own)}.", rest)


def _new(one: Node, new: str) -> str:
    return f", with {place(new, one.children[0].task.box[new])}" if new in one.children[0].task.box else ""


def between(one: Node, _: Why, name: str, new: str, lower: str, upper: str, *_whole: str) -> Said:
    _rest, by, _sides = substitution(*one.task, name, new, lower, upper)
    denial = "Suppose that it fails. " if str(len(one.task.goal) - 1) in (lower, upper) else ""
    return Said(f"{denial}Write {name} = {text(by)}{_new(one, new)}.", one.children[0])


def rescale(one: Node, _: Why, name: str, new: str, written: str) -> Said:
    by = node(multiply, variable(new), read_term(written, one.task.goal))
    return Said(f"Write {name} = {text(by)}{_new(one, new)}.", one.children[0])


def forget(one: Node, _: Why, index: str, new: str) -> Said:
    part = text(all_parts(one.task.goal)[int(index)])
    return Said(f"Write {new} for {part}{_new(one, new)}.", one.children[0])


def remainder(one: Node, _: Why, index: str, new: str, count: str) -> Said:
    part = all_parts(one.task.goal)[int(index)]
    by = f"its argument {'-' if part.operation is FLOOR else '+'} {new}"
    if part.operation not in (FLOOR, CEIL):
        by = f"Stirling's series, where {new} multiplies term {count} of the correction"
    return Said(f"Replace {text(part)} by {by}{_new(one, new)}.", one.children[0])


def induction(one: Node, why: Why, name: str) -> Said:
    first, step, *_ = one.children
    start = f"At {name} = {one.task.box[name].low} it holds {why(first)}"
    return Said(f"Use induction on {name}. {start}. Now go from {name} to {name} + 1.", step)


def unfold(one: Node, _: Why, index: str, kind: str) -> Said:
    part = text(all_parts(one.task.goal)[int(index)])
    return Said(
        f"Now {part} is empty." if kind == "empty" else f"Take the last term out of {part}.", one.children[0]
    )


def use(one: Node, _: Why, lemma: Lemma, place: str, *texts: str) -> Said:
    names = sorted({name for sign in lemma.tasks[int(place)].goal for name in sign.term.variables()})
    terms = ((name, _setting(one, written)) for name, written in zip(names, texts, strict=True))
    changes = [f"{term} for {name}" for name, term in terms if term != name]
    formula, how = lemma.entry.get("formula", lemma), f", with {listed(changes)}" if changes else ""
    return Said(f"Use the lemma “{formula}”{how}.", one.children[0])


def telescope(one: Node, why: Why, new: str, written: str, first: str, last: str) -> Said:
    rest, step, *_ = one.children
    f, ends = text(read_term(written, one.task.goal, new)), (_setting(one, end) for end in (first, last))
    return Said(f"As {new} goes from {' to '.join(ends)}, {f} does not fall, {why(step)}.", rest)


def endless(one: Node, why: Why, index: str, new: str, first: str, below: str, above: str) -> Said:
    rest, at_most, at_least, *_ = one.children
    part, least = text(all_parts(one.task.goal)[int(index)]), text(read_term(below, one.task.goal, new))
    bounds = f"at most {_setting(one, above)} {why(at_most)}, and at least {least} {why(at_least)}"
    return Said(
        f"For {new} ≥ {first}, the first {new} terms of {part} add up to {bounds}. Let {new} grow.", rest
    )


def _just(words: str) -> Callable[..., Said]:
    return lambda one, *_: Said(words, one.children[0])


SENTENCES: dict[str, Callable[..., Said]] = {
    "choose": _just(""),
    "simplify": _just(""),
    "integers": _just("Two integers that differ are at least 1 apart."),
} | {
    function.__name__: function
    for function in (
        *(slope, concave, critical, cases, branch, scale, through),
        *(combine, bound, between, rescale, forget, remainder, induction, unfold),
        *(use, telescope, endless),
    )
}
