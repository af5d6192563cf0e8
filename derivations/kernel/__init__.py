"""State claims and derivations, and have them checked. The kernel knows nothing of antennas."""

from derivations.kernel.build import derive, step
from derivations.kernel.checking import check
from derivations.kernel.derivation import Derivation
from derivations.kernel.functions import Q, Qinv, SubsetSum
from derivations.kernel.loading import load
from derivations.kernel.pool import check_all
from derivations.kernel.statement import Equivalence, Relation
from derivations.kernel.verdict import Result, Verdict

__all__ = [
    "Derivation",
    "Equivalence",
    "Q",
    "Qinv",
    "Relation",
    "Result",
    "SubsetSum",
    "Verdict",
    "check",
    "check_all",
    "derive",
    "load",
    "step",
]
