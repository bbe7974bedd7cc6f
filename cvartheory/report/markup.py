"""Text into HTML, MathML and Markdown, such that it stays text."""

import html
import re
from collections.abc import Container
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

from cvartheory.storage.atomic import safe_name

_TAGS = re.compile(
    "m(i|n|o|s|text|space|row|frac|sqrt|root|style|padded|phantom|enclose"
    "|sub|sup|subsup|under|over|underover|table|tr|td)"
)
_ATTRIBUTES = re.compile(
    "accent|columnalign|displaystyle|fence|form|linethickness|mathvariant|stretchy|width"
)
_BREAK_BEFORE = set("=<>≤≥⇒→+")
# No escaping changes an id of this form, and its hyphen tells it from an ordinary word.
_PLAIN_ID = re.compile(r"(?<![\w/!\\-])[a-z0-9]+(?:-[a-z0-9]+)+(?![\w/-])")
_SUBSCRIPT = re.compile(r"(?<!\w)([^\W_])_(?:\{([\w+−]+)\}|([^\W_])(?!\w))")
# LaTeX that holds markup, or commands that make links.
_RISKY_LATEX = re.compile(r"<[A-Za-z/!]|\\(href|url|style|class|cssId|require|html|unicode)")
# What Markdown would read as its own between bare dollars: escapes, emphasis, entities, links and images.
_FRAGILE_LATEX = re.compile(r"\\(?![A-Za-z])|[*~&@$]|(?<![A-Za-z0-9])_|\]\(|!\[|://|www\.")


def _serialise(element: Element) -> str:
    """Only known tags and attributes pass: LaTeX can ask for links and styles."""
    tag = element.tag if _TAGS.fullmatch(element.tag) else "mrow"
    kept = {name: value for name, value in element.attrib.items() if _ATTRIBUTES.fullmatch(name)}
    text = html.unescape(element.text or "")
    if tag == "mo" and text in tuple("()[]|‖⌈⌉⌊⌋") and "fence" not in kept:
        kept["stretchy"] = "false"
    if text == "log":  # the converter leaves no space after it
        return '<mrow><mi>log</mi><mspace width="0.17em"></mspace></mrow>'
    if text in ("/", ":") and tag in ("mi", "mo"):  # a browser spaces these unlike LaTeX
        space = "0" if text == "/" else "0.28em"
        return f'<mo lspace="{space}" rspace="{space}" stretchy="false">{text}</mo>'
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in kept.items())
    return f"<{tag}{attributes}>{escape(text)}{''.join(map(_serialise, element))}</{tag}>"


def mathml(latex: str, display: bool = True) -> Markup:
    """A formula as pieces of MathML between which a narrow page can break. Bad LaTeX shows as its source."""
    try:
        pieces: list[list[str]] = [[]]
        for element in convert_to_element(latex)[0]:
            relation = element.tag == "mo" and html.unescape(element.text or "") in _BREAK_BEFORE
            if element.tag == "mspace" or relation:
                pieces.append(["<mrow></mrow>"])  # keeps an operator's spacing
            pieces[-1].append(_serialise(element))
    except Exception:  # the converter has no base class for its errors
        return Markup("<code>{}</code>").format(latex)
    opening = '<math displaystyle="true">' if display else "<math>"
    return Markup("".join(f"{opening}<mrow>{''.join(piece)}</mrow></math>" for piece in pieces))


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


def markdown_math(latex: str) -> str:
    """A displayed formula for a git host. A risky one shows as its source."""
    return fenced(latex, "text" if _RISKY_LATEX.search(latex) else "math")


def markdown_inline_math(latex: str) -> str:
    """A formula in a line, for a git host. A risky one shows as its source."""
    line = " ".join(latex.split())
    if not line or "`" in line or _RISKY_LATEX.search(line):
        return escaped(f"${line}$")
    if _FRAGILE_LATEX.search(line):
        return f"$`{line}`$"  # GitHub's other form, which fewer viewers know
    return f"${line}$"
