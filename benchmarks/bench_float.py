"""The float64 evaluators beside the paper's own methods, and how their cost scales."""

import tracemalloc
from collections.abc import Iterator

import numpy as np

from benchmarks.timing import Row, cpu_seconds
from fas_numeric import Link, bler, bler_exact, rank, subset_sum

LINK = Link(20, aperture=5)
POINTS = 10_000
MEGABYTE = 1e6


def curve(points: int) -> np.ndarray:
    return np.linspace(-10, 30, points)


def run() -> Iterator[Row]:
    yield against_printed_sum()
    yield against_quadrature()
    yield more_points()
    yield higher_rank()
    yield memory()


def against_printed_sum() -> Row:
    snr_db, terms = curve(POINTS), subset_sum.subsets(LINK)
    return Row(
        "BLER curve, 10,000 SNRs, N=20, W=5, per point",
        "the printed subset sum in NumPy, subset rates precomputed",
        cpu_seconds(lambda: bler(LINK, snr_db), repeats=10) / POINTS,
        cpu_seconds(lambda: subset_sum.bler(LINK, snr_db, terms=terms)) / POINTS,
        goal=100,
    )


def against_quadrature() -> Row:
    snr_db, terms = curve(POINTS), subset_sum.subsets(LINK)
    sample = snr_db[::250]
    return Row(
        "exact-Q BLER on that curve, per point",
        "`scipy.integrate.quad` on the paper's integral at its tolerances, every 250th point",
        cpu_seconds(lambda: bler_exact(LINK, snr_db), repeats=10) / POINTS,
        cpu_seconds(lambda: subset_sum.bler_by_quadrature(LINK, sample, terms=terms)) / len(sample),
        goal=1000,
    )


def more_points() -> Row:
    few, many = curve(POINTS), curve(10 * POINTS)
    return Row(
        "BLER curve, 100,000 SNRs",
        "itself at 10,000 SNRs",
        cpu_seconds(lambda: bler(LINK, many), repeats=10),
        cpu_seconds(lambda: bler(LINK, few), repeats=10),
        goal=12,
        at_most=True,
    )


def higher_rank() -> Row:
    narrow, wide = (Link(200, aperture=aperture, delay=0.2) for aperture in (3, 40))
    snr_db = curve(POINTS)
    return Row(
        f"BLER curve, 10,000 SNRs, M={rank(wide)}",
        f"itself at M={rank(narrow)}",
        cpu_seconds(lambda: bler(wide, snr_db), repeats=5),
        cpu_seconds(lambda: bler(narrow, snr_db), repeats=10),
        goal=12,
        at_most=True,
    )


def memory() -> Row:
    tracemalloc.start()
    bler(LINK, curve(1_000_000))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return Row(
        "BLER curve, a million SNRs, peak memory allocated",
        "the budget",
        peak / MEGABYTE,
        500,
        goal=1,
        at_most=True,
        unit="MB",
    )
