"""A line of plain text that may hold formulas, such as a claim's hypotheses."""

import re
from collections.abc import Container, Iterator

from markupsafe import Markup

from cvartheory.report import markup
from cvartheory.report.typesetting import mathml

# As in Pandoc, no space lies just inside the dollars and no digit follows them. So "$5 or $6" is text.
_FORMULA = re.compile(r"\$\$([^$]+)\$\$|(?<!\\)\$(?!\s)([^$]+)(?<!\s)\$(?!\d)|\\\((.+?)\\\)", re.DOTALL)
_COMMAND = re.compile(r"\\[A-Za-z]+(\{[^{}]*\})?")


def _is_bare_latex(text: str) -> bool:
    """Whether it is written like a statement: with commands, and with no dollars or words outside them."""
    return bool(_COMMAND.search(text)) and not re.search(r"[A-Za-z]{2}|\$|\\\(", _COMMAND.sub(" ", text))


def _pieces(text: str) -> Iterator[tuple[str, str]]:
    """Each run of text, with the formula after it. Either may be empty."""
    if _is_bare_latex(text):
        yield "", text
        return
    start = 0
    for formula in _FORMULA.finditer(text):
        yield text[start : formula.start()], next(filter(None, formula.groups()))
        start = formula.end()
    yield text[start:], ""


def line_html(text: str, ids: Container[str]) -> Markup:
    return Markup().join(
        markup.linked_html(words, ids) + (mathml(latex, display=False) if latex else "")
        for words, latex in _pieces(text)
    )


def line_markdown(text: str, ids: Container[str]) -> str:
    pieces = (
        markup.link_ids(markup.escaped(words), ids) + (markup.markdown_inline_math(latex) if latex else "")
        for words, latex in _pieces(text.strip())
    )
    return markup.starting_no_block("".join(pieces))
