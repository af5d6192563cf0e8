"""Recognising that sin(pi) is 0 and log(8)/log(2) is 3, which no ball can show."""

import sympy as sp
from flint import acb, arb, fmpq

from derivations.kernel.numeric.balls import Value, log2_size, tidy

PRECISION = 4096
_AGREEMENT_BITS = 3600
_LARGEST_ARGUMENT = 32  # erf(32) is the closest such call to an integer, at 2**-1483
_LARGEST_SIZE_BITS = 100


class Coincidences:
    """Takes a ball that holds an integer to a thousand digits for that integer.

    Near misses that close come from very large or very small numbers, as in erf(100). So it stops
    for good once it meets one.
    """

    def __init__(self) -> None:
        self._modest = True
        self._sizes: dict[sp.Basic, float] = {}

    def settle(self, expression: sp.Basic, value: Value) -> Value:
        arguments = expression.args if expression.is_Function else ()
        if expression.is_Pow:
            arguments = (expression.exp,)
        if any(2 ** self._sizes.get(argument, 0) > _LARGEST_ARGUMENT for argument in arguments):
            self._modest = False
        value = self.snap(value)
        size = log2_size(value)
        if abs(size) > _LARGEST_SIZE_BITS and not value == 0:  # noqa: SIM201 (a ball may be neither)
            self._modest = False
        self._sizes[expression] = min(size, _LARGEST_SIZE_BITS)
        return value

    def snap(self, value: Value) -> Value:
        if type(value) is fmpq or not self._modest:
            return value
        if type(value) is acb:
            return tidy(acb(self.snap(value.real), self.snap(value.imag)))
        if value.rad() < arb(2) ** -_AGREEMENT_BITS and value.contains_integer():
            return fmpq(value.unique_fmpz())
        return value
