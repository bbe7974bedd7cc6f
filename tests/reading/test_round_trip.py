"""What we print as LaTeX reads back as the same statement, and no text crashes the reader."""

import contextlib
from random import Random

import pytest

import cvartheory as ct
from cvartheory.claims.claim import definition_of
from cvartheory.claims.text_claim import text_claim
from cvartheory.formulas import latex
from cvartheory.formulas.logic import joined, operands
from cvartheory.formulas.statement import Bounds
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.statement import RELATIONS, Part
from cvartheory.kernel.terms import CONSTANT, Term, as_term, node, variable
from tests.reading.texts import shown

NAMES = [
    "x",
    "y",
    "d",
    "n",
    "xy",
    "x1",
    "x_2",
    "alpha",
    "β",
    "e",
    "pi",
    "log",
    "gamma",
    "W",
    "mu_hat_n",
    "c_star",
    "x′",
    "a_{i,j}",
    "Delta_min",
    "eps_alpha",
    "ell",
]
NUMBERS = [
    0,
    1,
    2,
    10,
    -3,
    *(Rational(*x) for x in [(1, 3), (-5, 7), (123, 1000), (1, 10**30), (7 * 10**40, 1)]),
]
ARITIES = {
    1: "negative abs exp log sqrt sin atan tanh atanh floor ceil factorial gamma lgamma digamma lambertw",
    2: "+ + - - * * * / ^ ^ minimum maximum binomial kl mod incomplete_gamma",
    3: "maximum beta_tail",
}
SIDES = [Bounds(), Bounds(whole=True), Bounds(Rational(1), None, "[)", True), Bounds(None, Rational(0), "()")]
SIDES += [Bounds(Rational(-1, 3), Rational(2), "(]"), Bounds(Rational(-2), Rational(5), "[]", True)]


def number(rng, names, depth):
    kind, inner = rng.random(), lambda names=names: number(rng, names, rng.randrange(depth))
    if not depth:
        leaves = [variable(rng.choice(names)), as_term(rng.choice(NUMBERS)), node(rng.choice(["pi", "e"]))]
        return rng.choices(leaves, [6, 3, 1])[0]
    if kind < 0.12:
        own = rng.choice(["k", "t", "lambda", "z′"])
        binder = rng.choice(["sum", "integral", "supremum", "infimum", "root"])
        return node(binder, variable(own), inner([*names, own, own]), inner(), inner())
    if kind < 0.16:
        return node("if", condition(rng, names, depth - 1), inner(), inner())
    arity = rng.choices([1, 2, 3], [8, 16, 1])[0]
    return node(rng.choice(ARITIES[arity].split()), *(inner() for _ in range(arity)))


def condition(rng, names, depth):
    if rng.random() < 0.75 or not depth:
        return node(rng.choice(RELATIONS), number(rng, names, depth), number(rng, names, depth))
    word, parts = rng.choice(["and", "or", "iff"]), [condition(rng, names, depth - 1) for _ in range(2)]
    return joined(word, parts) if word == "and" else node(word, *parts)


def plainly(term):
    """Up to what prints alike: arithmetic on constants, a sign's place, 0 + x, and e."""

    def visit(part, *arguments):
        operation, leaves = part.operation, [one.leaf for one in arguments]
        if arguments and all(one.operation == CONSTANT for one in arguments):
            if operation in ("negative", "*") or (operation == "/" and leaves[1]):
                return as_term(
                    {"negative": lambda a: -a, "*": lambda a, b: a * b, "/": lambda a, b: a / b}[operation](
                        *leaves
                    )
                )
            if operation == "^" and leaves[0] == 10 and leaves[1].q == 1 and abs(leaves[1]) < 99:
                return as_term(leaves[0] ** int(leaves[1]))
        if operation == "negative" and arguments[0].operation == "*":
            first, second = arguments[0].arguments
            return visit(arguments[0], visit(part, first), second)
        if operation == "^" and arguments[0] is node("exp", 1):
            return node("exp", arguments[1])
        if operation == "+" and arguments[0] is as_term(0):
            return arguments[1]
        if operation == "and":
            return joined("and", arguments)
        return node("exp", 1) if operation == "e" else node(operation, *arguments) if arguments else part

    return term.fold(visit)


def round_trips(seeds):
    for seed in seeds:
        rng = Random(seed)
        names = rng.sample(NAMES, 3)
        drawn = [condition(rng, names, 1) for _ in range(rng.randrange(3))]
        given = tuple(one for one in drawn if all(map(Term.variables, operands("and", one))))  # unlike e < 3
        part = Part({name: rng.choice(SIDES).side for name in names}, given, condition(rng, names, 4))
        printed = latex.of_part(part, exists=False)
        try:
            again = definition_of(text_claim(printed)).text.part
        except BadInput as error:
            raise AssertionError(printed) from error
        assert [*again.variables.items()] == [*part.variables.items()], printed
        assert plainly(again.conclusion) is plainly(part.conclusion), printed
        assert plainly(joined("and", again.hypotheses)) is plainly(joined("and", given)), printed


def test_printed_latex_reads_back_as_the_same_statement():
    round_trips(range(300))


def test_the_property_notices_a_printer_that_drops_brackets(monkeypatch):
    monkeypatch.setattr(latex._Typeset, "after_a_sign", lambda self: self.latex)
    with pytest.raises(AssertionError):
        round_trips(range(300))


def test_a_claim_in_python_reads_back_with_its_ranges():
    over = ct.cases.numbers(x=ct.cases.interval(0, 5, "(]"), n=ct.cases.integers(1))
    result = ct.prove(ct.claim("mine", over=over.filter(lambda c: c.x >= 1))(lambda c: c.x**2 >= c.x / c.n))
    again = ct.prove(result.latex)
    assert (again.verdict, again.formula, again.latex) == ("proved", result.formula, result.latex)


PIECES = [
    r"x",
    r"y",
    r"n",
    r"xy",
    r"1",
    r"2.5",
    r"e",
    r"+",
    r"-",
    r"*",
    r"/",
    r"^",
    r"_",
    r"(",
    r")",
    r"[",
    r"]",
    r"{",
    r"}",
    r"|",
    r",",
    r".",
    r":",
    r"!",
    r"'",
    r"$",
    r"<",
    r"=",
    r":=",
    r"\le",
    r"\in",
    r"\frac",
    r"\sqrt",
    r"\log",
    r"\max",
    r"\sum_{k=1}^n",
    r"\sum",
    r"\int_0^1",
    r"dx",
    r"\sup_{x>0}",
    r"\{",
    r"\}",
    r"\left|",
    r"\right|",
    r"\hat",
    r"\text{for}",
    r"and",
    r"or",
    r"not",
    r"if",
    r"else",
    r"then",
    r"integer",
    r"\mathbb{N}",
    r"\dots",
    r"f(x)=",
    r"\\",
    r"&",
    r"\begin{cases}",
    r"\end{cases}",
    r"²",
    r"₁",
    r"√",
    r"\forall",
    r"\implies",
    r"\wedge",
    r"\setminus",
    r"\over",
    r"\quad",
    r"\mathrm",
    r"\iff",
]


def crashes(seeds):
    for seed in seeds:
        rng = Random(seed)
        words = [rng.choice([*"xyn12", *rng.sample(PIECES, 6)]) for _ in range(rng.randint(1, 7))]
        text = rng.choice(["", " "]).join(words)
        texts = rng.choice(
            [[text], [f"{text} < 1"], [f"x < {text}"], ["x < 1", text], ["x < 1", f"x in {text}"]]
        )
        try:
            with contextlib.suppress(BadInput):
                assert shown(*texts).text
        except Exception as error:
            yield texts, repr(error)


def test_no_text_crashes_the_reader():
    assert [*crashes(range(3000))] == []
