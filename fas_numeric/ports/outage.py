"""Weighted draws of the channel given an outage: every port below one level.

The draws come from a Gaussian narrowed to fit the outage. Only their direction is kept,
and the length is integrated exactly. With many modes no Gaussian fits well, so the ports are
then met in stages, and after each the draws that still look like an outage are resampled.
"""

import math
from dataclasses import dataclass

import numpy as np

from fas_numeric.ports.channel import Channel, product, squared
from fas_numeric.ports.radius import log_radial_mass

# These affect only the variance, never the mean.
_FITTING_STEPS = 4
_MODES_PER_STAGE = 2.5
_MODES_IN_LAST_STAGE = 4
_STAGE_BLUR = 0.5  # the part of its ports' gain that a stage leaves open, times the rank


@dataclass(frozen=True)
class _Stage:
    """Some ports, as far as the leading coordinates of a draw fix them."""

    gains: np.ndarray
    tilts: np.ndarray


class OutageSampler:
    """Turns standard complex normals into weighted directions of the outage at `level`."""

    def __init__(self, channel: Channel, level: float) -> None:
        self.ports, self.rank = channel.factor.shape
        self.level = level
        tilts = _fit_tilts(channel, level)
        _, strengths, rotation = np.linalg.svd(
            np.sqrt(tilts)[:, None] * channel.factor, full_matrices=False
        )
        shrinkage = 1 / np.sqrt(1 + strengths**2)
        gains = channel.factor @ rotation.conj().T * shrinkage
        self.stages, basis = _plan_stages(gains, tilts, _STAGE_BLUR * math.sqrt(level) / self.rank)
        self._gains = gains @ basis
        self._modes = shrinkage[:, None] * basis
        self._log_volume = 2 * float(np.log(shrinkage).sum())

    def directions(
        self, draws: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """For each draw, its log weight and its peak max |h_n|^2 / |z|^2. Overwrites `draws`.

        The mean weight is an unbiased estimate of the outage probability.
        """
        log_survival, untilted, staged_peak = self._pass_stages(draws, rng)
        energy = squared(product(self._modes, draws)).sum(axis=0)
        peak = squared(product(self._gains, draws)).max(axis=0)
        wanted = log_radial_mass(self.rank, energy, self.level / peak)
        with np.errstate(divide="ignore"):
            reach = self.level / staged_peak
        drawn = log_radial_mass(self.rank, squared(draws).sum(axis=0) - untilted, reach)
        return self._log_volume + log_survival + wanted - drawn, peak / energy

    def _pass_stages(
        self, draws: np.ndarray, rng: np.random.Generator
    ) -> tuple[float, np.ndarray, np.ndarray]:
        """Trade each stage's tilts for its true constraint, resampling `draws` in place."""
        log_survival = 0.0
        untilted, peak = np.zeros((2, draws.shape[1]))
        for stage in self.stages:
            fixed = draws[: stage.gains.shape[1]]
            powers = squared(product(stage.gains, fixed))
            tilt, highest = stage.tilts @ powers, powers.max(axis=0)
            weights = np.exp(np.where(highest < self.level, tilt, -np.inf))
            if not weights.any():
                return -math.inf, untilted, peak
            log_survival += math.log(weights.mean())
            parents = _resample(weights, rng)
            fixed[:] = fixed.take(parents, axis=1)
            untilted, peak = (untilted + tilt)[parents], np.maximum(peak, highest)[parents]
        return log_survival, untilted, peak


def _outage_power(powers: np.ndarray, level: float) -> np.ndarray:
    """The mean of an exponential gain given that it is below `level`."""
    ratio = level / powers
    bounded = np.clip(ratio, 1e-4, 700)
    return np.where(ratio > 1, powers, level / bounded) * (1 - bounded / np.expm1(bounded))


def _fit_tilts(channel: Channel, level: float) -> np.ndarray:
    """Tilts such that the density times exp(-sum tilt_n |h_n|^2) gives ports their outage power."""
    factor, powers = channel.factor, channel.powers
    wanted = _outage_power(powers, level)
    tilts = np.maximum(1 / wanted - 1 / powers, 0) * channel.rank / len(factor)
    for _ in range(_FITTING_STEPS):
        stacked = np.vstack([np.sqrt(tilts)[:, None] * factor, np.eye(channel.rank)])
        # A row's leverage is its tilt times the power that the port now has.
        leverages = squared(np.linalg.qr(stacked).Q[: len(factor)]).sum(axis=1)
        tilts = leverages / wanted
    return tilts


def _plan_stages(
    gains: np.ndarray, tilts: np.ndarray, blur: float
) -> tuple[list[_Stage], np.ndarray]:
    """The stages, and a basis in which each needs only a few coordinates more than the last."""
    narrowed_modes = np.cumsum(tilts * squared(gains).sum(axis=1))
    marks = np.arange(_MODES_PER_STAGE, narrowed_modes[-1] - _MODES_IN_LAST_STAGE, _MODES_PER_STAGE)
    ends = np.unique(np.searchsorted(narrowed_modes, marks) + 1)
    stages, basis = [], np.zeros((gains.shape[1], 0))
    for ports in np.split(np.arange(len(gains)), ends)[:-1]:
        still_open = gains[ports]
        for _ in range(2):  # one projection leaves too much rounding behind
            still_open = still_open - still_open @ basis @ basis.conj().T
        _, sizes, directions = np.linalg.svd(still_open, full_matrices=False)
        needed = directions[sizes > blur * math.sqrt(len(ports))]
        basis = np.hstack([basis, needed.conj().T])
        stages.append(_Stage(gains[ports] @ basis, tilts[ports]))
    # Complete the basis, undoing the signs that QR may put on the columns it was given.
    complete, triangle = np.linalg.qr(basis, mode="complete")
    complete[:, : basis.shape[1]] *= np.sign(triangle.diagonal().real)
    return stages, complete


def _resample(weights: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Systematic resampling: each index appears in proportion to its weight, on average."""
    cumulative = np.cumsum(weights)
    marks = (rng.random() + np.arange(len(weights))) * (cumulative[-1] / len(weights))
    return np.searchsorted(cumulative[:-1], marks, side="right")
