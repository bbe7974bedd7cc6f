"""LaTeX as papers have it, in statements, hypotheses and written proofs."""

import pytest
from markdown_it import MarkdownIt

from cvartheory.report.markup import line_html, line_markdown, markdown_math
from cvartheory.report.typesetting import mathml
from cvartheory.report.written_proofs import proof_html

LINES = r" a &= b \\ &\le c "
ENVIRONMENTS = (
    "aligned aligned[t] split flalign* alignat{1} alignat*{1} alignedat[b]{1} cases eqnarray* array[t]{rl}"
)


def environment(opening):
    name = opening.partition("[")[0].partition("{")[0]
    return rf"\begin{{{name}}}{opening.removeprefix(name)}{LINES}\end{{{name}}}"


@pytest.mark.parametrize("latex", [*map(environment, ENVIRONMENTS.split()), LINES])
def test_lines_are_typeset_in_a_statement_and_in_a_proof(latex):
    for page in (mathml(latex), proof_html(f"$${latex}$$", ())):
        assert page.striptags().lstrip("{") == "a=b≤c" and page.count("<mtr>") == 2


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (rf"\left\{{{environment('aligned[t]')}\right.", "{a=b≤c"),
        (environment("dcases"), "{a=b≤c"),
        (environment("rcases"), "a=b≤c}"),
        (r"\begin{aligned}[a,b] &= c \\* [0,1] &= d \\[.5\baselineskip] e \end{aligned}", "[a,b]=c[0,1]=de"),
        (r"\begin{gathered}[b] a \\ c \end{gathered}", "ac"),
        (r"\begin{align} a \tag*{A} \\ \intertext{so} b \qedhere \end{align}", "aAsob"),
        (r"$a \le b$", "a≤b"),
        (r"\[ a \le b \]", "a≤b"),
        (r"\text{$x$,$y$\%}", "x,y%"),
    ],
)
def test_other_forms_keep_their_meaning(latex, text):
    assert mathml(latex).striptags() == text


@pytest.mark.parametrize(
    ("latex", "text", "size"),
    [
        (r"\big\lfloor x \big\rfloor", "⌊x⌋", "1.2em"),
        (r"\bigl( x \bigr)^2", "(x)2", "1.2em"),
        (r"\Big\{ x \Big\}", "{x}", "1.8em"),
        (r"\Big. \Big| x \Big|_0", "|x|0", "1.8em"),
        (r"\bigg\lceil x \bigg\rceil", "⌈x⌉", "2.4em"),
    ],
)
def test_a_delimiter_keeps_its_size(latex, text, size):
    assert mathml(latex).striptags() == text and mathml(latex).count(f'minsize="{size}"') == 2


def test_markdown_gets_a_formula_that_a_git_host_can_typeset():
    assert markdown_math("$a<b$") == "```math\na< b\n```"
    assert markdown_math(LINES) == f"```math\n{environment('aligned')}\n```"
    assert markdown_math(r"\href{a}{b}").startswith("```text")


@pytest.mark.parametrize("form", ["For ${}$ only.", r"For \({}\) only.", "{}"])
def test_a_formula_among_the_hypotheses_is_typeset(form):
    latex = r"\big\lfloor n/2 \big\rfloor \ge 1"
    assert mathml(latex, display=False) in line_html(form.format(latex), ())
    assert f"${latex}$" in line_markdown(form.format(latex), ())


@pytest.mark.parametrize("text", ["It costs $5 or $6.", r"See C:\notes and <b>x</b>.", "- a *list*"])
def test_other_hypotheses_stay_text(text):
    assert line_html(text, ()).unescape() == text and "<" not in line_html(text, ())
    (line,) = (block.children for block in MarkdownIt().parse(line_markdown(text, ())) if block.children)
    assert [token.content for token in line] == [text]


def test_a_list_of_ranges_can_break_at_each_space():
    assert mathml(r"x \in A,\ y \in B,\ z \in C").count("<math") == 3
