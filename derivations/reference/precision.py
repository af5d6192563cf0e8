"""The working precision, how it rises, and conversions between the kinds of number."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import arb, ctx, fmpq
from mpmath import mp, mpf

# Arithmetic carries these bits beyond the goal that quadrature and root finding work to.
GUARD_BITS = 40
# Each attempt aims this far beyond the digits asked for.
MARGINS = (24, 96, 256, 512, 1024, 2048, 4096)
MAX_EXTRA_DIGITS = int(MARGINS[-1] * math.log10(2))


class PrecisionError(ArithmeticError):
    """The digits asked for cannot be reached or certified."""


def bits_for(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


def rising(bits: int) -> Iterator[int]:
    """Ever higher goals, for a result that needs `bits`."""
    return (bits + margin for margin in MARGINS)


@contextmanager
def aiming_at(bits: int) -> Iterator[None]:
    """Set the precision of both mpmath and Arb for a goal of `bits`, and restore it after."""
    with mp.workprec(bits + GUARD_BITS), ctx.workprec(bits + GUARD_BITS):
        yield


def goal_bits() -> int:
    return ctx.prec - GUARD_BITS


def tolerance() -> arb:
    return arb(2) ** -goal_bits()


def to_ball(number: int | Fraction | mpf) -> arb:
    if isinstance(number, Fraction):
        return arb(fmpq(number.numerator, number.denominator))
    return arb(number)


def midpoint(ball: arb) -> mpf:
    mantissa, exponent = ball.mid().man_exp()
    return mpf((int(mantissa), int(exponent)))


def widened(ball: arb, error: arb) -> arb:
    return ball + arb(0, error.abs_upper())
