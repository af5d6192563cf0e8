"""The values that a user's numbers are held against."""

import warnings
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

import fas_numeric
from fas_numeric import Link

REFERENCE_DIGITS = 20
MOST_REFERENCE_POINTS = 2000

PROBABILITIES = ("cdf", "bler", "bler-exact", "bler-printed")


@dataclass(frozen=True)
class Model:
    """One metric of one link, as a function of the SNR in dB."""

    metric: str
    link: Link
    at: float | None = None

    @property
    def is_signed(self) -> bool:
        """Whether the metric is a difference of terms, and so can pass through zero."""
        return not self.metric.startswith(("cdf", "pdf", "bler", "capacity"))

    def with_link(self, **changes: Any) -> "Model":
        return replace(self, link=replace(self.link, **changes))

    def fast(self, snr_db: np.ndarray) -> np.ndarray:
        """From fas_numeric, which raises FloatingPointError for what it cannot resolve."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", fas_numeric.PrecisionWarning)
            warnings.simplefilter("ignore", fas_numeric.ThresholdWarning)
            return fas_numeric.evaluate(self.metric, self.link, snr_db, at=self.at)

    def precise(self, snr_db: np.ndarray) -> np.ndarray:
        """From the high-precision reference, rounded to float64."""
        from derivations import reference  # It loads SymPy, which bad input should not wait for.

        if snr_db.size > MOST_REFERENCE_POINTS:
            raise ArithmeticError(
                f"float64 cannot settle this comparison, and the reference is limited to "
                f"{MOST_REFERENCE_POINTS} points; thin the curve, raise --rtol or lower --eta"
            )
        link = reference.Link(
            **{field.name: getattr(self.link, field.name) for field in fields(Link)}
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # The float model has given the same warnings.
            values = [
                float(
                    reference.evaluate(self.metric, link, snr, at=self.at, digits=REFERENCE_DIGITS)
                )
                for snr in snr_db.ravel().tolist()
            ]
        return np.reshape(values, snr_db.shape)

    def values(self, snr_db: np.ndarray) -> np.ndarray:
        try:
            return self.fast(snr_db)
        except FloatingPointError:
            return self.precise(snr_db)
