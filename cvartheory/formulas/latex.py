"""A statement as LaTeX, which `reading` takes back. A very long number is rounded, and marked with ≈."""

import re
from typing import NamedTuple

from cvartheory.arithmetic.names import BINDERS, NAMED
from cvartheory.arithmetic.rationals import rounded
from cvartheory.kernel.boxes import Side, finite
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.printing import AND, ATOM, CHOICE, OR, POWER, PRODUCT, RELATION, SUM, continues, number
from cvartheory.kernel.statement import LIST, LOWER, OVER_SAMPLES, RELATIONS, Part, free_variables
from cvartheory.kernel.terms import CONSTANT, VARIABLE, Term, node

_MOST_SYMBOLS, _LONGEST_NUMBER = 4000, 120
_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell"
)
LETTERS = dict(zip(_NAMES.split(), "αβγδϵζηθικλμνξπρστυϕχψωΓΔΘΛΞΠΣΥΦΨΩℓ", strict=True))
ACCENTS = {"hat": "hat", "bar": "bar", "tilde": "tilde", "under": "underline", "cal": "mathcal"}
_NAME = re.compile(
    rf"([^\W\d_]+)((?:_(?:{'|'.join(ACCENTS)}))*)(_star)?(?:_([^\W_]+)|_\{{([\w+\-,*/]+)\}}|\[(\d+)\])?(′*)"
)
_SYMBOLS = {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne", "iff": r"\iff"}
_FORMS = {"pi": r"\pi", "e": "e", "inf": r"\infty", "abs": r"\left|#1\right|", LOWER: r"\text{lower}"}


class _Typeset(NamedTuple):
    latex: str
    rank: int = ATOM

    def within(self, rank: int) -> str:
        """In brackets, unless it binds at least so tightly."""
        return self.latex if self.rank >= rank else _bracketed(self.latex)

    def after_a_sign(self) -> str:
        return self.within(ATOM if self.latex.startswith("-") else PRODUCT)


def _bracketed(latex: str) -> str:
    return rf"\left({latex}\right)" if re.search(r"\\(frac|left|begin|binom)", latex) else f"({latex})"


def _word(text: str) -> str:
    if text in LETTERS:
        return "\\" + text
    text = re.sub(r"[\W_]+", r"\\_", text)
    return text if len(text) == 1 or text.isdigit() else rf"\mathit{{{text}}}"


def _name(text: str) -> str:
    """A name may be any text, of which LaTeX gets little but letters and digits. mu_hat_n has a hat."""
    if text in ("e", "pi", "π"):  # unlike the constants
        return rf"\mathit{{{text}}}"
    if not (found := _NAME.fullmatch(text)):
        return _word(text)
    latex, subscript = _word(found[1]), found[4] or found[5] or found[6]
    for accent in found[2].split("_")[1:]:
        latex = rf"\{ACCENTS[accent]}{{{latex}}}"
    if found[3]:
        latex = f"{{{latex}^*}}"
    if subscript:
        latex += "_{" + re.sub(r"[^\W_]+", lambda word: _word(word[0]), subscript) + "}"
    return latex + "'" * len(found[7])


def _number(x: Rational) -> _Typeset:
    if x < 0:
        return _Typeset(f"-{_number(-x).after_a_sign()}", PRODUCT)
    if len(text := number(x)) > _LONGEST_NUMBER:
        return _Typeset(r"{\approx}" + _number(rounded(x, 12)).latex, PRODUCT)
    if "/" in text:
        return _Typeset(rf"\frac{{{x.p}}}{{{x.q}}}", POWER)
    mantissa, _, power = text.partition("e")
    if not power:
        return _Typeset(text)
    ten = f"10^{{{power}}}"
    return _Typeset(ten, POWER) if mantissa == "1" else _Typeset(rf"{mantissa} \cdot {ten}", PRODUCT)


def _sum(symbol: str, a: _Typeset, b: _Typeset) -> _Typeset:
    if a.latex == "0" and symbol == "+":  # the start of Python's sum
        return b
    return _Typeset(f"{a.within(SUM)} {symbol} {b.after_a_sign()}", SUM)


def _conjunction(conditions: tuple[Term, ...], each: tuple[_Typeset, ...]) -> str:
    """With 0 ≤ p and p ≤ 1 as 0 ≤ p ≤ 1."""
    latex = each[0].within(RELATION)
    for before, one, alone in zip(conditions, conditions[1:], each[1:], strict=False):
        if continues(before, one):
            latex += f" {_SYMBOLS.get(str(one.operation), one.operation)} {_of(one.arguments[1]).within(SUM)}"
        else:
            latex += r"\text{ and }" + alone.within(RELATION)
    return latex


def _placed(form: str, *arguments: str) -> str:
    return re.sub(r"#(\d)", lambda place: "".join(arguments[int(place[1]) - 1 : int(place[1])]), form)


def _visit(part: Term, *arguments: _Typeset) -> _Typeset:
    operation, plain = str(part.operation), [argument.latex for argument in arguments]
    match operation, arguments:
        case _, [] if operation in (CONSTANT, VARIABLE):
            return _number(part.leaf) if operation == CONSTANT else _Typeset(_name(part.leaf))
        case "+" | "-", [a, b]:
            first, second = part.arguments
            seems_inside = (set(first.variables()) - free_variables(first)) & set(second.variables())
            return _sum(operation, _Typeset(_bracketed(a.latex)) if seems_inside else a, b)
        case "*", [a, b]:
            has_digits = re.match(r"\{*(\d|\\frac|\\approx)", b.within(POWER))
            has_one = re.search(r"(?<![\d.])[01]$", a.latex)  # which would look like a lost comma
            dot = r" \cdot " if has_digits or has_one else r"\,"
            return _Typeset(a.within(PRODUCT) + dot + b.within(POWER), PRODUCT)
        case "/", [a, b]:
            return _Typeset(rf"\frac{{{a.latex}}}{{{b.latex}}}", POWER)
        case "^", [a, b]:
            return _Typeset(f"{{{a.within(ATOM)}}}^{{{b.latex}}}", POWER)
        case "negative", [a]:
            return _Typeset(f"-{a.after_a_sign()}", PRODUCT)
        case "abs", [a] if part.arguments[0].operation == "abs":  # unlike a norm
            return _Typeset(_placed(_FORMS["abs"], _bracketed(a.latex)))
        case "float", [a]:
            return a
        case "if", [test, yes, no]:
            rows = rf"{yes.latex} & \text{{if }} {test.latex} \\ {no.latex} & \text{{otherwise}}"
            return _Typeset(rf"\begin{{cases}} {rows} \end{{cases}}", CHOICE)
        case _, [a, b] if operation in (*RELATIONS, "iff"):
            return _Typeset(
                f"{a.within(SUM)} {_SYMBOLS.get(operation, operation)} {b.within(SUM)}",
                CHOICE if operation == "iff" else RELATION,
            )
        case "and", [_, *_]:
            return _Typeset(_conjunction(part.arguments, arguments), AND)
        case "or", [_, *_]:
            return _Typeset(r"\text{ or }".join(one.within(RELATION) for one in arguments), OR)
        case "entry", [items, i]:
            return _Typeset(f"{{{items.within(ATOM)}}}_{{{i.latex}}}")
        case _, [own, body, low, high] if operation in OVER_SAMPLES:
            return _Typeset(_placed(BINDERS[operation].latex, own.latex, body.latex, low.latex, high.latex))
        case _, [own, body, low, high] if operation in BINDERS:
            inside = body.within(PRODUCT)
            return _Typeset(_placed(BINDERS[operation].latex, own.latex, inside, low.latex, high.latex), SUM)
    escaped = re.sub(r"[\W_]+", r"\\_", operation)
    form = NAMED[operation].latex if operation in NAMED else _FORMS.get(operation, rf"\mathrm{{{escaped}}}")
    if "#1" in form or not arguments:
        return _Typeset(_placed(form, *plain))
    return _Typeset(("" if operation == LIST else form) + _bracketed(", ".join(plain)))


def _of(term: Term) -> _Typeset:
    """Parts are shared in a term and repeated in print, which may so be far too long."""
    if term.fold(lambda part, *sizes: 1 + sum(sizes)) > _MOST_SYMBOLS:
        return _Typeset(rf"\text{{a formula of over {_MOST_SYMBOLS} symbols}}")
    return term.fold(_visit)


def _range(name: str, side: Side, is_list: bool) -> str:
    x = _name(name) + ("_i" if is_list and "_{" not in _name(name) else "")
    low = _number(side.low).latex if finite(side.low) else r"-\infty"
    high = _number(side.high).latex if finite(side.high) else r"\infty"
    if side.low == side.high:
        return f"{x} = {low}"
    if not side.finite_ends():
        return rf"{x} \in \mathbb{{{'Z' if side.whole else 'R'}}}"
    if side.whole:
        items = ", ".join(item for item in (low, r"\ldots", high) if not item.endswith("infty"))
        return rf"{x} \in \{{{items}\}}"
    return rf"{x} \in {side.ends[0]}{low}, {high}{side.ends[1]}"


def of_part(part: Part, exists: bool) -> str:
    latex = _of(part.conclusion).latex
    if ranges := r",\ ".join(_range(name, side, name in part.lists) for name, side in part.variables.items()):
        latex += rf" \quad \text{{for {'some ' if exists else ''}}} {ranges}"
    if part.hypotheses:
        latex += r", \quad \text{given } " + _of(node("and", *part.hypotheses)).latex
    return latex
