"""One text, its pieces, and the errors that point into it."""

import re
from dataclasses import dataclass
from typing import NoReturn

from cvartheory.interface.errors import BadInput
from cvartheory.reading.symbols import plain_characters

MOST_CHARACTERS, MOST_DEPTH = 2000, 40
TOO_DEEP = f"it is nested too deeply, above the limit of {MOST_DEPTH} levels"

NAMES = ("WORD", "NAME", "VARIABLE")
ENDS_AN_OPERAND = (*NAMES, "NUMBER", "CLOSE", "BAR", "BANG", "POSITIVE", "SET", "END")
STARTS_AN_OPERAND = (*NAMES, "NUMBER", "OPEN", "BAR", "FUNCTION", "OF_TWO", "ROOT", "BIG", "INT", "CASES")


class Source:
    """In LaTeX, braces are invisible and a script takes one character. `plain` has the places of `text`."""

    def __init__(self, text: str) -> None:
        if len(text) > MOST_CHARACTERS:
            raise BadInput(
                f"the text is too long: {len(text):,} characters, above the limit of {MOST_CHARACTERS:,}"
            )
        self.text, self.plain = text, plain_characters(text)
        self.is_latex = bool(re.search(r"[\\$]|[_^]\s*\{", text))

    def refuse(self, place: int, problem: str) -> NoReturn:
        before, after = (" ".join(part.splitlines()) for part in (self.text[:place], self.text[place:]))
        before = f"…{before[-40:]}" if len(before) > 40 else before
        after = f"{after[:25]}…" if len(after) > 25 else after
        raise BadInput(f'cannot read "{before}▶{after}" at character {place + 1}: {problem}') from None

    def ask(self, place: int, one: str, other: str) -> NoReturn:
        one, other = (" ".join(reading.split()) for reading in (one, other))
        self.refuse(place, f"it has two readings, {one} and {other}; write the one that you mean")


@dataclass
class Piece:
    """A terminal of the grammar, or one that a later stage settles.

    A WORD is a run of letters that may be a product. A VARIABLE is a name that is never a constant. The text
    of an OPEN or a CLOSE is its bracket, and is empty for LaTeX's invisible braces.
    """

    type: str
    text: str
    start: int
    end: int
    marks: tuple[str, ...] = ()  # of a name, such as "hat"
    subscript: str = ""
    primes: int = 0
    indices: frozenset[str] = frozenset()  # the letters in the subscript
    is_command: bool = False  # a letter such as \alpha

    @property
    def name(self) -> str:
        subscript = self.subscript if self.subscript.isalnum() else self.subscript and f"{{{self.subscript}}}"
        return "_".join(filter(None, (self.text, *self.marks, subscript))) + "′" * self.primes


def closing(pieces: list[Piece], opening: int) -> int:
    """The place of the bracket that closes this one, or the last place if none does."""
    depth = 0
    for place in range(opening, len(pieces)):
        depth += {"OPEN": 1, "CLOSE": -1}.get(pieces[place].type, 0)
        if depth <= 0:
            break
    return place
