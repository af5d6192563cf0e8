"""Complex normal draws from scrambled Sobol points."""

import numpy as np

_BITS = 30


class SobolNormals:
    """Batches that share one scrambled net; a fresh digital shift makes each independent."""

    def __init__(self, dimension: int, size: int, rng: np.random.Generator) -> None:
        from scipy.stats import qmc  # slow to import, and only sampling needs it

        points = qmc.Sobol(2 * dimension, bits=_BITS, rng=rng).random(size)
        self._net = np.ascontiguousarray(points.T * 2**_BITS, dtype=np.int32)
        self._rng = rng

    def batch(self) -> np.ndarray:
        """Standard complex normals, one column a sample."""
        shift = self._rng.integers(2**_BITS, size=(len(self._net), 1), dtype=np.int32)
        uniform = ((self._net ^ shift) + 0.5) / 2**_BITS
        length = np.sqrt(-np.log(uniform[0::2]))
        # Single precision is several times faster here, and ample for a random phase.
        phase = (2 * np.pi * uniform[1::2]).astype(np.float32)
        draws = np.empty(length.shape, dtype=complex)
        draws.real, draws.imag = length * np.cos(phase), length * np.sin(phase)
        return draws
