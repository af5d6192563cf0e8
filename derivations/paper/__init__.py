"""The paper's statements and their derivations.

Zhu, Wong, Xu, Rao and Shin, "Fluid Antenna Systems Enabling 6G HRLLC With Port Switching Delay",
arXiv:2605.06275. Equations are named by their LaTeX labels.
"""

from collections.abc import Mapping
from types import MappingProxyType

from derivations.kernel import Derivation
from derivations.paper import (
    bler,
    dimensioning,
    distribution,
    high_snr_bler,
    high_snr_rate,
    ramp,
    rate,
    thresholds,
    truncation,
)

_PARTS = (
    distribution,
    truncation,
    ramp,
    bler,
    high_snr_bler,
    rate,
    high_snr_rate,
    thresholds,
    dimensioning,
)

DERIVATIONS: Mapping[str, Derivation] = MappingProxyType(
    {derivation.id: derivation for part in _PARTS for derivation in part.DERIVATIONS}
)

__all__ = ["DERIVATIONS"]
