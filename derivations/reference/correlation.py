"""Eigenvalues of the ports' correlation matrix, and what can be said of them exactly."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Self

import sympy as sp
from flint import arb, arb_mat, ctx, fmpq, fmpq_mat

from derivations.paper import formulas
from derivations.reference.covariance import Covariance
from derivations.reference.lambdify import ARB, lambdified
from derivations.reference.linear_algebra import (
    Eigenvalues,
    Entries,
    entry_bits,
    semidefinite_eigenvalues,
    symmetric_eigenvalues,
)
from derivations.reference.link import Link
from derivations.reference.precision import aiming_at, to_ball


@dataclass(frozen=True)
class Grid:
    """Evenly spaced ports on a line or a square. `jakes` is the formula, or None for Clarke."""

    rows: int
    columns: int
    aperture: Fraction
    jakes: sp.Expr | None

    @classmethod
    def of(cls, link: Link) -> Self:
        jakes = formulas.formula("jakes") if link.correlation == "jakes" else None
        return cls(link.rows, link.ports // link.rows, link.aperture, jakes)

    @property
    def ports(self) -> int:
        return self.rows * self.columns

    @property
    def trace(self) -> Fraction:
        return Fraction(self.ports)

    def entries(self) -> Entries:
        """The matrix at the working precision."""
        by_offset = [
            [self._correlation(down, across) for across in range(self.columns)]
            for down in range(self.rows)
        ]
        places = [divmod(port, self.columns) for port in range(self.ports)]

        def entry(i: int, j: int) -> arb:
            return by_offset[abs(places[i][0] - places[j][0])][abs(places[i][1] - places[j][1])]

        return entry

    def _squared_distance(self, down: int, across: int) -> Fraction:
        height = Fraction(down, max(self.rows - 1, 1))
        width = Fraction(across, max(self.columns - 1, 1))
        return self.aperture**2 * (height**2 + width**2)

    def _correlation(self, down: int, across: int) -> arb:
        distance = to_ball(self._squared_distance(down, across)).sqrt()
        if self.jakes is None:
            half_waves = 2 * distance
            on_a_zero = half_waves.is_integer() and half_waves > 0
            return arb(0) if on_a_zero else half_waves.sinc_pi()
        # Any two ports are correlated like the two ends of an aperture of their distance.
        ends = {"m": 2, "n": 1, "N": 2, "W": distance}
        function, arguments = lambdified(self.jakes, ARB)
        return function(*(arb(ends[str(name)]) for name in arguments))


Correlation = Grid | Covariance


def correlation_of(link: Link) -> Correlation:
    return Grid.of(link) if isinstance(link.correlation, str) else link.correlation


def eigenvalues(correlation: Correlation, bits: int) -> list[arb]:
    """All eigenvalues, largest first, each to about 2^-bits of the largest."""
    # Rounding the goal up lets nearby requests share one computation.
    return _eigenvalues(correlation, -(-bits // 32) * 32)


@lru_cache(maxsize=256)
def _eigenvalues(correlation: Correlation, bits: int) -> list[arb]:
    with aiming_at(bits):
        if isinstance(correlation, Covariance):
            if correlation.ports == 1:
                return [to_ball(correlation.trace)]
            matrix = arb_mat([[to_ball(entry) for entry in row] for row in correlation.rows])
            return symmetric_eigenvalues(matrix).balls()[:: correlation.copies]
        if correlation.ports == 1:
            return [correlation.entries()(0, 0)]
        return _grid_eigenvalues(correlation).balls()


def _grid_eigenvalues(grid: Grid) -> Eigenvalues:
    """Reversing the ports leaves J unchanged, so even and odd modes are two half-size problems."""
    last, half = grid.ports - 1, grid.ports // 2
    with ctx.workprec(entry_bits(half)):
        whole, root_two = grid.entries(), arb(2).sqrt()

    def even_entry(i: int, j: int) -> arb:
        value = whole(i, j) + whole(i, last - j)
        for port in (i, j):
            if 2 * port == last:  # the middle port is its own mirror image
                value /= root_two
        return value

    even = semidefinite_eigenvalues(even_entry, grid.ports - half)
    odd = semidefinite_eigenvalues(lambda i, j: whole(i, j) - whole(i, last - j), half)
    return Eigenvalues(even.centres + odd.centres, even.error.max(odd.error))


def exact_energy(correlation: Correlation, count: int) -> Fraction | None:
    """The sum of the `count` largest eigenvalues, if the working precision shows it is rational.

    Balls cannot show that an energy equals its threshold; this can, for a rational matrix.
    """
    if isinstance(correlation, Grid):
        entry = correlation.entries()
        independent = all(entry(0, port).is_zero() for port in range(1, correlation.ports))
        return Fraction(count) if independent else None
    rows = [[fmpq(*entry.as_integer_ratio()) for entry in row] for row in correlation.rows]
    total = _rational_sum(fmpq_mat(rows), count * correlation.copies)
    return None if total is None else total / correlation.copies


def _rational_sum(matrix: fmpq_mat, count: int) -> Fraction | None:
    """The sum is rational just if it takes all roots of an irreducible factor equally often."""
    _, factors = matrix.charpoly().numer().factor()
    roots = [
        (root.real, (index, place))
        for index, (factor, repeats) in enumerate(factors)
        for place, (root, _) in enumerate(factor.complex_roots())
        for _ in range(repeats)
    ]
    roots.sort(key=lambda root: root[0].mid(), reverse=True)
    taken, left = roots[:count], roots[count:]
    if not all(a > b or name == other for a, name in taken for b, other in left):
        return None
    times = Counter(name for _, name in taken)
    total = Fraction(0)
    for index, (factor, _) in enumerate(factors):
        if len({times[index, place] for place in range(factor.degree())}) > 1:
            return None
        *_, second, leading = map(int, factor.coeffs())
        total -= times[index, 0] * Fraction(second, leading)
    return total
