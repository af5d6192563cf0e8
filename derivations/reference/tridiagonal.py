"""Eigenvalues of a symmetric tridiagonal matrix: estimated first, then proved by counting."""

from flint import arb

from derivations.reference.precision import tolerance

# Convergence is cubic, so a handful of sweeps is usual. The count catches a failure.
MAX_SWEEPS = 60


def tridiagonal_eigenvalues(diagonal: list[arb], off_diagonal: list[arb]) -> tuple[list[arb], arb]:
    """Exact centres, largest first, and a bound on their errors that is infinite if unproved."""
    squares = [entry * entry for entry in off_diagonal]
    slack = (sum(map(abs, diagonal + off_diagonal)) * tolerance()).abs_upper()
    centres = sorted(_estimates(diagonal, squares, (slack / 256) ** 2), reverse=True)
    for place, centre in enumerate(centres):
        above = _count_above(diagonal, squares, centre + slack)
        from_below = _count_above(diagonal, squares, centre - slack)
        if above is None or from_below is None or not above <= place < from_below:
            return centres, arb.pos_inf()
    return centres, slack


def _estimates(diagonal: list[arb], squares: list[arb], negligible: arb) -> list[arb]:
    """The QR algorithm on midpoints, which frees one eigenvalue at a time at the bottom corner."""
    diagonal, squares = list(diagonal), [square.mid() for square in squares]
    for last in range(len(squares), 0, -1):
        for _ in range(MAX_SWEEPS):
            first = last
            while first and squares[first - 1] > negligible:
                first -= 1
            if first == last:
                break
            _sweep(diagonal, squares, first, last)
    return diagonal


def _sweep(diagonal: list[arb], squares: list[arb], first: int, last: int) -> None:
    """One step with Wilkinson's shift, in Pal, Walker and Kahan's form without square roots."""
    half_gap = (diagonal[last - 1] - diagonal[last]) / 2
    root = (half_gap * half_gap + squares[last - 1]).sqrt()
    offset = squares[last - 1] / (half_gap + root if half_gap > 0 else half_gap - root)
    shift = (diagonal[last] - offset).mid()
    cos2, sin2, gamma = arb(1), arb(0), (diagonal[first] - shift).mid()
    pivot2 = gamma * gamma
    for i in range(first, last):
        square = squares[i]
        radius2 = pivot2 + square
        if i > first:
            squares[i - 1] = (sin2 * radius2).mid()
        old_cos2, old_gamma = cos2, gamma
        cos2, sin2 = (pivot2 / radius2).mid(), square / radius2
        gamma = (cos2 * (diagonal[i + 1] - shift) - sin2 * old_gamma).mid()
        diagonal[i] = (old_gamma + diagonal[i + 1] - gamma).mid()
        pivot2 = old_cos2 * square if cos2.is_zero() else gamma * gamma / cos2
    squares[last - 1], diagonal[last] = (sin2 * pivot2).mid(), (shift + gamma).mid()


def _count_above(diagonal: list[arb], squares: list[arb], level: arb) -> int | None:
    """How many eigenvalues exceed `level`, by Sylvester's law of inertia; None if unsure."""
    count, pivot, zero = 0, arb(1), arb(0)
    for entry, square in zip(diagonal, [zero, *squares], strict=True):
        pivot = entry - level - square / pivot
        if pivot > zero:
            count += 1
        elif not pivot < zero:
            return None
    return count
