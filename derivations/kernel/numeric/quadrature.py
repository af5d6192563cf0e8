"""Integration over the whole real line of a function that is smooth there.

Every range is mapped to the line so that u is the logarithm of the distance to an end. A survey
finds where the mass lies, or that the integral diverges. The trapezoid rule after u = c + w sinh(s)
then converges double-exponentially; where it does not, adaptive Gauss-Legendre takes over.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, pairwise

from flint import arb, ctx

from derivations.kernel.numeric.balls import (
    NAN,
    Function,
    Value,
    log2_size,
    precision,
    sharpen,
    target_bits,
    tolerance,
    widen,
)
from derivations.kernel.numeric.outcomes import UnresolvedError
from derivations.kernel.numeric.survey import Survey

_SLACK_BITS = 10  # a node may be this much less accurate than the target
_TRAPEZOID_LEVELS = 7
_MOST_PANELS = 2000


def integrate_line(function: Function, survey: Survey, *, careful: bool) -> Value:
    if survey.mass.is_zero():
        return widen(arb(0), survey.noise)
    integrand = _Integrand(function, survey.mass * tolerance())
    result = _trapezoid(integrand, survey, careful)
    if result is None:
        result = _adaptive(integrand, survey.panel_edges())
    return result


@dataclass(frozen=True)
class _Integrand:
    function: Function
    negligible: arb

    def weighted(self, u: arb, weight: arb) -> Value:
        u = u.mid()
        floor = self.negligible * 2**_SLACK_BITS
        return sharpen(lambda: self.function(u) * weight, target_bits() - _SLACK_BITS, floor)


def _trapezoid(integrand: _Integrand, survey: Survey, careful: bool) -> Value | None:
    # The nodes move with the precision, so that a second look shares none with the first.
    stretch = 1 + ctx.prec * (5**0.5 - 1) / 2 % 1 / 4
    centre, width = arb(survey.centre) + survey.width * (stretch - 1), arb(survey.width * stretch)
    reach = [math.asinh(abs(float(end - centre)) / float(width)) for end in survey.extent]
    step = arb(100) / target_bits()

    def node(s: arb) -> Value:
        sinh, cosh = s.sinh_cosh()
        return integrand.weighted(centre + width * sinh, width * cosh)

    def side(direction: int, first: int, stride: int) -> Iterator[Value]:
        needed = reach[direction > 0] / float(step)
        for k in count(first, stride):
            term = node(step * (direction * k))
            if k > needed + 1 and not term.is_finite():
                return
            yield term
            if not term.is_finite() or (k > needed and term.abs_lower() <= integrand.negligible):
                return
            if k * step > ctx.prec:
                yield NAN
                return

    terms = [node(arb(0)), *side(1, 1, 1), *side(-1, 1, 1)]
    estimate, mass = step * sum(terms), step * sum(map(abs, terms))
    previous_change = 0.0
    for _ in range(_TRAPEZOID_LEVELS):
        step /= 2
        terms = [*side(1, 1, 2), *side(-1, 1, 2)]
        refined, mass = estimate / 2 + step * sum(terms), mass / 2 + step * sum(map(abs, terms))
        if not refined.is_finite():
            raise UnresolvedError("the integrand cannot be evaluated throughout its range")
        gap, estimate = refined - estimate, refined
        change = log2_size(gap.abs_lower()) - log2_size(mass)
        # Once the digits double at each level, the last level is better than its change shows.
        doubling = not careful and change < 1.7 * previous_change < -30
        if change * (1.5 if doubling else 1) < -target_bits():
            return widen(estimate, 4 * (mass * tolerance() + integrand.negligible))
        previous_change = change
    return None


@lru_cache(maxsize=64)
def _legendre(order: int, bits: int) -> list[tuple[arb, arb]]:
    with precision(bits):
        return [arb.legendre_p_root(order, k, weight=True) for k in range(order)]


def gauss(function: Function, low: Value, high: Value, order: int) -> tuple[Value, arb]:
    """The Gauss-Legendre estimates of the integrals of the function and of its magnitude."""
    middle, half = (low + high) / 2, (high - low) / 2
    terms = [weight * function(middle + half * x) for x, weight in _legendre(order, ctx.prec)]
    return half * sum(terms), abs(half) * sum(map(abs, terms))


def _adaptive(integrand: _Integrand, edges: list[arb]) -> Value:
    order, serial = target_bits() // 5, count()

    def rule(low: arb, high: arb) -> Value:
        return gauss(lambda u: integrand.weighted(u, high - low), low, high, order)[0] / (
            high - low
        )

    def halved(low: arb, high: arb, whole: Value) -> tuple:
        middle = ((low + high) / 2).mid()
        left, right = rule(low, middle), rule(middle, high)
        if not (left + right).is_finite():
            raise UnresolvedError("the integrand cannot be evaluated throughout its range")
        error = (left + right - whole).abs_lower()
        return -log2_size(error), next(serial), (low, middle, left), (middle, high, right)

    panels = [halved(low, high, rule(low, high)) for low, high in pairwise(edges)]
    heapq.heapify(panels)
    while -panels[0][0] > log2_size(integrand.negligible):
        _, _, left, right = heapq.heappop(panels)
        if len(panels) > _MOST_PANELS or left[1] - left[0] < tolerance() / 2**16:
            raise UnresolvedError("the quadrature does not converge")
        heapq.heappush(panels, halved(*left))
        heapq.heappush(panels, halved(*right))
    total = sum(left[2] + right[2] for _, _, left, right in panels)
    return widen(total, integrand.negligible * (len(panels) + 4))
