"""Integrals with proved error bounds, for enclosures."""

import sympy as sp
from flint import acb, arb

from derivations.reference.evaluator import Evaluator
from derivations.reference.precision import PrecisionError, aiming_at, goal_bits, tolerance, widened


class RigorousEvaluator(Evaluator):
    """An evaluator whose balls are proved to hold the true value, or which refuses."""

    def integral(self, integral: sp.Integral) -> arb:
        ((variable, lower, upper),) = integral.limits
        if not _is_meromorphic(integral.function, variable):
            raise PrecisionError("cannot certify an integrand that may have branch cuts")
        # The estimate only sets the tolerance: were it wrong, the ball would be wide, not wrong.
        with aiming_at(goal_bits() // 4):
            size = Evaluator(self.link, self.powers, self.given).integral(integral).abs_upper()
        allowed = (size * tolerance()).abs_upper()
        if not allowed.is_finite():
            return arb.nan()
        if upper == sp.oo:
            end, tail = self._cut_off(integral, allowed)
        else:
            end, tail = self.ball(upper), arb(0)
        integrand = self.function(integral.function, variable)
        # Arb's `analytic` flag may be ignored here: at a pole the ball is not finite anyway.
        body = acb.integral(
            lambda z, _: acb(integrand(z.real if z.imag.is_zero() else z)),
            self.ball(lower),
            end,
            rel_tol=tolerance(),
            abs_tol=allowed,
        )
        return widened(body.real, tail)

    def _cut_off(self, integral: sp.Integral, allowed: arb) -> tuple[arb, arb]:
        """A point beyond which the integral is at most `allowed`, and that bound."""
        (x,) = integral.variables
        rate, limits, factor = _survival_form(integral)
        # The bound below needs positive rates, which is to say that |r| + r is never zero.
        if not self.ball(sp.Product(abs(rate) + rate, limits)) > 0:
            raise PrecisionError("cannot certify the tail of an integrand that may not decay")
        # 1 - prod(1 - a) <= sum(a) for a in [0, 1], and 1/(1 + x) <= 1 for x >= 0.
        bound = factor * sp.Sum(sp.exp(-rate * x) / rate, limits)
        end = (1 / self.ball(sp.Sum(rate, limits))).abs_upper()
        while True:
            tail = self.function(bound, x)(end).abs_upper()
            if not tail > allowed or not tail.is_finite():
                return end, tail
            end *= 2


def _is_meromorphic(expression: sp.Expr, variable: sp.Symbol) -> bool:
    if expression == variable or not expression.has(variable):
        return True
    if isinstance(expression, sp.Sum | sp.Product):
        return _is_meromorphic(expression.function, variable)
    if isinstance(expression, sp.Pow):
        return bool(expression.exp.is_Integer) and _is_meromorphic(expression.base, variable)
    return isinstance(expression, sp.Add | sp.Mul | sp.exp) and all(
        _is_meromorphic(argument, variable) for argument in expression.args
    )


def _survival_form(integral: sp.Integral) -> tuple[sp.Expr, sp.Tuple, sp.Expr]:
    """Match the integrand with factor * (1 - prod(1 - exp(-rate x))) / (1 + x)."""
    (x,) = integral.variables
    for product in integral.function.atoms(sp.Product):
        cdf, decay = sp.Dummy("cdf"), 1 - product.function
        factor = sp.cancel(integral.function.xreplace({product: cdf}) * (1 + x) / (1 - cdf))
        if isinstance(decay, sp.exp) and not factor.has(x, cdf) and len(product.limits) == 1:
            rate = -decay.exp / x
            if not rate.has(x):
                return rate, product.limits[0], factor
    raise PrecisionError("cannot certify this integral: no bound is known for its tail")
