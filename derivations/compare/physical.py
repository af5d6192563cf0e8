"""Sampled values, such as those of the physical ports, in place of the reference."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import ndtri

from derivations.compare.model import Model
from derivations.compare.tolerance import Band, Tolerance
from fas_numeric import Estimate, estimate


def sampled_band(
    model: Model, snr_db: np.ndarray, tolerance: Tolerance, sampling: Mapping[str, Any]
) -> tuple[Band, str]:
    """The tolerance around an estimate, widened by its own error, and a note on both."""
    estimates: list[Estimate] = []

    def predict(points: np.ndarray) -> np.ndarray:
        estimates.append(estimate(model.metric, model.link, points, at=model.at, **sampling))
        return estimates[-1].value

    band = tolerance.band(predict, snr_db)
    (result,) = estimates  # One call covers the SNR tolerance too, as rows of an array.
    errors = np.atleast_2d(result.standard_error).max(axis=0)
    if not result.converged:
        raise ArithmeticError("the estimate is too rough to compare with; raise --max-samples")
    deviations = -ndtri(tolerance.false_alarm / 2)
    note = (
        f"Compared with {result.samples:,} samples of the {sampling.get('channel', 'ports')}, "
        f"allowing {deviations:.1f} of their standard errors."
    )
    return band.widened(deviations * errors), note
