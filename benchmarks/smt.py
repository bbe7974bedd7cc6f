"""An inequality in text, put to the solvers z3 and cvc5. They prove it by finding its denial unsatisfiable.

A root or a logarithm is a new variable with its equation. A function that a solver lacks has no definition,
except that z3 is told that exp is positive and at least 1 + x. The solvers need not show that the formula has
a value.
"""

import multiprocessing
from dataclasses import dataclass, field

import cvc5
import z3

from cvartheory.kernel.numbers import PI, Rational
from cvartheory.kernel.terms import CONSTANT, VARIABLE, Term
from cvartheory.reading.lemma import read

_SAME = {"+", "-", "*", "/", "<", "<=", ">", ">=", "and", "or"}
_SPELT = {
    "==": "(= {0} {1})",
    "negative": "(- {0})",
    "abs": "(ite (< {0} 0.0) (- {0}) {0})",
    "maximum": "(ite (< {0} {1}) {1} {0})",
    "minimum": "(ite (< {0} {1}) {0} {1})",
    "floor": "(to_real (to_int {0}))",
    "ceil": "(- (to_real (to_int (- {0}))))",
}
_IN_CVC5 = {"exp": "exp", "sin": "sin", "cos": "cos", "tan": "tan", "atan": "arctan"}


@dataclass
class _Script:
    solver: str
    integers: list[str]
    lines: dict[str, None] = field(default_factory=dict)

    def _add(self, *lines: str) -> None:
        self.lines |= dict.fromkeys(lines)

    def _solution(self, equation: str) -> str:
        """A new variable, for which # stands in the equation."""
        name = f"new{len(self.lines)}"
        self._add(f"(declare-const {name} Real)", f"(assert {equation.replace('#', name)})")
        return name

    def _call(self, function: str, *arguments: str) -> str:
        x = " ".join(arguments)
        if function == "sqrt":
            return self._solution(f"(and (>= # 0.0) (= (* # #) {x}))")
        if function == "log":
            y = self._solution("true")
            self._add(f"(assert (=> (> {x} 0.0) (= {self._call('exp', y)} {x})))")
            return y
        if self.solver == "cvc5" and function in _IN_CVC5:
            return f"({_IN_CVC5[function]} {x})"
        self._add(f"(declare-fun the_{function} ({'Real ' * len(arguments)}) Real)")
        if function == "exp":
            self._add(f"(assert (and (> (the_exp {x}) 0.0) (>= (the_exp {x}) (+ 1.0 {x}))))")
        return f"(the_{function} {x})"

    def _constant(self, value: object) -> str:
        if type(value) is Rational:
            return f"(/ {value.p}.0 {value.q}.0)" if value >= 0 else f"(- {self._constant(-value)})"
        if value is not PI:
            return self._call("exp", "1.0")
        return "real.pi" if self.solver == "cvc5" else self._solution("(< 3.14159265 # 3.14159266)")

    def _entropy(self, p: str, q: str) -> str:
        return f"(* {p} {self._call('log', f'(/ {p} {q})')})"

    def visit(self, part: Term, *xs: str) -> str:
        operation = str(part.operation)
        if operation == VARIABLE:
            self._add(f"(declare-const {part.leaf} {'Int' if part.leaf in self.integers else 'Real'})")
            return f"(to_real {part.leaf})" if part.leaf in self.integers else part.leaf
        if operation == CONSTANT:
            return self._constant(part.leaf)
        if operation in _SAME:
            return f"({operation} {' '.join(xs)})"
        if operation == "kl":
            return f"(+ {self._entropy(*xs)} {self._entropy(*(f'(- 1.0 {x})' for x in xs))})"
        if operation != "^":
            return _SPELT[operation].format(*xs) if operation in _SPELT else self._call(operation, *xs)
        if type(n := part.arguments[1].leaf) is Rational and n.q == 1 and n > 0:
            return f"(* 1.0 {' '.join(xs[:1] * int(n))})"
        return self._call("exp", f"(* {xs[1]} {self._call('log', xs[0])})")


def _answer(solver: str, text: str) -> str:
    if solver == "z3":
        (asked := z3.Solver()).from_string(text)
        return str(asked.check())
    asked = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(asked)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, f"(set-logic ALL)\n{text}", "a lemma")
    while not (command := parser.nextCommand()).isNull():
        command.invoke(asked, parser.getSymbolManager())
    return str(asked.checkSat())


def proves(solver: str, inequality: str, given: list[str], integers: list[str], seconds: float) -> bool:
    """A sum with a variable limit is not put to them."""
    if "sum(" in inequality:
        return False
    script = _Script(solver, integers)
    conclusion, *hypotheses = (read(text).conclusion.fold(script.visit) for text in (inequality, *given))
    text = "\n".join([*script.lines, *(f"(assert {one})" for one in (*hypotheses, f"(not {conclusion})"))])
    with multiprocessing.Pool(1) as pool:  # a solver may overrun a time limit of its own
        asked = pool.apply_async(_answer, (solver, text))
        asked.wait(seconds)
        return asked.ready() and asked.get() == "unsat"
