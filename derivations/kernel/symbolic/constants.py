"""The sign of a constant, from its numerical value."""

import sympy as sp

from derivations.kernel.functions import Q, Qinv
from derivations.kernel.symbolic.binders import BINDERS
from derivations.kernel.symbolic.sign_rules import ANY, Signs

DIGITS = (60, 120)
AGREEMENT = sp.Rational(1, 10**30)


def constant_sign(constant: sp.Expr) -> Signs:
    """A strict sign if two precisions agree on the value; rounding noise around zero does not."""
    if constant.has(*BINDERS, sp.Derivative, sp.floor, sp.ceiling, sp.sign):
        return ANY
    constant = constant.replace(Q, lambda z: sp.erfc(z / sp.sqrt(2)) / 2)
    constant = constant.replace(Qinv, lambda p: sp.sqrt(2) * sp.erfinv(1 - 2 * p))
    try:
        coarse, fine = (constant.evalf(digits, strict=True) for digits in DIGITS)
    except (ArithmeticError, ValueError):
        return ANY
    if coarse.is_Float and fine.is_Float and abs(coarse - fine) < AGREEMENT * abs(fine):
        return frozenset({1 if fine > 0 else -1})
    return ANY
