"""What each character, command and phrase stands for."""

import re
import unicodedata

from cvartheory.arithmetic import functions  # noqa: F401  (the functions fill NAMED)
from cvartheory.arithmetic.names import NAMED
from cvartheory.formulas.latex import ACCENTS, LETTERS

_LOOK_ALIKES = {
    "-": "−–—‐‑‒",
    "*": "·⋅∙×",
    "/": "÷⁄∕",
    "|": "∣",
    "'": "′’",
    "≤": "⩽≦",
    "≥": "⩾≧",
    "∈": "∊",
    "μ": "µ",
    "Δ": "∆",
    "Ω": "\u2126",
    "h": "ℎ",
    " ": "\u200b\u200e\u2060\u2061\u2062\ufeff",
}
_PLAIN = {other: plain for plain, others in _LOOK_ALIKES.items() for other in others}


def _plain(character: str) -> str:
    if unicodedata.name(character, "").startswith("MATHEMATICAL ITALIC"):
        return chr(int(unicodedata.decomposition(character).split()[1], 16))
    return _PLAIN.get(character, character)


def plain_characters(text: str) -> str:
    """Character for character, with what a PDF pastes as what one would type."""
    return text if text.isascii() else "".join(map(_plain, text))


LETTER = "A-Za-zΑ-Ωα-ωϵϕϑϱℓ"
RAISED, LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵏᵐᵗˣᵃᵇᶜᵈᵖʸᶻʲʳˢᵘ", "₀₁₂₃₄₅₆₇₈₉₊₋₌ₐᵢⱼₖₘₙₜ"
SHAPES = {"varepsilon": "ε", "varphi": "φ", "vartheta": "ϑ", "varrho": "ϱ"}
GREEK = LETTERS | SHAPES  # the character of each command
SPELT = {character: name.removeprefix("var") for name, character in GREEK.items()}
MARKS = {command: mark for mark, command in ACCENTS.items()}
MARKS |= {"widehat": "hat", "widetilde": "tilde", "overline": "bar"}
COMBINING = {
    "\u0302": "hat",
    "\u0303": "tilde",
    "\u0304": "bar",
    "\u0305": "bar",
    "ˆ": "hat",
    "˜": "tilde",
    "¯": "bar",
}

# These words are never variables. The next are variables unless an argument follows.
FUNCTIONS = {spelling: name for name, entry in NAMED.items() for spelling in (name, entry.text)}
FUNCTIONS |= {"abs": "abs", "ln": "log"}
FUNCTIONS_WITH_AN_ARGUMENT = {
    "gamma": FUNCTIONS.pop("gamma"),
    "KL": "KL",
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tanh")},
    **{name: name for name in ("cot", "sec", "csc", "coth")},
}

UPRIGHT = ("mathrm", "operatorname", "operatorname*", "mathsf", "mathtt", "mathop", "mathit")
PROSE = ("text", "textrm", "textit", "textsf", "texttt", "textsc", "textnormal", "textup", "mbox", "hbox")
OF_TWO = {f"{size}{name}": name for name in ("frac", "binom") for size in ("", "d", "t")}
OF_TWO |= dict.fromkeys(("cfrac", "nicefrac", "sfrac"), "frac")
LABELLED, WRAPPING = (
    ("overset", "underset", "stackrel", "textcolor"),
    ("ensuremath", "boxed", "underbrace", "overbrace"),
)
ARGUMENTS = dict.fromkeys((*MARKS, *UPRIGHT, *PROSE, *WRAPPING, "sqrt"), 1) | dict.fromkeys(OF_TWO, 2)

_PIECES = {
    ("RELATION", "<="): r"<= ≤ \le \leq \leqslant \leqq",
    ("RELATION", ">="): r">= ≥ \ge \geq \geqslant \geqq",
    ("RELATION", "!="): "!= ≠ \u0338= =\u0338" r" \ne \neq \not=",
    ("RELATION", "=="): "== =",
    ("RELATION", "<"): r"< \lt",
    ("RELATION", ">"): r"> \gt",
    ("RELATION", "in"): r"∈ \in",
    ("RELATION", "not in"): r"∉ \notin \not\in",
    ("RELATION", ":="): r":= ≔ ≜ \coloneqq \triangleq",
    ("SIGN", "+"): "+",
    ("SIGN", "-"): "-",
    ("SIGN", "without"): r"∖ \setminus \backslash",
    ("SIGN", "union"): r"∪ \cup",
    ("TIMES", "*"): r"* \cdot \times \ast",
    ("TIMES", "/"): r"/ \div",
    ("TIMES", "mod"): r"\bmod",
    ("LATTICE", "maximum"): r"∨ \vee",
    ("LATTICE", "minimum"): r"∧ \wedge",
    ("OVER", "frac"): r"\over",
    ("OVER", "binom"): r"\choose",
    ("BANG", "!"): "!",
    ("BAR", "|"): r"| \vert \mid",
    ("DOUBLE", "‖"): r"‖ ∥ \| \Vert \lVert \rVert \parallel",
    ("OPEN", "("): "(",
    ("OPEN", "["): r"[ \lbrack",
    ("OPEN", "{"): r"{ \{ \lbrace",
    ("OPEN", "|"): r"\lvert",
    ("OPEN", "⌊"): r"⌊ \lfloor",
    ("OPEN", "⌈"): r"⌈ \lceil",
    ("OPEN", "⟦"): r"⟦ \llbracket [\![",
    ("CLOSE", ")"): ")",
    ("CLOSE", "]"): r"] \rbrack",
    ("CLOSE", "}"): r"} \} \rbrace",
    ("CLOSE", "|"): r"\rvert",
    ("CLOSE", "⌋"): r"⌋ \rfloor",
    ("CLOSE", "⌉"): r"⌉ \rceil",
    ("CLOSE", "⟧"): r"⟧ \rrbracket ]\!]",
    ("COMMA", ","): ",",
    ("COMMA", ";"): ";",
    ("COLON", ":"): r": \colon",
    ("DOTS", "…"): r"... … \ldots \dots \cdots \dotsc",
    ("NAME", "∞"): r"∞ \infty",
    ("FUNCTION", "sqrt"): "√",
    ("BIG", "sum"): r"∑ \sum",
    ("BIG", "product"): r"∏ \prod",
    ("BIG", "supremum"): r"\sup",
    ("BIG", "infimum"): r"\inf",
    ("INT", "integral"): r"∫ \int",
    ("AND", "and"): r"\land",
    ("OR", "or"): r"\lor",
    ("NOT", "not"): r"¬ \neg \lnot",
    ("IFF", "iff"): r"<=> ⇔ ⟺ \iff \Leftrightarrow \Longleftrightarrow",
    ("THEN", "implies"): r"=> ⇒ ⟹ \implies \Rightarrow \Longrightarrow",
    ("SCOPE", "for"): r"∀ \forall",
    ("GAP", " "): r"\quad \qquad \eqno \hfill",
}
PIECES = {spelling: piece for piece, spellings in _PIECES.items() for spelling in spellings.split()}
COMMAND = r"\\(?:operatorname\*|[A-Za-z]+|.)"
_LONG = sorted((x for x in PIECES if len(x) > 1 and not re.fullmatch(COMMAND, x)), key=len, reverse=True)
SYMBOL = "|".join([*map(re.escape, _LONG), COMMAND, "."])

OPENS_MATHS = r"\\[\[(]|\\begin\{(?:equation|align|eqnarray|gather|multline|displaymath|math)\*?\}"
CLOSES_MATHS = r"\\[\])]|\\end\{(?:equation|align|eqnarray|gather|multline|displaymath|math)\*?\}"
_RESULT = "(?:[Ll]emma|[Pp]roposition|[Tt]heorem|[Cc]orollary|[Ff]act|[Cc]laim)"
HEADING = (
    rf"\\(?:begin|end)\{{{_RESULT}\*?\}}(?:\[[^\]]*\])?"
    rf"|(\\textbf\{{)?{_RESULT} (?:[A-Z]\.?)?\d+(?:\.\d+)*(?: \([^()]*\))?[.:](?(1)\}})"
)
SIZE = r"\\(?:m?left|m?right|middle|[bB]igg?[lrm]?)(?![A-Za-z])"
INVISIBLE = (
    rf"~|\\[,;:!>\s]|\{{\s*\}}(?![_^])|{SIZE}(?:\s*\.)?"
    r"|(?<!\S)%(?:[^\n]*\n|\s*[A-Za-z]{2}.*)|%\s*\n"
    r"|\\(?:(?:display|text|script)style|(?:no)?limits|nonumber|notag|qedhere|allowbreak|xspace|enspace"
    r"|thinspace|mathrel|mathbin)(?![A-Za-z])"
    r"|\\(?:label|tag\*?|hspace\*?|[hv]?phantom|color)\{[^{}]*\}|\\(?:begin|end)\{(?:aligned|gathered|split)\}"
)

_SIGNS = "positive|non-?negative"
_NUMBERS = r"integers?|whole numbers?|real(?: numbers?|s)?"
PHRASES = {
    r"(?:for some|there (?:exists?|is|are))": ("EXISTS", ""),
    r"for(?= \S+ from\b)": ("FOR", "for"),
    r"(?:for (?:all|any|every|each)|forall|for|let|fix)": ("SCOPE", "for"),
    r"(?:if and only if|iff)": ("IFF", "iff"),
    r"(?:given|where|whenever|when|with|such that|(?:provided|assume|assuming|suppose)(?: that)?)": (
        "SCOPE",
        "given",
    ),
    "if": ("SCOPE", "if"),
    r"(?:then|we have|one has|(?:it|the following(?: \w+)?) holds?|holds?)(?: that)?": ("THEN", "then"),
    "implies": ("THEN", "implies"),
    "(?:otherwise|else)": ("ELSE", "else"),
    "not in": ("RELATION", "not in"),
    "in": ("RELATION", "in"),
    rf"(?:(?:is|be|are) )?(?:an? )?(?:(?:{_SIGNS}) )?(?:{_NUMBERS}|{_SIGNS})": ("KIND", ""),
    **{word: (word.upper(), word) for word in ("and", "or", "not", "from", "to")},
}

# A set of numbers is Z or R, and then a bound. A question mark says that authors differ on whether it has 0.
SETS = {
    "N": {"": "Z>=0?", "0": "Z>=0", "*": "Z>=1", "+": "Z>=1"},
    "Z": {"": "Z", "+": "Z>=0?", "^+": "Z>=1", "*": "Z!=0", "*+": "Z>=1", "++": "Z>=1"},
    "R": {"": "R", "+": "R>=0?", "*": "R!=0", "*+": "R>0", "++": "R>0"},
}

_IN_PYTHON = "so state it as a claim in Python"
_ADVICE = {
    "&": "write `and` between comparisons",
    "%": "write mod(n, 2)",
    r"\approx \sim \simeq \lesssim \gtrsim \ll \gg \asymp \propto ≈ ∼ ≲ ≳ ≪ ≫": (
        "this is no exact comparison; write it with a constant, whose best value best-constant finds"
    ),
    r"\pm \mp ± ∓": "state the two signs one at a time",
    r"\exists ∃": "a text holds for all values of its variables, and cannot say that one exists",
    r"\lim \limsup \liminf \to \rightarrow →": "a text cannot state a limit",
    r"\mathbb \Pr ℙ 𝔼": f"a text has no probabilities or expectations, and no such set, {_IN_PYTHON}",
    r"\mathbf \bm \boldsymbol \vec \det \top \langle ⟨ ‖": f"a text has no vectors or norms, {_IN_PYTHON}",
    r"\lg": r"authors differ on its base, so write \log_2 or \log_{10}",
    "\a \b": r"Python has taken a backslash for an escape, so write the text as r'…'",
}
ADVICE = {symbol: advice for symbols, advice in _ADVICE.items() for symbol in symbols.split(" ")}
