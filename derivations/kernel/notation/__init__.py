"""Expressions as plain text and as LaTeX. SymPy's own printers stumble on unevaluated trees."""

from derivations.kernel.notation.latex import as_latex, latex_terms
from derivations.kernel.notation.lines import aligned, continued, latex_lines
from derivations.kernel.notation.names import escaped, in_ascii
from derivations.kernel.notation.text import as_text

__all__ = [
    "aligned",
    "as_latex",
    "as_text",
    "continued",
    "escaped",
    "in_ascii",
    "latex_lines",
    "latex_terms",
]
