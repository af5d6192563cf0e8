"""Expressions as plain text and as LaTeX. SymPy's own printers stumble on unevaluated trees."""

from derivations.kernel.notation.latex import as_latex, latex_terms
from derivations.kernel.notation.names import escaped
from derivations.kernel.notation.text import as_text

__all__ = ["as_latex", "as_text", "escaped", "latex_terms"]
