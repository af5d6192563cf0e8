"""What every benchmark shares: a stopwatch and a row of the speed table."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One job measured beside its baseline.

    The goal is a least speed-up (baseline / measured) or, with `at_most`, a greatest cost
    (measured / baseline).
    """

    job: str
    baseline: str
    measured: float
    baseline_measured: float
    goal: float
    at_most: bool = False
    unit: str = "s"

    @property
    def ratio(self) -> float:
        cost = self.measured / self.baseline_measured
        return cost if self.at_most else 1 / cost

    @property
    def met(self) -> bool:
        return self.ratio <= self.goal if self.at_most else self.ratio >= self.goal


def cpu_seconds(work: Callable[[], object], *, repeats: int = 3) -> float:
    """The least CPU time of `repeats` calls, which other processes disturb less than wall time."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)
