import numpy as np
import pytest

import fas_numeric
from derivations.compare import assert_agrees, compare_curve
from fas_numeric import Link

LINK = {"ports": 4, "aperture": 2}
SNR_DB = np.arange(0.0, 21, 4)
BLER = fas_numeric.bler(Link(**LINK), SNR_DB)


def compare(path, metric="bler", **options):
    return compare_curve(path, metric, **LINK | options)


@pytest.mark.parametrize(
    ("name", "options", "points", "uninformative"),
    [
        ("gnuplot_commented.dat", {"samples": "blocks"}, 6, 3),
        ("gnuplot_commented.dat", {}, 6, 3),
        ("header_with_units.csv", {"column": "N=4"}, 6, 0),
        ("header_with_units.csv", {"column": "N=6", "ports": 6}, 6, 0),
        ("matlab_csvwrite.csv", {}, 6, 0),
        ("matlab_csvwrite.csv", {"snr_db": SNR_DB}, 6, 0),
        ("matlab_writematrix.csv", {"column": 3, "ports": 6}, 6, 0),
        ("matlab_writetable.csv", {"column": "bler_ana"}, 6, 0),
        ("matlab_writetable.csv", {"column": "sim", "samples": 10**6}, 6, 3),
        ("numpy_savetxt_fixed6.txt", {}, 6, 3),
        ("numpy_savetxt_y_only.txt", {"snr_db": SNR_DB}, 6, 0),
        ("struct_v73.mat", {}, 6, 0),
        ("workspace_v5.mat", {"column": "bler_ana"}, 6, 0),
        ("wpd_datasets.csv", {"column": "N=6", "ports": 6, "snr_tolerance": 0.2}, 4, 0),
        ("wpd_decimal_comma.csv", {"snr_tolerance": 0.2}, 6, 0),
    ],
)
def test_samples_agree_with_their_own_link_only(sample_data, name, options, points, uninformative):
    path = sample_data / "curves" / name
    result = compare(path, **options)
    assert (result.verdict, result.points) == ("agrees", points)
    assert len(result.uninformative) == uninformative
    assert compare(path, **options, bits=300).verdict == "differs"


@pytest.mark.parametrize("index", range(6))
def test_one_value_off_by_a_percent_is_found_and_not_explained_away(saved, index):
    values = BLER * np.where(np.arange(6) == index, 1.01, 1)
    result = compare(saved(SNR_DB, values))
    assert [point.place for point in result.findings] == [f"line {index + 1}"]
    assert result.worst.inputs["snr_db"] == SNR_DB[index]
    assert result.causes == []
    assert compare(saved(SNR_DB, values), rtol=0.011).verdict == "agrees"


def test_rtol_can_also_be_stricter_than_the_digits(saved):
    assert compare(saved(SNR_DB, BLER), rtol=1e-7).verdict == "differs"
    assert compare(saved(SNR_DB, BLER * (1 + 5e-14), fmt="%.18e"), rtol=1e-14).verdict == "differs"


def test_a_zero_agrees_only_if_the_format_cannot_hold_the_value(saved):
    values = np.where(SNR_DB < 20, BLER, 0)
    assert compare(saved(SNR_DB, values, fmt="%f")).verdict == "agrees"
    assert compare(saved(SNR_DB, values, fmt="%g")).verdict == "differs"


def test_nothing_informative_is_no_pass(saved):
    path = saved([16, 20], [0, 0], fmt="%f")
    assert compare(path).verdict == "undecided"
    with pytest.raises(AssertionError, match="2 uninformative"):
        assert_agrees(path, "bler", **LINK)


@pytest.mark.parametrize(
    ("value", "problem"), [(np.nan, "NaN"), (np.inf, "infinite"), (-1e-9, "negative probability")]
)
def test_impossible_values_differ_under_any_tolerance(saved, value, problem):
    result = compare(saved(SNR_DB, np.where(SNR_DB < 20, BLER, value)), rtol=100)
    assert [point.problem for point in result.findings] == [problem]
    assert result.trusted_down_to == pytest.approx(BLER[-2], rel=1e-9, abs=0)


@pytest.mark.parametrize("fmt", ["%.3g", "%.5g", "%.8f", "%.18e"])
def test_a_long_sound_curve_with_rounded_snrs_agrees(saved, user, fmt):
    snr_db = np.linspace(-10, 25, 300)
    values = [user.sound_bler(snr, 4, 2) for snr in snr_db]
    result = compare(saved(snr_db, values, fmt=fmt))
    assert (result.verdict, result.points) == ("agrees", 300)
    assert "reference at the 8 worst points" in result.notes[-1]


def test_the_verdict_rests_on_the_reference_and_not_on_float64(saved, monkeypatch):
    snr_db = np.arange(0.0, 21)
    values = 1.001 * fas_numeric.bler(Link(**LINK), snr_db)
    evaluate = fas_numeric.evaluate
    monkeypatch.setattr(fas_numeric, "evaluate", lambda *a, **k: 1.001 * evaluate(*a, **k))
    assert len(compare(saved(snr_db, values, fmt="%.18e")).findings) == 21


def test_a_rate_may_cross_zero(saved, user):
    snr_db = np.linspace(-11, -9, 21)
    values = np.array([user.printed_rate(snr, 4, 2) for snr in snr_db])
    assert values.min() < 0 < values.max()
    assert compare(saved(snr_db, values, fmt="%.18e"), "rate").verdict == "agrees"


def test_many_simulated_points_raise_no_false_alarm_but_a_bias_shows(saved):
    snr_db = np.linspace(-20, 20, 2001)
    truth = fas_numeric.bler(Link(**LINK), snr_db)
    for seed in range(5):
        errors = np.random.default_rng(seed).binomial(10**5, truth)
        assert compare(saved(snr_db, errors / 10**5), samples=10**5).verdict == "agrees"
    assert compare(saved(snr_db, 0.97 * errors / 10**5), samples=10**5).verdict == "differs"


def test_the_ports_are_told_from_the_model(saved):
    # Exact-Q BLER of the best of 50 ports at W = 2, sampled independently to 0.4%.
    path = saved([0, 10], [0.0041489, 1.1037e-08])
    on_ports = {"sampling": {"channel": "ports"}}
    assert compare(path, "bler-exact", ports=50, **on_ports).verdict == "agrees"
    assert compare(path, "bler-exact", ports=6, **on_ports).verdict == "differs"
    assert [cause.name for cause in compare(path, ports=50).causes] == ["physical-ports"]


@pytest.mark.parametrize(
    ("metric", "options", "message"),
    [
        ("bler", {"rtol": -1}, "rtol must be"),
        ("bler", {"snr_tolerance": float("nan")}, "SNR tolerance must be"),
        ("bler", {"samples": 0.5}, "whole numbers"),
        ("bler", {"snr_db": SNR_DB + 1}, "leave out --snr-db"),
        ("bler", {"snr_db": SNR_DB[:2]}, "leave out --snr-db"),
        ("bler", {"column": "9"}, "matches nothing; choose from column 1, column 2"),
        ("rate", {"samples": 100}, "not a probability"),
        ("blre", {}, "did you mean bler"),
        ("cdf", {}, "--at"),
    ],
)
def test_bad_options(saved, metric, options, message):
    with pytest.raises(ValueError, match=message):
        compare(saved(SNR_DB, BLER), metric, **options)


def test_counts_in_the_file_excuse_only_the_values_that_came_from_them(tmp_path):
    path = tmp_path / "curve.csv"
    path.write_text(
        "snr,theory,simulated,errors,frames\n0,2.1140e-2,2.1000e-2,21,1000\n"
        "4,9.8815e-4,1.0000e-3,10,10000\n"
    )
    assert compare(path, column="simulated").verdict == "agrees"
    assert compare(path, column="simulated", rtol=1e-3).verdict == "differs"
    assert compare(path, column="theory").verdict == "differs"
