"""Rewrites LaTeX as a paper has it into LaTeX of the same meaning that the converter to MathML knows."""

import re

# Each size of \big becomes a character that has no meaning in any text, before its delimiter.
SIZES = {"\ue010": "1.2em", "\ue011": "1.8em", "\ue012": "2.4em", "\ue013": "3em"}
_MARKS = dict(zip(("big", "Big", "bigg", "Bigg"), SIZES, strict=True))
_ENCLOSED = re.compile(r"\s*(?:\$\$([^$]+)\$\$|\$([^$]+)\$|\\\[(.+)\\\]|\\\((.+)\\\))\s*", re.DOTALL)
_ALIGN = r"(?:align|aligned|flalign|alignat|alignedat|split)\*?"
_FENCED = {
    "pmatrix": ("(", ")"),
    "bmatrix": ("[", "]"),
    "vmatrix": ("|", "|"),
    "Vmatrix": (r"\\|", r"\\|"),
    "rcases": (".", r"\\}"),
}
# They apply in this order.
_REWRITINGS = {
    r"\\\\\*?(\[[\d.\s-]*([a-z]{2}|\\[a-z]+)\])?": r"\\\\ ",
    r"\\label\{[^{}]*\}|\\(nonumber|notag|qedhere|allowbreak|displaybreak)\b": "",
    r"\\[bB]igg?[lrm]?\s*\.": " ",
    r"\\m(left|right)\b": r"\\\1",
    r"\\tag\{([^{}]*)\}": r"\\qquad\\text{(\1)}",
    r"\\tag\*\{([^{}]*)\}": r"\\qquad\\text{\1}",
    r"\\(?:short)?intertext\{([^{}]*)\}": r"\\text{\1}\\\\ ",
    r"\\(begin|end)\s+\{": r"\\\1{",
    r"(\\begin\{(aligned|alignedat|gathered|multlined|array)\})\s*\[[tbc]\]": r"\1",
    r"(\\begin\{align(ed)?at\*?\})\s*\{\d+\}": r"\1",
    rf"\\begin\{{{_ALIGN}\}}": r"\\begin{align*}{}",  # so that a first [ opens no option
    rf"\\end\{{{_ALIGN}\}}": r"\\end{align*}",
    r"\\begin\{(gather|gathered|multlined?)\*?\}": r"\\begin{array}{c}",
    r"\\begin\{eqnarray\*?\}": r"\\begin{array}{rcl}",
    r"\\begin\{subarray\}": r"\\begin{array}",
    r"\\end\{(gather|gathered|multlined?|eqnarray|subarray)\*?\}": r"\\end{array}",
    r"\\(begin|end)\{d(r?cases)\}": r"\\\1{\2}",
    **{rf"\\begin\{{{name}\}}": rf"\\left{ends[0]}\\begin{{matrix}}" for name, ends in _FENCED.items()},
    **{rf"\\end\{{{name}\}}": rf"\\end{{matrix}}\\right{ends[1]}" for name, ends in _FENCED.items()},
    r"\\operatorname\*": r"\\operatorname",
    r"(\\operatorname\{\w+)\\,": r"\1",
    r"\\not\s*=": r"\\ne ",
    r"\\not\s*\\in\b": r"\\notin ",
    r"\\not\s*\\([lg]e)q?\b": r"\\n\1q ",
    r"\\coloneqq\b": "≔",
    r"\\eqqcolon\b": "≕",
    r"\\(mathbb|mathcal|mathbf|mathfrak)\s+([A-Za-z])": r"\\\1{\2}",
}


def standalone(latex: str) -> str:
    """Without any dollars or brackets around it, and with an environment for lines that have none."""
    if enclosed := _ENCLOSED.fullmatch(latex):
        latex = next(filter(None, enclosed.groups()))
    if re.search(r"\\(begin|substack)", latex):
        return latex
    if re.search(r"(?<!\\)&|\\\\&", latex):
        return rf"\begin{{aligned}}{latex}\end{{aligned}}"
    return rf"\begin{{gathered}}{latex}\end{{gathered}}" if r"\\" in latex else latex


def _text_and_formulas(text: re.Match[str]) -> str:
    parts = enumerate(text[1].split("$"))
    return "".join(f"{{{part}}}" if i % 2 else rf"\text{{{part}}}" for i, part in parts if part)


def rewritten(latex: str) -> str:
    latex = standalone(latex)
    for pattern, replacement in _REWRITINGS.items():
        latex = re.sub(pattern, replacement, latex)
    latex = re.sub(r"\\text\{((?:[^{}$]*\$[^$]+\$)+[^{}$]*)\}", _text_and_formulas, latex)
    return re.sub(r"\\([bB]igg?)[lrm]?(?![A-Za-z])", lambda size: f" {_MARKS[size[1]]} ", latex)
