"""Algorithm 1: the best number of ports for reliability, throughput or energy efficiency."""

from derivations.compare.optimum.problem import GOALS, THROUGHPUTS
from derivations.compare.optimum.result import BoundaryWarning, Candidate, Optimum
from derivations.compare.optimum.search import optimize

__all__ = ["GOALS", "THROUGHPUTS", "BoundaryWarning", "Candidate", "Optimum", "optimize"]
