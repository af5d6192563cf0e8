"""A user's own covariance matrix, held exactly."""

import numbers
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from derivations.reference.inputs import exact

# How far the matrix may be from Hermitian and semidefinite, relative to its largest entry.
TOLERANCE = 1e-9


@dataclass(frozen=True, repr=False)
class Covariance:
    """A real symmetric matrix that has each eigenvalue of the user's matrix `copies` times.

    A complex A + iB is held as [[A, -B], [B, A]], which has two copies.
    """

    rows: tuple[tuple[Fraction, ...], ...]
    copies: int

    @property
    def ports(self) -> int:
        return len(self.rows) // self.copies

    @cached_property
    def trace(self) -> Fraction:
        return Fraction(sum(self.rows[i][i] for i in range(self.ports)))

    def __hash__(self) -> int:
        return hash(self.rows[0])


def covariance(values: Any) -> Covariance:
    """Check a Hermitian matrix, and average it with its conjugate transpose."""
    table = np.array(values, dtype=object)
    if table.ndim != 2 or table.shape[0] != table.shape[1] or not table.size:
        raise ValueError("the correlation matrix must be a square table of numbers")
    real, imaginary = np.frompyfunc(_parts, 1, 2)(table)
    copies = 2 if imaginary.any() else 1
    matrix = np.block([[real, -imaginary], [imaginary, real]]) if copies == 2 else real
    if not (matrix.diagonal() > 0).all():
        raise ValueError("the correlation matrix's diagonal holds port powers; make them positive")
    _require_covariance((matrix / np.abs(matrix).max()).astype(float))
    return Covariance(tuple(map(tuple, (matrix + matrix.T) / 2)), copies)


def _parts(entry: Any) -> tuple[Fraction, Fraction]:
    name = "each entry of the correlation matrix"
    if isinstance(entry, numbers.Complex) and not isinstance(entry, numbers.Real):
        return exact(name, entry.real), exact(name, entry.imag)
    return exact(name, entry), Fraction(0)


def _require_covariance(scaled: np.ndarray) -> None:
    if np.abs(scaled - scaled.T).max() > TOLERANCE:
        raise ValueError("the correlation matrix must be Hermitian: its own conjugate transpose")
    eigenvalues = np.linalg.eigvalsh(scaled + scaled.T)
    if eigenvalues[0] < -TOLERANCE * eigenvalues[-1]:
        raise ValueError(
            "the correlation matrix must be positive semidefinite, but has a negative eigenvalue; "
            "if it was rounded, save it again with all its digits"
        )
