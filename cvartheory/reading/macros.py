"""A paper's own commands: where they are defined, and what a text is with them written out."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from cvartheory.interface.errors import BadInput, BadType
from cvartheory.reading.cursor import group_end
from cvartheory.reading.source import MOST_CHARACTERS
from cvartheory.reading.symbols import ARGUMENTS, COMMAND

_MOST_BYTES, _MOST_EXPANSIONS = 5_000_000, 2000
_DEFINITION = re.compile(
    r"\\((?:re)?newcommand|providecommand|DeclareRobustCommand|DeclareMathOperator|DeclarePairedDelimiterX?"
    r"|\w+DocumentCommand|[egx]?def|let)(?![A-Za-z])\*?\s*(?:\{\s*(\\[A-Za-z]+)\s*\}|(\\[A-Za-z]+)(?![A-Za-z@]))"
)
_COMMENT = re.compile(
    r"(\\[\\%])|%[^\r\n]*\s*|\\iffalse\b.*?\\(?:fi|else)\b|\\end\{document\}.*"
    r"|\\begin\{(comment|verbatim|lstlisting)\}.*?\\end\{\2\}",
    re.DOTALL,
)
_NESTING = re.compile(
    r"\\newif\s*\\\w+|(\{|\\if(?!f\b|thenelse)[a-z]*|\\begin\b(?!\{document))|(\}|\\fi\b|\\end\b)|\\."
)
_ARGUMENT = re.compile(rf"\s*({COMMAND}|[^\s}}])", re.DOTALL)


class Macro(NamedTuple):
    """A body of None is one that we cannot follow. `default` makes the first argument an option."""

    body: str | None
    arguments: int = 0
    default: str | None = None
    is_alias: bool = False  # of one of LaTeX's commands, as it was before any redefinition
    is_delimiter: bool = False  # it may be followed by a star or a size


class _Text:
    def __init__(self, text: str, at: int) -> None:
        self.text, self.at = text, at

    def take(self, pattern: str | re.Pattern[str]) -> str | None:
        """The pattern's first group, if the pattern comes next."""
        if found := re.compile(pattern).match(self.text, self.at):
            self.at = found.end()
        return found[1] if found else None

    def _enclosed(self, closer: str) -> str:
        if (end := group_end(self.text, self.at - 1, closer)) is None:
            raise BadInput(f"a bracket is not closed in {self.text[self.at - 1 :][:40]!r}")
        inside, self.at = self.text[self.at : end - 1], end
        return inside

    def option(self) -> str | None:
        return self._enclosed("]") if self.take(r"\s*(\[)") else None

    def argument(self, command: str) -> str:
        if (first := self.take(_ARGUMENT)) is None:
            raise BadInput(f"{command} lacks an argument")
        return self._enclosed("}") if first == "{" else first


def _macro(kind: str, name: str, rest: _Text, known: Mapping[str, Macro]) -> Macro:
    if kind == "let":
        rest.take(r"\s*(=)")
        return known.get(other := rest.argument(name), Macro(other, is_alias=True))
    if kind == "DeclareMathOperator":
        return Macro(rf"\operatorname{{{rest.argument(name)}}}")
    if kind == "DeclarePairedDelimiter":
        return Macro(rf"\left{rest.argument(name)} #1\right{rest.argument(name)}", 1, is_delimiter=True)
    if kind in ("def", "gdef"):
        listed = rest.take(r"\s*((?:#\d)*)\s*(?=\{)")
        return Macro(None) if listed is None else Macro(rest.argument(name), len(listed) // 2)
    if kind.endswith(("DocumentCommand", "X", "def")):
        return Macro(None)
    count, default = int(rest.take(r"\s*\[\s*(\d)\s*\]") or 0), rest.option()
    return Macro(rest.argument(name), count, default)


def _text_of(given: str | os.PathLike[str]) -> str:
    from bs4 import UnicodeDammit

    if isinstance(given, str) and _DEFINITION.search(given) and not os.path.isfile(given):
        return given
    try:
        with Path(given).open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot read the macros in {str(given)!r:.200}: {error.args[-1]}") from None
    if len(data) > _MOST_BYTES:
        raise BadInput(f"{given} is above the limit of {_MOST_BYTES // 10**6} MB")
    return UnicodeDammit(data or b" ", user_encodings=["utf-8", "latin-1"]).unicode_markup or ""


def macros_in(given: object) -> dict[str, Macro]:
    """From a file, which may be a whole paper, or from the definitions themselves."""
    if not isinstance(given, str | os.PathLike):
        raise BadType(f"macros must be the path of a file, or the text of its definitions, got {given!r:.80}")
    rest, known = _Text(_COMMENT.sub(r"\1", _text_of(given)), 0), dict[str, Macro]()
    depth = 0  # of groups and conditions, inside which a second definition may not be the one that counts
    while found := _DEFINITION.search(rest.text, rest.at):
        depth += sum(
            bool(opens) - bool(closes)
            for opens, closes in _NESTING.findall(rest.text, rest.at, found.start())
        )
        rest.at, name = found.end(), found[2] or found[3]
        macro = _macro(found[1], name, rest, known)
        if found[1] != "providecommand" or name not in known:
            known[name] = Macro(None) if depth > 0 and known.get(name, macro) != macro else macro
    if not known:
        raise BadInput(rf"{str(given)!r:.200} defines no macro with \newcommand, \def or the like")
    return known


def _joined(*parts: str) -> str:
    """A command must not run into a letter after it."""
    text = ""
    for part in parts:
        text += f" {part}" if part[:1].isalpha() and re.search(r"\\[A-Za-z]+\Z", text[-40:]) else part
    return text


def _written_out(name: str, macro: Macro, rest: _Text) -> str:
    if macro.body is None:
        raise BadInput(rf"{name} is defined in a way that we cannot follow; define it once, with \newcommand")
    if len(macro.body) > MOST_CHARACTERS:
        raise BadInput(f"the definition of {name} is above the limit of {MOST_CHARACTERS:,} characters")
    if macro.is_delimiter and not rest.take(r"(\*)"):
        rest.option()
    given = []
    if macro.default is not None:
        given.append(macro.default if (option := rest.option()) is None else option)
    given += [rest.argument(name) for _ in range(macro.arguments - len(given))]
    arguments = {f"#{i}": argument for i, argument in enumerate(given, 1)}
    return _joined(*(arguments.get(part, part) for part in re.split(r"(#\d)", macro.body)))


def expanded(text: str, macros: Mapping[str, Macro]) -> str:
    """As TeX does it. A macro that is the argument of a fraction or the like first gets braces."""
    place = 0
    for _ in range(_MOST_EXPANSIONS):
        if not (found := re.compile(COMMAND).search(text, place)) or len(text) > 10 * MOST_CHARACTERS:
            return text
        name, rest, place = found[0], _Text(text, found.end()), found.end()
        if name in macros:
            before = _joined(text[: found.start()], _written_out(name, macros[name], rest))
            text, place = (
                _joined(before, text[rest.at :]),
                len(before) if macros[name].is_alias else found.start(),
            )
        elif name[1:] in ARGUMENTS and not re.match(r"\s*\[", text[place:]):
            for _ in range(ARGUMENTS[name[1:]]):
                start = rest.at
                if (bare := rest.argument(name)) in macros and rest.text[rest.at - 1] != "}":
                    rest = _Text(
                        f"{rest.text[:start]}{{{bare}}}{rest.text[rest.at :]}", start + len(bare) + 2
                    )
            text = rest.text
    raise BadInput(f"the macros do not end after {_MOST_EXPANSIONS:,} steps; does {name} use itself?")
