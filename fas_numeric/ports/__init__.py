"""The physical channel: the best of N correlated ports, by sampling."""

from fas_numeric.ports.estimation import estimate
from fas_numeric.ports.result import Estimate, SamplingWarning

__all__ = ["Estimate", "SamplingWarning", "estimate"]
