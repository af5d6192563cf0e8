from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from derivations.reference.decimals import outward, rounded
from derivations.reference.precision import aiming_at


@pytest.mark.parametrize(
    ("ball", "digits", "text"),
    [
        ("1 +/- 1e-20", 3, "1.00"),
        ("0.99951", 3, "1.00"),
        ("-0.99949", 3, "-0.999"),
        ("123.4", 3, "123"),
        ("1234", 3, "1.23e3"),
        ("0.00012", 1, "0.0001"),
        ("0.000012", 1, "1e-5"),
        ("2.5e-100000000000000000000", 2, "2.5e-100000000000000000000"),
        ("0", 5, "0"),
        ("0 +/- 1e-50", 5, None),
        ("1.25 +/- 1e-30", 2, None),
        ("1 +/- 0.001", 3, None),
        ("nan", 3, None),
    ],
)
def test_a_ball_rounds_only_if_all_its_points_agree(ball, digits, text):
    with aiming_at(200):
        assert rounded(arb(ball), digits) == text


@settings(derandomize=True, deadline=None, database=None)
@given(st.integers(-(10**40), 10**40), st.integers(-400, 400), st.integers(1, 30))
def test_rounding_agrees_with_the_decimal_module(leading, exponent, digits):
    text = f"{leading}{'3' * 35}e{exponent}"
    with aiming_at(400):
        nearest, bounds = rounded(arb(text), digits), outward(arb(text), digits)
    assert Decimal(nearest) == Context(digits).create_decimal(text)
    assert bounds == tuple(
        Context(digits, way).create_decimal(text) for way in (ROUND_FLOOR, ROUND_CEILING)
    )
