from fractions import Fraction

import numpy as np
import pytest
from flint import arb, arb_mat
from mpmath import mp, mpf

from derivations.reference import Link, PrecisionError, evaluate, rank, spectrum, tridiagonal
from derivations.reference.linear_algebra import symmetric_eigenvalues
from derivations.reference.precision import aiming_at


@pytest.fixture(autouse=True)
def _many_digits():
    with mp.workdps(150):
        yield


def assert_spectrum(link, matrix, digits=60):
    truths = sorted(mp.eigh(mp.matrix(matrix), eigvals_only=True), reverse=True)
    values = spectrum(link, count=link.ports, digits=digits)
    assert [mpf(str(value)) for value in values] == [mpf(mp.nstr(t, digits)) for t in truths]


@pytest.mark.parametrize(("ports", "aperture"), [(2, 2), (3, 1), (8, 3), (13, "0.5")])
def test_jakes_eigenvalues_are_correctly_rounded_however_small(ports, aperture):
    step = 2 * mp.pi * mpf(aperture) / (ports - 1)
    matrix = [[mp.j0(step * (i - j)) for i in range(ports)] for j in range(ports)]
    assert_spectrum(Link(ports, aperture=aperture), matrix)


@pytest.mark.parametrize(("rows", "columns"), [(3, 3), (2, 5), (4, 1)])
@pytest.mark.parametrize(("model", "kernel"), [("jakes", mp.j0), ("clarke", mp.sinc)])
def test_planar_grids(rows, columns, model, kernel):
    places = [
        mp.mpc(mpf(row) / (rows - 1), mpf(column) / max(columns - 1, 1))
        for row in range(rows)
        for column in range(columns)
    ]
    matrix = [[kernel(2 * mp.pi * mpf("1.3") * abs(a - b)) for a in places] for b in places]
    assert_spectrum(Link(rows * columns, rows=rows, aperture="1.3", correlation=model), matrix)


def test_a_complex_matrix():
    matrix = [[2, 0.5 + 0.25j, -0.125j], [0.5 - 0.25j, 1, 0.25], [0.125j, 0.25, 3]]
    assert_spectrum(Link(3, correlation=np.array(matrix)), matrix)


def test_two_eigenvalues_that_agree_to_forty_digits():
    aperture = mp.nstr(mp.besseljzero(0, 1) / (2 * mp.pi), 40)
    correlation = mp.j0(2 * mp.pi * mpf(aperture))
    assert_spectrum(Link(2, aperture=aperture), [[1, correlation], [correlation, 1]], digits=90)


def test_equal_eigenvalues():
    link = Link(9, aperture=4, correlation="clarke")
    assert [str(value) for value in spectrum(link, digits=5)] == ["1.0000"] * 9


@pytest.mark.parametrize("closeness", [20, 100])
def test_an_energy_ratio_very_near_eta(closeness):
    ratio = (1 + abs(mp.j0(4 * mp.pi))) / 2
    gap = mpf(10) ** -closeness
    assert rank(Link(2, aperture=2, eta=ratio - gap)) == 1
    assert rank(Link(2, aperture=2, eta=ratio + gap)) == 2


def test_an_energy_ratio_too_near_eta_fails_clearly():
    with mp.workdps(1500):
        link = Link(2, aperture=2, eta=(1 + abs(mp.j0(4 * mp.pi))) / 2)
    with pytest.raises(PrecisionError, match="cannot decide the rank"):
        rank(link)


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        (Link(5, aperture=2, correlation="clarke", eta="0.8"), 4),
        (Link(10, correlation=np.eye(10), eta="0.9"), 9),
        (Link(2, correlation=[[1, 0.98], [0.98, 1]]), 1),
        (Link(2, correlation=[[1, 0.98j], [-0.98j, 1]]), 1),
        (
            Link(
                2, correlation=[[1, 0.98], [0.98, 1]], eta=Fraction(99, 100) + Fraction(1, 10**90)
            ),
            2,
        ),
        (Link(4, correlation=np.ones((4, 4)), eta=1), 1),
        # The two largest eigenvalues are irrational, but their sum is 9.
        (Link(3, correlation=[[5, 1, 0], [1, 4, 0], [0, 0, 1]], eta="0.9"), 2),
    ],
)
def test_an_energy_ratio_equal_to_eta_counts_as_reached(link, expected):
    assert rank(link) == expected


def test_eta_one_needs_no_modes_too_weak_to_matter():
    every = evaluate("bler", Link(150, aperture=1, eta=1), 10)
    nearly = evaluate("bler", Link(150, aperture=1, eta=1 - Fraction(1, 10**40)), 10)
    assert (every.rank, str(every)) == (150, str(nearly))
    assert nearly.rank < 30


def test_eta_one_resolves_weak_modes_where_they_do_matter():
    link, snr_db = Link(12, aperture="0.01", eta=1), 900
    deep = evaluate("bler-exact", link, snr_db, digits=20)
    assert str(deep) == str(evaluate("bler-asymptotic", link, snr_db, digits=20))


def test_eigenvalues_beyond_reach_fail_clearly():
    with pytest.raises(PrecisionError, match="eigenvalue 400 of 400"):
        evaluate("bler-asymptotic", Link(400, aperture="0.01", delay=0, eta=1), 10)


def test_the_error_bound_covers_every_matrix_in_the_ball():
    with aiming_at(100):
        blurred = arb_mat([[2, arb(0, "1e-6"), 0], [arb(0, "1e-6"), 2, 0], [0, 0, 1]])
        largest = symmetric_eigenvalues(blurred).balls()[0]
        assert largest.contains(2 + arb("0.99e-6"))
        assert largest.rad() < 1e-5


def test_an_iteration_that_has_not_converged_proves_nothing(monkeypatch):
    monkeypatch.setattr(tridiagonal, "MAX_SWEEPS", 1)
    with aiming_at(100):
        _, error = tridiagonal.tridiagonal_eigenvalues([arb(3), arb(2), arb(1)], [arb(1), arb(1)])
    assert not error.is_finite()


@pytest.mark.parametrize("eta", ["0.99", 1])
@pytest.mark.parametrize("layout", [{}, {"correlation": "clarke"}, {"rows": 2}])
def test_ports_in_one_place_are_one_mode_with_all_the_power(eta, layout):
    value = evaluate("cdf", Link(6, aperture=0, eta=eta, **layout), 10, at=2, digits=40)
    assert (mpf(str(value)), value.rank) == (mpf(mp.nstr(-mp.expm1(mpf(-2) / 60), 40)), 1)
