"""Formulas as MathML, which browsers typeset offline and without scripts."""

import html
import math
import re

from docutils.core import publish_parts
from docutils.utils.math import MathError
from docutils.utils.math.latex2mathml import tex2mathml
from docutils.utils.math.unichar2tex import uni2tex_table
from docutils.writers.html5_polyglot import Writer
from markupsafe import Markup, escape

_FUNCTIONS = "cosh|sinh|tanh|ln|min|max|Var"
# Words of prose, as opposed to products of symbols such as kT.
_WORD = re.compile(
    rf"(?<![\w^{{])(?!(?:{_FUNCTIONS})(?![a-z]))"
    r"(?:Fig\. S?\d+|p-value|[A-Za-z][a-z]{2,}(?:['-][a-z]+)*"
    r"|[Aa]n|[Aa]t|of|to|is|in|on|if|as|by|up|it|or|(?<!the )[Aa](?= (?!and)[A-Za-z]{3}))(?![\w(])"
)
_SCRIPTS = {
    "_": str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789"),
    "^": str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-"),
}
_SYMBOLS = uni2tex_table | str.maketrans(
    {"−": "-", "′": "'", "″": "''", "‴": "'''", "…": r"\ldots "}
)
_TO_LATEX = (
    (r"(?<![_^]){([^{}]*)}", r"\\{\1\\}"),
    (r"_([a-z]{2,})", r"_{\\mathrm{\1}}"),
    (r"\binf\b", r"\\infty "),
    (rf"(?<![a-z{{])({_FUNCTIONS})(?![a-z]) ?", r"\\,\\operatorname{\1}"),
    (r"(\\operatorname{\w+})(?=[^(_])", r"\1\\,"),
    (r"(\d)e([-+]?)0*(\d+)", r"\1\\times 10^{\2\3}"),
    (r"(?<![\d.])1\\times ", ""),
    (r"\^{\+", "^{"),
    (r"√(\w)", r"\\sqrt{\1}"),
    (r"(\w)\u0302", r"\\hat{\1}"),
    (r"Ê", r"\\hat{E}"),
    (r"\*", "^*"),
    (r"~", r"\\sim "),
    (r"\bfit\b|\bexact\b", r"\\mathrm{\g<0>}"),
)


def latex_number(value: float, digits: int = 6) -> str:
    if math.isnan(value):
        return r"\mathrm{n/a}"
    if math.isinf(value):
        return r"\infty" if value > 0 else r"-\infty"
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    if not exponent:
        return mantissa
    if 0 < int(exponent) < 6:
        return f"{value:.0f}"
    return ("" if mantissa == "1" else rf"{mantissa}\times ") + f"10^{{{int(exponent)}}}"


def number(value: float, digits: int = 3) -> Markup:
    latex = latex_number(value, digits)
    return _mathml(latex) if re.search(r"[\\^-]", latex) else Markup(latex)


def typeset_latex(page: str) -> str:
    r"""Typesets each \(inline\) and \[displayed\] formula of an HTML page."""
    page = re.sub(r"\\\((.*?)\\\)", lambda m: _mathml(html.unescape(m[1])), page, flags=re.S)
    return re.sub(r"\\\[(.*?)\\\]", lambda m: _mathml(html.unescape(m[1]), True), page, flags=re.S)


def caption(text: str) -> Markup:
    """reStructuredText with :math:, as Snakemake's own report reads it too."""
    settings = {"math_output": "MathML", "halt_level": 2, "_disable_config": True}
    body = publish_parts(text, writer=Writer(), settings_overrides=settings)["fragment"]
    return Markup(_polished(re.sub(r"</?p>", "", body).strip()))


def plain_text(text: str) -> Markup:
    """Typesets the formulas in a line such as "The mean ΔS_bath at T₂ = 2"."""
    pieces, start = [], 0
    for word in _WORD.finditer(text):
        pieces += [_between_words(text[start : word.start()]), escape(word[0])]
        start = word.end()
    return Markup("").join([*pieces, _between_words(text[start:])])


def _between_words(text: str) -> Markup:
    before, formula, after = re.split(r"([^\s,;:](?:.*[^\s,;:])?|$)", text, maxsplit=1)
    if not re.search(r"[^\d\s.,;()]", formula):
        return escape(text)
    # A browser breaks no line inside a formula, so a long one is set in pieces.
    parts = re.split(r"(?<=[,;]) | (?=[=≠] )", formula) if len(formula) > 24 else [formula]
    try:
        return escape(before) + Markup("<wbr>").join(map(_from_plain, parts)) + escape(after)
    except MathError:  # it was no formula after all
        return escape(text)


def _from_plain(formula: str) -> Markup:
    for pattern, replacement in _TO_LATEX:
        formula = re.sub(pattern, replacement, formula)
    for mark, digits in _SCRIPTS.items():
        for run in sorted(re.findall(f"[{''.join(map(chr, digits))}]+", formula), key=len)[::-1]:
            formula = formula.replace(run, f"{mark}{{{run.translate(digits)}}}")
    return _mathml(re.sub("[,;]$", r"\g<0>\\ ", formula).translate(_SYMBOLS))


def _mathml(latex: str, displayed: bool = False) -> Markup:
    mathml = re.sub(r">\s+<", "><", tex2mathml(latex, as_block=displayed)).strip()
    return Markup(_polished(mathml))


def _polished(mathml: str) -> str:
    """Follows TeX where browsers do not: tight slashes, true primes, upright Greek capitals."""
    mathml = re.sub(r"<mo[^>]*>/</mo>", '<mo lspace="0" rspace="0" stretchy="false">/</mo>', mathml)
    mathml = re.sub(r"<mo[^>]*>(?:'|&#x27;)</mo>", "<mo>′</mo>", mathml)
    return re.sub(r"<mi[^>]*>([ΔΠΣΩ])</mi>", r'<mi mathvariant="normal">\1</mi>', mathml)
