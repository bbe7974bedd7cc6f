"""Says which names are functions: a(b + c) is a product unless the lemma defines a, or has no number a."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import takewhile

from cvartheory.reading.names import BRACKETS, CONSTANTS, Text, key, names_of
from cvartheory.reading.scanning import scanned
from cvartheory.reading.source import NAMES, STARTS_AN_OPERAND, Piece, Source, closing
from cvartheory.reading.symbols import ADVICE, GREEK

_BY_NAME = {"Gamma": "gamma", "W_0": "lambertw", "W_{-1}": "lambertw_lower"}  # unless they are variables
_NOT_NUMBERS = dict.fromkeys(("P", "Pr", "E", "Var"), ADVICE[r"\Pr"]) | dict.fromkeys(
    ("O", "o", "O_cal"), ADVICE["≲"]
)


def _starts_a_hypothesis(text: Text, place: int) -> bool:
    is_in_scope = text.is_hypothesis or any(piece.type == "SCOPE" for piece in text.pieces[:place])
    return is_in_scope and text.at(place - 1).type in ("", "SCOPE", "LIST", "AND")


def _body(text: Text, equals: int) -> set[str]:
    """The letters of the names after an equals sign, up to the end of its clause."""
    pieces = takewhile(lambda x: x.type not in ("LIST", "SCOPE", "AND", "THEN"), text.pieces[equals + 1 :])
    names = [_indexed(piece) for piece in pieces if piece.type in NAMES]
    letters = (piece.text if piece.type == "WORD" and piece.text not in GREEK else "" for piece in names)
    return {key(x) for piece in names for x in (piece.name, *piece.indices)}.union(*letters)


def _indexed(piece: Piece) -> Piece:
    """A name in plain text, such as a_n, as LaTeX's would be."""
    if piece.type == "WORD" and (found := re.fullmatch(r"([^_]+)_(\w)", piece.text)):
        return replace(piece, text=found[1], subscript=found[2], indices=frozenset(found[2]))
    return piece


def _with_its_argument(piece: Piece) -> list[Piece]:
    inside = [replace(one, start=piece.start, end=piece.end) for one in scanned(Source(piece.subscript))]
    head = Piece("NAME", key(replace(piece, subscript="").name) + "_•", piece.start, piece.end)
    return [
        head,
        Piece("OPEN", "(", piece.end, piece.end),
        *inside,
        Piece("CLOSE", ")", piece.end, piece.end),
    ]


def _stem(piece: Piece) -> tuple[object, ...] | None:
    return (key(piece.text), piece.marks, piece.primes) if piece.subscript else None


def sequences_as_functions(texts: list[Text]) -> None:
    """If a hypothesis says a_n := 1/n, then a_{k+1} is that function at k + 1. In LaTeX, = says so too."""
    signs = (":=", "==") if any(text.source.is_latex for text in texts) else (":=",)
    names = [(text, i, _indexed(piece)) for text, i, piece in names_of(texts)]
    defined = {
        _stem(piece)
        for text, i, piece in names
        if _starts_a_hypothesis(text, i) and text.at(i + 1).text in signs
        if piece.indices == {piece.subscript} and piece.subscript in _body(text, i + 1)
    }
    defined -= {_stem(piece) for text, i, piece in names if text.at(i + 1).text == "in"}
    for text, i, piece in reversed(names):
        if _stem(piece) in defined:
            text.pieces[i : i + 1] = _with_its_argument(piece)


def _defining_sign(text: Text, place: int) -> int | None:
    """The place of the equals sign, if a hypothesis starts here with f(x, y) =."""
    last = closing(text.pieces, place + 1)
    inside = [piece.type for piece in text.pieces[place + 2 : last]]
    has_names = {*inside[::2]} <= {*NAMES} and {*inside[1::2]} <= {"COMMA"} and len(inside) % 2 == 1
    defines = has_names and _starts_a_hypothesis(text, place) and text.at(last + 1).text in ("==", ":=")
    return last + 1 if defines else None


def _redefine(texts: list[Text]) -> None:
    """After kl(p, q) := …, kl is the lemma's own. With a plain =, that could as well be an equation."""
    calls = [
        (x, i)
        for x in texts
        for i, piece in enumerate(x.pieces)
        if piece.type == "FUNCTION" and x.is_applied(i)
    ]
    for text, place in calls:
        if (
            (piece := text.pieces[place]).type == "FUNCTION"
            and " " not in piece.text
            and (sign := _defining_sign(text, place))
        ):
            parameters = {key(one.text) for one in text.pieces[place + 2 : sign - 1 : 2]}
            is_ours = r"\text{given }" in text.source.text[: piece.start]  # as a result's LaTeX has it
            may_define = piece.text == "KL" or (piece.text == "kl" and text.source.is_latex and not is_ours)
            if text.pieces[sign].text == ":=":
                for other in (x for one in texts for x in one.pieces if x.text == piece.text):
                    other.type = "NAME"
            elif may_define and parameters <= _body(text, sign):
                text.source.ask(piece.start, "a definition, with :=,", "an equation, with its sides swapped")


def _refuse(text: Text, place: int, is_function: bool) -> None:
    piece, last = text.pieces[place], text.pieces[closing(text.pieces, place + 1)]
    name, brackets = piece.text, text.source.text[text.pieces[place + 1].start : last.end]
    unknown = f"a function; {name} is no function that we know, but a hypothesis {name}(x) = … defines one"
    problem = (
        f"it may be the product {name}*{brackets}, or {f'a function {name}' if is_function else unknown}"
    )
    text.source.refuse(piece.start, _NOT_NUMBERS.get(name) or " ".join(problem.split()))


def settle_brackets(texts: list[Text], declared: Collection[str]) -> None:
    """In a(b + c), a is a factor if it also stands without a bracket, and else it must be a function."""
    _redefine(texts)
    applied = [(text, i, piece) for text, i, piece in names_of(texts) if text.is_applied(i)]
    numbers = {piece.text for text, i, piece in names_of(texts) if not text.is_applied(i)} | {*declared}
    defined = {piece.text for text, i, piece in applied if _defining_sign(text, i)}
    for text, place, piece in applied:
        name, has_one_symbol = piece.text, closing(text.pieces, place + 1) == place + 3
        is_function = name in defined or key(name) in _BY_NAME
        is_number = name in numbers or (name in CONSTANTS and not is_function)
        is_spaced = r"\," in text.source.text[piece.end : text.pieces[place + 1].start]
        if is_number and (is_spaced or not (is_function or has_one_symbol)):
            continue
        if is_number or not is_function:
            _refuse(text, place, is_function)
        piece.type, piece.text = "FUNCTION", f"defined {name}" if name in defined else _BY_NAME[key(name)]


def mark_calls(text: Text) -> None:
    """A function before a bracket is a CALL, which ends with that bracket. sin 2x gets invisible brackets."""
    pieces = text.pieces
    for place in reversed(range(len(pieces))):
        if pieces[place].type != "FUNCTION":
            continue
        first = place + 1
        while text.at(first).type in ("SUB", "POWER") and first + 1 < len(pieces):
            first = closing(pieces, first + 1) + 1
        a, b, after = (text.at(first + i) for i in range(3))
        if a.type == "OPEN" and (a.text in BRACKETS or pieces[place].text == "indicator"):
            pieces[place].type = "CALL"
        elif a.type not in (*STARTS_AN_OPERAND, "CALL", "SIGN"):
            text.source.refuse(
                pieces[place].start, f"{pieces[place].text} is a function, and needs an argument"
            )
        elif (a.type, b.type, a.end) == ("NUMBER", "NAME", b.start):
            is_whole = pieces[place].text != "sqrt" and after.type not in ("POWER", "BANG")
            opened, closed = Piece("OPEN", "", a.start, a.start), Piece("CLOSE", "", b.end, b.end)
            pieces[first : first + 2] = [opened, a, b, closed] if is_whole else [a, b]
