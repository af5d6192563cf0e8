import pytest
import sympy as sp

from derivations.kernel.build import derive, step
from derivations.kernel.language import parse_domain, parse_expression
from derivations.kernel.notation import as_latex, as_text, escaped
from derivations.kernel.typeset import domain_latex

NAMES = ["x", "y", "gammabar", "L_tot", "λ", "term", "x1", "P_a_b"]
DOMAIN = parse_domain(dict.fromkeys(NAMES, "real") | {"w": "sequence"})


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("1/x", r"\frac{1}{x}"),
        ("-x*y", "-x y"),
        ("x - 2*y/3", r"x - \frac{2 y}{3}"),
        ("x - (y - 1)", r"x - \left(y - 1\right)"),
        ("-(x + y)", r"-\left(x + y\right)"),
        ("-1 + x", "x - 1"),
        ("2*3^x", r"2 \cdot 3^{x}"),
        ("(-1)^x", r"\left(-1\right)^{x}"),
        ("(x^2)^y", r"\left(x^{2}\right)^{y}"),
        ("(1/2)^x", r"\left(\frac{1}{2}\right)^{x}"),
        ("x*(1 - 1/y)/y", r"\frac{x}{y} \left(1 - \frac{1}{y}\right)"),
        ("x/x", r"\frac{x}{x}"),
        ("exp(-x/(2*y))", r"e^{-x/\left(2 y\right)}"),
        ("exp(x)^2", r"\left(e^{x}\right)^{2}"),
        ("log2(1 + x)", r"\log_{2}\left(1 + x\right)"),
        ("E1(x)", r"\operatorname{E}_{1}\left(x\right)"),
        ("1e-30 + 0.9995", "10^{-30} + 0.9995"),
        ("factorial(x - 1)", r"\left(x - 1\right)!"),
        ("gammabar*L_tot*λ", r"\bar{\gamma} L_{\mathrm{tot}} \lambda"),
        ("term*x1*P_a_b*w[x]", r"\mathit{term} x_{1} P_{a,b} w_{x}"),
        ("EulerGamma", r"\gamma_{\mathrm{EM}}"),
        ("Sum(k + 1, (k, 1, x))*y", r"y \sum_{k=1}^{x} \left(k + 1\right)"),
        ("Integral(x, (x, 0, x))/2", r"\frac{1}{2} \int_{0}^{x} x' \, \mathrm{d}x'"),
        ("Limit(t, t, 0, '+-')", r"\lim_{t \to 0} t"),
    ],
)
def test_latex_looks_natural(text, latex):
    assert as_latex(parse_expression(text, DOMAIN)) == latex


def test_huge_integers_print():
    assert as_text(sp.Integer(10) ** 5000) == "1" + "0" * 5000


def test_domains():
    domain = parse_domain({"n": "positive integer", "p": "(0, 1]", "x": "> p"})
    assert domain_latex(domain) == [
        r"\text{integer}\ n \ge 1",
        r"0 < p \le 1",
        r"x \in \mathbb{R}",
        "x > p",
    ]


def test_text_stays_text_in_latex():
    assert escaped("λ = 1") == r"\ensuremath{\lambda} = 1"
    assert escaped("50% of \\input{a_b}\n\n$") == r"50\% of \textbackslash{}input\{a\_b\} \$"


def test_jupyter_shows_mathematics_and_escapes_text():
    steps = [step("auto", "x/2", why="<img src=x> *not* [a](b)")]
    derivation = derive("half", "x - x/2 == x/2", assume={"x": "real"}, steps=steps)
    markdown = derivation._repr_markdown_()
    assert r"$$x - \frac{x}{2} = \frac{x}{2}$$" in markdown
    assert "&lt;img src=x&gt; &#42;not&#42; &#91;a&#93;(b)" in markdown
    assert derivation.statement._repr_latex_() == r"$\displaystyle x - \frac{x}{2} = \frac{x}{2}$"
