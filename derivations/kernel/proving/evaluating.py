"""Search for steps that remove the derivatives, limits, integrals and sums from an expression."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import sympy as sp

from derivations.kernel.derivation import Step
from derivations.kernel.proving.integrating import integral_moves
from derivations.kernel.proving.moves import Move, rewriting
from derivations.kernel.proving.summing import sum_moves
from derivations.kernel.rules.series import differentiated
from derivations.kernel.symbolic.algebra import constant_ratio
from derivations.kernel.symbolic.binders import Binder, outermost
from derivations.kernel.symbolic.context import Context
from derivations.kernel.symbolic.ledger import Unproved
from derivations.kernel.symbolic.ranges import same_range, written_out

MAX_COST = 3
MAX_CHAIN = 14
MAX_MOVES = 250

Rewrite = tuple[sp.Expr, Move, sp.Expr]  # a binder, the move on it, and what it becomes


def evaluation_steps(expr: sp.Expr, context: Context) -> list[Step]:
    """Steps that evaluate as many of the expression's binders as the search can."""
    steps = []
    try:
        if expr.has(sp.Derivative):
            expr = differentiated(expr, context)
            steps.append(Step("differentiation", expr))
    except Unproved:
        pass  # perhaps once the integrals inside it are gone
    for node in dict.fromkeys(outermost(expr)):
        for old, move, new in _Search().deepening(node, context):
            if (after := expr.xreplace({old: new})) != expr:
                expr = after
                arguments = {} if move.rule == "algebra" else {**move.arguments, "of": old}
                steps.append(Step(move.rule, expr, arguments=arguments))
    return steps


@dataclass
class _Search:
    moves_left: int = MAX_MOVES
    _options: dict[sp.Expr, tuple[list[Rewrite], Iterator[Rewrite]]] = field(default_factory=dict)

    def deepening(self, node: sp.Expr, context: Context) -> list[Rewrite]:
        for allowance in range(MAX_COST + 1):
            if (found := self._solve(node, context, allowance, ())) is not None:
                return found
        return []

    def _solve_all(
        self, expr: sp.Expr, context: Context, allowance: int, path: tuple[sp.Expr, ...]
    ) -> list[Rewrite] | None:
        rewrites = []
        for node in dict.fromkeys(outermost(expr)):
            if (found := self._solve(node, context, allowance, path)) is None:
                return None
            rewrites += found
        return rewrites

    def _solve(
        self, node: sp.Expr, context: Context, allowance: int, path: tuple[sp.Expr, ...]
    ) -> list[Rewrite] | None:
        """Rewrites that leave only binders which algebra can handle, or None."""
        binder = Binder.of(node)
        if (explicit := written_out(binder)) is not None and not any(outermost(explicit)):
            return []
        if path and any(node in outermost(known) for known in context.existing):
            return []
        if node in path or len(path) > MAX_CHAIN or binder.variable in context.variables:
            return None
        path = (*path, node)
        if inner := self._solve_all(binder.body, context.inside(binder), allowance, path):
            body = binder.body
            for old, _, new in inner:
                body = body.xreplace({old: new})
            rest = self._solve_all(binder.with_body(body), context, allowance, path)
            return None if rest is None else inner + rest
        for rewrite in self._rewrites(node, context, allowance):
            _, move, result = rewrite
            if (rest := self._solve_all(result, context, allowance - move.cost, path)) is not None:
                return [rewrite, *rest]
        return None

    def _rewrites(self, node: sp.Expr, context: Context, allowance: int) -> Iterator[Rewrite]:
        """The moves that apply, cheapest first; each is worked out once, and only when needed."""
        done, pending = self._options.setdefault(node, ([], self._applied(node, context)))
        position = 0
        while True:
            if position == len(done):
                if (following := next(pending, None)) is None:
                    return
                done.append(following)
            if done[position][1].cost > allowance:
                return
            yield done[position]
            position += 1

    def _applied(self, node: sp.Expr, context: Context) -> Iterator[Rewrite]:
        binder = Binder.of(node)
        try:
            for move in _moves(binder, context):
                self.moves_left -= 1
                if self.moves_left < 0:
                    return
                try:
                    yield node, move, move.apply(binder, context)
                except Unproved:
                    continue
        except Unproved:
            return


def _moves(binder: Binder, context: Context) -> Iterator[Move]:
    if binder.kind is sp.Limit:
        yield Move("limit")
        return
    known = [Binder.of(node) for expr in context.existing for node in outermost(expr)]
    for other in known:
        if same_range(binder, other, context) and binder.kind is not sp.Product:
            body = other.at(binder.variable)
            if (
                factor := constant_ratio(binder.body, body, binder.variable, context.inside(binder))
            ) is not None:
                yield rewriting(factor * other.node())
    if binder.kind is sp.Integral:
        yield from integral_moves(binder, context)
    elif binder.kind is sp.Sum:
        yield from sum_moves(binder, context, [other for other in known if other.kind is sp.Sum])
