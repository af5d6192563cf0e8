"""The record of a search: each point tried, what was found there, and what that adds up to."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import median

import sympy as sp
from flint import fmpq

from derivations.kernel.evidence import Evidence, Witness
from derivations.kernel.numeric.balls import height, precision, sign
from derivations.kernel.numeric.comparison import Finding, Outcome, examine
from derivations.kernel.numeric.outcomes import NoValueError
from derivations.kernel.numeric.points import Point, rough
from derivations.kernel.numeric.scope import Scope
from derivations.kernel.numeric.trees import is_rational_constant, is_rigorous
from derivations.kernel.numeric.work import Work
from derivations.kernel.statement import Statement

_BASE_PRECISION = 192
_TAME_HEIGHT = 16  # at points this plain, every method should work
_ENOUGH_POINTS = 6
_LARGEST_THRESHOLD = 10**6
_POINT_COST = 40


@dataclass(frozen=True)
class Trial:
    point: Point
    finding: Finding
    cost: float

    @property
    def outcome(self) -> Outcome:
        return self.finding.outcome

    @property
    def place(self) -> str:
        values = ", ".join(f"{name} = {text}" for name, text in self.point.describe().items())
        return f" at {values}" if values else ""


class Trials:
    def __init__(self, statement: Statement, work: Work) -> None:
        self.statement, self.work = statement, work
        self.rigorous = all(map(is_rigorous, statement.expressions))
        self.literals = sorted({n for e in statement.expressions for n in _literals(e, work)})
        self._height = max(map(height, self.literals), default=1)
        # A constant with many digits asks for that many digits more.
        extra = min(max(self._height.bit_length() - 104, 0), 4096 if self.rigorous else 640)
        self.bits = _BASE_PRECISION + 32 * -(-extra // 32)
        self.doubt = ""  # a reason, found between the points, not to support the statement
        self._trials: dict[tuple[str, ...], Trial] = {}
        self.failures: list[Trial] = []

    def __len__(self) -> int:
        return len(self._trials)

    def attempt(self, point: Point, allowance: float) -> Trial:
        if point.key not in self._trials:
            self._record(self._examine(point, allowance, self.bits))
        return self._trials[point.key]

    def look_deeper(self, point: Point, allowance: float, bits: int) -> None:
        """Try a point again with many more digits; only a failure changes the record."""
        trial = self._examine(point, allowance, bits, careful=True)
        if trial.outcome in (Outcome.FAILS, Outcome.SUSPICIOUS):
            self._record(trial)

    def with_outcome(self, *outcomes: Outcome) -> list[Trial]:
        return [trial for trial in self._trials.values() if trial.outcome in outcomes]

    def usual_cost(self) -> float:
        return median([trial.cost for trial in self._trials.values()][:24] or [0])

    def _examine(
        self, point: Point, allowance: float, bits: int, *, careful: bool = False
    ) -> Trial:
        before = self.work.done
        self.work.allow(allowance)
        scope = replace(point.scope(self.work, self._height), careful=careful)
        finding = examine(self.statement, scope, bits)
        self.work.done += _POINT_COST
        return Trial(point, finding, self.work.done - before)

    def _record(self, trial: Trial) -> None:
        self._trials[trial.point.key] = trial
        if trial.outcome is Outcome.FAILS:
            self.failures.append(trial)

    def best_failure(self) -> Trial:
        """Two values that disagree persuade more than a missing one; then the simpler point."""
        return min(self.failures, key=lambda t: (not t.finding.has_values, t.point.complexity))

    def evidence(self, *, exhausted: bool) -> Evidence:
        """`exhausted` says that the domain has no points but those tried."""
        held = self.with_outcome(Outcome.HOLDS)
        witness = _witness(self.best_failure()) if self.failures else None
        reason = witness.reason if witness else self._objection(held, exhausted)
        return Evidence(
            held=len(held),
            digits=min((trial.finding.digits for trial in held), default=0),
            unresolved=len(self) - len(held) - len(self.failures),
            witness=witness,
            supports=not reason,
            suspicious=bool(self.with_outcome(Outcome.SUSPICIOUS)),
            reason=reason,
            points=tuple(trial.point.describe() for trial in held),
        )

    def _objection(self, held: list[Trial], exhausted: bool) -> str:
        """Why the points that held do not support the statement, if there is a reason."""
        if not self._trials:
            return "no point inside the assumptions was found"
        for trial in self.with_outcome(Outcome.SUSPICIOUS):
            return f"it seems to fail{trial.place}, unconfirmed: {trial.finding.reason}"
        open_trials = self.with_outcome(Outcome.TIE, Outcome.UNRESOLVED, Outcome.IMPRECISE)
        blocking = [t for t in open_trials if t.point.height <= _TAME_HEIGHT]
        # The other open points are excused if they lie in no region of their own.
        covered = {trait for trial in held for trait in self._traits(trial.point)}
        open_trials += self.with_outcome(Outcome.COSTLY)
        blocking += [t for t in open_trials if not held or set(self._traits(t.point)) - covered]
        if len(held) < _ENOUGH_POINTS:
            blocking += open_trials
        for trial in blocking:
            return f"no numerical answer{trial.place}: {trial.finding.reason}"
        if len(held) < _ENOUGH_POINTS and not exhausted:
            return f"only {len(held)} points inside the assumptions could be tried"
        return self.doubt

    def _traits(self, point: Point) -> Iterator[tuple[object, ...]]:
        """On which side of 0, of 1, of the constants and of each other the variables lie."""
        marks = {fmpq(0), fmpq(1), fmpq(-1)}
        marks |= {n for n in self.literals if height(n) <= _LARGEST_THRESHOLD}
        with precision(64):
            values = {s: rough(n) for s, n in point.settings.items() if not isinstance(n, tuple)}
            for symbol, value in values.items():
                yield from ((symbol, mark, value > mark) for mark in marks)
            for a, b in combinations(values, 2):
                yield a, b, sign(values[a] - values[b])


def _witness(trial: Trial) -> Witness:
    finding = trial.finding
    return Witness(trial.point.describe(), *finding.side_texts(), finding.reason, finding.digits)


def _literals(expression: sp.Basic, work: Work) -> Iterable[fmpq]:
    """The rational constants written in an expression."""
    if not is_rational_constant(expression):
        return [number for part in expression.args for number in _literals(part, work)]
    work.allow(1e5)
    try:
        with precision(64):
            value = Scope({}, work).value(expression)
    except NoValueError:
        return []
    return [value] if type(value) is fmpq else []
