"""Parses a written proof. Its formulas are set aside first, so that Markdown never reads their signs."""

import re

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markdown_it.tree import SyntaxTreeNode

# The first group is passed over. The others are the ways to write a formula, and a product such as 2*3.
_PIECE = re.compile(
    r"""
      (?P<kept> ^[ >]*(?P<fence>```+|~~~+) .*? (?:^[ >]*(?P=fence)|\Z)
              | (?P<ticks>`+) (?:(?!\n\n).)+? (?P=ticks)
              | https?://[^\s)>]+
              | \\[\\$`*] )
    | \$\$ (?P<display>.+?) \$\$
    | \\\[ (?P<bracketed>.+?) \\\]
    | (?P<environment> \\begin\{(?P<name>[a-z]+\*?)\} .+? \\end\{(?P=name)\} )
    | \\\( (?P<parenthesised>.+?) \\\)
    | (?! \$\d [^$]* (?:\s\$|\$\d) )  # money, as in "$5 or $6"
      \$ (?P<inline> (?> \\text\{[^{}]*\} | \\. | (?!\n\s*\n)[^$\\] )+ ) \$
    | (?<=[^\W_]) (?P<times>\*) (?=[^\W_])
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_KINDS = {
    "display": "display",
    "bracketed": "display",
    "environment": "display",
    "parenthesised": "formula",
    "inline": "formula",
    "times": "text",
}
_PLACE = re.compile("\ue000(\\d+)\ue001")  # in characters that have no meaning in any text


class _Parser(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        """Any other link stays text. A relative one would lead nowhere from the report's folder."""
        return url.lower().startswith(("https://", "http://"))


class _Aside:
    """Each formula of one proof, as a token whose `markup` is what was typed."""

    def __init__(self) -> None:
        self._tokens: list[Token] = []

    def take(self, found: re.Match[str]) -> str:
        if found["kept"]:
            return found[0]
        form = next(form for form in _KINDS if found[form])
        line = found.string[found.string.rfind("\n", 0, found.start()) + 1 : found.start()]
        quotations = line[: len(line) - len(line.lstrip(" >"))].count(">")
        latex = re.sub(rf"\n(?: *>){{0,{quotations}}}\s*", "\n", found[form])
        latex = latex.strip().strip("`")  # GitHub also takes a formula as $`x`$
        self._tokens.append(Token(_KINDS[form], "", 0, content=latex, markup=found[0]))
        return f"\ue000{len(self._tokens) - 1}\ue001"

    def as_typed(self, text: str) -> str:
        return _PLACE.sub(lambda place: self._tokens[int(place[1])].markup, text)

    def put_back(self, text: str) -> list[Token]:
        first, *rest = _PLACE.split(text)
        tokens = [Token("text", "", 0, content=first)]
        for number, after in zip(rest[::2], rest[1::2], strict=True):
            tokens += [self._tokens[int(number)], Token("text", "", 0, content=after)]
        return [token for token in tokens if token.content]


def _restored(tokens: list[Token], aside: _Aside) -> list[Token]:
    restored = []
    for token in tokens:
        if token.type == "text":
            restored += aside.put_back(token.content)
            continue
        token.content = aside.as_typed(token.content)
        if token.type == "fence" and token.info.strip() == "math":
            token.type, token.content = "display", token.content.strip()
        if token.children:
            token.children = _restored(token.children, aside)
        restored.append(token)
    return restored


def _tables_as_code(tokens: list[Token], lines: list[str]) -> list[Token]:
    kept, in_table = [], False
    for token in tokens:
        if token.type == "table_open" and token.map:
            kept.append(Token("code_block", "", 0, content="\n".join(lines[slice(*token.map)])))
        if token.type in ("table_open", "table_close"):
            in_table = token.type == "table_open"
        elif not in_table:
            kept.append(token)
    return kept


def parse(proof: str) -> SyntaxTreeNode:
    """The tree has Markdown's nodes, and those of the types "formula" and "display", which hold LaTeX."""
    aside = _Aside()
    text = _PIECE.sub(aside.take, re.sub("[\ue000\ue001]|&#(5734[45]|x[eE]00[01]);", "\ufffd", proof))
    tokens = _Parser("commonmark", {"html": False}).enable("table").parse(text)
    return SyntaxTreeNode(_restored(_tables_as_code(tokens, text.split("\n")), aside))
