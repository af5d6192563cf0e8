from decimal import Decimal
from fractions import Fraction

import pytest
import sympy as sp
from flint import ctx
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp, mpf

import fas_numeric
from derivations import reference
from derivations.paper import formulas
from derivations.paper import symbols as s
from derivations.reference import Link, PrecisionError, certify, evaluate, evaluate_formula

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

seeded = settings(derandomize=True, deadline=None, max_examples=20, database=None)
links = st.builds(
    Link,
    st.integers(1, 7),
    aperture=st.decimals("0.05", 6, places=2),
    bits=st.sampled_from([1, 4, 32, 256, 2000]),
    epsilon=st.sampled_from(["1e-40", "1e-5", "0.3", "0.5", "0.9"]),
)
decibels = st.decimals(-40, 100, places=1)


def point(metric):
    return "0.7" if metric.startswith(("cdf", "pdf")) else None


def mutate(monkeypatch, name, change):
    derived = formulas.formula
    monkeypatch.setattr(
        formulas, "formula", lambda n: change(derived(n)) if n == name else derived(n)
    )


def test_both_implementations_have_the_same_metrics():
    assert set(reference.METRICS) == set(fas_numeric.METRICS)


@pytest.mark.parametrize("metric", reference.METRICS)
def test_every_metric_agrees_with_float64_and_with_more_digits(metric):
    at = point(metric)
    value = evaluate(metric, Link(4, aperture=1), 12, at=at, digits=18)
    longer = evaluate(metric, Link(4, aperture=1), 12, at=at, digits=40)
    approximate = fas_numeric.evaluate(metric, fas_numeric.Link(4, aperture=1), 12, at=at and 0.7)
    assert Decimal(str(value)) == Decimal(f"{Decimal(str(longer)):.17e}")
    assert float(value) == pytest.approx(approximate, rel=1e-12, abs=0)


@pytest.mark.parametrize("name", ["cdf", "pdf", "bler", "capacity", "S_div"])
@seeded
@given(links, decibels)
def test_the_subset_sums_equal_the_product_forms(name, link, snr_db):
    summed = evaluate_formula(f"{name}-sum", link, snr_db, at=point(name))
    assert str(summed) == str(evaluate_formula(name, link, snr_db, at=point(name)))


@pytest.mark.parametrize("ports", [1, 2, 5])
def test_the_printed_theorem_is_its_subset_sum(ports):
    link = Link(ports, bits=1, delay=20)
    printed = str(evaluate("bler-printed", link, -10))
    assert printed == str(evaluate_formula("bler-printed", link, -10))
    assert printed != str(evaluate("bler", link, -10))


@pytest.mark.parametrize("metric", reference.CERTIFIED_METRICS)
@seeded
@given(links, decibels)
def test_the_mpmath_value_lies_inside_a_tight_enclosure(metric, link, snr_db):
    enclosure = certify(metric, link, snr_db, at=point(metric), digits=25)
    value = evaluate(metric, link, snr_db, at=point(metric), digits=45)
    assert value in enclosure
    assert enclosure.upper - enclosure.lower <= abs(enclosure.upper) * Decimal("2e-24")
    assert enclosure.rank == value.rank


def test_an_enclosure_covers_modes_that_were_not_resolved():
    link = Link(30, aperture="0.2", eta=1)
    assert evaluate("bler", link, 30, digits=80) in certify("bler", link, 30, digits=15)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("bler", lambda _: sp.Integral(sp.sqrt(s.x), (s.x, 0, s.snr))),
        ("capacity", lambda _: sp.Integral(1 / (s.snr + s.x) ** 2, (s.x, 0, sp.oo))),
        ("capacity", lambda derived: derived.xreplace({1 + s.x: 1 / (1 + s.x)})),
    ],
)
def test_what_cannot_be_certified_is_refused(monkeypatch, name, change):
    mutate(monkeypatch, name, change)
    assert evaluate(name, Link(2), 10).value > 0
    with pytest.raises(PrecisionError, match="cannot certify"):
        certify(name, Link(2), 10)


@pytest.mark.parametrize(
    ("name", "metric"),
    [
        *(
            (m, m)
            for m in reference.METRICS
            if m not in ("bler-printed", "tau-rate-exact", "tau-bler-exact")
        ),
        ("bler-printed-product", "bler-printed"),
        ("theta", "bler"),
        ("chi", "rate"),
        ("S_div", "tau-rate"),
        ("k", "tau-bler"),
    ],
)
def test_changing_a_derived_expression_changes_the_value(monkeypatch, name, metric):
    before = evaluate(metric, Link(3), 10, at=point(metric))
    mutate(monkeypatch, name, lambda derived: derived * (1 + sp.Rational(1, 10**20)))
    assert str(evaluate(metric, Link(3), 10, at=point(metric))) != str(before)


def test_changing_the_jakes_entry_changes_the_spectrum(monkeypatch):
    wider = reference.spectrum(Link(3, aperture=10))
    assert reference.spectrum(Link(3)) != wider
    mutate(monkeypatch, "jakes", lambda derived: derived.subs(s.W, 2 * s.W))
    assert list(map(str, reference.spectrum(Link(3)))) == list(map(str, wider))


def test_a_divergent_integral_gets_no_value(monkeypatch):
    mutate(monkeypatch, "capacity", lambda _: sp.Integral(1 / (1 + s.x), (s.x, 0, sp.oo)))
    with pytest.raises(PrecisionError, match="diverge"):
        evaluate("capacity", Link(1), 0)


def test_precision_rises_where_the_rate_crosses_zero():
    with mp.workdps(150):
        penalty = mp.sqrt(mpf(2) / 498) * mp.erfinv(1 - mpf("2e-5"))

        def rate(snr_db):
            inverse = 10 ** (-snr_db / 10)
            return (mp.exp(inverse) * mp.e1(inverse) - penalty) / mp.ln2

        snr_db = mp.nstr(mp.findroot(rate, -6), 70)
        truth = mp.nstr(rate(mpf(snr_db)), 30)
    assert Decimal(str(evaluate("rate", Link(1), snr_db))) == Decimal(truth)


def test_a_value_that_cannot_be_told_from_zero_fails_clearly(monkeypatch):
    mutate(monkeypatch, "cdf", lambda _: sp.log(sp.exp(s.x), evaluate=False) - s.x)
    with pytest.raises(PrecisionError, match="did not settle"):
        evaluate("cdf", Link(1), 0, at="0.1")


def test_the_callers_precision_is_neither_used_nor_changed():
    expected, bits = str(evaluate("rate", Link(3), "0.1")), ctx.prec
    with mp.workdps(5):
        assert str(evaluate("rate", Link(3), 0.1)) == expected
        assert (mp.dps, ctx.prec) == (5, bits)


def test_the_ends_of_the_distribution():
    assert str(evaluate("cdf", Link(3), 10, at=0)) == "0"
    assert str(evaluate("pdf", Link(3), 10, at=0)) == "0"
    assert str(evaluate("pdf", Link(1), 10, at=0, digits=3)) == "0.100"
    assert str(evaluate("cdf", Link(3), -40, at=1, digits=3)) == "1.00"


def test_the_logarithm():
    with mp.workdps(60):
        truth = mp.log(evaluate("bler", Link(20), 100, digits=50).value)
    assert str(reference.log_evaluate("bler", Link(20), 100)) == mp.nstr(
        truth, 30, strip_zeros=False
    )


@pytest.mark.parametrize("metric", ["bler", "bler-exact"])
@pytest.mark.parametrize("snr_db", ["-7.5", "20", "83.25"])
def test_the_inverse_undoes_the_bler(metric, snr_db):
    target = str(evaluate(metric, Link(3), snr_db, digits=60))
    found = reference.snr_for_bler(Link(3), target, exact=metric == "bler-exact", digits=40)
    assert Decimal(str(found)) == Decimal(snr_db)


@pytest.mark.parametrize("metric", ["rate", "bler"])
def test_at_the_exact_crossing_the_ports_tie_with_one_antenna(metric):
    delay = str(evaluate(f"tau-{metric}-exact", Link(2), 10, digits=35))
    ports = evaluate(f"{metric}-exact", Link(2, delay=delay), 10, digits=25)
    assert str(ports) == str(evaluate(f"{metric}-exact", Link(1, delay=0), 10, digits=25))


@pytest.mark.parametrize("metric", ["tau-rate", "tau-bler", "tau-rate-exact", "tau-bler-exact"])
def test_one_port_allows_no_delay(metric):
    assert str(evaluate(metric, Link(1), 10, digits=10)) == "0"


def test_thresholds_warn_when_they_are_of_no_use():
    with pytest.warns(reference.ThresholdWarning, match="negative"):
        evaluate("tau-bler", Link(2), -20)
    with pytest.warns(reference.ThresholdWarning, match="L_min"):
        evaluate("tau-rate", Link(2))


def test_ports_that_never_win_have_no_rate_threshold():
    weak = Link(1, correlation=[[Fraction(1, 100)]])
    with pytest.raises(ValueError, match="Psi <= 0"):
        evaluate("tau-rate", weak)
    with pytest.warns(reference.ThresholdWarning, match="Psi <= 0"):
        evaluate("tau-rate-printed", weak)
