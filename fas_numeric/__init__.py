"""The fluid antenna model in float64, on NumPy and SciPy alone."""

from fas_numeric.link import Link, ShortBlockWarning
from fas_numeric.spectrum import PrecisionWarning, correlation_matrix, rank, spectrum

__all__ = [
    "Link",
    "PrecisionWarning",
    "ShortBlockWarning",
    "correlation_matrix",
    "rank",
    "spectrum",
]
