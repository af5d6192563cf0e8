"""Evaluate derived formulas at one point, at the working precision."""

from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import arb
from mpmath import mpf

from derivations.paper import formulas
from derivations.paper import symbols as s
from derivations.reference import quadrature
from derivations.reference.lambdify import ARB, MPMATH, POWERS, lambdified
from derivations.reference.link import Link
from derivations.reference.precision import midpoint, to_ball

LINK_FIELDS = {
    s.N: "ports",
    s.W: "aperture",
    s.L_tot: "total_length",
    s.L_min: "min_length",
    s.tau: "delay",
    s.D: "bits",
    s.epsilon: "epsilon",
    s.eta: "eta",
    s.P_scan: "scan_power",
    s.P_active: "active_power",
}
INPUTS = {*LINK_FIELDS, s.M, POWERS, s.snr, s.x}

Inputs = dict[sp.Symbol, arb]


def inputs_of(expression: sp.Expr) -> set[sp.Symbol]:
    """The inputs that the expression depends on, through all the formulas that it names."""
    found: set[sp.Symbol] = set()
    for argument in lambdified(expression, ARB)[1]:
        if isinstance(argument, sp.Integral):
            ((variable, lower, upper),) = argument.limits
            found |= (inputs_of(argument.function) - {variable}) | inputs_of(lower)
            found |= inputs_of(upper) if upper != sp.oo else set()
        else:
            found |= {argument} if argument in INPUTS else inputs_of(_definition(argument))
    return found


def _definition(symbol: sp.Symbol) -> sp.Expr:
    return formulas.formula(symbol.name)


class Evaluator:
    """Gives an expression's value in mpmath, and a ball around it in Arb.

    `given` holds the SNR and the CDF's argument, and may override any other symbol. Integrands
    always run in Arb, which is some ten times faster, so both arithmetics share the integrals.
    """

    def __init__(self, link: Link, powers: list[arb], given: Inputs) -> None:
        self.link, self.powers, self.given = link, powers, given
        self._balls: dict[sp.Expr, Any] = {
            **{symbol: to_ball(getattr(link, name)) for symbol, name in LINK_FIELDS.items()},
            s.M: len(powers),
            POWERS: powers,
            **given,
        }

    def ball(self, expression: sp.Expr) -> arb:
        function, arguments = lambdified(expression, ARB)
        return function(*map(self._ball_of, arguments))

    def value(self, expression: sp.Expr) -> mpf:
        function, arguments = lambdified(expression, MPMATH)
        return function(*map(self._value_of, arguments))

    def integral(self, integral: sp.Integral) -> arb:
        ((variable, lower, upper),) = integral.limits
        integrand = self.function(integral.function, variable)
        if upper == sp.oo:
            return quadrature.to_infinity(integrand, self.ball(lower), *self._scales(integral))
        return quadrature.over_interval(integrand, self.ball(lower), self.ball(upper))

    def function(self, expression: sp.Expr, variable: sp.Symbol) -> Callable[[Any], Any]:
        """The expression as a function of one variable, for real or complex balls."""
        function, arguments = lambdified(expression, ARB)
        values = [None if name == variable else self._ball_of(name) for name in arguments]
        return lambda point: function(*[point if value is None else value for value in values])

    def _ball_of(self, argument: sp.Expr) -> Any:
        if argument not in self._balls:
            if isinstance(argument, sp.Integral):
                self._balls[argument] = self.integral(argument)
            else:
                self._balls[argument] = self.ball(_definition(argument))
        return self._balls[argument]

    def _value_of(self, argument: sp.Expr) -> Any:
        if argument == s.M:
            return len(self.powers)
        if argument == POWERS:
            return [midpoint(power) for power in self.powers]
        if isinstance(argument, sp.Integral) or argument in INPUTS or argument in self.given:
            return midpoint(self._ball_of(argument))
        return self.value(_definition(argument))

    def _scales(self, integral: sp.Integral) -> tuple[arb, arb]:
        """The range of x in which the model's integrands change: the modes' SNRs, and 1."""
        gain = self._balls[s.snr] if integral.has(s.snr) else 1
        strongest = (self.powers[0] * gain).mid()
        weakest = (self.powers[-1] * gain).mid().max(strongest / 2**20)
        return weakest.min(1).mid(), strongest.max(1).mid()
