import math

import numpy as np
import pytest

from derivations.compare import compare_curve, compare_function

SNR_DB = np.arange(2.0, 21, 2)
LN2 = math.log(2)

# Each takes the user's program `f` and its arguments.
MISTAKES = {
    "nats": lambda f, snr, N, W: f(snr, N, W, D=256 / LN2),
    "db-as-linear": lambda f, snr, N, W: f(10 * np.log10(snr), N, W),
    "db-as-amplitude": lambda f, snr, N, W: f(snr / 2, N, W),
    "snr-offset": lambda f, snr, N, W: f(snr - 1.3, N, W),
    "total-length": lambda f, snr, N, W: f(snr, N, W, tau=0),
    "no-truncation": lambda f, snr, N, W: f(snr, N, W, eta=1),
    "factor": lambda f, snr, N, W: 1.5 * f(snr, N, W),
}


def names(comparison):
    assert comparison.verdict == "differs"
    return [cause.name for cause in comparison.causes]


@pytest.fixture
def diagnosed(saved):
    """Save a program's curve for eight ports on one wavelength, and compare it."""

    def diagnose(program, metric="bler", fmt="%.5g"):
        path = saved(SNR_DB, [program(snr, 8, 1) for snr in SNR_DB], fmt=fmt)
        return compare_curve(path, metric, ports=8, aperture=1)

    return diagnose


@pytest.mark.parametrize("fmt", ["%.4g", "%.18e"])
@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_in_a_curve(diagnosed, user, name, fmt):
    result = diagnosed(lambda *arguments: MISTAKES[name](user.sound_bler, *arguments), fmt=fmt)
    assert names(result) == [name]


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_on_top_of_cancellation_in_a_function(user, name):
    result = compare_function(
        lambda snr, N, W: MISTAKES[name](user.printed_bler, snr, N, W), "bler"
    )
    assert names(result) == [name, "cancellation"]


def test_cancellation_alone(diagnosed, user):
    assert names(diagnosed(user.printed_bler)) == ["cancellation"]


@pytest.mark.parametrize(
    ("offset", "words"), [(10 * math.log10(2), "port power 2"), (-0.7, "-0.7 dB")]
)
def test_an_offset_is_stated(diagnosed, user, offset, words):
    (cause,) = diagnosed(lambda snr, N, W: user.sound_bler(snr + offset, N, W)).causes
    assert words in cause.explanation


def test_true_q_against_linearised(diagnosed, user):
    assert names(diagnosed(user.true_q_bler)) == ["true-q"]
    assert names(diagnosed(user.sound_bler, "bler-exact")) == ["linearised-q"]
    assert diagnosed(user.true_q_bler, "bler-exact").verdict == "agrees"


def test_mistakes_in_the_rate(diagnosed, user):
    assert names(diagnosed(lambda *link: LN2 * user.printed_rate(*link), "rate")) == ["nats"]
    assert names(diagnosed(lambda *link: user.printed_rate(*link, tau=0), "rate")) == [
        "total-length"
    ]
    assert names(compare_function(user.printed_rate, "rate")) == ["overflow"]


@pytest.mark.parametrize(
    ("name", "column", "cause"),
    [("matlab_writetable.csv", "sim", "sampling"), ("wpd_decimal_comma.csv", None, "snr-scatter")],
)
def test_noise_that_was_not_declared(sample_data, name, column, cause):
    path = sample_data / "curves" / name
    assert names(compare_curve(path, "bler", ports=4, aperture=2, column=column)) == [cause]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda snr, value: value * math.exp(math.sin(5 * snr)),
        lambda snr, value: max(value, 1e-6),
        lambda snr, value: value**0.8,
        lambda snr, value: 0.25,
    ],
)
def test_no_cause_is_named_if_none_fits(diagnosed, user, spoil):
    result = diagnosed(lambda snr, N, W: spoil(snr, user.sound_bler(snr, N, W)))
    assert names(result) == []
    assert "None of the usual causes fits." in str(result)
