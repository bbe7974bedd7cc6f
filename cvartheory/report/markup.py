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


def mathml(latex: str) -> Markup:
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
    return Markup(
        "".join(f'<math displaystyle="true"><mrow>{"".join(piece)}</mrow></math>' for piece in pieces)
    )


def markdown(text: object) -> str:
    """One line of Markdown that renders as exactly this text, also in a table."""
    line = html.escape(" ".join(str(text).split()), quote=False)
    line = re.sub(r"([\\`*_\[\]|$~#@]|:(?=//)|(?<=www)\.)", r"\\\1", line)
    return re.sub(r"^(\d*)([-+=.)])(?=[ =-]|$)", r"\1\\\2", line)


def linked_html(text: str, ids: Container[str]) -> Markup:
    """Text with a link on each claim that it names, and with x_M set as a subscript."""
    linked = _PLAIN_ID.sub(
        lambda id: f'<a href="#claim-{safe_name(id[0])}">{id[0]}</a>' if id[0] in ids else id[0], escape(text)
    )
    return Markup(_SUBSCRIPT.sub(r"\1<sub>\2\3</sub>", linked))


def linked_markdown(text: str, ids: Container[str]) -> str:
    return _PLAIN_ID.sub(
        lambda id: f"[{id[0]}](#{safe_name(id[0])})" if id[0] in ids else id[0], markdown(text)
    )


def fenced(text: str, language: str = "") -> str:
    """A Markdown code block that no text can close."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text}\n{fence}"


def markdown_math(latex: str) -> str:
    """A formula for a git host. One that holds markup, or commands that make links, shows as its source."""
    risky = re.search(r"<[A-Za-z/!]|\\(href|url|style|class|cssId|require|html|unicode)", latex)
    return fenced(latex, "text" if risky else "math")
