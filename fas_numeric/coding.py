"""The finite-blocklength code, seen as a random SNR threshold X.

A block fails when the SNR is below X, so the average BLER is E[F(X)]. For the linearised Q,
X is uniform on the ramp. For the true Q, the score z(X) = (C - R) / sqrt(V / L) is standard
normal. Both rules work in s = ln(X / theta), which neither cancels nor overflows.
"""

import math
from typing import NamedTuple

import numpy as np

from fas_numeric.arrays import log_sum_exp
from fas_numeric.distribution import NEGLIGIBLE, rise_width

MAX_NODES = 200_000

_BITS_PER_DB = math.log2(10) / 10
_PANEL_NODES, _PANEL_WEIGHTS = np.polynomial.legendre.leggauss(12)
# One panel integrates exp(s) to rounding error over this range of s.
_PANEL_REACH = 8.0


class Code(NamedTuple):
    """D bits in L channel uses."""

    bits: float
    length: float

    @property
    def nats(self) -> float:
        """The code rate, in nats per channel use."""
        return self.bits / self.length * math.log(2)

    @property
    def log_threshold(self) -> float:
        """ln theta, where theta = 2^(D/L) - 1."""
        return self.nats + math.log(-math.expm1(-self.nats))

    def level(self, snr_db: np.ndarray) -> np.ndarray:
        """ln(theta / SNR). The two large parts are subtracted first, which rounds least."""
        shortfall = self.bits / self.length - snr_db * _BITS_PER_DB
        return shortfall * math.log(2) + math.log(-math.expm1(-self.nats))

    @property
    def half_ramp(self) -> float:
        """1 / (2 beta theta): the ramp runs from theta (1 - this) to theta (1 + this)."""
        return math.sqrt(math.pi / (2 * self.length * math.tanh(self.nats / 2)))


class Rule(NamedTuple):
    """E[f(X)] is the sum of exp(log_weights) f(theta exp(offsets))."""

    offsets: np.ndarray
    log_weights: np.ndarray


def ramp_rule(code: Code, rank: int) -> Rule:
    """X on the ramp, with its lower end clamped at 0, for a CDF of this rank."""
    half = code.half_ramp
    top = math.log1p(half)
    span = min(top - math.log1p(-half), NEGLIGIBLE) if half < 1 else NEGLIGIBLE
    return _panels(code, top, span, rank, steepest=rank)


def overhang_rule(code: Code, rank: int) -> Rule:
    """-X on the part of the ramp below 0, where the printed CDF grows exponentially."""
    return _panels(code, math.log(code.half_ramp - 1), NEGLIGIBLE, rank, steepest=rank + 1000)


def _panels(code: Code, top: float, span: float, rank: int, *, steepest: float) -> Rule:
    """Gauss-Legendre panels down from `top`; they widen as their share of the integral falls."""
    depths = [0.0]
    while (depth := depths[-1]) < span:
        for_slope = max(_PANEL_REACH / (steepest + 1), depth)
        for_rise = 1.2 * rise_width(rank) * (1 + depth / 12)
        depths.append(min(depth + min(for_slope, for_rise), span))
    edges = np.array(depths)[:, None]
    halves = (edges[1:] - edges[:-1]) / 2
    offsets = (top - edges[:-1] - halves * (1 + _PANEL_NODES)).ravel()
    weights = (halves * _PANEL_WEIGHTS).ravel() / (2 * code.half_ramp)
    return Rule(offsets, offsets + np.log(weights))


def true_q_rule(code: Code, rank: int) -> Rule:
    """X with a standard normal score, by the trapezoid rule, for a CDF of this rank."""
    score_slope_squared = code.length * math.tanh(code.nats / 2)
    step = 1 / math.sqrt(2.2 * score_slope_squared + 5 * rank + 25)
    reach = 32
    while 2 * reach < MAX_NODES:
        offsets = step * np.arange(-reach, reach + 1)
        log_density = _log_density(code, offsets)
        # F grows at most like x^M, so the two extremes mark out every node that can matter.
        tilted = log_density + rank * offsets
        matters = (log_density > log_density.max() - NEGLIGIBLE) | (
            tilted > tilted.max() - NEGLIGIBLE
        )
        if not (matters[0] or matters[-1]):
            first, last = np.flatnonzero(matters)[[0, -1]]
            kept = slice(first, last + 1)
            return Rule(offsets[kept], log_density[kept] - log_sum_exp(log_density))
        reach *= 2
    raise FloatingPointError(
        f"a block of {code.length:g} channel uses is too short to average over; use a longer one"
    )


def log_coding_penalty(code: Code, rank: int) -> float:
    """ln K(M, L) of Corollary 1, which is ln E[X^M] with the true Q."""
    return rank * code.log_threshold + log_moment(code, rank)


def log_moment(code: Code, rank: int) -> float:
    """ln E[(X / theta)^M] with the true Q."""
    offsets, log_weights = true_q_rule(code, rank)
    return float(log_sum_exp(log_weights + rank * offsets))


def sensitivity(code: Code, rank: int) -> float:
    """k = -d ln K / d ln L at fixed D, by differentiating under the integral."""
    offsets, log_weights = true_q_rule(code, rank)
    tilted = log_weights + rank * offsets
    capacity, _, dispersion, slope = _score_parts(code, offsets)
    # At a fixed score, -ds / d ln L is (dz / d ln L) / (dz / ds).
    drift = (capacity + code.nats) / (2 * np.sqrt(dispersion) * slope)
    return rank * float(np.exp(tilted - log_sum_exp(tilted)) @ drift)


@np.errstate(all="ignore")
def _log_density(code: Code, offsets: np.ndarray) -> np.ndarray:
    """The log density of s, up to a constant."""
    _, margin, dispersion, slope = _score_parts(code, offsets)
    values = np.log(slope) - code.length * margin**2 / (2 * dispersion)
    return np.where(dispersion > 1e-200, values, -math.inf)


@np.errstate(all="ignore")
def _score_parts(code: Code, offsets: np.ndarray) -> tuple[np.ndarray, ...]:
    """C, C - R and V in nats, and the slope in s of (C - R) / sqrt(V)."""
    capacity = np.logaddexp(0, code.log_threshold + offsets)
    near_margin = np.log1p(-math.expm1(-code.nats) * np.expm1(offsets))
    far_margin = np.logaddexp(-code.nats, math.log(-math.expm1(-code.nats)) + offsets)
    # The far form cancels near the threshold and at low rates; the near form overflows.
    is_near = (offsets < 700) & (near_margin > -1)
    margin = np.where(is_near, near_margin, far_margin)
    dispersion = -np.expm1(-2 * capacity)
    by_capacity = (1 - margin * np.exp(-2 * capacity) / dispersion) / np.sqrt(dispersion)
    return capacity, margin, dispersion, by_capacity * -np.expm1(-capacity)
