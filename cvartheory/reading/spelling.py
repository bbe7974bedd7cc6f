"""The part of the scanner that reads names with their scripts, functions, and sets of numbers."""

import re
import unicodedata
from abc import ABC, abstractmethod

from cvartheory.reading import symbols
from cvartheory.reading.cursor import Cursor, Span
from cvartheory.reading.source import ENDS_AN_OPERAND, NAMES, Piece, Source
from cvartheory.reading.symbols import COMMAND, FUNCTIONS, FUNCTIONS_WITH_AN_ARGUMENT, GREEK, LETTER

_AN_ARGUMENT = rf"(?:\^\d+|[²³])?(?:\s*[(\[]|\s+(?!(?:and|or|for|to|in)\b)[\d{LETTER}]|\s*\\(?:left|[bB]ig))"
_STARS = ("*", r"\star", r"\ast", "∗", "⋆")
_WORDS = rf"(?:{'|'.join([*FUNCTIONS, *GREEK, 'inf', 'eps'])})(?![A-Za-z])"
_SET = r"(?:\\math(?:bb|bf|ds)\s*(?:\{\s*[NZR]\s*\}|[NZR])|[ℕℤℝ]|\\?[NZR](?![A-Za-z]))"


def small(characters: str) -> str:
    """Raised or lowered characters as ordinary ones."""
    return unicodedata.normalize("NFKC", characters).replace("−", "-")


class Speller(Cursor, ABC):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.pieces: list[Piece] = []

    @abstractmethod
    def group(self, span: Span) -> None:
        """Scan a part of the text, between invisible brackets."""

    def add(self, type: str, text: str, start: int) -> Piece:
        self.pieces.append(piece := Piece(type, text, start, self.at))
        return piece

    def follows(self, *types: str) -> bool:
        return bool(self.pieces) and self.pieces[-1].type in types

    @property
    def after_an_operand(self) -> bool:
        return self.follows(*ENDS_AN_OPERAND)

    def script(self) -> Span:
        """TeX raises one character, which an author who typed x^10 did not mean."""
        if more := self.sees(rf"\s*(\d[\d.]*\d|{_WORDS})"):
            self.source.ask(more.start(1), f"{{{more[1]}}}", f"{{{more[1][0]}}}{more[1][1:]}")
        return self.argument()

    def _scripts(self) -> tuple[list[str], list[str], Span | None]:
        """The subscripts, the marks that are raised, and an exponent that stands among them."""
        lowered, raised, exponent = [], [], None
        while True:
            if found := self.take(f"[{symbols.LOWERED}]+"):
                lowered.append(small(found[0]))
            elif found := self.take(rf"'|⁺(?![{symbols.RAISED}])|[∗⋆](?!\s*[\w(\\])"):
                raised.append(small(found[0]))
            elif not self.source.is_latex:
                if not (found := self.take(r"_(\w+)")):
                    return lowered, raised, exponent
                lowered.append(found[1])
            elif self.take(r"\s*_"):
                lowered.append(self.text[slice(*self.script())])
            elif found := self.take(r"\s*\^\s*(\{)?\s*([*+]|\\star|\\ast|(?:\\prime\s*)+)(?(1)\s*\})"):
                raised += ["'"] * found[2].count("prime") or [found[2]]
            elif not exponent and self.take(r"\s*\^(?!\s*(?:[-(]|\{\s*-\s*\}))"):
                exponent = self.script()
            else:
                return lowered, raised, exponent

    def _raise(self, exponent: Span | None) -> None:
        if exponent:
            self.add("POWER", "^", exponent[0] - 1)
            self.group(exponent)

    def name(self, piece: Piece) -> None:
        """Give the latest piece its accents, its subscript, its star and its primes."""
        while accent := self.take(rf"(?![ˆ˜¯]\w)[{''.join(symbols.COMBINING)}]"):
            piece.marks += (symbols.COMBINING[accent[0]],)
        lowered, raised, exponent = self._scripts()
        if "+" in raised:
            self.source.ask(piece.start, f"max({piece.name}, 0)", "a name of its own")
        piece.marks += tuple("star" for mark in raised if mark in _STARS)
        piece.primes += raised.count("'")
        for script in lowered:
            words = re.sub(
                rf"\\(?:{'|'.join(symbols.UPRIGHT[:2] + symbols.PROSE)}|mathit|rm)\b", "\\\\", script
            )
            letters = re.findall(rf"\\\s*\{{[^{{}}]*\}}|\\\s*[A-Za-z]+|[{LETTER}]", words)
            spelt = re.sub(r"\\(?:var)?|[\s{}]", "", re.sub(r"\\[,;!]", "", words))
            if piece.subscript or not re.fullmatch(rf"[\d{LETTER}_+\-,*/]+", spelt):
                self.source.refuse(piece.start, "a subscript may hold only letters, digits, commas and signs")
            piece.subscript = "".join(symbols.SPELT.get(character, character) for character in spelt)
            piece.indices = frozenset(symbols.SPELT.get(x, x.removeprefix("\\")) for x in letters)
        piece.end = exponent[0] - 1 if exponent and not lowered else self.at
        self._raise(exponent)

    def only_name(self, first: int) -> Piece | None:
        """The name that the group from this piece on holds, if that is all. Its braces then go."""
        match self.pieces[first:]:
            case [_, piece, _] if piece.type in NAMES and (piece.type != "WORD" or len(piece.text) == 1):
                self.pieces[first:] = [piece]
                return piece
        return None

    def function(self, word: str, start: int, is_command: bool = False) -> bool:
        """Add the word, if it is a function here."""
        has_argument = is_command or self.sees(r"\s*\(" if word in ("gamma", "KL") else _AN_ARGUMENT)
        if (based := re.fullmatch(r"log_?(\d+)|log_(\w)", word)) and has_argument:
            self.add("FUNCTION", "log", start)
            self.add("SUB", "_", start)
            self.add("NUMBER" if based[1] else "NAME", based[1] or based[2], start)
        elif word in ("min", "max", "sum", "sup") and self.sees(r"\s*(?:\\limits\s*)?_"):
            self.add("BIG", {"sup": "supremum"}.get(word, word), start)
        elif word in FUNCTIONS or (word in FUNCTIONS_WITH_AN_ARGUMENT and has_argument):
            self.add("FUNCTION", (FUNCTIONS | FUNCTIONS_WITH_AN_ARGUMENT)[word], start)
        elif word in ("sum", "integral", "supremum", "infimum", "root") and self.sees(r"\s*\(.*\bfrom\b"):
            self.add("BINDER", word, start)
        else:
            return False
        return True

    def number_set(self) -> bool:
        """Add ℕ, ℤ or ℝ with its marks, if one comes next."""
        if not (found := self.take(rf"{_SET}|\{{\s*{_SET}\s*\}}")):
            return False
        (letter,) = re.findall("[NZR]", small(found[0]))
        signs = self.take(r"[+*]+(?!\s*[\w(])")
        lowered, raised, exponent = self._scripts()
        marks = [
            "*" if mark in _STARS else mark for mark in (*lowered, *raised, *(signs[0] if signs else ""))
        ]
        mark = re.sub(
            COMMAND + "|≥", lambda x: symbols.PIECES.get(x[0], ("", x[0]))[1], "".join(sorted(marks))
        )
        mark = "^+" if (letter, raised) == ("Z", ["+"]) and not lowered else mark.replace(" ", "")
        if re.fullmatch(r">=?\d+", mark):
            self.add("SET", letter.replace("N", "Z") + mark, found.start())
        elif mark in symbols.SETS[letter]:
            self.add("SET", symbols.SETS[letter][mark], found.start())
        else:
            self.source.refuse(found.start(), "this set is not known; give its bounds as comparisons")
        self._raise(exponent)
        return True
