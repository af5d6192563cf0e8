"""The derived expressions by name, for the reference evaluators to lambdify.

Each is a side of a derivation, or the definition that a derivation starts from.
"""

import sympy as sp

from derivations.paper import (
    bler,
    definitions,
    dimensioning,
    distribution,
    high_snr_bler,
    high_snr_rate,
    ramp,
    rate,
    thresholds,
)
from derivations.paper.symbols import L, L_tot, M

_TABLE: dict[str, sp.Expr] = {
    # Quantities that other formulas mention by their symbol
    "jakes": definitions.JAKES,
    "L": definitions.BLOCKLENGTH,
    "chi": definitions.CHI,
    "G_a": definitions.ARRAY_GAIN,
    "theta": ramp.THETA,
    "beta": ramp.BETA,
    "delta_L": ramp.DELTA_L,
    "delta_H": ramp.DELTA_H,
    "K": high_snr_bler.CODING_PENALTY,
    "K_1": high_snr_bler.CODING_PENALTY.subs({M: 1, L: L_tot}),
    "K_M": high_snr_bler.CODING_PENALTY.subs(L, L_tot),
    "k": high_snr_bler.SENSITIVITY,
    "S_div": high_snr_rate.product_form.statement.lhs,
    "Rbar": rate.rate_product.statement.lhs,
    # Metrics, in the forms that do not cancel
    "cdf": distribution.cdf.statement.lhs,
    "pdf": distribution.pdf_product.statement.lhs,
    "bler": bler.product_form.statement.lhs,
    "bler-printed-product": bler.printed_product_form.statement.lhs,
    "bler-exact": high_snr_bler.EXACT_BLER,
    "bler-asymptotic": high_snr_bler.ASYMPTOTE,
    "capacity": rate.capacity_product.statement.lhs,
    "rate": rate.rate_product.statement.lhs,
    "rate-exact": rate.true_dispersion.statement.lhs,
    "rate-asymptotic": thresholds.RATE_ASYMPTOTE,
    "effective-rate": dimensioning.EFFECTIVE_RATE,
    "energy-efficiency": dimensioning.efficiency.statement.rhs,
    "tau-rate": thresholds.TAU_RATE,
    "tau-rate-printed": thresholds.TAU_RATE_PRINTED,
    "tau-bler": thresholds.TAU_BLER,
    # The paper's subset sums
    "cdf-sum": distribution.cdf.statement.rhs,
    "pdf-sum": distribution.pdf.statement.rhs,
    "bler-sum": bler.theorem.statement.rhs,
    "bler-printed": bler.as_printed.statement.rhs,
    "capacity-sum": rate.capacity.statement.rhs,
    "S_div-sum": high_snr_rate.product_form.statement.rhs,
}


def formula(name: str) -> sp.Expr:
    """The derived expression. A free symbol is an input, or stands for the formula of its name."""
    if name not in _TABLE:
        raise ValueError(f"no formula {name!r}; choose from {', '.join(_TABLE)}")
    return _TABLE[name]
