"""The physical channel near a BLER of 1e-9, against plain Monte Carlo."""

import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.timing import Row, cpu_seconds
from fas_numeric import Link, SamplingWarning, estimate
from fas_numeric.coding import Code, true_q_rule

RELATIVE_ERROR = 0.01
TIMED_SAMPLES = 500_000

# Apertures, and the SNR in dB at which 50 ports have a BLER near 1e-9.
CASES = ((2, 11.6), (5, 4.1))


def run() -> Iterator[Row]:
    for aperture, snr_db in CASES:
        link = Link(50, aperture=aperture)
        rare_event = partial(estimate, "bler-exact", link, snr_db, relative_error=RELATIVE_ERROR)
        bler = float(rare_event().value)
        yield Row(
            job=f"ports' BLER of {bler:.1e} to 1%, N=50, W={aperture}",
            baseline="plain Monte Carlo, projected from its measured sample rate",
            measured=cpu_seconds(rare_event),
            baseline_measured=_plain_samples(link, snr_db, bler) * _seconds_a_sample(link, snr_db),
            goal=1e6,
        )


def _seconds_a_sample(link: Link, snr_db: float) -> float:
    plain = partial(estimate, "bler-exact", link, snr_db, method="plain", max_samples=TIMED_SAMPLES)
    with warnings.catch_warnings(action="ignore", category=SamplingWarning):
        return cpu_seconds(plain) / TIMED_SAMPLES


def _plain_samples(link: Link, snr_db: float, bler: float) -> float:
    """The samples that averaging Q needs: E[Q^2] / (error * BLER)^2, fewer than counting errors.

    Q^2 is the chance that the SNR is below both of two random thresholds, so below the lower.
    """
    code = Code(link.bits, link.length)
    offsets, log_weights = true_q_rule(code, link.ports)
    weights = np.exp(log_weights)
    of_lower = 2 * weights * (1 - np.cumsum(weights) + weights / 2)
    thresholds = np.exp(code.log_threshold + offsets)
    outages = estimate("cdf", link, snr_db, at=thresholds, relative_error=0.05).value
    return float(of_lower @ outages) / (RELATIVE_ERROR * bler) ** 2
