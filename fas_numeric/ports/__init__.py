"""The physical channel: the best of N correlated ports, by sampling."""

from fas_numeric.ports.estimation import estimate
from fas_numeric.ports.model_error import model_warning
from fas_numeric.ports.result import Estimate, SamplingWarning

__all__ = ["Estimate", "SamplingWarning", "estimate", "model_warning"]
