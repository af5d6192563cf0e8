"""Algorithm 1 beside the eigenvalue computations that it cannot avoid."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

from benchmarks.timing import Row, cpu_seconds
from derivations.compare.optimum import GOALS, BoundaryWarning, optimize
from fas_numeric import Link, spectrum
from fas_numeric.spectrum import model_eigenvalues

CANDIDATES = range(1, 201)


def cold_seconds(work: Callable[[], object]) -> float:
    def from_nothing() -> None:
        model_eigenvalues.cache_clear()
        with warnings.catch_warnings(action="ignore", category=BoundaryWarning):
            work()

    return cpu_seconds(from_nothing, repeats=10)


def run() -> Iterator[Row]:
    links = [Link(ports) for ports in CANDIDATES]
    for goal in GOALS:
        yield Row(
            f"`optimize {goal}`, 200 candidates, 10 dB",
            "its 200 eigenvalue computations",
            cold_seconds(partial(optimize, goal, 10)),
            cold_seconds(lambda: [spectrum(link) for link in links]),
            goal=2,
            at_most=True,
        )
