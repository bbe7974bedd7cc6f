"""A paper's own commands, and the text of a lemma through each function and command that takes one."""

import json
from pathlib import Path

import pytest

import cvartheory as ct
from cvartheory.claims.text_claim import stored_claim
from cvartheory.verdicts import certificate
from tests.reading.texts import shown

MACROS = r"""
% Définitions. \newcommand{\eps}{\delta}
\let\oldphi\phi \renewcommand{\phi}{\oldphi}
\newcommand{\eps}{\varepsilon} \newcommand*\R{{\mathbb R}}
\newcommand{\sq}[1]{\left(#1\right)^2} \newcommand{\lg}[2][2]{\log_{#1}(#2)}
\def\half{\ensuremath{\frac12}} \def\twice#1{2#1} \def\ab{a+b} \def\odd#1.{#1}
\DeclareMathOperator{\kl}{kl} \DeclarePairedDelimiter\abs{\lvert}{\rvert}
\newcommand{\muhat}[1]{{\hat{\mu}}_{#1}} \newcommand{\loop}{\loop x}
\begin{comment} \renewcommand{\eps}{1} \end{comment} \end{document} \renewcommand{\eps}{2}
"""


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (r"\sq{x+\eps} \ge \twice\eps x", "(x + epsilon)^2 >= 2*epsilon*x"),
        (r"\abs*{x} + \abs[\big]{\phi} \ge \half x", "abs(x) + abs(phi) >= 1/2*x"),
        (r"\lg{x} \ge \lg[10]x", "log(x)/log(2) >= log(x)/log(10)"),
        (r"\kl(\muhat{n}, x) \ge \frac\ab\eps", "kl(mu_hat_n, x) >= (a + b)/epsilon"),
    ],
)
def test_macros_are_written_out_as_tex_does(text, plain):
    assert shown(text, r"x \in \R_+", macros=MACROS).text.partition(" for ")[0] == plain


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_a_file_as_people_save_it(tmp_path, encoding):
    (path := tmp_path / "paper.tex").write_text(MACROS, encoding, newline="\r\n")
    assert shown(r"\eps > 0", macros=path).text == "epsilon > 0 for real epsilon"


@pytest.mark.parametrize(
    ("text", "macros", "message"),
    [
        (r"\loop > 0", MACROS, "use itself"),
        (r"\odd x. > 0", MACROS, "cannot follow"),
        (r"\a > 0", r"\newif\iflong \iflong \def\a{1} \else \def\a{2} \fi", "define it once"),
        (r"\a > 0", r"\def\a{" + "x+" * 1000 + "x}", "above the limit"),
        (r"0 < \sq", MACROS, "lacks an argument"),
        (r"\eps > 0", "missing.tex", "cannot read the macros"),
        (r"\eps > 0", __file__.replace("test_macros", "texts"), "defines no macro"),
        ("\frac{x}{2} < 1", None, "for an escape"),
    ],
    ids=range(8),
)
def test_bad_macros(text, macros, message):
    with pytest.raises(ValueError, match=message):
        shown(text, macros=macros)


def test_the_commands_take_the_same_text_and_a_certificate_needs_no_macros(cli):
    Path("macros.tex").write_text(MACROS)
    text = r"$\eps(1-\eps) \le \kappa$", "--given", r"ε \in [0,1]", "--macros", "macros.tex"
    formula = "ε*(1 - ε) <= kappa for real kappa, real ε, given 0 <= ε <= 1"
    best = cli("best-constant", text[0], r"\kappa", *text[1:], "--out", "out")
    probed = cli("probe", *text, "--set", "κ=0.2", "--sweep", "epsilon=0.1,0.5")
    assert formula in best.stdout and "kappa = 1/4" in best.stdout
    assert formula in probed.stdout and "holds" in probed.stdout and "violated" in probed.stdout
    Path("macros.tex").unlink()
    checked = [cli("check", path) for path in sorted(Path("out").glob("*.json"))]
    assert [done.returncode for done in checked] == [0, 0] and "ε*(1 - ε) <= 1/4" in checked[1].stdout


def test_a_stored_text_keeps_the_reading_that_it_had():
    stored = {"inequality": "xy > ε - ϵ", "given": ["x > 0", "y > 0"], "integers": []}
    assert ct.prove(stored_claim(stored)).formula.startswith("xy > ε - ϵ for real x, real xy, real y")
    today = ct.prove("xy > 0", given=stored["given"])
    assert (
        today.formula.startswith("x*y > 0")
        and certificate.check(json.dumps(today.proof).encode(), dict).valid
    )


def test_a_stored_text_has_the_limits_of_a_typed_one():
    with pytest.raises(ValueError, match="above the limit of 50"):
        stored_claim({"inequality": "x > 0", "given": ["x > 1"] * 51, "integers": []})


def test_a_refutation_names_the_choices_that_it_may_rest_on():
    assert ct.prove(r"n \ge 1", given=[r"n \in \mathbb{N}"]).reason.endswith("is read with 0 in it.")
    assert ct.prove("xy <= x^2 + y^2").reason.endswith("xy is read as one variable.")
