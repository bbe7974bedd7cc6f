"""Text into HTML and Markdown, such that it stays text."""

import html
import re
from collections.abc import Iterator, Mapping

from markupsafe import Markup, escape

from cvartheory.report.latex import standalone
from cvartheory.report.typesetting import mathml

Links = Mapping[str, str]  # from the id of each claim to its address

# No escaping changes an id of this form, and its hyphen tells it from an ordinary word.
_PLAIN_ID = re.compile(r"(?<![\w/!\\-])[a-z0-9]+(?:-[a-z0-9]+)+(?![\w/-])")
_SUBSCRIPT = re.compile(r"(?<!\w)([^\W_])_(?:\{([\w+−]+)\}|([^\W_])(?!\w))")
# LaTeX that has commands that make links or styles.
_RISKY_LATEX = re.compile(r"\\(href|url|style|class|cssId|require|html|unicode)")
# What Markdown would read as its own between bare dollars: escapes, emphasis, entities, links and images.
_FRAGILE_LATEX = re.compile(r"\\(?![A-Za-z])|[*~&@$]|(?<![A-Za-z0-9])_|\]\(|!\[|://|www\.")
# As in Pandoc, no space lies just inside the dollars and no digit follows them. So "$5 or $6" is text.
_FORMULA = re.compile(r"\$\$([^$]+)\$\$|(?<!\\)\$(?!\s)([^$]+)(?<!\s)\$(?!\d)|\\\((.+?)\\\)", re.DOTALL)
_COMMAND = re.compile(r"\\[A-Za-z]+(\{[^{}]*\})?")


def escaped(text: str) -> str:
    """Markdown for this text in the middle of a line."""
    line = html.escape(re.sub(r"\s+", " ", text), quote=False)
    return re.sub(r"([\\`*_\[\]|$~#@]|:(?=//)|(?<=www)\.)", r"\\\1", line)


def starting_no_block(line: str) -> str:
    """Escapes the start of a line that would open a list, or underline a heading."""
    return re.sub(r"^(\d*)([-+=.)])(?=[ =-]|$)", r"\1\\\2", line)


def markdown(text: object) -> str:
    """One line of Markdown that renders as exactly this text, also in a table."""
    return starting_no_block(escaped(str(text).strip()))


def ids_in(text: str) -> list[str]:
    """The words that may be the ids of claims."""
    return [*dict.fromkeys(found[0] for found in _PLAIN_ID.finditer(text))]


def link_ids(line: str, ids: Links, link: str = "[{id}]({url})") -> str:
    """Text that is already escaped, with a link on each claim that it names. The default is Markdown's."""
    return _PLAIN_ID.sub(lambda id: link.format(id=id[0], url=ids[id[0]]) if id[0] in ids else id[0], line)


def linked_html(text: str, ids: Links) -> Markup:
    """Text with a link on each claim that it names, and with x_M set as a subscript."""
    linked = link_ids(escape(text), ids, '<a href="{url}">{id}</a>')
    return Markup(_SUBSCRIPT.sub(r"\1<sub>\2\3</sub>", linked))


def linked_markdown(text: str, ids: Links) -> str:
    return link_ids(markdown(text), ids)


def in_a_cell(line: str) -> str:
    """A bar in a formula would end the cell of a table."""
    return re.sub(r"(?<!\\)\|", r"\\|", line)


def most_backticks(text: str) -> int:
    """The length of the longest run of them."""
    return max(map(len, re.findall("`+", text)), default=0)


def fenced(text: str, language: str = "") -> str:
    """A Markdown code block that no text can close."""
    fence = "`" * max(3, most_backticks(text) + 1)
    return f"{fence}{language}\n{text}\n{fence}"


def _spaced(latex: str) -> str:
    """A space keeps a<b from looking like a tag, and changes no formula."""
    return re.sub(r"<(?=\S)", "< ", latex)


def markdown_math(latex: str) -> str:
    """A displayed formula for a git host. A risky one shows as its source."""
    return fenced(latex, "text") if _RISKY_LATEX.search(latex) else fenced(_spaced(standalone(latex)), "math")


def markdown_inline_math(latex: str) -> str:
    """A formula in a line, for a git host. A risky one shows as its source."""
    line = " ".join(_spaced(latex).split())
    if not line or "`" in line or _RISKY_LATEX.search(line):
        return escaped(f"${line}$")
    if _FRAGILE_LATEX.search(line):
        return f"$`{line}`$"  # GitHub's other form, which fewer viewers know
    return f"${line}$"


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


def line_html(text: str, ids: Links) -> Markup:
    """A line of plain text that may hold formulas, such as a claim's hypotheses."""
    return Markup().join(
        linked_html(words, ids) + (mathml(latex, display=False) if latex else "")
        for words, latex in _pieces(text)
    )


def line_markdown(text: str, ids: Links) -> str:
    pieces = (
        link_ids(escaped(words), ids) + (markdown_inline_math(latex) if latex else "")
        for words, latex in _pieces(text.strip())
    )
    return starting_no_block("".join(pieces))
