"""The effective rank M, decided rigorously, and the powers of the modes that are kept."""

from fractions import Fraction
from functools import lru_cache
from itertools import accumulate

from flint import arb

from derivations.reference.correlation import (
    Correlation,
    Grid,
    correlation_of,
    eigenvalues,
    exact_energy,
)
from derivations.reference.link import Link
from derivations.reference.precision import (
    MARGINS,
    MAX_EXTRA_DIGITS,
    PrecisionError,
    aiming_at,
    goal_bits,
    rising,
    to_ball,
)


def effective_rank(link: Link) -> int:
    """The fewest modes that hold the share eta of the energy."""
    correlation = correlation_of(link)
    if isinstance(correlation, Grid) and link.aperture == 0:
        return 1  # all the ports are in one place
    if isinstance(correlation, Grid) and link.eta == 1:
        return link.ports  # plane waves are independent on distinct points, so J is definite
    for bits in rising(goal_bits()):
        rank = _decided_rank(correlation, link.eta * correlation.trace, bits)
        if rank is not None:
            return rank
    raise PrecisionError(
        f"cannot decide the rank at N = {link.ports}: an energy ratio equals eta "
        f"to {MAX_EXTRA_DIGITS} digits; change eta slightly"
    )


@lru_cache(maxsize=256)
def _decided_rank(correlation: Correlation, needed: Fraction, bits: int) -> int | None:
    with aiming_at(bits):
        threshold = to_ball(needed)
        for count, energy in enumerate(accumulate(eigenvalues(correlation, bits)[:-1]), start=1):
            if energy >= threshold:
                return count
            if not energy < threshold:
                exact = exact_energy(correlation, count)
                if exact is None:
                    return None
                if exact >= needed:
                    return count
    return correlation.ports


def resolved_powers(link: Link, count: int) -> list[arb]:
    """The `count` largest eigenvalues, each to the goal in relative terms."""
    correlation = correlation_of(link)
    for bits in rising(goal_bits()):
        powers = eigenvalues(correlation, bits)[:count]
        if powers[-1].rel_accuracy_bits() >= goal_bits():
            return powers
        # The eigenvalues of a grid fall at least geometrically, so some cases are hopeless early.
        seen = sum(not power.contains(0) for power in powers)
        if isinstance(correlation, Grid) and bits * count > 2 * seen * (goal_bits() + MARGINS[-1]):
            break
    raise PrecisionError(
        f"eigenvalue {count} of {link.ports} is zero or below 1e-{MAX_EXTRA_DIGITS}, "
        "and this result depends on it; keep fewer modes, as with an eta below 1"
    )


def bracketing_powers(link: Link, count: int) -> list[list[arb]]:
    """One spectrum that holds the true powers, or one below them and one above.

    Modes far too weak to matter then need not be resolved. Each certified metric is monotone in
    every power, so it provably lies between its values for the two.
    """
    if link.eta < 1:
        return [resolved_powers(link, count)]
    powers = eigenvalues(correlation_of(link), next(rising(goal_bits())))[:count]
    strong = [power for power in powers if power.rel_accuracy_bits() > 8]
    if len(strong) == count:
        return [powers]
    ceiling = powers[len(strong)].abs_upper()
    return [strong, strong + [ceiling] * (count - len(strong))]
