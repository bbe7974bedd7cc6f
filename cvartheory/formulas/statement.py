"""A statement as results show it, and as certificates store it."""

from typing import NamedTuple

from cvartheory.arithmetic.rationals import Json
from cvartheory.formulas import latex
from cvartheory.kernel.boxes import ABOVE, BELOW, Side, finite
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.printing import conclusion_and_scope
from cvartheory.kernel.statement import Part, Statement
from cvartheory.kernel.terms import CONSTANT, VARIABLE, Term

_TYPESET = 3  # parts of a statement


class Bounds(NamedTuple):
    """The range of one input. An end is a Rational, or None where there is no end."""

    low: Rational | None = None
    high: Rational | None = None
    ends: str = "()"
    whole: bool = False

    @property
    def side(self) -> Side:
        low, high = BELOW if self.low is None else self.low, ABOVE if self.high is None else self.high
        return Side(low, high, self.ends, self.whole)


def bounds_of(side: Side) -> Bounds:
    low, high = (end if finite(end) else None for end in (side.low, side.high))
    return Bounds(low, high, side.ends, side.whole)


class Formula(NamedTuple):
    """What a claim computes. `missing` says why no one formula does so for all its cases, if none does."""

    text: str = ""
    latex: str = ""
    missing: str = ""


def formula_of(statement: Statement, exists: bool = False, missing: str = "") -> Formula:
    """With `missing`, the parts are only the first of the claim's. Its LaTeX has only the first few."""
    pairs = map(conclusion_and_scope, statement.parts)
    texts = [then + (scope.replace(" for ", " for some ", 1) if exists else scope) for then, scope in pairs]
    typeset = [latex.of_part(part, exists) for part in statement.parts[:_TYPESET]]
    typeset += [r"\ldots"] if missing or len(texts) > _TYPESET else []
    text = "; ".join([*texts, "and so on"]) if missing else "\n".join(texts)
    return Formula(text, r"; \quad ".join(typeset), missing)


def graph_of(statement: Statement) -> Json:
    """As the kernel's `files.py` reads it."""
    terms: list[object] = []
    places: dict[Term, int] = {}

    def added(part: Term, *arguments: int) -> int:
        if part.operation == CONSTANT:
            terms.append(str(part.leaf))
        else:
            terms.append(
                [VARIABLE, part.leaf] if part.operation == VARIABLE else [part.operation, *arguments]
            )
        return len(terms) - 1

    def kind(name: str, part: Part) -> str:
        return ("integer" if part.variables[name].whole else "real") + (" list" if name in part.lists else "")

    parts = [
        {
            "variables": {
                x: [str(s.low), str(s.high), s.ends, kind(x, part)] for x, s in part.variables.items()
            },
            "hypotheses": [hypothesis.fold(added, places) for hypothesis in part.hypotheses],
            "conclusion": part.conclusion.fold(added, places),
        }
        for part in statement.parts
    ]
    return {"terms": terms, "parts": parts}


def text_of_term(term: Term) -> str:
    return "".join(conclusion_and_scope(Part({}, (), term)))


def text_of_side(side: Side) -> str:
    return str(side.low) if side.low == side.high else f"{side.ends[0]}{side.low}, {side.high}{side.ends[1]}"
