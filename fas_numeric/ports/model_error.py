"""The published map of the eigenmode model's error, and the warning that it drives."""

import json
import math
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fas_numeric.distribution import log_gain_cdf
from fas_numeric.link import Link
from fas_numeric.spectrum import spectrum

MAP_FILE = Path(__file__).with_name("model_error.json")

# Where the map compares the channels, and from what difference on the model is far off.
MODEL_BLER, CAPACITY_SNR_DB = 1e-9, 20
FAR_RATIO, FAR_BITS = 3.0, 0.5


class Signature(NamedTuple):
    """What the model's error mostly depends on, whatever the layout and the correlation."""

    size: float  # ln N
    concentration: float  # of the power in few modes; 0 for independent ports
    redundancy: float  # of the ports over the modes; 0 if there are as many of each
    truncation: float  # ln of the BLER with all the modes over that with the M kept


@cache
def read_map() -> dict[str, Any]:
    """The `cells` of the map over N and W, and the `optima`: the best N under each channel."""
    return json.loads(MAP_FILE.read_text(encoding="utf-8"))


def model_warning(metric: str, link: Link) -> str | None:
    """One line if the map shows the eigenmode model far off for this metric and link."""
    ratio, excess = expected_error(link)
    if any(word in metric for word in ("bler", "cdf", "pdf")):
        factor = max(ratio, 1 / ratio)
        far_off, amount = factor > FAR_RATIO, f"roughly {float(f'{factor:.1g}'):,.0f} times"
        quantity, direction = "BLER near 1e-9", "low" if ratio > 1 else "high"
    else:
        far_off, amount = excess > FAR_BITS, f"about {excess:.1f} bits"
        quantity, direction = f"capacity at {CAPACITY_SNR_DB} dB", "high"
    if not far_off:
        return None
    # For another layout or correlation the map foresees the kind of error, but not its size.
    is_mapped = isinstance(link.correlation, str) and (link.correlation, link.rows) == ("jakes", 1)
    return (
        f"at N = {link.ports} the eigenmode model is far from the physical ports: going by the map "
        f"of model error, its {quantity} is {amount if is_mapped else 'much'} too {direction}; "
        "use --channel ports"
    )


def expected_error(link: Link) -> tuple[float, float]:
    """The ports' BLER over the model's, and the model's excess capacity, from the nearest cells.

    Truncation jumps between neighbouring cells, so the link's own replaces the cell's. The rest
    of the error vanishes with the correlation, and is scaled down for a link that has less.
    """
    own = signature(link)
    cell, weight = _nearest_cell(own, ("size", "concentration", "redundancy"))
    log_ratio = own.truncation + weight * (math.log(cell["bler_ratio"]) - cell["truncation"])
    cell, weight = _nearest_cell(own, ("size", "concentration"))
    return min(math.exp(log_ratio), 1 / MODEL_BLER), weight * cell["capacity_excess"]


def signature(link: Link) -> Signature:
    eigenvalues = spectrum(link)
    powers = np.ones(link.ports)
    if not isinstance(link.correlation, str):
        powers = link.correlation.diagonal().real
    shares = np.maximum(eigenvalues / eigenvalues.sum(), 1e-30)
    usual_rank = _rank(shares, Link.eta)
    return Signature(
        size=math.log(link.ports),
        concentration=math.log(np.sum(eigenvalues**2) / np.sum(powers**2)),
        redundancy=math.log1p(usual_rank * math.log(link.ports / usual_rank)),
        truncation=_truncation(shares, _rank(shares, link.eta)),
    )


def _rank(shares: np.ndarray, eta: float) -> int:
    """Unlike `rank`, this never refuses a close call: a warning does not hang on one."""
    return min(int(np.searchsorted(np.cumsum(shares), eta)) + 1, len(shares))


def _truncation(shares: np.ndarray, rank: int) -> float:
    log_levels = np.linspace(math.log(MODEL_BLER) - 1, 1, 200) + math.log(shares[0])
    kept = log_gain_cdf(shares[:rank], log_levels)
    log_level = np.interp([math.log(MODEL_BLER)], kept, log_levels)
    return max(float(log_gain_cdf(shares[rank:], log_level)[0]), -100)


def _nearest_cell(own: Signature, features: tuple[str, ...]) -> tuple[dict[str, float], float]:
    """The cell, and the share of its concentration that the link has."""
    cells = (cell for cell in read_map()["cells"] if cell["ports"] > 1)
    nearest = min(cells, key=lambda cell: sum((cell[f] - getattr(own, f)) ** 2 for f in features))
    return nearest, min(own.concentration / nearest["concentration"], 1)
