"""Arrays on their way in and out: checks, decibels, bounded memory, and float64's range."""

import math
import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from fas_numeric.spectrum import PrecisionWarning

MAX_SNR_DB = 2000

# Work arrays of this many elements stay in the processor's cache.
_BLOCK = 2**15
_LOG_SMALLEST, _LOG_LARGEST = math.log(np.finfo(float).tiny), math.log(np.finfo(float).max)


def real_array(name: str, values: ArrayLike | None) -> np.ndarray:
    """The values as finite floats, or a ValueError that names them."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "iufO" and np.isfinite(array := array.astype(float)).all():
            return array
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"{name} must be a finite real number, or an array of them")


def decibels(snr_db: ArrayLike | None) -> np.ndarray:
    """The mean SNR in dB, checked."""
    array = real_array("snr_db", snr_db)
    if (np.abs(array) > MAX_SNR_DB).any():
        raise ValueError(f"the SNR must be from -{MAX_SNR_DB} to {MAX_SNR_DB} dB; is it linear?")
    return array


def log_snr(snr_db: ArrayLike) -> np.ndarray:
    """The natural logarithm of the linear SNR."""
    return decibels(snr_db) * (math.log(10) / 10)


def linear_snr(snr_db: ArrayLike) -> np.ndarray:
    """The linear SNR. Whole decades are split off, or rounding would grow with the SNR."""
    decades, rest = np.divmod(decibels(snr_db), 10)
    return 10**decades * 10 ** (rest / 10)


def in_blocks(function: Callable[..., np.ndarray], *points: np.ndarray, width: int) -> np.ndarray:
    """Map flat slices of `points`, for a function that needs `width` floats for each point."""
    flat = [np.ravel(array) for array in points]
    values = np.empty(flat[0].size)
    step = max(_BLOCK // width, 1)
    for start in range(0, values.size, step):
        values[start : start + step] = function(*(array[start : start + step] for array in flat))
    return values.reshape(np.shape(points[0]))[()]


def from_log(logarithms: np.ndarray, name: str) -> np.ndarray:
    """The exponential, with a warning if float64 cannot hold it."""
    too_small = (logarithms < _LOG_SMALLEST) & np.isfinite(logarithms)
    if (too_small | (logarithms > _LOG_LARGEST)).any():
        warnings.warn(
            f"{name} leaves float64's range of 1e-308 to 1e308, so it underflows or overflows; "
            f"log_evaluate({name!r}, ...) gives its logarithm",
            PrecisionWarning,
            stacklevel=1,
        )
    with np.errstate(over="ignore", under="ignore"):
        return np.exp(logarithms)


def log_sum_exp(terms: np.ndarray) -> np.ndarray:
    """SciPy's logsumexp over the last axis, without its 50 microseconds of overhead."""
    peak = terms.max(axis=-1)
    return peak + np.log(np.exp(terms - peak[..., None]).sum(axis=-1))
