"""Eigenvalues of real symmetric matrices, with a proved bound on their absolute error.

No step needs a gap between eigenvalues, so clusters and repeats cost nothing extra. Each step
perturbs the matrix by a known norm, and by Weyl's inequality no eigenvalue moves further.
"""

from collections.abc import Callable
from dataclasses import dataclass
from operator import mul

from flint import arb, arb_mat, ctx

from derivations.reference.precision import goal_bits, tolerance
from derivations.reference.tridiagonal import tridiagonal_eigenvalues

Entries = Callable[[int, int], arb]


@dataclass(frozen=True)
class Eigenvalues:
    """The i-th largest eigenvalue is within `error` of the i-th largest of the exact `centres`."""

    centres: list[arb]
    error: arb

    def balls(self) -> list[arb]:
        uncertainty = arb(0, self.error.abs_upper())
        return [centre + uncertainty for centre in sorted(self.centres, reverse=True)]


def entry_bits(size: int) -> int:
    """The precision at which `semidefinite_eigenvalues` needs the entries.

    Dividing by the root of the last pivot costs half the bits, and radii grow with each column.
    """
    return ctx.prec + goal_bits() // 2 + min(size, 200)


def semidefinite_eigenvalues(entry: Entries, size: int) -> Eigenvalues:
    """All eigenvalues of a semidefinite matrix, at a cost set by its numerical rank.

    A = G G' + S with S semidefinite, so A's eigenvalues are those of G'G, and zeros, to within
    the trace of S.
    """
    negligible = tolerance()
    with ctx.workprec(entry_bits(size)):
        factor, remainder = _pivoted_cholesky(entry, size, negligible)
    small = symmetric_eigenvalues(factor.transpose() * factor)
    zeros = [arb(0)] * (size - factor.ncols())
    return Eigenvalues(small.centres + zeros, small.error + remainder)


def symmetric_eigenvalues(matrix: arb_mat) -> Eigenvalues:
    """All eigenvalues of any symmetric matrix that lies within `matrix`."""
    if not matrix.nrows():
        return Eigenvalues([], arb(0))
    diagonal, off_diagonal, error = _tridiagonal((matrix + matrix.transpose()) / 2)
    centres, slack = tridiagonal_eigenvalues(diagonal, off_diagonal)
    return Eigenvalues(centres, error + slack)


def _pivoted_cholesky(entry: Entries, size: int, negligible: arb) -> tuple[arb_mat, arb]:
    """The factor G, and a bound on the trace of what it leaves out."""
    rows: list[list[arb]] = [[] for _ in range(size)]
    residual = {i: entry(i, i) for i in range(size)}
    rank = 0
    while residual and not sum(residual.values()) < negligible:
        pivot = max(residual, key=lambda i: residual[i].mid())
        if not residual[pivot] > 0:
            break
        root = residual.pop(pivot).sqrt()
        for i in residual:
            element = (entry(i, pivot) - sum(map(mul, rows[i], rows[pivot]))) / root
            rows[i].append(element)
            residual[i] -= element * element
        rows[pivot].append(root)
        rank += 1
    factor = arb_mat([row + [0] * (rank - len(row)) for row in rows])
    return factor, sum(map(abs, residual.values()), arb(0)).abs_upper()


def _tridiagonal(matrix: arb_mat) -> tuple[list[arb], list[arb], arb]:
    """Householder's reduction: the two diagonals, and the norm of all that was rounded away.

    Radii are moved into the error at each step, as they would otherwise grow exponentially.
    """
    diagonal: list[arb] = []
    off_diagonal: list[arb] = []
    error = arb(0)
    while True:
        error += _sum_of_radii(matrix)
        (corner, *column), *rows = matrix.mid().tolist()
        diagonal.append(corner)
        if not rows:
            return diagonal, off_diagonal, error
        head, matrix = _reflect(column, arb_mat([row[1:] for row in rows]))
        off_diagonal.append(head.mid())
        error += head.rad()


def _reflect(column: list[arb], block: arb_mat) -> tuple[arb, arb_mat]:
    """Reflect the column onto its first axis; return its one entry and the reflected block."""
    if all(element.is_zero() for element in column[1:]):
        return column[0], block
    norm = sum((element * element for element in column), arb(0)).sqrt()
    head = -norm if column[0] > 0 else norm
    normal = arb_mat(len(column), 1, [column[0] - head, *column[1:]])
    half_square = head * (head - column[0])
    image = block * normal / half_square
    image -= normal * ((normal.transpose() * image)[0, 0] / (2 * half_square))
    update = normal * image.transpose()
    return head, block - (update + update.transpose())


def _sum_of_radii(matrix: arb_mat) -> arb:
    ones = arb_mat(matrix.nrows(), 1, [1] * matrix.nrows())
    return (ones.transpose() * (matrix - matrix.mid()) * ones)[0, 0].abs_upper()
