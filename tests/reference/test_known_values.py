"""The reference against values that it had no part in making."""

import json
from decimal import Decimal
from pathlib import Path

import pytest
from mpmath import mp, mpf

from derivations.reference import Link, certify, evaluate, evaluate_formula, spectrum

DATA = Path(__file__).parents[1] / "data"
ROWS = json.loads((DATA / "reference-values.json").read_text())
OUTSIDE = json.loads((DATA / "outside-values.json").read_text())
PARAMETERS = ("ports", "aperture", "total_length", "delay", "bits", "eta", "epsilon")


@pytest.fixture(autouse=True)
def _many_digits():
    with mp.workdps(260):
        yield


def agree(value, truth, digits):
    return abs(mpf(value) / mpf(truth) - 1) < mpf(10) ** -digits


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['metric']}-{row['snr_db']}dB")
def test_forty_digit_values(row):
    link = Link(**{name: row[name] for name in PARAMETERS})
    value = evaluate(row["metric"], link, row["snr_db"], digits=40)
    assert (Decimal(str(value)), value.rank) == (Decimal(row["value"]), row["rank"])
    assert row["value"] in certify(row["metric"], link, row["snr_db"], digits=35)


@pytest.mark.parametrize("argument", OUTSIDE["exp_times_E1"]["values"])
def test_one_port_has_the_published_e1_capacity(argument):
    capacity = evaluate("capacity", Link(1), -10 * mp.log10(mpf(argument)))
    assert agree(capacity.value * mp.ln2, OUTSIDE["exp_times_E1"]["values"][argument], 19)


@pytest.mark.parametrize("argument", ["0.1", "2", "100"])
def test_two_ports_have_the_published_bessel_correlation(argument):
    largest = spectrum(Link(2, aperture=mpf(argument) / (2 * mp.pi)))[0]
    assert agree(largest.value - 1, OUTSIDE["J0"]["values"][argument], 19)


@pytest.mark.parametrize("epsilon", OUTSIDE["Q_inverse"]["values"])
def test_the_penalty_has_the_published_quantile(epsilon):
    chi = evaluate_formula("chi", Link(1, epsilon=epsilon))
    assert agree(chi.value * mp.ln2, OUTSIDE["Q_inverse"]["values"][epsilon], 18)


@pytest.mark.parametrize("snr_db", [-40, 7, 100])
def test_200_digits_of_the_rayleigh_capacity(snr_db):
    rate = 10 ** (-mpf(snr_db) / 10)
    truth = mp.exp(rate) * mp.e1(rate) / mp.ln2
    value = evaluate("capacity", Link(1), snr_db, digits=200)
    assert Decimal(str(value)) == Decimal(mp.nstr(truth, 200))


def test_200_digits_at_rank_80():
    """Eighty independent ports: the subset sum collapses to a binomial one."""
    link = Link(80, aperture="39.5", correlation="clarke", eta=1)
    with mp.workdps(600):
        rate, snr = mpf(256) / 340, mpf(100)
        theta, beta = 2**rate - 1, mp.sqrt(340 / (2 * mp.pi * (4**rate - 1)))
        low, high = theta - 1 / (2 * beta), theta + 1 / (2 * beta)
        truth = 1 + beta * snr * mp.fsum(
            (-1) ** k * mp.binomial(80, k) * (mp.exp(-k * low / snr) - mp.exp(-k * high / snr)) / k
            for k in range(1, 81)
        )
    value = evaluate("bler", link, 20, digits=200)
    assert (Decimal(str(value)), value.rank) == (Decimal(mp.nstr(truth, 200)), 80)


def test_the_true_q_bler_against_direct_quadrature():
    def weighted_error(x):
        score = (mp.log1p(x) - mp.ln2 * 256 / 498) / mp.sqrt((1 - (1 + x) ** -2) / 498)
        return mp.ncdf(-score) * mp.exp(-x / 100) / 100

    with mp.workdps(30):
        truth = (
            1 - mp.exp(-mpf("1e-5")) + mp.quad(weighted_error, ["1e-3", *mp.linspace(0.1, 2, 20)])
        )
    assert agree(evaluate("bler-exact", Link(1), 20).value, truth, 24)
