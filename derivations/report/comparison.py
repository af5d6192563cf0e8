"""A comparison as JSON."""

import math
from typing import Any

from derivations.compare.comparison import Comparison, Point


def comparison_json(comparison: Comparison) -> dict[str, Any]:
    return {
        "verdict": comparison.verdict,
        "points": comparison.points,
        "metric": comparison.metric,
        "worst": comparison.worst and _point(comparison.worst),
        "trusted_down_to": comparison.trusted_down_to,
        "causes": [cause._asdict() for cause in comparison.causes],
        "findings": [_point(point) for point in comparison.findings],
        "uninformative": [_point(point) for point in comparison.uninformative],
        "notes": list(comparison.notes),
    }


def _point(point: Point) -> dict[str, Any]:
    """Strict JSON has no NaN or infinity: they become null, and `problem` says which it was."""
    return {
        name: None if isinstance(value, float) and not math.isfinite(value) else value
        for name, value in vars(point).items()
    }
