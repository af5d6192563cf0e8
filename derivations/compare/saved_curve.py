"""Compare a saved curve with the reference."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from derivations.compare.comparison import Comparison
from derivations.compare.curves import Curve, Selection, read_curve
from derivations.compare.diagnosis import diagnose
from derivations.compare.model import PROBABILITIES, Model
from derivations.compare.physical import sampled_band
from derivations.compare.series import Series, confirmed
from derivations.compare.tolerance import (
    FALSE_ALARM,
    Tolerance,
    require_nonnegative,
    rounding_floor,
)
from fas_numeric import Link
from fas_numeric.arrays import decibels

# What a sound float64 program is allowed, however many digits it prints.
COMPUTATION_ERROR = 1e-9
MOST_SAMPLES = 1e15


def compare_curve(
    path: str | Path,
    metric: str,
    *,
    ports: int,
    snr_db: ArrayLike | None = None,
    at: float | None = None,
    column: str | int | None = None,
    snr_column: str | int | None = None,
    decimal: str | None = None,
    rtol: float | None = None,
    snr_tolerance: float = 0,
    samples: int | str | None = None,
    sampling: Mapping[str, Any] | None = None,
    **link: Any,
) -> Comparison:
    """Compare the curve in a text, NumPy or MATLAB file with `metric` for `Link(ports, **link)`.

    The keywords are the command's options. `samples` is a count or the name of a column;
    `sampling` holds keywords of `fas_numeric.estimate`, such as {"channel": "ports"}.
    """
    model = Model(metric, Link(ports, **link), None if at is None else float(at))
    selection = Selection(
        metric=metric,
        ports=model.link.ports,
        column=None if column is None else str(column),
        snr_column=None if snr_column is None else str(snr_column),
        samples_column=samples if isinstance(samples, str) else None,
        finds_samples=samples is None and rtol is None and metric in PROBABILITIES,
        snr_db=() if snr_db is None else decibels(snr_db).ravel().tolist(),
        decimal=decimal,
    )
    curve = read_curve(path, selection)
    tolerance = _tolerance(curve, model, snr_tolerance, samples)
    if rtol is not None:
        tolerance = _overridden(tolerance, curve, model, require_nonnegative("rtol", rtol))
    series, source = _measure(curve, model, tolerance, sampling)
    return Comparison(
        subject=str(path),
        metric=metric,
        causes=[] if sampling else diagnose([series]),
        notes=[*curve.notes, _tolerance_note(tolerance, rtol), source],
        series=[series],
    )


def _tolerance(curve: Curve, model: Model, snr_tolerance: float, samples: Any) -> Tolerance:
    counts = curve.samples
    if counts is None and samples is not None:
        counts = np.full(len(curve.values), require_nonnegative("samples", samples))
    if counts is not None:
        if model.metric not in PROBABILITIES:
            raise ValueError(f"{model.metric} is not a probability; give --rtol, not --samples")
        if not ((counts >= 1) & (counts <= MOST_SAMPLES) & (np.floor(counts) == counts)).all():
            raise ValueError(f"samples must be whole numbers from 1 to {MOST_SAMPLES:g}")
    return Tolerance(
        relative=COMPUTATION_ERROR,
        absolute=curve.rounding + rounding_floor(model.is_signed),
        snr_db=curve.snr_rounding + require_nonnegative("the SNR tolerance", snr_tolerance),
        samples=counts,
        false_alarm=FALSE_ALARM / len(curve.values),
    )


def _overridden(tolerance: Tolerance, curve: Curve, model: Model, rtol: float) -> Tolerance:
    """`rtol` replaces the file's digits, except in a zero, which kept none."""
    rounding = np.where(curve.values == 0, curve.rounding, 0)
    return replace(tolerance, relative=rtol, absolute=rounding + rounding_floor(model.is_signed))


def _measure(
    curve: Curve, model: Model, tolerance: Tolerance, sampling: Mapping[str, Any] | None
) -> tuple[Series, str]:
    if sampling:
        band, source = sampled_band(model, curve.snr_db, tolerance, sampling)
    else:
        band = tolerance.band(model.values, curve.snr_db)
    series = Series(
        model=model,
        snr_db=curve.snr_db,
        values=curve.values,
        tolerance=tolerance,
        band=band,
        inputs={"ports": model.link.ports, "aperture": model.link.aperture},
        places=curve.places,
    )
    if not sampling:
        (series,), source = confirmed([series])
    return series, source


def _tolerance_note(tolerance: Tolerance, rtol: float | None) -> str:
    parts = [f"relative {tolerance.relative:g}"]
    if rtol is None:
        parts.insert(0, "half a unit in the last digit kept")
    if tolerance.snr_db.max() > 1e-9:
        parts.append(f"{tolerance.snr_db.max():.2g} dB in the SNR")
    if tolerance.samples is not None:
        parts.append(f"binomial intervals at {1 - FALSE_ALARM:.1%} for all points together")
    return f"Tolerance: {', plus '.join(parts)}."
