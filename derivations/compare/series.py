"""A user's values for one link, beside the reference."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from derivations.compare.model import REFERENCE_DIGITS, Model
from derivations.compare.tolerance import Band, Tolerance

# What fas_numeric is trusted to, with a margin over the 1e-12 that `check` measures.
FLOAT_ERROR = 1e-11
CONFIRMED_POINTS = 8


@dataclass(frozen=True, kw_only=True)
class Series:
    model: Model
    snr_db: np.ndarray
    values: np.ndarray
    tolerance: Tolerance
    band: Band
    inputs: Mapping[str, float]  # what tells this link from the others
    places: Sequence[str] = ()  # where each point stands in its file
    failures: Mapping[int, str] = field(default_factory=dict)  # why a point has no value
    is_edge_case: bool = False

    @property
    def reference(self) -> np.ndarray:
        return self.band.centre

    @cached_property
    def is_impossible(self) -> np.ndarray:
        """Where a quantity that cannot be negative is, which no tolerance excuses."""
        return (self.values < 0) & (self.reference >= 0) & (not self.model.is_signed)

    @cached_property
    def differs(self) -> np.ndarray:
        return ~self.band.holds(self.values) | self.is_impossible

    @cached_property
    def is_uninformative(self) -> np.ndarray:
        return ~self.differs & self.tolerance.is_blind_to(self.reference)

    @cached_property
    def relative_errors(self) -> np.ndarray:
        """NaN where the user gave no finite value."""
        with np.errstate(all="ignore"):
            errors = abs(self.values - self.reference) / abs(self.reference)
        errors[self.values == self.reference] = 0
        return np.where(np.isfinite(self.values), errors, np.nan)

    def at(self, points: np.ndarray) -> "Series":
        """The numbers at these indices."""
        return replace(
            self,
            snr_db=self.snr_db[points],
            values=self.values[points],
            tolerance=self.tolerance.at(points),
            band=Band(*(part[points] for part in self.band)),
            places=[self.places[point] for point in points] if self.places else (),
            failures={},
        )


def confirmed(all_series: list[Series]) -> tuple[list[Series], str]:
    """Put the high-precision reference in place of float64 wherever the verdict rests on it.

    Also returns a sentence that says what was used.
    """
    urgency = np.concatenate([_urgency(series) for series in all_series])
    chosen = np.zeros(len(urgency), dtype=bool)
    chosen[np.argsort(-urgency, kind="stable")[:CONFIRMED_POINTS]] = True
    ends = np.cumsum([len(series.values) for series in all_series])
    results = list(map(_with_reference, all_series, np.split(chosen, ends[:-1])))
    count = sum(count for _, count in results)
    note = f"Compared with the {REFERENCE_DIGITS}-digit reference"
    if count < len(urgency):
        note += f" at the {count} worst points, and with fas_numeric (float64) at the rest"
    return [series for series, _ in results], f"{note}."


def _urgency(series: Series) -> np.ndarray:
    """Points that differ come first, then informative ones; within each, by relative error."""
    size = np.log(np.clip(np.nan_to_num(series.relative_errors), 1e-100, 1e100))
    return size + 1000 * series.differs - 1000 * series.is_uninformative


def _with_reference(series: Series, chosen: np.ndarray) -> tuple[Series, int]:
    truth, doubt = series.reference.copy(), FLOAT_ERROR * abs(series.reference)
    too_close = series.band.widened(doubt).holds(series.values)
    too_close &= ~series.band.widened(-doubt).holds(series.values)
    chosen = chosen | too_close
    truth[chosen] = series.model.precise(series.snr_db[chosen]) if chosen.any() else []
    if (abs(truth - series.reference) > doubt + series.tolerance.absolute / 100).any():
        truth[~chosen] = series.model.precise(series.snr_db[~chosen])
        chosen = np.ones_like(chosen)
    return replace(series, band=series.band._replace(centre=truth)), int(chosen.sum())
