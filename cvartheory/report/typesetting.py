"""LaTeX as MathML, which a browser shows with no script. A formula is typeset whole or not at all."""

import html
import re
from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement

from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

from cvartheory.report.latex import SIZES, rewritten

_TAGS = re.compile(
    "m(i|n|o|s|text|space|row|frac|sqrt|root|style|padded|phantom|enclose"
    "|sub|sup|subsup|under|over|underover|table|tr|td)"
)
_ATTRIBUTES = re.compile(
    "accent|columnalign|displaystyle|fence|form|linethickness|mathvariant|stretchy|width"
    "|symmetric|minsize|maxsize|lspace|rspace"
)
_SIZED = {"stretchy": "true", "symmetric": "true", "lspace": "0", "rspace": "0"}
_BREAK_BEFORE = set("=<>≤≥⇒→+")
_FUNCTIONS = re.compile("log|ln|(arc)?(sin|cos|tan)h?")
# What is left of a command, a column's mark, a negation or a size that the converter did not understand.
_UNREAD = re.compile(rf"\\.|^&$|\$.*\$|[⧸{''.join(SIZES)}]")


def _size_delimiters(parent: Element) -> None:
    """Each mark of a size gives way to the delimiter after it, which may carry a subscript."""
    for mark, after in pairwise([*parent]):
        if mark.text in SIZES:
            leaf, size = next(leaf for leaf in after.iter() if not len(leaf)), SIZES[mark.text]
            SubElement(leaf, "mo", _SIZED, minsize=size, maxsize=size).text = leaf.text
            SubElement(leaf, "mi")  # Chromium stretches no delimiter that stands alone under a subscript
            leaf.tag, leaf.text, leaf.attrib = "mrow", None, {}
            parent.remove(mark)


def _converted(latex: str) -> Element:
    (row,) = convert_to_element(rewritten(latex))
    for element in [*row.iter()]:
        _size_delimiters(element)
    for element in row.iter():
        if element.tag == "mtext":
            element.text = re.sub(r"\\([%&#_])", r"\1", element.text or "")
        if "linebreak" in element.attrib or _UNREAD.search(html.unescape(element.text or "")):
            raise ValueError("the converter misreads the formula")
    return row


def _serialise(element: Element) -> str:
    """Only known tags and attributes pass: LaTeX can ask for links and styles."""
    tag = element.tag if _TAGS.fullmatch(element.tag) else "mrow"
    kept = {name: value for name, value in element.attrib.items() if _ATTRIBUTES.fullmatch(name)}
    text = html.unescape(element.text or "")
    if tag == "mo" and text in tuple("()[]|‖⌈⌉⌊⌋") and not {"fence", "minsize"} & set(kept):
        kept["stretchy"] = "false"
    if tag == "mi" and _FUNCTIONS.fullmatch(text):  # the converter leaves no space after it
        return f'<mrow><mi>{text}</mi><mspace width="0.17em"></mspace></mrow>'
    if text in ("/", ":") and tag in ("mi", "mo"):  # a browser spaces these unlike LaTeX
        space = "0" if text == "/" else "0.28em"
        return f'<mo lspace="{space}" rspace="{space}" stretchy="false">{text}</mo>'
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in kept.items())
    return f"<{tag}{attributes}>{escape(text)}{''.join(map(_serialise, element))}</{tag}>"


def mathml(latex: str, display: bool = True) -> Markup:
    """A formula as pieces of MathML between which a narrow page can break. Bad LaTeX shows as its source."""
    try:
        pieces: list[list[str]] = [[]]
        for element in _converted(latex):
            text = html.unescape(element.text or "")
            if element.tag == "mspace" or text.isspace() or (element.tag == "mo" and text in _BREAK_BEFORE):
                pieces.append(["<mrow></mrow>"])  # keeps an operator's spacing
            pieces[-1].append(_serialise(element))
    except Exception:  # the converter has no base class for its errors
        return Markup("<code>{}</code>").format(latex)
    opening = '<math displaystyle="true">' if display else "<math>"
    return Markup("".join(f"{opening}<mrow>{''.join(piece)}</mrow></math>" for piece in pieces))
