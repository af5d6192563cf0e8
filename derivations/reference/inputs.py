"""Exact numbers from whatever a caller passes."""

import numbers
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

from mpmath import mpf

Number = int | float | str | Fraction | Decimal

MAX_DIGITS = 1000
MAX_DECADES = 4000
MAX_SNR_DB = 2000


def exact(name: str, value: Any) -> Fraction:
    """The number as a fraction. A float means its shortest decimal, so 0.1 is 1/10."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal | str):
        raise ValueError(f"{name} must be one real number, not a {type(value).__name__}")
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    try:
        decimal = Decimal(str(value))
    except InvalidOperation:
        raise ValueError(f"{name} must be a decimal number, not {str(value)[:40]!r}") from None
    if not decimal.is_finite():
        raise ValueError(f"{name} must be finite, not {decimal}")
    if abs(decimal.adjusted()) > MAX_DECADES:
        raise ValueError(f"{name} must have an exponent within ±{MAX_DECADES}, not {decimal:.3g}")
    if isinstance(value, mpf):
        mantissa, exponent = abs(value.man), value.exp
        return (-mantissa if value < 0 else mantissa) * Fraction(2) ** exponent
    return Fraction(decimal)


def shown(number: Fraction) -> str:
    """The number for a message, with digits enough to tell it from a limit that it just misses."""
    return f"{Decimal(number.numerator) / number.denominator:.28g}"


def whole(name: str, value: Any, most: int) -> int:
    number = exact(name, value)
    if number.denominator != 1 or not 1 <= number <= most:
        raise ValueError(f"{name} must be a whole number from 1 to {most}, not {shown(number)}")
    return int(number)


def exact_snr_db(value: Any) -> Fraction:
    snr_db = exact("snr_db", value)
    if abs(snr_db) > MAX_SNR_DB:
        raise ValueError(f"snr_db must be within ±{MAX_SNR_DB} dB, not {shown(snr_db)}")
    return snr_db
