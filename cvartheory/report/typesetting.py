"""LaTeX as MathML, which a browser shows with no script. A formula is typeset whole or not at all."""

import html
import re
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

_TAGS = re.compile(
    "m(i|n|o|s|text|space|row|frac|sqrt|root|style|padded|phantom|enclose"
    "|sub|sup|subsup|under|over|underover|table|tr|td)"
)
_ATTRIBUTES = re.compile(
    "accent|columnalign|displaystyle|fence|form|linethickness|mathvariant|stretchy|width"
)
_BREAK_BEFORE = set("=<>≤≥⇒→+")
_FUNCTIONS = re.compile("log|ln|(arc)?(sin|cos|tan)h?")
# LaTeX that the converter misreads, each with a form of the same meaning that it knows.
_REWRITINGS = {
    r"\\label\{[^{}]*\}|\\no(number|tag)\b": "",
    r"\\[bB]igg?[lrm]?(?![A-Za-z])\.?": " ",
    r"\\tag\{([^{}]*)\}": r"\\qquad\\text{(\1)}",
    r"\\\\\[[\d.\s-]+[a-z]{2}\]": r"\\\\",
    r"\\(begin|end)\{align(ed)?\}": r"\\\1{align*}",
    r"\\begin\{(gather|gathered|multline)\*?\}": r"\\begin{array}{c}",
    r"\\end\{(gather|gathered|multline)\*?\}": r"\\end{array}",
    r"\\begin\{pmatrix\}": r"\\left(\\begin{matrix}",
    r"\\end\{pmatrix\}": r"\\end{matrix}\\right)",
    r"\\begin\{bmatrix\}": r"\\left[\\begin{matrix}",
    r"\\end\{bmatrix\}": r"\\end{matrix}\\right]",
    r"\\operatorname\*": r"\\operatorname",
    r"(\\operatorname\{\w+)\\,": r"\1",
    r"\\not\s*=": r"\\ne ",
    r"\\not\s*\\in\b": r"\\notin ",
    r"\\not\s*\\([lg]e)q?\b": r"\\n\1q ",
    r"\\text\{([^{}$]*)\$([^$]+)\$([^{}$]*)\}": r"\\text{\1}{\2}\\text{\3}",
}
# What is left of a command, a column's mark or a negation that the converter did not understand.
_UNREAD = re.compile(r"\\.|^&$|\$.*\$|⧸")


def _converted(latex: str) -> Element:
    for pattern, replacement in _REWRITINGS.items():
        latex = re.sub(pattern, replacement, latex)
    if r"\\" in latex and not re.search(r"\\(begin|substack)", latex):  # several lines
        latex = rf"\begin{{array}}{{c}}{latex}\end{{array}}"
    (row,) = convert_to_element(latex)
    for element in row.iter():
        if "linebreak" in element.attrib or _UNREAD.search(html.unescape(element.text or "")):
            raise ValueError("the converter misreads the formula")
    return row


def _serialise(element: Element) -> str:
    """Only known tags and attributes pass: LaTeX can ask for links and styles."""
    tag = element.tag if _TAGS.fullmatch(element.tag) else "mrow"
    kept = {name: value for name, value in element.attrib.items() if _ATTRIBUTES.fullmatch(name)}
    text = html.unescape(element.text or "")
    if tag == "mo" and text in tuple("()[]|‖⌈⌉⌊⌋") and "fence" not in kept:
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
            relation = element.tag == "mo" and html.unescape(element.text or "") in _BREAK_BEFORE
            if element.tag == "mspace" or relation:
                pieces.append(["<mrow></mrow>"])  # keeps an operator's spacing
            pieces[-1].append(_serialise(element))
    except Exception:  # the converter has no base class for its errors
        return Markup("<code>{}</code>").format(latex)
    opening = '<math displaystyle="true">' if display else "<math>"
    return Markup("".join(f"{opening}<mrow>{''.join(piece)}</mrow></math>" for piece in pieces))
