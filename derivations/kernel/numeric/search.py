"""The search for a counterexample: which points are tried, in what order, and for how long."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

import sympy as sp

from derivations.kernel.domain import Domain
from derivations.kernel.evidence import Evidence
from derivations.kernel.numeric.comparison import Outcome
from derivations.kernel.numeric.landmarks import switches
from derivations.kernel.numeric.margins import Descent, relative_margin
from derivations.kernel.numeric.outcomes import NoValueError
from derivations.kernel.numeric.points import Point
from derivations.kernel.numeric.sampling import Sampler, interleave
from derivations.kernel.numeric.trees import difference, is_closed_form, symbols_in
from derivations.kernel.numeric.trials import Trials
from derivations.kernel.numeric.work import Work
from derivations.kernel.statement import Equivalence, Relation, Statement

_SECOND = 1e6  # of work
_QUICK_POINTS = 6


def search(statement: Statement, domain: Domain, *, thorough: bool = True) -> Evidence:
    """Try the statement at points of the domain. The same input always gives the same evidence.

    Without `thorough` only a few moderate points are tried: enough to veto a wrong proof, never
    enough to support a statement that has variables.
    """
    work = Work()
    try:
        sampler = Sampler(_relevant(domain, statement), work)
    except NoValueError as error:
        return Evidence(reason=f"a bound in the assumptions cannot be evaluated: {error}")
    hunt = _Search(Trials(statement, work), sampler)
    if thorough or not sampler.ladders:
        hunt.thoroughly()
    else:
        hunt.quickly()
    return hunt.evidence()


def _relevant(domain: Domain, statement: Statement) -> Domain:
    parts: list[Statement] = [statement, *domain.relations]
    used = {symbol for part in parts for side in part.expressions for symbol in symbols_in(side)}
    return Domain(tuple(v for v in domain.variables if v.symbol in used), domain.relations)


class _Search:
    def __init__(self, trials: Trials, sampler: Sampler) -> None:
        self._trials, self._sampler, self._work = trials, sampler, trials.work
        self._exhausted = False

    def evidence(self) -> Evidence:
        if self._trials.failures:
            self._simplify_witness()
        return self._trials.evidence(exhausted=self._exhausted)

    def quickly(self) -> None:
        sampler, trials = self._sampler, self._trials
        trials.doubt = "only a few points were tried"
        wishes = chain(
            sampler.generic(5), sampler.simple(2), sampler.generic(12), sampler.mixed(100)
        )
        for point in sampler.inside(wishes):
            trials.attempt(point, 2 * _SECOND)
            held = len(trials.with_outcome(Outcome.HOLDS))
            spent = self._work.done / _SECOND
            if trials.failures or held >= _QUICK_POINTS or spent > (0.3 if held >= 2 else 4):
                return

    def thoroughly(self) -> None:
        sampler, trials = self._sampler, self._trials
        plain = interleave([sampler.generic(6), sampler.simple(8)])
        self._exhausted = self._run(plain, 5, allowance=(2.5 if sampler.ladders else 10) * _SECOND)
        if not len(trials):
            self._run(islice(sampler.inside(sampler.mixed(200)), 12), 5, allowance=2.5 * _SECOND)
        bases = [trial.point for trial in trials.with_outcome(Outcome.HOLDS)]
        if not bases or trials.failures:
            return
        if trials.usual_cost() < 0.15 * _SECOND or not sampler.ladders:
            trials.look_deeper(
                bases[0], 1.5 * _SECOND, trials.bits + (3904 if trials.rigorous else 192)
            )
        self._exhausted &= self._run(self._far_and_wide(bases[0]), 0.8, least=16)
        self._run(self._near_landmarks(bases[:3]), 0.5, least=6)
        if trials.statement.op not in ("==", "<=>"):
            self._follow_margins(bases)
        self._run(self._everywhere(bases), 0.25)

    def _allowance(self) -> float:
        return min(max(8 * self._trials.usual_cost(), 0.06 * _SECOND), 2 * _SECOND)

    def _run(
        self, wishes: Iterable[Point], seconds: float, *, least: int = 0, allowance: float = 0
    ) -> bool:
        """Try points for so many seconds of work, or thrice that to reach `least`; True if all were."""
        trials, start, before = self._trials, self._work.done, len(self._trials)
        allowance = allowance or self._allowance()
        for point in () if trials.failures else self._sampler.inside(wishes):
            spent = (self._work.done - start) / _SECOND
            if trials.failures or spent > seconds * (3 if len(trials) - before < least else 1):
                return False
            trials.attempt(point, allowance)
        return True

    def _far_and_wide(self, base: Point) -> Iterator[Point]:
        """Each variable alone over its whole range, then all of them together."""
        sampler = self._sampler
        lines = []
        for ladder in sampler.ladders:
            marks = [n for mark in self._trials.literals for n in ladder.around(mark, [1])]
            groups = [ladder.wide, ladder.simple[1:], marks]
            lines.append(interleave(sampler.along(base, ladder, group) for group in groups))
        if len(sampler.ladders) > 1:
            values = [value for ladder in sampler.ladders for value in ladder.wide[:6]]
            lines.append(interleave([sampler.equal_pairs(base), sampler.together(base, values)]))
            lines.append(interleave([sampler.simple(40), sampler.mixed(40)]))
        return interleave(lines)

    def _near_landmarks(self, bases: list[Point]) -> Iterator[Point]:
        """At and beside poles, kinks, the domain's edges, and where an equivalence flips."""
        sampler, statement = self._sampler, self._trials.statement
        relations: list[Relation] = list(sampler.relations)
        if isinstance(statement, Equivalence):
            relations = [statement.lhs, statement.rhs, *relations]
        edges = [difference(relation.lhs, relation.rhs) for relation in relations]
        for base in bases:
            for ladder in sampler.scalars:
                for landmark in edges + self._switches(ladder.symbol):
                    for root in sampler.crossings(base, ladder, landmark):
                        closeness = (1, 3, 9, 20, 36) if self._trials.rigorous else (1, 3)
                        near = sampler.along(base, ladder, ladder.around(root, closeness))
                        yield from filter(sampler.obeys, near)

    def _switches(self, symbol: sp.Symbol) -> list[sp.Expr]:
        known = {ladder.symbol for ladder in self._sampler.scalars}
        sides = self._trials.statement.expressions
        found = (switch for side in sides for switch in switches(side, symbol, steep=True))
        return [s for s in dict.fromkeys(found) if s != symbol and symbols_in(s) <= known]

    def _everywhere(self, bases: list[Point]) -> Iterator[Point]:
        """Extremes and fine grids, which cheap statements can afford."""
        sampler = self._sampler
        extreme = all(map(is_closed_form, self._trials.statement.expressions))
        lines = [
            sampler.along(bases[0], ladder, ladder.extreme * extreme + ladder.dense)
            for ladder in sampler.ladders
        ]
        if len(sampler.ladders) > 1:
            lines += [sampler.simple(200), sampler.mixed(200, extreme=extreme)]
        return interleave(lines) if self._trials.rigorous else iter(())

    def _follow_margins(self, bases: list[Point]) -> None:
        trials, budget = self._trials, (1 if self._trials.rigorous else 2.5) * _SECOND
        tame = [trial for trial in trials.with_outcome(Outcome.HOLDS) if trial.point.height <= 100]
        starts = [bases[0], *(trial.point for trial in sorted(tame, key=relative_margin)[:2])]
        grid_size = int(budget / 3 / trials.usual_cost() / max(len(self._sampler.scalars), 1))
        descent, limit = Descent(trials, self._sampler, self._allowance()), self._work.done + budget
        for start in starts:
            for _ in descent.explore(start, max(grid_size, 12)):
                if trials.failures or self._work.done > limit:
                    return

    def _simplify_witness(self) -> None:
        """Look among the simplest points, and then change one variable at a time."""
        trials, sampler = self._trials, self._sampler
        allowance = 4 * trials.best_failure().cost + 0.02 * _SECOND
        limit = self._work.done + 0.5 * _SECOND

        def consider(points: Iterable[Point]) -> None:
            for point in points:
                best = trials.best_failure()
                promising = point.complexity < best.point.complexity or not best.finding.has_values
                if promising and self._work.done < limit and sampler.obeys(point):
                    trials.attempt(point, allowance)

        consider(sampler.simple(12))
        for ladder in sampler.ladders:
            values = ladder.simple + ladder.wide[:6] + ladder.dense[:20] * ladder.integer
            consider(sampler.along(trials.best_failure().point, ladder, values))
