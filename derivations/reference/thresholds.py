"""The conditions on the delay thresholds, and the exact crossings with one fixed antenna (FPA)."""

import warnings
from fractions import Fraction

from flint import arb

from derivations.paper import formulas
from derivations.paper import symbols as s
from derivations.reference.decimals import Value
from derivations.reference.evaluator import Evaluator, Inputs
from derivations.reference.inputs import shown
from derivations.reference.link import Link
from derivations.reference.modes import resolved_powers
from derivations.reference.precision import PrecisionError, aiming_at, to_ball
from derivations.reference.problem import Problem
from derivations.reference.roots import SEARCH_BITS, falling_root

# The metric whose crossing with the FPA's each exact threshold is.
CROSSINGS = {"tau-rate-exact": "rate-exact", "tau-bler-exact": "bler-exact"}

_CERTAIN_LOSS = 1 - Fraction(1, 10**12)


class ThresholdWarning(UserWarning):
    """A delay threshold is negative, or lies where its formula does not hold."""


def threshold(metric: str, link: Link, given: Inputs) -> arb:
    """A ball around one of the thresholds."""
    if metric.startswith("tau-rate"):
        _check_rate_crossing(metric, link, given)
    if metric in CROSSINGS:
        ball = _crossing(CROSSINGS[metric], link, given)
    else:
        ball = Problem.of(metric, link).value(given)
    # No precision shows that a ball is zero, but the FPA ties with itself at no delay.
    return arb(0) if ball.is_finite() and ball.contains(0) and _is_fixed_antenna(link) else ball


def warn_if_unusable(metric: str, link: Link, delay: Value) -> None:
    if delay.value < 0:
        _warn(f"{metric} is negative: by this measure the fixed antenna wins even with no delay")
    if delay.value > float((link.total_length - link.min_length) / link.ports):
        _warn(
            f"{metric} leaves L(N) below L_min = {shown(link.min_length)}, where the normal "
            "approximation may be poor; (L_tot - L_min)/N is then the usable limit"
        )


def _crossing(metric: str, link: Link, given: Inputs) -> arb:
    problem = Problem.of(metric, link)
    benchmark = _fixed_antenna(metric, link, given)
    if metric == "bler-exact" and not benchmark < to_ball(_CERTAIN_LOSS):
        raise PrecisionError(
            "the fixed antenna's BLER is within 1e-12 of 1, too near to place the crossing; "
            "use a higher SNR"
        )

    def delay(log_share: arb) -> arb:
        """The delay that leaves L(N) = L_tot exp(log_share)."""
        return -to_ball(link.total_length / link.ports) * log_share.expm1()

    def shortfall(log_share: arb) -> arb:
        value = problem.ball({**given, s.tau: delay(log_share)})
        return (value / benchmark).log() if metric == "bler-exact" else benchmark - value

    root = falling_root(shortfall, stride=0.5)
    if root is None:
        raise PrecisionError(f"{metric} meets the fixed antenna's at no practical blocklength")
    return delay(root)


def _check_rate_crossing(metric: str, link: Link, given: Inputs) -> None:
    """Psi > 0 says that the ports would beat the FPA if they paid nothing for a finite block."""
    if link.epsilon >= Fraction(1, 2):
        raise ValueError(
            "epsilon must be below 0.5 for a rate threshold: above it, short blocks cost no rate"
        )
    rate = CROSSINGS.get(metric, "rate-asymptotic")
    given = {s.snr: arb(1), **given, s.tau: arb(0)}
    with aiming_at(SEARCH_BITS):
        unpenalised = Problem.of(rate, link).ball({**given, s.epsilon: arb(0.5)})
        lead = unpenalised - _fixed_antenna(rate, link, given)
    if metric == "tau-rate-printed":
        # The printed threshold takes the FPA's S_div to be zero.
        if lead + _fixed_antenna("S_div", link, given) <= 0:
            _warn("tau-rate-printed is no threshold where Psi <= 0; use tau-rate")
    elif lead <= 0:
        raise ValueError(
            "no rate threshold exists, as Psi <= 0: one fixed antenna of unit power beats these "
            "ports at every blocklength; check the port powers"
        )


def _fixed_antenna(metric: str, link: Link, given: Inputs) -> arb:
    inputs = {**given, s.N: arb(1), s.tau: arb(0)}
    return Evaluator(link, [arb(1)], inputs).ball(formulas.formula(metric))


def _is_fixed_antenna(link: Link) -> bool:
    return link.ports == 1 and resolved_powers(link, 1) == [1]


def _warn(message: str) -> None:
    warnings.warn(message, ThresholdWarning, stacklevel=1)
