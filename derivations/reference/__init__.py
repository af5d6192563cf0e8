"""Values to any number of digits, and proved enclosures, from the formulas that were derived."""

from derivations.reference.decimals import Enclosure, Value
from derivations.reference.link import Link, ShortBlockWarning
from derivations.reference.metrics import (
    CERTIFIED_METRICS,
    METRICS,
    certify,
    evaluate,
    evaluate_formula,
    log_evaluate,
    rank,
    snr_for_bler,
    spectrum,
)
from derivations.reference.precision import PrecisionError
from derivations.reference.thresholds import ThresholdWarning

__all__ = [
    "CERTIFIED_METRICS",
    "METRICS",
    "Enclosure",
    "Link",
    "PrecisionError",
    "ShortBlockWarning",
    "ThresholdWarning",
    "Value",
    "certify",
    "evaluate",
    "evaluate_formula",
    "log_evaluate",
    "rank",
    "snr_for_bler",
    "spectrum",
]
