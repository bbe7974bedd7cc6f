"""Cuts a text into pieces. What only changes its looks, such as spacing and sizes, is left out."""

import re
import unicodedata

from cvartheory.reading import symbols
from cvartheory.reading.cursor import Span
from cvartheory.reading.source import MOST_DEPTH, TOO_DEEP, Piece, Source, closing
from cvartheory.reading.spelling import Speller, small
from cvartheory.reading.symbols import GREEK, LETTER

_PHRASES = {
    "(?i:" + pattern.replace(" ", r"\s+") + rf")(?![{LETTER}\d_])": piece
    for pattern, piece in symbols.PHRASES.items()
}
_A_PHRASE = "|".join(_PHRASES)
_D = r"\s*(?:d|(?:\\(?:mathrm|text|operatorname)\s*\{\s*d\s*\}|\\mathrm d|\{\\rm d\})(?:\\[,!])?)"
_DIFFERENTIAL = rf"{_D}(?=\s*(?:[{LETTER}]|\\(?:{'|'.join(GREEK)}|mathit))(?![A-Za-z]))"
_A_DERIVATIVE = rf"\s*\{{{_D}(?:[^{{}}]|\{{[^{{}}]*\}})*\}}\s*\{{{_DIFFERENTIAL}"
_AN_ESCAPE = (
    r"[\a\b\f\v]|[\t\r\n](?:an|anh|frac|ext|imes|ilde|heta|ight|ho|au|eq)\b"  # as \theta with no r"…"
)
_INDICATOR = r"\\math(?:bb|bbm|ds|bf)\s*(?:\{\s*[1I]\s*\}|1)\s*_?|𝟙_?"


def _kind(words: str) -> str:
    """As a set of numbers, after a P if it is in the plural."""
    bound = ">0" if "positive" in words else ">=0" if "negative" in words else ""
    number = "Z" if re.search("integer|whole", words) else "R" if "real" in words else "S"
    return ("P" if words.endswith("s") or number == "S" else "") + number + bound


class _Scanner(Speller):
    """`prose` says that the place is outside dollars, or inside \\text."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        outside = re.sub(r"\\(?:text\w*|mbox)\{[^{}]*\}|\\\\", "", self.text)
        self.prose = bool(re.search(rf"\$|{symbols.OPENS_MATHS}", outside))
        self._opened: list[int] = []  # the places, among the pieces, of the brackets that are open
        self._integrals = self._depth = 0

    def scan(self, span: Span) -> None:
        if self._depth > MOST_DEPTH:
            self.source.refuse(span[0], TOO_DEEP)
        before = self.at, self.end, self.prose
        (self.at, self.end), self._depth = span, self._depth + 1
        while self.at < self.end:
            start = self.at
            if not (self.take(r"\s+") or self._layout(start) or self._number(start) or self._word(start)):
                self._symbol(start)
        (self.at, self.end, self.prose), self._depth = before, self._depth - 1

    def group(self, span: Span) -> None:
        self._opened.append(len(self.pieces))
        self.pieces.append(Piece("OPEN", "", span[0], span[0]))
        self.scan(span)
        self._close(Piece("CLOSE", "", span[1], span[1]))

    def _close(self, piece: Piece) -> None:
        self._opened[-1:] = []
        self.pieces.append(piece)

    def _is_inside(self, type: str) -> bool:
        return bool(self._opened) and self.pieces[self._opened[-1]].type == type

    def _is_member(self, place: int) -> bool:
        return place > 0 and self.pieces[place - 1].text in ("in", "not in")

    def _layout(self, start: int) -> bool:
        if self._is_member(len(self.pieces)) and self.follows("RELATION") and self.number_set():
            return True
        if self.take(symbols.HEADING) or not self.source.is_latex:
            return self.at > start
        if self.take(r"\\\\\*?(?:\[[\d.\s-]*[a-z]{2}\])?"):
            self.add("ROW" if self._is_inside("CASES") else "GAP", "\n", start)
        elif found := self.take(rf"\$\$?|({symbols.OPENS_MATHS})|{symbols.CLOSES_MATHS}"):
            self.prose = not self.prose if "$" in found[0] else not found[1]
            self.add("GAP", " ", start)
        elif found := self.take(r"\\(?:m?(left)|m?right|[bB]igg?(?:(l)|r))\s*(?:\||\\vert(?![A-Za-z]))"):
            self._bracket("OPEN" if found[1] or found[2] else "CLOSE", "|", start)
        elif self.take(r"\\begin\{d?cases\}"):
            self._bracket("CASES", "cases", start)
        elif self.take(r"\\end\{d?cases\}"):
            self._close(Piece("END", "cases", start, self.at))
        elif self.take("&"):
            self.pieces += [Piece("SCOPE", "if", start, self.at)] if self._is_inside("CASES") else []
        else:
            return bool(self.take(symbols.INVISIBLE))
        return True

    def _number(self, start: int) -> bool:
        if found := self.take(r"[0-9]{1,3}(?:\\,[0-9]{3})+(?![0-9.])"):
            self.add("NUMBER", found[0].replace(r"\,", ""), start)
        elif found := self.take(r"([0-9]+(?:\.(?!\.))?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?"):
            if found[2] and (self.source.is_latex or not self.source.text[start : self.at].isascii()):
                self.source.ask(start, f"{found[1]}*10^({found[2][1:]})", f"{found[1]}*{' '.join(found[2])}")
            self.add("NUMBER", found[0], start)
        elif found := self.take("[¼½¾⅓⅔]"):
            top, bottom = unicodedata.normalize("NFKC", found[0]).split("⁄")
            for piece in (("OF_TWO", "frac"), ("NUMBER", top), ("NUMBER", bottom)):
                self.add(*piece, start)
        return bool(found)

    def _phrase(self, start: int) -> bool:
        """A word such as `in` or `real` is a variable wherever one could stand there."""
        if not self.sees(_A_PHRASE):
            return False
        found, (type, text) = next((m, piece) for one, piece in _PHRASES.items() if (m := self.sees(one)))
        starts_more = re.match(rf"\s+(?!(?:and|or|for|from|to)\b)[\d{LETTER}\\$|]", self.text[found.end() :])
        has_two_words = found[0][:2] != "a " and len(found[0].split()) > 1
        is_sure = has_two_words or found[0] in ("and", "or", "not")
        if not (self.prose or is_sure or self.after_an_operand or starts_more):
            return False
        if type == "EXISTS":
            self.source.refuse(start, symbols.ADVICE["∃"])
        if text == "if" and not self._is_inside("CASES") and re.search(r"\belse\b", self.text[start:]):
            type = "IF"
        self.at = found.end()
        self.add(type, _kind(found[0].lower()) if type == "KIND" else text, start)
        return True

    def _differential(self, start: int) -> bool:
        if not (self._integrals and self.take(_DIFFERENTIAL)):
            return False
        self._integrals -= 1
        return bool(self.add("D", "d", start))

    def _word(self, start: int) -> bool:
        if self._phrase(start) or self._differential(start):
            return True
        if self.take(r"(?:Σ|\\Sigma)(?=\s*_\s*[{(]\s*\w\s*=)"):
            return bool(self.add("BIG", "sum", start))
        if self.take(r"lower\s*=\s*True\b|\\text\{lower\}"):
            return bool(self.add("LOWER", "lower", start))
        if self.source.is_latex:
            before_dx = r"[A-Za-z]+?(?=d[A-Za-z](?![A-Za-z]))|" if self._integrals else ""
            found = self.take(rf"log(?:2|10|1p)(?=\s*\()|expm1|{before_dx}[A-Za-z]+|[{LETTER}]")
        else:  # raised letters are one each
            is_small = self.text is not self.source.plain
            found = self.take(rf"[{LETTER}]" if is_small else rf"[{LETTER}][{LETTER}0-9_]*")
        if found and not self.function(found[0], start):
            if self.prose and (len(found[0]) > 1 or (found[0] in "aA" and self.sees(r"\s"))):
                self.source.refuse(start, f"the word {found[0]!r} is not known")
            self.name(self.add("WORD", found[0], start))
        return bool(found)

    def _bracket(self, type: str, text: str, start: int) -> None:
        """After ∈, a square bracket that faces outward leaves out that end."""
        if text == "]" and self._is_member(len(self.pieces)):
            type, text = "OPEN", "("
        elif text == "[" and self._opened and self._is_member(self._opened[-1]) and self.after_an_operand:
            type, text = "CLOSE", ")"
        if type == "CLOSE":
            self._close(Piece(type, text, start, self.at))
        else:
            self._opened.append(len(self.pieces))
            self.add(type, text, start)

    def _braces(self, span: Span) -> None:
        """They are dropped around a name or a relation, and around what has brackets of its own."""
        first = len(self.pieces)
        self.group(span)
        inside = self.pieces[first + 1 : -1]
        if piece := self.only_name(first):
            self.name(piece)
        elif (len(inside) == 1 and inside[0].type in ("RELATION", "SIGN", "FUNCTION", "SET", "TIMES")) or (
            inside and inside[0].type == "OPEN" and closing(inside, 0) == len(inside) - 1
        ):
            self.pieces[first:] = inside

    def _lettering(self, command: str, span: Span, start: int) -> None:
        """What stands in \\mathrm or \\text is one name, or else words."""
        word = self.text[slice(*span)].replace(r"\_", "_").strip()
        is_name = re.fullmatch(rf"[{LETTER}][{LETTER}0-9_]*", word) and word != "undefined"
        if is_name and command == "mathit":
            self.name(self.add("VARIABLE", word, start))
        elif not is_name or re.fullmatch(_A_PHRASE, word):
            prose, self.prose = self.prose, command != "mathop"
            self.scan(span)
            self.prose = prose
        elif command in symbols.PROSE and word != self.text[slice(*span)].replace(r"\_", "_"):
            self.source.refuse(span[0], f"the word {word!r} is not known")
        elif not self.function(word, start):
            self.name(self.add("NAME", word, start))

    def _of_two(self, name: str, start: int) -> None:
        """The dx of an integral may stand in a numerator."""
        if self.sees(_A_DERIVATIVE):
            self.source.refuse(start, "a text has no derivatives, so work this one out")
        self.add("OF_TWO", name, start)
        integrals, differential = self._integrals, []
        self.group(self.argument())
        if self._integrals < integrals and name == "frac" and self.pieces[-3].type == "D":
            differential, is_alone = self.pieces[-3:-1], self.pieces[-4].type == "OPEN"
            self.pieces[-3:-1] = [Piece("NUMBER", "1", start, start)] if is_alone else []
        self.group(self.argument())
        self.pieces += differential

    def _command(self, name: str, start: int) -> bool:
        first = len(self.pieces)
        if name in GREEK:
            (piece := self.add("NAME", GREEK[name], start)).is_command = True
            self.name(piece)
        elif name in ("log", "ln") and self.take(r"\s*\\Gamma(?=\s*(?:\\left)?\()"):
            self.add("FUNCTION", "lgamma", start)
        elif name in symbols.MARKS:
            self.group(self.argument())
            if [piece.type for piece in self.pieces[first + 1 : -1]] == ["FUNCTION"]:
                text, self.pieces[first:] = self.pieces[first + 1].text, []
                return bool(self.add("FUNCTION", f"defined {text}_{symbols.MARKS[name]}", start))
            if not (marked := self.only_name(first)):
                self.source.refuse(start, "an accent must stand on one name")
            marked.marks, marked.start = (*marked.marks, symbols.MARKS[name]), start
            self.name(marked)
        elif name in (*symbols.UPRIGHT, *symbols.PROSE):
            self._lettering(name, self.argument(), start)
        elif name == "rm" and (word := self.take(r"\s*([A-Za-z]+)")):
            self._lettering("mathrm", word.span(1), start)
        elif name in symbols.OF_TWO:
            self._of_two(symbols.OF_TWO[name], start)
        elif name == "sqrt":
            self.add("ROOT" if (degree := self.option()) is None else "OF_TWO", "root", start)
            for span in filter(None, (degree, self.script())):
                self.group(span)
        elif name in symbols.LABELLED:
            self.argument()
            self._braces(self.argument())
        elif name in symbols.WRAPPING:
            span = self.argument()
            if name.endswith("brace") and self.take(r"\s*[_^]"):
                self.argument()
            self._braces(span)
        else:
            return self.function(name, start, is_command=True)
        return True

    def _plus(self, start: int) -> None:
        """Authors differ on log⁺ and kl⁺, so a hypothesis must define them."""
        if self.follows("FUNCTION"):
            self.pieces[-1].text = f"defined {self.pieces[-1].text}_plus"
        else:
            self.add("POSITIVE", "+", start)

    def _script(self, symbol: str, start: int) -> None:
        if self.sees(r"\s*(?:\{\s*-\s*\}|-(?:\s+[-+<>=≤≥\\]|\s*$))"):
            self.source.refuse(
                start, "authors differ on the sign of a negative part, so write it with max or min"
            )
        is_plus = self.sees(r"\s*(?:\+|\{\s*\+\s*\})" if self.source.is_latex else r"\+(?![-+\w(.])")
        if is_plus and self.follows("CLOSE", "WORD", "FUNCTION"):
            self.at = is_plus.end()
            self._plus(start)
            return
        self.add("SUB" if symbol == "_" else "POWER", symbol, start)
        if self.source.is_latex and symbol != "**" and not self.sees(r"\s*[-(]"):
            self.group(self.script())

    def _small(self, span: Span) -> None:
        """Raised or lowered characters."""
        text, (start, end) = self.text, span
        if small(text[start:end]) == "+":
            self._plus(start)
            return
        self.add("POWER" if text[start] in symbols.RAISED else "SUB", "^", start)
        self.text = text[:start] + small(text[start:end]) + text[end:]
        self.group(span)
        self.text = text

    def _may_end_in_a_factorial(self, start: int) -> bool:
        has_factorials = self.source.is_latex or re.search("!(?!=)", self.text)
        return bool(has_factorials) and self.after_an_operand and self.pieces[-1].end == start

    def _symbol(self, start: int) -> None:
        if found := self.take(r"\*\*|[_^]"):
            self._script(found[0], start)
        elif found := self.take(f"[{symbols.RAISED}]+|[{symbols.LOWERED}]+"):
            self._small(found.span())
        elif self.take(_INDICATOR):
            self.add("FUNCTION", "indicator", start)
        elif self.source.is_latex and self.sees(r"\{") and not self._is_member(len(self.pieces)):
            self._braces(self.argument())
        elif self.take(r"\.(?=\s|\\|\$|$)"):
            self.add("COMMA", ".", start)
        elif self.sees("!=") and self._may_end_in_a_factorial(start):
            self.source.ask(start, "a factorial, as in n! = 1,", r"\ne")
        elif (symbol := self.take(symbols.SYMBOL)) and symbol[0] in symbols.PIECES:
            type, text = symbols.PIECES[symbol[0]]
            self._integrals += type == "INT"
            (self._bracket if type in ("OPEN", "CLOSE") else self.add)(type, text, start)
        elif symbol and not (symbol[0][0] == "\\" and self._command(symbol[0][1:], start)):
            unknown = f"{symbol[0]} is not known; if it is the paper's own, pass its macros"
            general = unknown if len(symbol[0]) > 1 else f"{symbol[0]!r} has no meaning here"
            self.source.refuse(start, symbols.ADVICE.get(symbol[0], general))


def scanned(source: Source) -> list[Piece]:
    if escape := re.search(_AN_ESCAPE, source.text):
        source.refuse(escape.start(), symbols.ADVICE["\a"])
    scanner = _Scanner(source)
    scanner.scan((0, len(source.text)))
    return scanner.pieces
