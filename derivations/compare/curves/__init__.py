"""Read saved curves and matrices."""

from derivations.compare.curves.matrix import read_matrix

__all__ = ["read_matrix"]
