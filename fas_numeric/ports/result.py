"""What a sampled metric returns."""

from dataclasses import dataclass

import numpy as np


class SamplingWarning(UserWarning):
    """A sampled value is less accurate than was asked."""


@dataclass(frozen=True)
class Estimate:
    """A sampled metric; `value` and `standard_error` are shaped like the SNRs asked for.

    `samples` counts the draws for the whole curve, and `converged` says whether every point
    reached the relative error. `bias_bound` is the largest share of any value that the modes
    lost to rounding could take off it.
    """

    value: np.ndarray
    standard_error: np.ndarray
    samples: int
    converged: bool
    bias_bound: float = 0.0
