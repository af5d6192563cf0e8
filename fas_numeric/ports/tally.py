"""A summary of weighted draws that stays small and serves every point of a curve."""

import math

import numpy as np

# With this many replicates, 1.96 standard errors cover 94.6% by Student's t.
REPLICATES = 64


class Tally:
    """For each independent replicate, the weight on a lattice of ln peak.

    A draw is shared among its four nearest nodes as cubic interpolation would, so that summing
    a smooth function over the nodes is summing it over the draws, to fourth order in `step`.
    """

    def __init__(self, step: float) -> None:
        self._start, self._step = math.nan, step
        self._table = np.zeros((REPLICATES, 0))
        self.log_unit = -math.inf

    def add(self, replicate: int, log_weights: np.ndarray, log_peaks: np.ndarray) -> None:
        heaviest = float(log_weights.max())
        if heaviest == -math.inf:
            return
        if math.isnan(self._start):
            self._start = float(log_peaks[0])
        if heaviest > self.log_unit:
            self._table *= math.exp(self.log_unit - heaviest)
            self.log_unit = heaviest
        weights = np.exp(log_weights - self.log_unit)
        whole, x = np.divmod((log_peaks - self._start) / self._step, 1)
        first = self._make_room(whole.astype(int) - 1)
        shares = (
            -x * (x - 1) * (x - 2) / 6,
            (x + 1) * (x - 1) * (x - 2) / 2,
            -(x + 1) * x * (x - 2) / 2,
            (x + 1) * x * (x - 1) / 6,
        )
        row = self._table[replicate]
        for offset, share in enumerate(shares):
            row += np.bincount(first + offset, weights * share, len(row))

    @property
    def log_peaks(self) -> np.ndarray:
        """The nodes."""
        return self._start + self._step * np.arange(self._table.shape[1])

    def sums(self, values: np.ndarray) -> np.ndarray:
        """Replicates by points: weighted sums, in units of exp(log_unit), of nodes by points."""
        return self._table @ values

    def _make_room(self, first: np.ndarray) -> np.ndarray:
        """Grow the lattice to hold four nodes from each of `first`, and renumber them."""
        before = max(-int(first.min()), 0)
        after = max(int(first.max()) + 4 - self._table.shape[1], 0)
        if before or after:
            self._table = np.pad(self._table, ((0, 0), (before, after)))
        self._start -= before * self._step
        return first + before
