"""The root of a falling function, as a ball on whose ends the function has opposite signs."""

from collections.abc import Callable

from flint import arb

from derivations.reference.precision import PrecisionError, aiming_at, tolerance, widened

Function = Callable[[arb], arb]

SEARCH_BITS = 80
MAX_STRIDES = 100
MAX_SECANT_STEPS = 30


def falling_root(function: Function, stride: float) -> arb | None:
    """The root, or None if there is none within `MAX_STRIDES` strides of zero.

    The ball is not finite if the working precision cannot confirm the change of sign.
    """
    with aiming_at(SEARCH_BITS):
        guess = _rough_root(lambda point: _rough(function(arb(point))), stride)
    if guess is None:
        return None
    root, doubt = _secant(function, arb(guess), arb(guess + stride * 2**-40))
    reach = (4 * doubt + tolerance()).abs_upper()
    if reach < stride and function(root - reach) > 0 > function(root + reach):
        return widened(root, reach)
    return arb.nan()


def _rough(value: arb) -> float:
    if not value.is_finite():
        raise PrecisionError("cannot search for a root at values this extreme; use a higher SNR")
    return float(value)


def _rough_root(function: Callable[[float], float], stride: float) -> float | None:
    # scipy.optimize is slow to import, and most evaluations find no root.
    from scipy.optimize import brentq

    ahead = function(0) > 0
    step = stride if ahead else -stride
    for count in range(MAX_STRIDES):
        if (function((count + 1) * step) > 0) != ahead:
            return brentq(function, count * step, (count + 1) * step, xtol=1e-14, disp=False)
    return None


def _secant(function: Function, old: arb, new: arb) -> tuple[arb, arb]:
    """Iterate until the value is lost in its own error; return the point and its likely error."""
    old_value, new_value = function(old), function(new)
    first_slope = (new_value - old_value) / (new - old)
    for _ in range(MAX_SECANT_STEPS):
        slope = (new_value - old_value) / (new - old)
        if new_value.contains(0) or slope.contains(0):
            break
        old, old_value = new, new_value
        new = (new - new_value.mid() / slope.mid()).mid()
        new_value = function(new)
    return new, new_value / first_slope
