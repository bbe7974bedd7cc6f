"""Says which words of a lemma are products, and which spellings are one variable.

These depend on all its texts at once: xy is a product if the hypotheses name x and y.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from cvartheory.reading.source import ENDS_AN_OPERAND, NAMES, STARTS_AN_OPERAND, Piece, Source, closing
from cvartheory.reading.symbols import FUNCTIONS, GREEK, LETTER, SPELT

CONSTANTS = ("e", "pi", "π", "inf", "infinity", "oo", "∞")
BRACKETS = ("(", "[", "{")
_FACTOR = rf"[{LETTER}](?:_?[0-9]+|_[{LETTER}]+)?"


class Text(NamedTuple):
    source: Source
    pieces: list[Piece]
    is_hypothesis: bool

    def at(self, place: int) -> Piece:
        return self.pieces[place] if 0 <= place < len(self.pieces) else Piece("", "", 0, 0)

    def is_applied(self, place: int) -> bool:
        """Whether a bracket follows the piece."""
        return self.at(place + 1).type == "OPEN" and self.at(place + 1).text in BRACKETS

    def is_juxtaposed(self, place: int) -> bool:
        is_followed = self.at(place + 1).type in STARTS_AN_OPERAND and not self.is_applied(place)
        return is_followed or self.at(place - 1).type in ENDS_AN_OPERAND


def key(name: str) -> str:
    """What is the same in the spellings of one name, such as α1 and alpha_1."""
    return re.sub(r"^([^\W\d_]+)(\d+)", r"\1_\2", "".join(SPELT.get(letter, letter) for letter in name))


def names_of(texts: list[Text]) -> Iterator[tuple[Text, int, Piece]]:
    return ((text, i, x) for text in texts for i, x in enumerate(text.pieces) if x.type in NAMES)


def _factors(piece: Piece) -> list[Piece]:
    """The names of which a word would be the product. The last takes its subscript."""
    found = re.findall(_FACTOR, piece.text) if piece.type == "WORD" else []
    if len(found) < 2 or "".join(found) != piece.text:
        return [piece]
    factors, start = [], piece.start
    for letters in found[:-1]:
        factors.append(Piece("NAME", letters, start, start := start + len(letters)))
    return [*factors, replace(piece, type="NAME", text=found[-1], start=start)]


def _has_juxtaposition(texts: list[Text]) -> bool:
    pairs = (pair for text in texts for pair in pairwise(text.pieces))
    return any(a.type in ENDS_AN_OPERAND and b.type in STARTS_AN_OPERAND for a, b in pairs)


class _Words:
    """`declared` are the names that the user gave apart from the texts."""

    def __init__(self, texts: list[Text], declared: Collection[str]) -> None:
        self.in_latex, self.juxtaposes = any(x.source.is_latex for x in texts), _has_juxtaposition(texts)
        self.alone, self.named = {*map(key, declared), "pi"}, {*map(key, declared), "pi"}
        self.apart, self.concluded = {*self.named}, set[str]()
        for text, i, piece in names_of(texts):
            name, has_scope = key(piece.name), any(one.type == "SCOPE" for one in text.pieces)
            is_single = len(_factors(piece)) == 1
            self.alone |= {name} if is_single else set()
            if (text.is_hypothesis or (has_scope and is_single)) and (is_single or not text.source.is_latex):
                self.named.add(name)
            self.apart |= set() if text.is_juxtaposed(i) or text.source.is_latex else {name}
            self.concluded |= set() if text.is_hypothesis else {name}

    def _in_plain_text(self, word: str, factors: list[str], is_juxtaposed: bool) -> bool | None:
        if all(factor in self.named for factor in factors):
            return True if word not in self.named else False if word in self.concluded else None
        if is_juxtaposed and word not in self.apart:
            return None
        return None if self.juxtaposes and word not in self.named and self.alone & {*factors} else False

    def _beside_latex(self, word: str, factors: list[str], is_latex: bool) -> bool | None:
        unknown = [factor for factor in factors if factor not in self.alone]
        if any(name in word for name in FUNCTIONS if len(name) > 2 or name == "ln"):
            return False if word in self.named else None
        if not unknown:
            return True
        if word in self.named:
            return False if len(unknown) > 1 and word in self.apart else None
        return True if is_latex and (len(unknown) == 1 or len(factors) == 2) else None

    def is_product(self, text: Text, place: int) -> bool:
        piece, is_latex = text.pieces[place], text.source.is_latex
        word, factors = key(piece.name), _factors(piece)
        names = [key(factor.name) for factor in factors]
        if names[-1] == "e" and text.at(place + 1).type == "POWER":
            names.pop()
        if re.split(r"[\d_]", piece.text)[0] in (*GREEK, *CONSTANTS[1:]):
            answer = False if not is_latex or word in self.named - {"pi"} or piece.text == "inf" else None
        elif text.is_applied(place) and not is_latex and not self.alone >= {*names}:
            answer = False
        elif self.in_latex:
            answer = self._beside_latex(word, names, is_latex)
        else:
            answer = self._in_plain_text(word, names, text.is_juxtaposed(place))
        if answer is None:
            whole = f"\\{piece.name}" if piece.text in GREEK else rf"one name, \mathrm{{{piece.name}}}"
            text.source.ask(piece.start, "*".join(factor.name for factor in factors), whole)
        return answer


def products_in(texts: list[Text], declared: Collection[str]) -> list[str]:
    """The words that are products of their letters."""
    words, found = _Words(texts, declared), dict[str, None]()
    for text, place, piece in names_of(texts):
        if len(_factors(piece)) > 1 and words.is_product(text, place):
            found[piece.name] = None
    return [*found]


def split(texts: list[Text], products: Collection[str]) -> None:
    for text in texts:
        text.pieces[:] = [
            x for one in text.pieces for x in (_factors(one) if one.name in products else [one])
        ]


def _is_typed(piece: Piece) -> bool:
    """Whether its name is spelt as in plain text."""
    return not (piece.is_command or piece.subscript)


def ask_about_look_alikes(texts: list[Text]) -> None:
    """Two shapes of a letter, as ε and ϵ, or a name that one text spells α and another alpha."""
    seen, own = dict[str, str](), [{piece.name for piece in text.pieces} for text in texts]
    for text, _, piece in names_of(texts):
        pairs = [(seen.setdefault(f"shape {SPELT[x]}", x), x) for x in piece.text if x in SPELT]
        if piece.type != "VARIABLE" and _is_typed(piece) and piece.text not in CONSTANTS:
            pair = seen.setdefault(key(piece.name), piece.name), piece.name
            pairs += [] if any({*pair} <= names for names in own) else [pair]
        for one, other in pairs:
            if one != other:
                problem = f"are {one} and {other} one variable? Write them alike, or give one another name"
                text.source.refuse(piece.start, problem)


def ask_about_near_names(texts: list[Text]) -> None:
    """A name that may as well be another name with something done to it."""
    names, juxtaposes = {key(piece.name) for _, _, piece in names_of(texts)}, _has_juxtaposition(texts)
    named = {piece.name for text, _, piece in names_of(texts) if text.is_hypothesis}
    ending = {x.name for text, i, x in names_of(texts) if text.at(i + 1).type not in STARTS_AN_OPERAND}
    for text, i, piece in [(one, *each) for one in texts for each in enumerate(one.pieces)]:
        ask, name = partial(text.source.ask, piece.start), piece.name
        if piece.type == "FUNCTION" and text.source.text.startswith("gamma", piece.start):
            if "gamma" in names and closing(text.pieces, i + 1) > i + 3:
                ask("gamma*(…)", "Γ(…), with another name for the variable")
        elif piece.type in NAMES and piece.subscript == "+" and key(piece.text) in names:
            ask(f"max({piece.text}, 0)", "a name of its own")
        elif piece.type == "NAME" and name.isascii() and len(piece.text) > 1 and name not in ending:
            if not text.is_applied(i):
                ask(f"{name}*…", f"a function {name}, which needs brackets and a definition")
        elif piece.type in NAMES and re.match(r"\* +[-+] ", text.source.plain[piece.end :]):
            ask(f"{name}_star", "a product with what follows, in brackets")
        elif (
            piece.type == "WORD"
            and juxtaposes
            and name not in named
            and re.fullmatch(r".\d", name)
            and key(name[0]) in names
        ):
            ask(f"{name[0]}^{name[1]}", f"{name[0]}_{name[1]}")


def spell_alike(texts: list[Text]) -> dict[str, str]:
    """A name in LaTeX takes the spelling of the same name in plain text. It returns those by their keys."""
    pieces = [piece for _, _, piece in names_of(texts)]
    spellings = {key(x.name): x.name for x in pieces if x.type != "VARIABLE" and _is_typed(x)}
    for piece in pieces:
        name = key(piece.name) if piece.is_command else piece.name
        if piece.type != "VARIABLE":
            piece.type, name = "NAME", name if _is_typed(piece) else spellings.setdefault(key(name), name)
        if not piece.subscript and (short := re.fullmatch(r"[^_]+_(\w\w?)", name)):
            piece.indices = frozenset(short[1])
        piece.text, piece.marks, piece.subscript, piece.primes = name, (), "", 0
    return spellings
