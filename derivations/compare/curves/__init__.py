"""Read saved curves and matrices."""

from derivations.compare.curves.curve import Curve, Selection, read_curve
from derivations.compare.curves.matrix import read_matrix

__all__ = ["Curve", "Selection", "read_curve", "read_matrix"]
