"""The one grammar, on the pieces of any text. It keeps a product flat, for `arithmetic` to judge."""

import functools
from typing import Any

import lark
from lark import Token, Tree

from cvartheory.reading.source import MOST_DEPTH, TOO_DEEP, Piece, Source

_GRAMMAR = r"""
text: _mark* choice (_mark+ choice)*
_mark: SCOPE | THEN

?choice: equivalence (IF equivalence ELSE choice)?
?equivalence: any_of (IFF any_of)?
?any_of: all_of (OR all_of)*
?all_of: negation (AND negation)*
?negation: NOT negation | chain
?chain: operands (RELATION operands)*
?operands: described (LIST described)*
?described: KIND lattice | lattice KIND | lattice
?lattice: sum (LATTICE sum)*
?sum: product (SIGN product)*
?product: signed (TIMES signed | factor)*
?signed: SIGN signed | factor
?factor: power
       | FUNCTION script* signed -> function
       | BIG script* product -> big
       | INT script* sum? D (NAME | VARIABLE) -> integral
?power: tight (POWER signed)?
?tight: atom | tight BANG -> factorial | tight POSITIVE -> positive_part
?atom: _script_atom
     | CALL script* brackets -> call
     | ROOT brackets -> square_root
     | OF_TWO _script_atom _script_atom -> of_two
     | BINDER OPEN choice FOR NAME FROM sum TO sum CLOSE -> binder
     | CASES row (ROW row)* ROW? END -> cases
     | (SET | DOTS | LOWER) -> special
_script_atom: number | name | brackets
number: NUMBER
name: NAME | VARIABLE
brackets: OPEN choice ((COMMA | COLON | OVER) choice)* CLOSE
script: (SUB | POWER) _script_atom
row: choice SCOPE* (ELSE | SCOPE choice)

%declare SCOPE THEN IF ELSE IFF OR AND NOT RELATION LIST KIND LATTICE SIGN TIMES FUNCTION BIG INT D NAME
%declare VARIABLE POWER BANG POSITIVE CALL ROOT OF_TWO BINDER OPEN FOR FROM TO CLOSE CASES ROW END SET DOTS
%declare LOWER NUMBER COMMA COLON OVER SUB
"""
_NESTING = ("brackets", "binder", "signed", "power", "negation", "function", "big", "integral", "cases")
_NESTING_TOO = ("factorial", "positive_part", "choice")


@functools.cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, start="text", parser="lalr", lexer="basic", maybe_placeholders=False)


def span(tree: Any) -> tuple[int, int]:
    """Where a tree or a token stands in its text."""
    first = last = tree
    while isinstance(first, Tree):
        first = first.children[0]
    while isinstance(last, Tree):
        last = last.children[-1]
    return first.start_pos, last.end_pos


def _check_depth(source: Source, tree: Tree) -> None:
    waiting = [(tree, 0)]
    while waiting:
        part, depth = waiting.pop()
        if (depth := depth + (part.data in (*_NESTING, *_NESTING_TOO))) > MOST_DEPTH:
            source.refuse(span(part)[0], TOO_DEEP)
        waiting += [(child, depth) for child in part.children if isinstance(child, Tree)]


def parsed(source: Source, pieces: list[Piece]) -> Tree:
    parser = _parser().parse_interactive("")
    try:
        for piece in pieces:
            parser.feed_token(Token(piece.type, piece.text, start_pos=piece.start, end_pos=piece.end))
    except lark.UnexpectedToken as error:
        lacks_dx = "D" in error.expected and "INT" in (one.type for one in pieces)
        shown = source.text[piece.start : piece.end] or "this"
        source.refuse(piece.start, "an integral needs its dx" if lacks_dx else f"{shown!r} cannot stand here")
    try:
        tree = parser.feed_eof()
    except lark.UnexpectedToken:
        types = [piece.type for piece in pieces]
        unclosed = types.count("OPEN") > types.count("CLOSE")
        source.refuse(len(source.text), "a bracket is not closed" if unclosed else "the text ends too soon")
    _check_depth(source, tree)
    return tree
