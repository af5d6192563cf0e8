"""The gains h = A z of a channel, with z standard complex normal."""

import math
from dataclasses import dataclass

import numpy as np

from fas_numeric.link import Link
from fas_numeric.spectrum import ROUNDING, correlation_matrix, modes

# The bias bound allows for the dropped modes being larger than it assumes this often.
_EXCEPTIONS = 1e-5


@dataclass(frozen=True)
class Channel:
    """`factor` is A, ports by modes.

    `lost_power` is the most power that rounding took from any port. `mode_error` is the sum of
    the eigenvalues' relative errors, which is infinite if some were dropped.
    """

    factor: np.ndarray
    lost_power: float = 0.0
    mode_error: float = 0.0

    @property
    def rank(self) -> int:
        return self.factor.shape[1]

    @property
    def powers(self) -> np.ndarray:
        return squared(self.factor).sum(axis=1)

    def bias_bound(self, level: float) -> float:
        """The largest share by which the lost modes can lower F = P(max |h_n|^2 < level).

        They cannot raise it (Anderson's inequality). While they stay below a margin at every
        port, they at worst shrink the discs by it, and F(c^2 t) >= c^(2 rank) F(t) for c < 1.
        """
        margin = math.sqrt(self.lost_power * math.log(len(self.factor) / _EXCEPTIONS) / level)
        kept = max(1 - margin, 0) ** (2 * self.rank) * (1 - _EXCEPTIONS)
        return min(1 - kept, self.mode_error)


def port_channel(link: Link) -> Channel:
    """The physical ports, with every mode that float64 can tell from zero."""
    covariance = correlation_matrix(link)
    # Scaling to unit powers keeps a weak port's modes apart from a strong port's rounding.
    amplitudes = np.sqrt(covariance.diagonal().real)
    eigenvalues, vectors = np.linalg.eigh(covariance / np.outer(amplitudes, amplitudes))
    noise = max(4 * ROUNDING * eigenvalues[-1], -2 * eigenvalues[0])
    kept = eigenvalues > noise
    lost = squared(vectors[:, ~kept]) @ np.abs(eigenvalues[~kept]) + ROUNDING
    return Channel(
        factor=amplitudes[:, None] * (vectors[:, kept] * np.sqrt(eigenvalues[kept]))[:, ::-1],
        lost_power=float(np.max(lost * amplitudes**2)),
        mode_error=float(np.sum(noise / eigenvalues)) if kept.all() else math.inf,
    )


def mode_channel(link: Link) -> Channel:
    """The paper's model: M independent modes in place of the ports."""
    return Channel(np.diag(np.sqrt(modes(link))))


def squared(values: np.ndarray) -> np.ndarray:
    """The squared modulus."""
    return np.abs(values) ** 2


def product(matrix: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """`matrix @ draws` for complex draws, at half the cost if the matrix is real."""
    if np.iscomplexobj(matrix):
        return matrix @ draws
    return (matrix @ draws.view(float)).view(complex)
