"""Propose whole proofs: evaluate both sides as far as possible, then join them."""

from collections.abc import Iterator
from itertools import combinations

import sympy as sp

from derivations.kernel.chains import Plan
from derivations.kernel.derivation import Step
from derivations.kernel.proving.evaluating import evaluation_steps
from derivations.kernel.proving.monotonic import Join, monotonicity_joins
from derivations.kernel.proving.oracle import looks_false
from derivations.kernel.rules.inequalities import OPERATIONS
from derivations.kernel.statement import Equivalence, Relation, Statement
from derivations.kernel.symbolic.algebra import simplified
from derivations.kernel.symbolic.binders import BINDERS, Binder, depends
from derivations.kernel.symbolic.context import INFINITIES, Context
from derivations.kernel.symbolic.ledger import Unproved

MAX_DEPTH = 7



def plans(statement: Statement, context: Context, depth: int) -> Iterator[Plan]:
    if isinstance(statement, Equivalence):
        yield from _equivalence_plans(statement, context)
        return
    yield Plan("algebra", {})
    if depth > MAX_DEPTH or (depth > 1 and looks_false(statement, context)):
        return
    left, right = (evaluation_steps(side, context) for side in statement.expressions)
    reduced = Relation(
        left[-1].result if left else statement.lhs,
        statement.op,
        right[-1].result if right else statement.rhs,
    )
    if left or right:
        yield Plan("algebra", {}, left, right)
    for rule, arguments in _joins(reduced, context):
        yield Plan(rule, arguments, left, right)


def _joins(relation: Relation, context: Context) -> Iterator[Join]:
    difference = context.expand_definitions(relation.lhs - relation.rhs)
    variables = [
        v for v in context.variables.values() if depends(difference, v.symbol) and not v.is_sequence
    ]
    counters = [
        v.symbol
        for v in variables
        if v.integer and v.lower.is_Integer and not context.constrains(v.symbol)
    ]
    symbols = [v.symbol for v in sorted(variables, key=lambda v: not v.integer)]
    if type(relation.lhs) is type(relation.rhs) and isinstance(relation.lhs, BINDERS):
        yield "termwise", {}
    # One case split that helps is as good as another, so only the first is offered.
    for divider in _dividers(difference, context):
        yield "cases", {"on": divider}
        break
    if difference.has(*BINDERS) or relation.op != "==":
        yield from (("induction", {"on": counter}) for counter in counters)
    if not difference.has(sp.I) and relation.op != "!=":
        if relation.op == "==" or not difference.has(sp.Function):
            yield from _operations(relation)
        if relation.op != "==" or difference.has(
            sp.Integral, sp.atan, sp.asin, sp.acos, sp.marcumq
        ):
            for symbol in reversed(symbols):
                yield from monotonicity_joins(relation, symbol, context)
    if relation.op == "==" and difference.has(sp.Integral, sp.Sum):
        for first, second in combinations([v.symbol for v in variables], 2):
            if len(context.sign(first - second)) > 1:
                yield "cases", {"on": first - second}
                break


def _dividers(difference: sp.Expr, context: Context) -> Iterator[sp.Expr]:
    """Expressions whose unknown sign stands in the way."""
    candidates = [node.args[0] for node in _sorted(difference.atoms(sp.Abs, sp.sign))]
    candidates += [
        node.args[0] - node.args[1] for node in _sorted(difference.atoms(sp.Max, sp.Min))
    ]
    for symbol, variable in context.variables.items():
        if depends(difference, symbol) and not variable.is_sequence:
            ends = [(variable.lower, variable.lower_open), (variable.upper, variable.upper_open)]
            if not variable.integer:
                candidates += [symbol - end for end, is_open in ends if not is_open]
            candidates.append(symbol)
    for node in _sorted(difference.atoms(sp.Integral)):
        candidates.append(
            sp.Add(
                *(
                    s * end
                    for s, end in zip((-1, 1), Binder.of(node).bounds, strict=True)
                    if end not in INFINITIES
                )
            )
        )
    for candidate in candidates:
        in_scope = all(context.variable_of(s) for s in candidate.atoms(sp.Symbol))
        if in_scope and len(context.sign(candidate)) > 1:
            yield candidate


def _sorted(nodes: set[sp.Expr]) -> list[sp.Expr]:
    return sorted(nodes, key=sp.default_sort_key)


def _operations(relation: Relation) -> Iterator[Join]:
    """Undo a root, a logarithm or an arctangent that stands alone on one side."""
    sides = [side.as_coeff_Mul()[1] for side in relation.expressions]
    for side in sides:
        if side.is_Pow and side.exp.is_Rational and side.exp.q > 1:
            yield "inequality", {"operation": "power", "by": sp.Integer(side.exp.q)}
            break
    if any(isinstance(side, sp.atan) for side in relation.expressions):
        yield "inequality", {"operation": "tan"}


def _equivalence_plans(statement: Equivalence, context: Context) -> Iterator[Plan]:
    """One operation on each side at most, then a factor of known sign."""
    for first, left in _operated(statement.lhs, context):
        for second, right in _operated(statement.rhs, context):
            try:
                factor = simplified((second.lhs - second.rhs) / (first.lhs - first.rhs), context)
            except Unproved:
                continue
            if context.holds(factor, "!=", 0):
                for by in (factor, -factor):
                    yield Plan("inequality", {"operation": "multiply", "by": by}, left, right)
    for side in (statement.rhs, statement.lhs):
        yield Plan("cases", {"on": side.lhs - side.rhs})


def _operated(relation: Relation, context: Context) -> Iterator[tuple[Relation, list[Step]]]:
    yield relation, []
    squaring = {"operation": "power", "by": sp.Integer(2)}
    for arguments in ({"operation": "log"}, {"operation": "exp"}, squaring):
        name, *operand = arguments.values()
        try:
            result = OPERATIONS[name](relation, context, *operand)
        except Unproved:
            continue
        yield result, [Step("inequality", result, arguments=arguments)]
