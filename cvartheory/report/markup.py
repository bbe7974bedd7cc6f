"""Text into HTML and Markdown, such that it stays text."""

import html
import re
from collections.abc import Container

from markupsafe import Markup, escape

from cvartheory.report.latex import standalone
from cvartheory.storage.atomic import safe_name

# No escaping changes an id of this form, and its hyphen tells it from an ordinary word.
_PLAIN_ID = re.compile(r"(?<![\w/!\\-])[a-z0-9]+(?:-[a-z0-9]+)+(?![\w/-])")
_SUBSCRIPT = re.compile(r"(?<!\w)([^\W_])_(?:\{([\w+−]+)\}|([^\W_])(?!\w))")
# LaTeX that has commands that make links or styles.
_RISKY_LATEX = re.compile(r"\\(href|url|style|class|cssId|require|html|unicode)")
# What Markdown would read as its own between bare dollars: escapes, emphasis, entities, links and images.
_FRAGILE_LATEX = re.compile(r"\\(?![A-Za-z])|[*~&@$]|(?<![A-Za-z0-9])_|\]\(|!\[|://|www\.")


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


def _replace_ids(text: str, ids: Container[str], link: str) -> str:
    """`link` is a pattern with the fields `id` and `anchor`."""

    def replacement(match: re.Match[str]) -> str:
        word = match[0]
        return link.format(id=word, anchor=safe_name(word)) if word in ids else word

    return _PLAIN_ID.sub(replacement, text)


def linked_html(text: str, ids: Container[str]) -> Markup:
    """Text with a link on each claim that it names, and with x_M set as a subscript."""
    linked = _replace_ids(escape(text), ids, '<a href="#claim-{anchor}">{id}</a>')
    return Markup(_SUBSCRIPT.sub(r"\1<sub>\2\3</sub>", linked))


def link_ids(line: str, ids: Container[str]) -> str:
    """Markdown that is already escaped, with a link on each claim that it names."""
    return _replace_ids(line, ids, "[{id}](#{anchor})")


def linked_markdown(text: str, ids: Container[str]) -> str:
    return link_ids(markdown(text), ids)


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
